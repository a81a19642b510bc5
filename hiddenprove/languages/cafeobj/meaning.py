"""The theory that proofs see of a CafeOBJ module: only what holds in its models."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hiddenprove.languages.modules.integrity import check_integrity
from hiddenprove.languages.modules.module import Module, Part
from hiddenprove.languages.modules.partiality import theory_of
from hiddenprove.languages.modules.recipes import AxiomRecipe
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.signature import UNDECLARED, Signature
from hiddenprove.logic.terms import Term, rebuild, subterms, variables
from hiddenprove.logic.theory import Sentence, Theory, conjuncts

from .otherwise import logical_reading
from .prelude import SHORTCUTS
from .syntax import AND_ALSO, OR_ELSE, THEN

_CONNECTIVES = {AND_ALSO.name: Role.AND, THEN.name: Role.AND, OR_ELSE.name: Role.OR}


def logical_theory(module: Module, at: Position, warnings: list[Diagnostic]) -> Theory:
    """Raises `InputError` if the module, though it can be run, tampers with what is built in."""
    for operator in (operator for operator in module.operators if operator.widened):
        raise InputError(
            f"{module.name} can be run but not used in proofs: `{operator.name}` is extended to "
            "larger sorts than those on which its meaning or attributes are declared",
            at,
        )
    check_integrity(module, at, {})
    signature = module.signature
    stated = [
        logical_sentence(axiom.build(signature), signature)
        for part in module.parts
        if SHORTCUTS not in part.origin
        for axiom in part.axioms
    ]
    axioms = tuple(map(AxiomRecipe.of, _readings(stated, signature, warnings)))
    parts = [replace(part, axioms=()) for part in module.parts]
    return theory_of(replace(module, parts=(*parts, Part("", "", False, axioms=axioms))), warnings)


def _readings(
    stated: list[Sentence], signature: Signature, warnings: list[Diagnostic]
) -> Iterator[Sentence]:
    """An equation without a logical reading is marked `otherwise`, and so is no axiom."""
    for sentence in stated:
        cause = "" if sentence.transition else _operational_cause(sentence)
        if sentence.otherwise and not (cause or sentence.transition):
            sentence = logical_reading(sentence, stated, signature) or sentence
            cause = "no formula says when `owise` applies here" if sentence.otherwise else ""
        if cause:
            sentence = replace(sentence, otherwise=True)
            message = f"proofs do not use this equation: {cause}"
            warning = Diagnostic("warning", message, sentence.position)
            if warning not in warnings:
                warnings.append(warning)
        yield sentence


def logical_term(term: Term, signature: Signature) -> Term:
    """`and-also`, `or-else` and `/\\` differ from `and` and `or` only in their order of work."""

    def build(old: Term, arguments: list[Term]) -> Term:
        role = _CONNECTIVES.get(old.op.name) if _is_undeclared(old) else None
        return (signature.roles[role] if role else old.op)(*arguments)

    return rebuild(term, build)


def logical_sentence(sentence: Sentence, signature: Signature) -> Sentence:
    left, right = (logical_term(side, signature) for side in (sentence.left, sentence.right))
    conditions: list[Term] = []
    for condition in (logical_term(whole, signature) for whole in sentence.conditions):
        conditions += conjuncts(condition)
    return replace(sentence, left=left, right=right, conditions=tuple(conditions))


def _is_undeclared(term: Term) -> bool:
    return term.op.role is Role.NATIVE and term.op.declaration.module == UNDECLARED


def _operational_cause(sentence: Sentence) -> str:
    parts = list(subterms(sentence.left, sentence.right, *sentence.conditions))
    if any(map(_is_undeclared, parts)):
        return "it rests on a search, on `=*=`, or on all the matches of its left side"
    whole = [condition for condition in sentence.conditions if condition.op.role is Role.MATCH]
    bound = set(variables(sentence.left, *(match.args[0] for match in whole)))
    if any(p.op.role is Role.MATCH and not bound.issuperset(variables(p.args[0])) for p in parts):
        return "a `:=` that is not a whole condition hides a quantifier"
    return ""
