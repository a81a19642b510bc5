"""The theory that proofs see of a CafeOBJ module: only what holds in its models."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hiddenprove.languages.modules.integrity import check_integrity
from hiddenprove.languages.modules.module import Module, Part
from hiddenprove.languages.modules.morphisms import Morphism
from hiddenprove.languages.modules.partiality import theory_of
from hiddenprove.languages.modules.recipes import Axiom, Head
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.signature import UNDECLARED, Signature
from hiddenprove.logic.terms import Term, rebuild, subterms, variable, variables
from hiddenprove.logic.theory import Sentence, Theory

from .commands import Passage
from .otherwise import logical_reading
from .prelude import SHORTCUTS
from .scopes import PASSAGE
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
    axioms = tuple(map(Axiom.of, _readings(stated, signature, warnings)))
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
        conditions += condition.args if condition.op.role is Role.AND else [condition]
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


class Lowering:
    """Carries the terms of a passage into the theory of the module that it opens.

    Fresh constants become variables, which is how proofs hold them.
    """

    def __init__(self, passage: Passage, theory: Theory) -> None:
        declared = passage.operators
        parts = passage.scope.base.module.parts
        if any(own.arguments for own in declared) or any(
            part not in passage.module.parts
            and (part.key != PASSAGE or part.sorts or part.subsorts)
            for part in parts
        ):
            message = "this passage declares more than constants, so it is about another theory"
            raise InputError(message, passage.position)
        self._signature = signature = theory.signature
        fresh = {own: variable(own.name, signature.sort(own.result)) for own in declared}
        self._fresh: dict[Head, Term] = dict(fresh.items())
        self.constants = tuple(fresh.values())
        if any(own.module != PASSAGE or own.constructor for own in declared):
            message = "this passage declares a constructor, or a constant that is not fresh"
            raise InputError(message, passage.position)
        # The theory may read a partial operator at a greater sort than the declared one.
        actual = {(own.name, own.module, own.arguments): own for own in signature.ops}
        self._morphism = Morphism()
        for own in passage.module.operators:
            if own not in signature.ops:
                self._morphism.operators[own] = actual[own.name, own.module, own.arguments]

    def term(self, term: Term) -> Term:
        return self.sentence(Sentence(term, term)).left

    def sentence(self, sentence: Sentence) -> Sentence:
        """One without a logical reading, `owise` ones included, is marked `otherwise`."""
        recipe = self._morphism.axiom(Axiom.of(sentence)).recipe
        left, right, *conditions = recipe.build(self._signature, self._fresh)
        moved = replace(sentence, left=left, right=right, conditions=tuple(conditions))
        moved = logical_sentence(moved, self._signature)
        return replace(moved, otherwise=moved.otherwise or bool(_operational_cause(moved)))
