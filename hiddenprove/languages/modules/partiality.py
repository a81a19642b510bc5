"""The theory that proofs use: an equation that raises a sort makes its operator partial.

Read literally, `top(empty) = empty` with `top : Sequence -> Pid` would make `empty` a `Pid`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from hiddenprove.logic.declarations import OpDecl, Role
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort, join
from hiddenprove.logic.terms import Rank, variable
from hiddenprove.logic.theory import Sentence, Theory

from .actions import unmarked_actions
from .decrements import counted_up
from .frames import frames
from .module import Module
from .morphisms import Morphism
from .observing import when_observed


def theory_of(module: Module, warnings: list[Diagnostic]) -> Theory:
    operators, axioms, recipes = module.operators, module.axioms, module.actions
    lemmas = module.lemmas
    signature, sentences = module.signature, module.sentences
    # One widening can raise the right side of another equation, so repeat until none does.
    while repair := (
        next(filter(None, (_widening(s, warnings) for s in sentences if not s.library)), None)
        or unmarked_actions(signature, sentences, warnings)
    ):
        operators = [op for op in map(repair.operator, operators) if isinstance(op, OpDecl)]
        axioms = list(map(repair.axiom, axioms))
        recipes = list(map(repair.action, recipes))
        lemmas = list(map(repair.axiom, lemmas))
        signature = Signature(module.sorts, module.subsorts, operators, module.merging)
        sentences = tuple(axiom.build(signature) for axiom in axioms)
    for sentence in (s for s in sentences if not s.library and _raises_sort(s)):
        _warn(sentence, f"it is read literally, so both are of sort {sentence.left.sort}", warnings)
    variables = {v.name: variable(v.name, signature.sort(v.sort)) for v in module.variables}
    implied = (*_idempotence(signature), *counted_up(signature, sentences))
    stated = when_observed(signature, sentences)
    actions = tuple(recipe.build(signature) for recipe in recipes)
    sentences = (*stated, *frames(signature, actions), *implied)
    offered = tuple(lemma.build(signature) for lemma in lemmas)
    return Theory(module.name, signature, sentences, variables, actions, offered)


def _idempotence(signature: Signature) -> Iterator[Sentence]:
    """Terms are canonical modulo the other attributes, but `idem` needs an axiom."""
    for declaration, op in signature.ops.items():
        if declaration.idem:
            first, second = map(signature.sort, declaration.arguments)
            both = variable("X", first if first <= second else second)
            if both.sort <= first:
                yield Sentence(op(both, both), both, label=f"idem of {op.name}")


def _raises_sort(sentence: Sentence) -> bool:
    left, right = sentence.left, sentence.right
    if sentence.transition or right.sort <= left.sort or right.sort is right.sort.kind:
        return False
    return not any(
        isinstance(test.op.value, Sort) and test.args[0] is right and test.op.value <= left.sort
        for test in sentence.conditions
    )


def _widening(sentence: Sentence, warnings: list[Diagnostic]) -> Morphism | None:
    left, right = sentence.left, sentence.right
    if left.op.role is not Role.FREE or not _raises_sort(sentence):
        return None
    ranks = [rank for rank in left.op.ranks if _applies(rank, sentence)]
    # Moving a constructor to another sort would change what induction has to cover.
    if any(rank.declaration.constructor or right.sort <= rank.result for rank in ranks):
        return None
    wider = join(left.sort, right.sort)
    if not ranks or wider is wider.kind or left.op.assoc:
        return None
    _warn(sentence, f"`{left.op.name}` is partial, and its result is read as {wider}", warnings)
    widening = Morphism()
    for rank in ranks:
        result = join(rank.result, right.sort).declaration
        widening.operators[rank.declaration] = replace(rank.declaration, result=result)
    return widening


def _applies(rank: Rank, sentence: Sentence) -> bool:
    sorts = [argument.sort for argument in sentence.left.args]
    orders = (sorts, sorts[::-1]) if sentence.left.op.comm else (sorts,)
    return any(all(map(Sort.__le__, order, rank.arguments)) for order in orders)


def _warn(sentence: Sentence, consequence: str, warnings: list[Diagnostic]) -> None:
    message = (
        f"the right side has sort {sentence.right.sort} and the left side "
        f"{sentence.left.sort}: {consequence}"
    )
    # Every module that imports the equation meets it again.
    if not any(w.position == sentence.position for w in warnings):
        warnings.append(Diagnostic("warning", message, sentence.position))
