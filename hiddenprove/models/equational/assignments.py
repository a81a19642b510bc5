"""Values for a formula's variables that stand a chance of making it false."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from math import prod
from random import Random

from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.terms import Term, variables

from .carriers import combinations
from .definitions import Definitions
from .evaluation import Assignment, Undetermined
from .instance import FiniteInstance
from .runs import Runs

_DEEPEST_DRAW = 7
_MATCHES = 24
_PER_MATCH = 8


def in_state(
    runs: Runs, state: Term, unknowns: Sequence[Term], most: int, random: Random
) -> Iterator[tuple[Term, ...]]:
    """All the values worth trying in a state, or `most` of them."""
    sorts = [unknown.sort for unknown in unknowns]
    pools = [runs.pool(sort, state) for sort in sorts]
    if prod(map(len, pools)) <= most:
        yield from combinations(pools, most, random)
    else:
        yield from dict.fromkeys(runs.draw(sorts, state, random) for _ in range(most // 2 + 1))


def of_data(
    instance: FiniteInstance,
    unknowns: Sequence[Term],
    most: int,
    random: Random,
    literals: Sequence[Term] = (),
) -> Iterator[tuple[Term, ...]]:
    """Small values first, then a third as many larger ones."""
    carriers = instance.carriers
    sorts = [unknown.sort for unknown in unknowns]
    pools = [list(dict.fromkeys([*carriers.pool(s), *carriers.near(literals, s)])) for s in sorts]
    yield from combinations(pools, most, random)
    if not all(map(carriers.is_atomic, sorts)):
        for _ in range(most // 3):
            with suppress(Undetermined):
                yield tuple(
                    carriers.draw(s, random, random.randint(0, _DEEPEST_DRAW)) for s in sorts
                )


class Target:
    """A formula to falsify. Where it compares a value with a pattern, matching finds the values."""

    def __init__(self, definitions: Definitions, formula: Term) -> None:
        self.formula, self.variables = formula, variables(formula)
        parts = list(deep_subterms(definitions.unfolded(formula)))
        self.literals = [part for part in parts if part.op.role is Role.LITERAL]
        is_pattern = definitions.vocabulary.is_pattern
        self.comparisons = [
            (subject, pattern)
            for part in parts
            if part.op.role in EQUALITIES
            for subject, pattern in (part.args, part.args[::-1])
            if pattern.args and not (pattern.ground or pattern.sort.hidden) and is_pattern(pattern)
            if set(variables(subject)).isdisjoint(variables(pattern))
        ]

    def in_state(self, runs: Runs, bound: Assignment, state: Term, most: int) -> Assignment | None:
        """An extension of `bound` that makes the formula false."""
        random = Random(state.key)

        def extensions(partial: Assignment, count: int) -> Iterator[Assignment]:
            unknowns = [unknown for unknown in self.variables if unknown not in partial]
            for values in in_state(runs, state, unknowns, count, random):
                yield {**partial, **dict(zip(unknowns, values, strict=True))}

        tried = list(extensions(bound, most))
        for partial in self._matched(runs.instance, tried[: 1 + most // _PER_MATCH]):
            tried += extensions(partial | bound, _PER_MATCH)
        return next((each for each in tried if self.fails(runs.instance, each)), None)

    def in_data(
        self, instance: FiniteInstance, most: int, spent: Callable[[], bool] = bool
    ) -> Iterator[Assignment]:
        """The assignments that make the formula false."""
        for values in of_data(instance, self.variables, most, Random(instance.seed), self.literals):
            if spent():
                return
            assignment = dict(zip(self.variables, values, strict=True))
            for partial in ({}, *islice(self._matched(instance, [assignment]), _PER_MATCH)):
                if self.fails(instance, assignment | partial):
                    yield assignment | partial

    def fails(self, instance: FiniteInstance, assignment: Assignment) -> bool:
        instance.work += 1
        return instance.value(self.formula, assignment) is instance.signature.false

    def _matched(
        self, instance: FiniteInstance, starts: Sequence[Assignment]
    ) -> Iterator[Assignment]:
        match = instance.definitions.patterns.match
        for subject, pattern in self.comparisons:
            needed = variables(subject)
            for values in dict.fromkeys(tuple(start[v] for v in needed) for start in starts):
                bound = dict(zip(needed, values, strict=True))
                value = instance.value(subject, bound)
                if value is not None:
                    with suppress(Undetermined):
                        yield from islice(match(instance, (pattern,), (value,), bound), _MATCHES)
