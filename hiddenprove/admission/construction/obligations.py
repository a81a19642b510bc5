"""What the kernel must prove of a group of definitions: overlaps agree, and results fit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from hiddenprove.engines.egraph.sequences import collects
from hiddenprove.logic.arithmetic import OPERATIONS
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, rebuild, substitute, subterms, variables

from .attributes import is_copy, name_of
from .axioms import Axiom, Suspicion, cite
from .forms import DefiningAxiom
from .unification import Binding, Unifier
from .values import Values

_NONZERO = {"Nat": "NzNat", "Int": "NzInt", "Rat": "NzRat"}


@dataclass(frozen=True)
class Obligation:
    """`failure` says what it means if `formula` is not proved.

    The group's own equations may be assumed for the `smaller` terms, and for those alone.
    """

    formula: Term
    smaller: tuple[Term, ...]
    failure: str
    suspicion: Suspicion
    overlap: bool = True


class Obligations:
    def __init__(self, values: Values, unifier: Unifier) -> None:
        self._values, self._unifier, self._signature = values, unifier, values.signature

    def of(
        self, definition: DefiningAxiom, others: Sequence[DefiningAxiom]
    ) -> Iterator[Obligation]:
        """Those of one definition by itself, and those against `others`, which it yields to."""
        axiom = definition.axiom
        yield from self._fitting(axiom)
        yield from self._overlaps(axiom, axiom, True)
        yield from self._repeats(axiom)
        for other in others:
            yield from self._overlaps(axiom, other.axiom, True)
            yield from self._overlaps(other.axiom, axiom, False)

    def instances(
        self, term: Term, group: Sequence[DefiningAxiom]
    ) -> Iterator[tuple[DefiningAxiom, Binding]]:
        """The definitions that apply to a term as it is written."""
        for definition in group:
            if definition.subject.op is term.op and not definition.undetermined:
                renaming = self._unifier.renaming(definition.axiom.variables)
                left = substitute(definition.axiom.left, renaming)
                for found in self._unifier.solve([(left, term)], variables(term)):
                    yield definition, {old: found[new] for old, new in renaming.items()}

    def _overlaps(self, outer: Axiom, inner: Axiom, at_top: bool) -> Iterator[Obligation]:
        """`inner` applies to the left side of `outer`, or to a part of it."""
        op = inner.left.op
        places = [t for t in subterms(outer.left) if t.op is op and (at_top or t is not outer.left)]
        places = [place for place in places if not _clash(place, inner.left)]
        if not places or (inner is outer and places == [outer.left] and _matches_once(outer)):
            return
        renaming = self._unifier.renaming(inner.variables)
        renamed = inner.at(renaming)
        for place in places:
            reduct = substitute(outer.left, {place: renamed.right})
            for found in self._unifier.solve([(place, renamed.left)]):
                one, other = outer.at(found), renamed.at(found)
                goal = self._signature.equal(one.right, substitute(reduct, found))
                written = [outer.right, *outer.conditions, renamed.right, *renamed.conditions]
                smaller = [t for t in subterms(*written) if t.op.role is Role.FREE] + [reduct]
                theirs = {old: found.get(new, new) for old, new in renaming.items()}
                rival = (inner if at_top else outer).source
                failure = _ambiguity(outer) if inner is outer else f"it overlaps with {cite(rival)}"
                yield Obligation(
                    self._signature.implication([*one.conditions, *other.conditions], goal),
                    tuple(substitute(term, found) for term in smaller),
                    f"{failure}, and the values were not shown to agree",
                    Suspicion(((outer.source, found), (inner.source, theirs))),
                )

    def _repeats(self, axiom: Axiom) -> Iterator[Obligation]:
        """A set in the pattern is the same set with one element twice."""
        for whole in subterms(*axiom.left.args):
            op = whole.op
            for pair in combinations(whole.args, 2) if op in self._values.idempotent else ():
                for found, element in self._sharing(op, *pair):
                    items = list(substitute(whole, found).args)
                    items.remove(element)
                    repeated = axiom.at(found)
                    reduct = _with_part(axiom.left, whole, op(*items), found)
                    written = subterms(axiom.right, *axiom.conditions)
                    smaller = [substitute(t, found) for t in written if t.op.role is Role.FREE]
                    yield Obligation(
                        self._signature.implication(
                            repeated.conditions, self._signature.equal(repeated.right, reduct)
                        ),
                        (*smaller, reduct),
                        f"`{op.name}` is idempotent, and an element that occurs twice was not "
                        "shown to give the same value",
                        Suspicion(((axiom.source, found),)),
                    )

    def _sharing(self, op: Op, one: Term, other: Term) -> Iterator[tuple[Binding, Term]]:
        """The ways in which two items of a set have an element in common, and that element."""
        fresh = self._unifier.fresh
        bags = [item for item in (one, other) if item.is_variable and collects(op, item.sort)]
        if not bags:
            yield from ((s, substitute(one, s)) for s in self._unifier.solve([(one, other)]))
            return
        element = fresh(one) if len(bags) == 2 else other if one in bags else one
        options: list[Binding] = [{}]
        for bag in dict.fromkeys(bags):
            wholes = element, op(element, fresh(bag))
            options = [{**some, bag: whole} for some in options for whole in wholes]
        yield from ((option, element) for option in options)

    def _fitting(self, axiom: Axiom) -> Iterator[Obligation]:
        """Each rank that covers the left side promises a sort."""
        left, op = axiom.left, axiom.left.op
        wanted: list[tuple[Binding, Sort]] = [({}, widest)] if (widest := _widest(op)) else []
        for sort in dict.fromkeys(rank.result for rank in op.ranks if rank.result is not widest):
            wanted += [(found, sort) for found in self._unifier.solve([(left, sort)])]
        for found, sort in wanted:
            instance = axiom.at(found)
            if not self.sort_in_model(instance.right) <= sort:
                member = self._signature.member
                known = [
                    member(term, self.sort_in_model(term))
                    for term in subterms(instance.right)
                    if term.sort is term.sort.kind is not self.sort_in_model(term)
                ]
                goal = member(instance.right, sort)
                yield Obligation(
                    self._signature.implication([*known, *instance.conditions], goal),
                    (),
                    f"`{name_of(op)}` gives a {sort.name}, and its right side may not be one",
                    Suspicion(
                        ((axiom.source, found),),
                        self._signature.implication(instance.conditions, goal),
                    ),
                    overlap=False,
                )

    def sort_in_model(self, term: Term) -> Sort:
        """Outside its domain an operator may give anything, so the model keeps it in its range."""
        op = term.op
        if term.sort is not op.kind:
            return term.sort
        sorts = tuple(map(self.sort_in_model, term.args))
        sort = op.result_sort(sorts)
        if sort is op.kind and op.role in OPERATIONS:
            nonzero = _NONZERO.get(sorts[-1].declaration.builtin)
            return (
                op.result_sort((*sorts[:-1], self._signature.builtin[nonzero])) if nonzero else sort
            )
        lawful = op.assoc or op.identity is not None or is_copy(op)
        if sort is op.kind and op.role is Role.FREE and not lawful:
            return _widest(op) or sort
        return sort


def _ambiguity(axiom: Axiom) -> str:
    given = variables(axiom.left)
    names = [v.op.name.replace("#", "the unfixed ") for v in axiom.variables if v not in given]
    if names:
        return f"its left side does not determine {' or '.join(names)}"
    return "it applies to one term in several ways"


def _with_part(whole: Term, part: Term, new: Term, values: Binding) -> Term:
    """`whole` with `new` for `part`, and the `values` everywhere else."""
    return rebuild(whole, lambda t, args: new if t is part else values.get(t) or t.op(*args))


def _widest(op: Op) -> Sort | None:
    results = [rank.result for rank in op.ranks]
    return next((top for top in results if all(sort <= top for sort in results)), None)


def _matches_once(axiom: Axiom) -> bool:
    """Whether a term that matches the left side determines all the variables."""
    ambiguous = any(
        (t.op.assoc or t.op.comm or t.op.identity is not None) and t.op.role is Role.FREE
        for t in subterms(axiom.left)
    )
    return not ambiguous and len(variables(axiom.left)) == len(axiom.variables)


def _clash(one: Term, other: Term) -> bool:
    """A quick test that spares most pairs the unifier."""
    if one.op.comm or one.op.assoc or one.op.identity is not None or one.op is not other.op:
        return False
    return any(
        a.op is not b.op and all(t.op.role is Role.FREE and t.op.identity is None for t in (a, b))
        for a, b in zip(one.args, other.args, strict=True)
    )
