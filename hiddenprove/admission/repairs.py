"""Edits that may remove a conflict: one for each of the usual ways to write one unawares."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from hiddenprove.engines.rewriting.budget import BudgetExceeded
from hiddenprove.engines.rewriting.rewriter import matches
from hiddenprove.logic.declarations import OpDecl, Role
from hiddenprove.logic.quantifiers import binders_in, opposite
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, rebuild, substitute, subterms, variable, variables
from hiddenprove.logic.theory import Sentence, Theory

from .conflicts import Conflict
from .construction.axioms import cite, ops_in

_MOST_SUSPECTS = 6
ShowSentence = Callable[[Sentence], str]


@dataclass(frozen=True)
class Restatement:
    """Without a `new` axiom, the `old` one is deleted."""

    old: Sentence
    new: Sentence | None = None

    def made(self, theory: Theory) -> Theory:
        sentences = (self.new if each == self.old else each for each in theory.sentences)
        return replace(theory, sentences=tuple(filter(None, sentences)))


@dataclass(frozen=True)
class Redeclaration:
    """`op` is marked as a constructor; or else it loses `comm` and `idem`."""

    op: Op
    marks: bool

    def made(self, theory: Theory) -> Theory:
        if self.marks:
            return _redeclared(theory, self.op, lambda own: replace(own, constructor=True))
        return _redeclared(theory, self.op, lambda own: replace(own, comm=False, idem=False))


@dataclass(frozen=True)
class Repair:
    """`edit` says in words what the `change` is. It is yet to be checked."""

    idiom: str
    edit: str
    change: Restatement | Redeclaration


def repairs(theory: Theory, conflict: Conflict, show: ShowSentence) -> Iterator[Repair]:
    involved = list(
        dict.fromkeys(each.sentence for each, _ in (*conflict.failing, *conflict.rules))
    )
    involved = [each for each in involved if each in theory.sentences][:_MOST_SUSPECTS]
    for one in involved:
        yield from _unmarked_union(theory, one)
        yield from _first_match(one, show)
        yield from _partial_equality(theory, one, show)
        for other in (each for each in involved if each is not one):
            yield from _unguarded_effect(theory, one, other, show)
            yield from _short_cut(one, other)


def around(theory: Theory, conflict: Conflict) -> Theory:
    """Only the axioms that give meaning to the operators of a conflict."""
    kept = dict.fromkeys(equation.sentence for equation, _ in conflict.failing)
    while True:
        reached = set(ops_in(t for s in kept for t in (s.left, s.right, *s.conditions)))
        more = [s for s in theory.sentences if s not in kept and reached.issuperset(_defined(s))]
        if not more:
            return replace(theory, sentences=tuple(s for s in theory.sentences if s in kept))
        kept.update(dict.fromkeys(more))


def _defined(sentence: Sentence) -> Sequence[Op]:
    left = sentence.left
    return [left.op] if left.op.role is Role.FREE else ops_in([left])


def _match(pattern: Term, term: Term) -> dict[Term, Term] | None:
    with suppress(BudgetExceeded):
        return next(map(dict, matches(pattern, term)), None)
    return None


def _short_cut(special: Sentence, general: Sentence) -> Iterator[Repair]:
    if not general.conditions and _match(general.left, special.left) is not None:
        yield Repair(
            f"{cite(special)} is a short cut that relies on being tried before {cite(general)}, "
            "but equations hold in no order",
            f"delete {cite(special)}",
            Restatement(special),
        )


def _unguarded_effect(
    theory: Theory, effect: Sentence, idle: Sentence, show: ShowSentence
) -> Iterator[Repair]:
    if not (idle.conditions and idle.right in idle.left.args):
        return
    signature = theory.signature
    for step in effect.left.args:
        if (values := _match(idle.left, step)) is not None:
            blocked = substitute(signature.roles[Role.AND](*idle.conditions), values)
            guarded = replace(effect, conditions=(*effect.conditions, opposite(signature, blocked)))
            yield Repair(
                f"{cite(effect)} gives the effect of `{step.op.name}` even where {cite(idle)} says "
                "that it does nothing",
                f"make it conditional: `{show(guarded)}`",
                Restatement(effect, guarded),
            )


def _first_match(sentence: Sentence, show: ShowSentence) -> Iterator[Repair]:
    left = sentence.left
    for whole in (argument for argument in left.args if argument.op.comm and argument.op.assoc):
        rests = [part for part in whole.args if part.is_variable and whole.sort <= part.sort]
        if len(rests) != 1:
            continue
        name, (rest,) = whole.op.name, rests
        if whole.op.declaration.idem and left.sort.kind is whole.sort.kind:
            call, mark = substitute(left, {whole: rest}), variable("#call", left.sort)
            right = substitute(substitute(sentence.right, {call: mark}), {rest: call, mark: call})
            thorough = replace(sentence, right=right)
            yield Repair(
                f"{cite(sentence)} stops at the first match, but `{name}` is `idem`, so the rest "
                "may hold the same element again",
                f"go on in the rest: `{show(thorough)}`",
                Restatement(sentence, thorough),
            )
        attributes = "`comm` and `idem`" if whole.op.declaration.idem else "`comm`"
        yield Repair(
            f"{cite(sentence)} takes the first entry that fits, but `{name}` is `comm`, so any "
            "entry is the first",
            f"take {attributes} from `{name}`",
            Redeclaration(whole.op, marks=False),
        )


def _unmarked_union(theory: Theory, sentence: Sentence) -> Iterator[Repair]:
    marked = {op.kind for op in theory.signature.operators() if op.marked_constructor}
    defined = {each.left.op for each in theory.sentences if not each.left.op.assoc}
    for op in dict.fromkeys(part.op for part in subterms(*sentence.left.args) if part.args):
        if (
            op.role is Role.FREE
            and op.kind in marked
            and not (op.marked_constructor or op in defined)
        ):
            yield Repair(
                f"`{op.name}` builds values, but only other operators of its sort are marked as "
                "constructors, so each value that it builds must equal one of theirs",
                f"mark `{op.name}` with `constr`",
                Redeclaration(op, marks=True),
            )


def _partial_equality(theory: Theory, sentence: Sentence, show: ShowSentence) -> Iterator[Repair]:
    signature, left = theory.signature, sentence.left
    if left.op.role is not Role.EQUAL or left.args[0].op is not left.args[1].op:
        return
    pairs = list(zip(*(side.args for side in left.args), strict=False))
    if pairs and not {*variables(left)} <= {*variables(sentence.right)}:
        right = signature.roles[Role.AND](*(signature.equal(*pair) for pair in pairs))
        complete = replace(sentence, right=right)
        yield Repair(
            f"{cite(sentence)} makes values of `{left.args[0].op.name}` equal that differ in an "
            "argument, and what reads that argument then makes all its values equal",
            f"compare every argument: `{show(complete)}`",
            Restatement(sentence, complete),
        )


def _redeclared(theory: Theory, op: Op, change: Callable[[OpDecl], OpDecl]) -> Theory:
    old, changed = theory.signature, {rank.declaration for rank in op.ranks}
    declarations = {own: change(own) if own in changed else own for own in old.ops}
    new = old.redeclared(declarations.values())

    def build(term: Term, arguments: list[Term]) -> Term:
        if term.is_variable:
            return variable(term.op.name, new.sort(term.sort.declaration))
        if term.op.role is Role.LITERAL and isinstance(term.op.value, int | Fraction | str):
            return new.literal(term.op.value)
        if term.op.declaration in declarations:
            return new.ops[declarations[term.op.declaration]](*arguments)
        sort = term.op.value if isinstance(term.op.value, Sort) else term.args[-1].sort
        return new.generic(term.op.role, new.sort(sort.declaration))(*arguments)

    if binders_in(*(t for s in theory.sentences for t in (s.left, s.right, *s.conditions))):
        return theory  # unrepaired, so no edit is suggested
    sentences = (
        replace(
            each,
            left=rebuild(each.left, build),
            right=rebuild(each.right, build),
            conditions=tuple(rebuild(condition, build) for condition in each.conditions),
        )
        for each in theory.sentences
    )
    return Theory(theory.name, new, tuple(sentences))
