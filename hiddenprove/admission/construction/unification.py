"""Unification of patterns, with subsorts, and modulo `assoc`, `comm` and `id:`."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import chain, combinations, count, product

from hiddenprove.engines.egraph.sequences import collects
from hiddenprove.logic.budget import Budget, Reason, Stopped
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, substitute, subterms, variable, variables

from .values import Values

Binding = dict[Term, Term]
_Problem = tuple[Term, Term | Sort]  # two terms to make equal, or a term to bring into a sort
_Step = tuple[Binding, list[_Problem]]
_WORK_PER_STEP = 25
_DEEPEST = 120  # sequences that repeat a variable may have no end of unifiers


class Unifier:
    """Every common instance is an instance of one of the unifiers that it gives."""

    def __init__(self, values: Values, work: Budget) -> None:
        self._values, self._work = values, work
        self._numbers = count(1)
        self._rigid: Collection[Term] = ()

    def fresh(self, like: Term, sort: Sort | None = None) -> Term:
        return variable(f"{like.op.name.split('·')[0]}·{next(self._numbers)}", sort or like.sort)

    def renaming(self, unknowns: Sequence[Term]) -> Binding:
        return {unknown: self.fresh(unknown) for unknown in unknowns}

    def solve(self, problems: Sequence[_Problem], rigid: Collection[Term] = ()) -> list[Binding]:
        """The `rigid` variables get no value, so with all those of one side this is matching."""
        self._rigid = rigid
        terms = [part for problem in problems for part in problem if isinstance(part, Term)]
        unknowns = [unknown for unknown in variables(*terms) if unknown not in rigid]
        found = {
            tuple(solution.values()): solution
            for vanished in self._vanishings(terms)
            for solution in self._solve(*_applied(vanished, {v: v for v in unknowns}, problems))
        }
        return list(found.values())

    def _vanishings(self, terms: Sequence[Term]) -> Iterator[Binding]:
        """Each choice of variables that stand for an identity. The rest can then ignore `id:`."""
        options: dict[Term, dict[Term, None]] = {}
        for term in subterms(*terms):
            if (identity := term.op.identity) is not None:
                for part in filter(self._is_flexible, term.args):
                    if identity.sort <= part.sort:
                        options.setdefault(part, {part: None})[identity] = None
        for chosen in product(*options.values()):
            yield dict(zip(options, chosen, strict=True))

    def _solve(
        self, binding: Binding, problems: list[_Problem], depth: int = 0
    ) -> Iterator[Binding]:
        self._work.spend(_WORK_PER_STEP)
        if depth > _DEEPEST:
            raise Stopped(self._work, Reason.DEPTH)
        if not problems:
            yield binding
            return
        (term, other), *rest = problems
        steps = self._narrow(term, other) if isinstance(other, Sort) else self._equate(term, other)
        for news, parts in steps:
            yield from self._solve(*_applied(news, binding, [*parts, *rest]), depth + 1)

    def _is_flexible(self, term: Term) -> bool:
        return term.is_variable and term not in self._rigid

    def _narrow(self, term: Term, sort: Sort) -> Iterator[_Step]:
        op = term.op
        if term.sort <= sort:
            yield {}, []
        elif self._is_flexible(term):
            common = [s for s in sort.kind.members if s <= sort and s <= term.sort]
            for lower in common:
                if not any(lower <= s and s is not lower for s in common):
                    yield {term: self.fresh(term, lower)}, []
        elif term.args and op.role is Role.FREE:
            parts = (term.args[0], op(*term.args[1:])) if op.assoc else term.args
            for rank in (rank for rank in op.ranks if rank.result <= sort):
                for order in (parts, parts[::-1]) if op.comm else (parts,):
                    yield {}, list(zip(order, rank.arguments, strict=True))

    def _equate(self, one: Term, other: Term) -> Iterator[_Step]:
        if one is other:
            yield {}, []
        elif (numbers := self._numbers_of(one, other)) is not None:
            yield from self._equate_numbers(*numbers)
        elif self._is_flexible(one) or self._is_flexible(other):
            # Of two variables the first is kept, unless the second has the narrower sort.
            keeps_first = self._is_flexible(other) and not (
                self._is_flexible(one) and other.sort <= one.sort and other.sort is not one.sort
            )
            unknown, value = (other, one) if keeps_first else (one, other)
            if unknown not in variables(value):
                yield {unknown: value}, [(value, unknown.sort)]
        elif one.op is other.op and one.op.assoc and one.op.role is Role.FREE:
            equate = self._equate_bags if one.op.comm else self._equate_sequences
            if max(self._values.margin([one], [other]), self._values.margin([other], [one])) <= 0:
                yield from equate(one.op, list(one.args), list(other.args))
        elif one.op is other.op and len(one.args) == len(other.args):
            for order in (other.args, other.args[::-1]) if one.op.comm else (other.args,):
                yield {}, list(zip(one.args, order, strict=True))

    def _numbers_of(self, one: Term, other: Term) -> list[tuple[Term | None, int]] | None:
        """Both as a variable plus a number, if one is a sum and the other a sum or a numeral."""
        offsets = [self._values.offset(term) for term in (one, other)]
        numerals = [
            (None, t.op.value) if isinstance(t.op.value, int) else None for t in (one, other)
        ]
        found = [offset or numeral for offset, numeral in zip(offsets, numerals, strict=True)]
        return [each for each in found if each] if any(offsets) and all(found) else None

    def _equate_numbers(self, *sums: tuple[Term | None, int]) -> Iterator[_Step]:
        signature = self._values.signature
        (low, least), (high, most) = sorted(sums, key=lambda each: (each[1], each[0] is None))
        gap = signature.literal(most - least)
        if low is None:
            yield from [({}, [])] if high is None and most == least else ()
        elif high is None:
            yield {}, [(low, gap)]
        else:
            yield {}, [(low, high if most == least else signature.roles[Role.ADD](high, gap))]

    def _collects(self, op: Op, term: Term) -> bool:
        return self._is_flexible(term) and collects(op, term.sort)

    def _equate_sequences(self, op: Op, left: list[Term], right: list[Term]) -> Iterator[_Step]:
        """The first items are equal, or one is a variable that begins with the other."""
        yield {}, [(left[0], right[0]), (op(*left[1:]), op(*right[1:]))]
        for long, short in ((left, right), (right, left)):
            if long[0] is not short[0] and self._collects(op, long[0]):
                more = self.fresh(long[0], op.kind)
                rests = op(more, *long[1:]), op(*short[1:])
                yield {}, [(long[0], op(short[0], more)), rests]

    def _equate_bags(self, op: Op, left: list[Term], right: list[Term]) -> Iterator[_Step]:
        """Each element is one of the other side, or lies in one of its variables."""
        for item in list(left):
            if item in right:
                left.remove(item)
                right.remove(item)
        bags = [[item for item in side if self._collects(op, item)] for side in (left, right)]
        if len({*bags[0], *bags[1]}) < len(bags[0]) + len(bags[1]):
            raise Stopped(self._work, Reason.STEPS)
        ours, theirs = ([i for i in side if not self._collects(op, i)] for side in (left, right))
        shares = [(a, b, self.fresh(a, op.kind)) for a in bags[0] for b in bags[1]]
        for pairs, placed in _placements(ours, theirs, *bags):
            for shared in chain.from_iterable(
                combinations(shares, size) for size in range(len(shares) + 1)
            ):
                held = [*placed, *((bag, part) for *both, part in shared for bag in both)]
                contents = {bag: [p for b, p in held if b is bag] for bag in (*bags[0], *bags[1])}
                if all(contents.values()):
                    yield {}, [*pairs, *((bag, op(*parts)) for bag, parts in contents.items())]


_Pairs = list[tuple[Term, Term]]


def _placements(
    ours: list[Term], theirs: list[Term], our_bags: list[Term], their_bags: list[Term]
) -> Iterator[tuple[_Pairs, _Pairs]]:
    """Pairs of elements, and for each other element a bag of the opposite side."""
    if not ours:
        for homes in product(our_bags, repeat=len(theirs)):
            yield [], list(zip(homes, theirs, strict=True))
        return
    first, *rest = ours
    for index, partner in enumerate(theirs):
        others = theirs[:index] + theirs[index + 1 :]
        for pairs, placed in _placements(rest, others, our_bags, their_bags):
            yield [(first, partner), *pairs], placed
    for bag in their_bags:
        for pairs, placed in _placements(rest, theirs, our_bags, their_bags):
            yield pairs, [(bag, first), *placed]


def _applied(news: Binding, binding: Binding, problems: Sequence[_Problem]) -> _Step:
    if not news:
        return binding, list(problems)
    return {unknown: substitute(value, news) for unknown, value in binding.items()}, [
        (substitute(term, news), substitute(other, news) if isinstance(other, Term) else other)
        for term, other in problems
    ]
