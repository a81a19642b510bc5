"""HyperLTL: linear temporal formulas over several traces at once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Observation = Hashable  # all that a formula sees of one state of one trace
Summary = Callable[[Sequence[Observation]], Hashable]


@dataclass(frozen=True, eq=False)
class Proposition:
    """A condition on one instant. `holds` takes an observation for each trace, in prefix order,
    and looks only at those numbered in `traces`.

    `summaries[k]`, if given, takes the first `k` observations alone. Those with equal summaries
    must give the atom the same value, whatever the other observations are.
    """

    traces: frozenset[int]
    holds: Callable[[Sequence[Observation]], bool]
    summaries: Mapping[int, Summary] = field(default_factory=dict)


@dataclass(frozen=True)
class Formula:
    """In negation normal form. `and` and `or` take any number of parts, so they give the
    constants too; `is` and `not` take an atom instead."""

    operator: Literal["is", "not", "and", "or", "next", "until", "release"]
    parts: tuple[Formula, ...] = ()
    atom: Proposition | None = None

    def __invert__(self) -> Formula:
        return Formula(_DUALS[self.operator], tuple(~part for part in self.parts), self.atom)

    def subformulas(self) -> Iterator[Formula]:
        yield self
        for part in self.parts:
            yield from part.subformulas()

    @property
    def traces(self) -> frozenset[int]:
        return frozenset(t for part in self.subformulas() if part.atom for t in part.atom.traces)

    @property
    def has_eventuality(self) -> bool:
        return any(part.operator == "until" for part in self.subformulas())


_DUALS: dict[str, Literal["is", "not", "and", "or", "next", "until", "release"]] = {
    "is": "not",
    "not": "is",
    "and": "or",
    "or": "and",
    "next": "next",
    "until": "release",
    "release": "until",
}
TRUE = Formula("and")
FALSE = Formula("or")


def always(formula: Formula) -> Formula:
    return Formula("release", (FALSE, formula))


def eventually(formula: Formula) -> Formula:
    return Formula("until", (TRUE, formula))


@dataclass(frozen=True)
class Quantifier:
    trace: str
    universal: bool


@dataclass(frozen=True)
class HyperFormula:
    prefix: tuple[Quantifier, ...]
    body: Formula

    @property
    def leading(self) -> int:
        """How many quantifiers come before the first alternation."""
        kinds = [quantifier.universal for quantifier in self.prefix]
        return [*kinds, not kinds[0]].index(not kinds[0])
