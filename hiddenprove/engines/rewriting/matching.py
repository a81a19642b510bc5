"""The search for matches modulo `assoc`, `comm`, `id:` and `idem`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, product

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms

from .budget import ELEMENTS_PER_STEP, RewriteMeter

Bindings = dict[Term, Term]
Terms = tuple[Term, ...]
_Bag = dict[Term, int]


def open_subterms(term: Term, bindable: Collection[Term]) -> dict[Term, bool]:
    """The subterms that hold a bindable variable, and whether matching each may be a search."""
    found: dict[Term, bool] = {}
    for part in () if term.ground else subterms(term):
        inner = [found[argument] for argument in part.args if argument in found]
        if inner or part in bindable:
            found[part] = part.op.assoc or any(inner)
    return found


def elements(op: Op, term: Term) -> Terms:
    """`term` as a sequence under the associative `op`."""
    return term.args if term.op is op else () if term is op.identity else (term,)


def may_vanish(op: Op, pattern: Term) -> bool:
    """Whether a bindable argument of `op` can stand for its identity."""
    return op.identity is not None and pattern.is_variable and op.identity.sort <= pattern.sort


@lru_cache(maxsize=4096)
def _collected_sorts(op: Op, sort: Sort) -> frozenset[Sort]:
    """The sorts of the elements in `op`-terms of this sort; empty if it has no such terms."""
    if sort is sort.kind:
        return frozenset((sort, *sort.members))
    wide = [argument for rank in op.ranks if rank.result <= sort for argument in rank.arguments]
    return frozenset(s for s in sort.kind.members if wide and any(s <= w for w in (sort, *wide)))


class Matcher:
    """Matches the subterms of one pattern. Bindings are never changed in place.

    With `numerals`, a successor matches a positive literal. With `overlap`, several arguments of
    an idempotent operator may match the same element.
    """

    def __init__(
        self,
        open_parts: dict[Term, bool],
        meter: RewriteMeter,
        numerals: Signature | None = None,
        overlap: bool = False,
    ) -> None:
        self.open = open_parts
        self.meter = meter
        self.numerals = numerals
        self.overlap = overlap

    def match(self, pattern: Term, subject: Term, bound: Bindings) -> Iterator[Bindings]:
        op = pattern.op
        known = self._known(pattern, bound)
        if known is not None:
            if known is subject:
                yield bound
        elif not pattern.args:
            if pattern.sort in subject.sort.above:
                yield {**bound, pattern: subject}
        elif op.assoc:
            items = elements(op, subject)
            if op.comm:
                found = self._bag(op, Counter(pattern.args), self._count(items), bound, False)
                yield from (bindings for bindings, _ in found)
            else:
                spans = self._sequence(op, pattern.args, items, 0, bound, False)
                yield from (bindings for bindings, _ in spans)
            if self.overlap and op.comm and op.declaration.idem:
                yield from self._cover(op, pattern.args, tuple(dict.fromkeys(items)), (), bound)
        else:
            for arguments in self._readings(op, subject):
                pairs = sorted(zip(pattern.args, arguments, strict=True), key=self._difficulty)
                yield from self.match_all(pairs, bound)

    def match_all(self, pairs: Sequence[tuple[Term, Term]], bound: Bindings) -> Iterator[Bindings]:
        for bindings in self.match(*pairs[0], bound):
            if len(pairs) == 1:
                yield bindings
            else:
                yield from self.match_all(pairs[1:], bindings)

    def match_part(self, pattern: Term, subject: Term) -> Iterator[tuple[Bindings, Terms, Terms]]:
        """Match some of an associative term's arguments; also gives those before and after."""
        op, items = subject.op, subject.args
        if op.comm:
            for bindings, rest in self._bag(
                op, Counter(pattern.args), self._count(items), {}, True
            ):
                unmatched = _listed(rest)
                if len(unmatched) < len(items):
                    yield bindings, (), unmatched
            return
        for bindings, _ in self._sequence(op, pattern.args, items, 0, {}, False):
            yield bindings, (), ()
        self.meter.spend(len(items) // ELEMENTS_PER_STEP)
        for start in range(len(items)):
            for bindings, end in self._sequence(op, pattern.args, items, start, {}, True):
                if 0 < end - start < len(items):
                    yield bindings, items[:start], items[end:]

    def is_rigid(self, pattern: Term) -> bool:
        """Whether every instance has the pattern's own top operator."""
        op = pattern.op
        return pattern not in self.open or not (
            op.role is Role.VARIABLE
            or op.identity is not None
            or (op.role is Role.SUCCESSOR and self.numerals is not None)
            or (self.overlap and op.declaration.idem)
        )

    def _known(self, pattern: Term, bound: Bindings) -> Term | None:
        return bound.get(pattern) if pattern in self.open else pattern

    def _difficulty(self, pair: tuple[Term, Term]) -> bool:
        return self.open.get(pair[0], False)

    def _collects(self, op: Op, pattern: Term) -> bool:
        return pattern.is_variable and bool(_collected_sorts(op, pattern.sort))

    def _count(self, items: Terms) -> _Bag:
        self.meter.spend(len(items) // ELEMENTS_PER_STEP)
        return dict(Counter(items))

    def _readings(self, op: Op, subject: Term) -> list[Terms]:
        """The ways to see `subject` as an application of `op`, which is not associative."""
        readings: list[Terms] = []
        if subject.op is op:
            readings.append(subject.args)
            if op.comm and subject.args[0] is not subject.args[1]:
                readings.append(subject.args[::-1])
        if op.identity is not None:
            readings += dict.fromkeys([(subject, op.identity), (op.identity, subject)])
        if self.overlap and op.declaration.idem:
            readings.append((subject, subject))
        number = subject.op.value
        if op.role is Role.SUCCESSOR and self.numerals and isinstance(number, int) and number > 0:
            readings.append((self.numerals.literal(number - 1),))
        return readings

    def _take(self, op: Op, pattern: Term, items: Terms, bound: Bindings) -> Iterator[Bindings]:
        """Match one argument of `op` against all of `items`."""
        self.meter.spend(1 + len(items) // ELEMENTS_PER_STEP)
        subject = items[0] if len(items) == 1 else op(*items) if items else op.identity
        return iter(()) if subject is None else self.match(pattern, subject, bound)

    def _sequence(
        self, op: Op, patterns: Terms, items: Terms, start: int, bound: Bindings, open_end: bool
    ) -> Iterator[tuple[Bindings, int]]:
        """Match `patterns` from `start` on; also gives the place where they end."""
        if not patterns:
            if open_end or start == len(items):
                yield bound, start
            return
        first, later = patterns[0], patterns[1:]
        known = self._known(first, bound)
        if known is not None:
            part = elements(op, known)
            if items[start : start + len(part)] == part:
                yield from self._sequence(op, later, items, start + len(part), bound, open_end)
            return
        for end in self._ends(op, patterns, items, start, bound, open_end):
            for bindings in self._take(op, first, items[start:end], bound):
                yield from self._sequence(op, later, items, end, bindings, open_end)

    def _ends(
        self, op: Op, patterns: Terms, items: Terms, start: int, bound: Bindings, open_end: bool
    ) -> list[int]:
        """Where the first pattern's share may end, in the order to try."""
        first, later = patterns[0], patterns[1:]
        last, exact = len(items), not open_end
        for pattern in later:
            known = self._known(pattern, bound)
            if known is not None:
                last -= len(elements(op, known))
            else:
                vanishes = may_vanish(op, pattern)
                last -= not vanishes
                exact = exact and not vanishes and not self._collects(op, pattern)
        if last < start:
            return []
        furthest = last if self._collects(op, first) else min(last, start + 1)
        if exact:
            return [last] if last == furthest else []
        self.meter.spend((furthest - start) // ELEMENTS_PER_STEP)
        ends = list(range(start + 1, furthest + 1) if later else range(furthest, start, -1))
        if may_vanish(op, first):
            ends.append(start)
        if later:
            following = bound.get(later[0], later[0])
            head = following.op
            rigid = later[0] in bound or self.is_rigid(following)
            if rigid and head is not op and following is not op.identity:
                return [end for end in ends if items[end].op is head]
        return ends

    def _bag(
        self, op: Op, patterns: _Bag, items: _Bag, bound: Bindings, extend: bool
    ) -> Iterator[tuple[Bindings, _Bag]]:
        """Match the most constrained pattern first; also gives the items left over."""
        if not patterns:
            if extend or not items:
                yield bound, items
            return
        first = min(patterns, key=lambda p: (self._freedom(op, p, bound), -patterns[p]))
        later = dict(patterns)
        times = later.pop(first)
        known = self._known(first, bound)
        if known is not None:
            rest = _without(items, elements(op, known), times)
            if rest is not None:
                yield from self._bag(op, later, rest, bound, extend)
            return
        for share in self._shares(op, first, times, items, bool(later), extend):
            for bindings in self._take(op, first, share, bound):
                self.meter.spend(len(items) // (8 * ELEMENTS_PER_STEP))
                rest = _without(items, share, times)
                if rest is not None:
                    yield from self._bag(op, later, rest, bindings, extend)

    def _freedom(self, op: Op, pattern: Term, bound: Bindings) -> int:
        if self._known(pattern, bound) is not None:
            return 0
        return 1 if pattern.args else 3 if self._collects(op, pattern) else 2

    def _shares(
        self, op: Op, pattern: Term, times: int, items: _Bag, more: bool, extend: bool
    ) -> Iterator[Terms]:
        """What a pattern that occurs `times` times may take from `items`."""
        if not self._collects(op, pattern):
            head = pattern.op if self.is_rigid(pattern) else None
            for item, count in items.items():
                if count >= times and (head is None or item.op is head):
                    yield (item,)
            if may_vanish(op, pattern):
                yield ()
            return
        sorts = _collected_sorts(op, pattern.sort)
        pool = {item: n // times for item, n in items.items() if n >= times and item.sort in sorts}
        if not more and (times == 1 or not extend):
            # The last collector takes all it can, even with extension: a failing condition
            # would otherwise be tried on every subset.
            yield _listed(pool)
            return
        yield from ((item,) for item in pool)
        for counts in product(*[range(count + 1) for count in pool.values()]):
            if sum(counts) > 1:
                self.meter.spend(len(pool) // ELEMENTS_PER_STEP)
                yield _listed(dict(zip(pool, counts, strict=True)))
        yield ()

    def _cover(
        self, op: Op, patterns: Terms, items: Terms, used: Terms, bound: Bindings
    ) -> Iterator[Bindings]:
        """Give each pattern a subset of `items`, so that together they cover it."""
        if not patterns:
            if len(set(used)) == len(items):
                yield bound
            return
        most = len(items) if self._collects(op, patterns[0]) else 1
        for size in range(most + 1):
            for share in combinations(items, size):
                for bindings in self._take(op, patterns[0], share, bound):
                    yield from self._cover(op, patterns[1:], items, used + share, bindings)


def _listed(bag: _Bag) -> Terms:
    if sum(bag.values()) == len(bag) and 0 not in bag.values():
        return tuple(bag)
    return tuple([item for item, count in bag.items() for _ in range(count)])


def _without(bag: _Bag, items: Terms, times: int) -> _Bag | None:
    rest = dict(bag)
    for item in items:
        count = rest.get(item, 0) - times
        if count < 0:
            return None
        if count:
            rest[item] = count
        else:
            del rest[item]
    return rest
