"""Formulas that hold in every sampled state, and so may be invariants."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import chain, combinations, islice, permutations, product
from typing import Any

from hiddenprove.models.tla.evaluation import Fn, Value, show
from hiddenprove.models.tla.evaluation.values import ALPHABETICAL, Boolean, ModelAtom, Text
from hiddenprove.models.tla.samples import Sample

from .sampled_terms import BoundVariables, Column, Terms

_MOST_GUESSES = 150  # in each round
_MOST_ATOMS = 120  # of one scope, for clauses
_MOST_MESSAGES = 6


@dataclass(frozen=True)
class SampledAtom:
    """True in the `rows`. Within `dull` it says nothing that a simpler atom does not."""

    text: str
    rows: int
    indices: frozenset[str]
    dull: int = 0
    is_likely: bool = True


def guesses(sample: Sample) -> Iterator[list[str]]:
    """Rounds of new candidates: types and likely facts for each label; other facts; clauses."""
    terms = Terms(sample)
    single = [terms.scope(), *(terms.scope(domain, 1) for domain in terms.index_sets())]
    miners = [_Miner(terms, scope) for scope in single]
    domains = [
        f"DOMAIN {name} = {terms.name_of(domain)}"
        for name, domain in terms.domains.items()
        if terms.name_of(domain)
    ]
    counters = [text for scope in single for text in _counters(terms, scope)]
    types = [text for miner in miners for text in miner.label_types()]
    likely = [text for miner in miners for text in miner.facts(likely=True)]
    yield [*domains, *counters, *types, *likely][:_MOST_GUESSES]
    others = [text for miner in miners for text in (*miner.facts(False), *miner.label_pairs())]
    pairs = [_Miner(terms, terms.scope(d, 2)) for d in terms.index_sets() if len(d) > 1]
    related = [
        text
        for miner in pairs
        for text in (*miner.label_pairs(), *miner.facts(True), *miner.facts(False))
    ]
    yield [*others, *related][:_MOST_GUESSES]
    clauses = chain(
        *(miner.clauses(by_label=False) for miner in (*miners, *pairs)),
        *(miner.clauses(by_label=True) for miner in miners),
    )
    yield list(islice(clauses, _MOST_GUESSES))


def _set_of(values: Iterable[Value]) -> str:
    return show(frozenset(values))


class _Miner:
    def __init__(self, terms: Terms, scope: BoundVariables) -> None:
        self._terms, self._scope = terms, scope
        self._every = (1 << len(scope.rows)) - 1
        self._indices = frozenset(scope.indices)
        self._labels = [column for column in scope.columns if column.is_label]
        atoms = list(self._atoms())
        negated = [
            SampledAtom(f"~({a.text})", self._every & ~a.rows, a.indices, a.dull, False)
            for a in atoms
            if a.rows
        ]
        self._literals = [*atoms, *negated]

    def _said(self, text: str) -> str:
        return self._scope.prefix + (f"({text})" if len(self._indices) == 2 else text)

    def _related(
        self, left: Column, right: Column, text: str, test: Callable[..., bool]
    ) -> SampledAtom:
        pairs = zip(left.values, right.values, strict=True)
        rows = int("".join(["1" if test(a, b) else "0" for a, b in pairs]), 2)
        empty = (c.where(lambda value: value == frozenset()) for c in (left, right))
        indices = left.indices | right.indices
        is_likely = left.all(frozenset) and indices == self._indices
        dull = reduce(operator.or_, empty)
        return SampledAtom(text.format(left.text, right.text), rows, indices, dull, is_likely)

    def _atoms(self) -> Iterator[SampledAtom]:
        columns = [column for column in self._scope.columns if not column.is_label]
        for column in columns:
            yield from (
                SampledAtom(
                    t, rows, column.indices, 0, self._indices <= column.indices or t[0] == "["
                )
                for t, rows in self._properties(column)
            )
        sets = [c for c in columns if c.all(frozenset) and c.elements]
        plain = [c for c in columns if c not in sets and len(c.distinct) > 1]
        for left, right in permutations(sets, 2):
            if left.elements & right.elements:
                yield self._related(left, right, "{} \\subseteq {}", operator.le)
                if left.text < right.text:
                    yield self._related(left, right, "{} \\cap {} = {{}}", frozenset.isdisjoint)
        for element, whole in product(plain, sets):
            if element.distinct & whole.elements and not self._is_counter(element):
                yield self._related(element, whole, "{} \\in {}", lambda a, b: a in b)
        for left, right in combinations(plain, 2):
            alike = self._is_counter(left) == self._is_counter(right)
            if (
                alike
                and left.distinct & right.distinct
                and {left.text, right.text} != self._indices
            ):
                yield self._related(left, right, "{} = {}", operator.eq)
                if left.all(int) and right.all(int) and not {left.text, right.text} & self._indices:
                    yield self._related(left, right, "{} <= {}", operator.le)
                    yield self._related(left, right, "{} >= {}", operator.ge)

    def _is_counter(self, column: Column) -> bool:
        return column.text.partition("[")[0] in self._terms.counters

    def _properties(self, column: Column) -> Iterator[tuple[str, int]]:
        text, named = column.text, self._terms.named
        if text in self._indices:
            return
        universe = column.elements if column.all(frozenset) else column.distinct
        sets = {n: v for n, v in named.items() if isinstance(v, frozenset)}
        fitting = [name for name, whole in sets.items() if universe and universe <= whole]
        tightest = min(fitting, key=lambda name: len(sets[name]), default=None)
        if column.all(frozenset):
            yield f"{text} = {{}}", column.where(lambda value: not value)
            yield from [(f"{text} \\subseteq {tightest}", self._every)] if tightest else []
            yield from self._messages(column)
            return
        if tightest and not self._is_counter(column):
            yield f"{text} \\in {tightest}", self._every
        if column.all(int):
            natural = all(isinstance(value, int) and value >= 0 for value in column.distinct)
            yield f"{text} \\in {'Nat' if natural else 'Int'}", self._every
            yield f"{text} = 0", column.where(lambda value: value == 0)
        for name, constant in named.items():
            if isinstance(constant, ModelAtom) and constant in column.distinct:
                yield f"{text} = {name}", column.equal_to(constant)

    def _messages(self, column: Column) -> Iterator[tuple[str, int]]:
        """That a record is in the set, with a bound variable in place of its value."""
        found: dict[str, list[str]] = {}
        name = min(column.indices or self._scope.indices, default="")
        if len(self._indices) > 1 or not any(isinstance(e, Fn) for e in column.elements):
            return
        patterns: dict[tuple[Value, tuple[Value, ...]], str | None] = {}
        for row, (whole, (_, at)) in enumerate(zip(column.values, self._scope.rows, strict=True)):
            for element in ALPHABETICAL[whole]:
                if (element, at) not in patterns:
                    patterns[element, at] = _pattern(element, dict.fromkeys(at, name))
                if (text := patterns[element, at]) is not None:
                    found.setdefault(text, ["0"] * len(column.values))[row] = "1"
        for text, bits in islice(found.items(), _MOST_MESSAGES):
            yield f"{text} \\in {column.text}", int("".join(bits), 2)

    def _is_own(self, *parts: SampledAtom | Column) -> bool:
        """Whether every bound variable is mentioned; a smaller scope has the others."""
        words = " ".join(part.text for part in parts).replace("]", " ").replace(",", " ").split()
        mentioned = frozenset(words).union(*(part.indices for part in parts))
        return self._indices <= mentioned

    def label_types(self) -> Iterator[str]:
        for column in filter(self._is_own, self._labels):
            yield self._said(f"{column.text} \\in {_set_of(column.distinct)}")

    def facts(self, likely: bool) -> Iterator[str]:
        """What always holds, and what holds at certain labels."""
        atoms = [atom for atom in self._literals if atom.is_likely == likely]
        for atom in filter(self._is_own, atoms):
            if atom.rows == self._every != atom.dull:
                yield self._said(atom.text)
        for column in self._labels:
            rows = {label: column.equal_to(label) for label in column.distinct}
            for atom in atoms if column.indices == self._indices or not likely else ():
                holding = [label for label in rows if not rows[label] & ~atom.rows]
                telling = any(rows[label] & ~atom.dull for label in holding)
                if telling and len(holding) < len(rows) and self._is_own(column, atom):
                    yield self._said(f"{column.text} \\in {_set_of(holding)} => {atom.text}")

    def label_pairs(self) -> Iterator[str]:
        for given, column in permutations(self._labels, 2):
            rows = {label: column.equal_to(label) for label in column.distinct}
            groups: dict[frozenset[Value], list[Value]] = {}
            for label in ALPHABETICAL[given.distinct] if self._is_own(given, column) else ():
                at = given.equal_to(label)
                groups.setdefault(frozenset(v for v in rows if rows[v] & at), []).append(label)
            for seen, labels in groups.items():
                if len(seen) < len(rows):
                    premise = f"{given.text} \\in {_set_of(labels)}"
                    yield self._said(f"{premise} => {column.text} \\in {_set_of(seen)}")

    def clauses(self, by_label: bool) -> Iterator[str]:
        """Two atoms of which one always holds, or one holds at a certain label."""
        varying = [atom for atom in self._literals if 0 < atom.rows < self._every]
        distinct = list({atom.rows: atom for atom in reversed(varying)}.values())[::-1]
        labelled = (
            SampledAtom(
                f"{column.text} = {show(label)} => ", column.equal_to(label), column.indices
            )
            for column in self._labels
            for label in ALPHABETICAL[column.distinct]
        )
        for given in labelled if by_label else [SampledAtom("", self._every, frozenset())]:
            undecided = [a for a in distinct if a.rows & given.rows not in (0, given.rows)]
            for first, second in combinations(sorted(undecided, key=_size)[:_MOST_ATOMS], 2):
                either = first.rows | second.rows
                if given.rows & ~either or (by_label and either == self._every):
                    continue
                sides = ((first, second), (second, first))
                telling = all(given.rows & ~one.rows & ~other.dull for one, other in sides)
                if telling and first.rows & second.rows and self._is_own(given, first, second):
                    yield self._said(f"{given.text}({first.text}) \\/ ({second.text})")


def _size(atom: SampledAtom) -> int:
    return len(atom.text)


def _pattern(value: Value, names: dict[Value, str]) -> str | None:
    if value in names:
        return names[value]
    if not isinstance(value, Fn):
        return show(value) if isinstance(value, Text | Boolean) else None
    parts = [_pattern(part, names) for part in value.row]
    fields = [key.name for key in value.domain.points if isinstance(key, Text)]
    if None in parts or len(fields) < len(parts) or not all(map(str.isidentifier, fields)):
        return None
    return "[" + ", ".join(f"{f} |-> {part}" for f, part in zip(fields, parts, strict=True)) + "]"


def _counters(terms: Terms, scope: BoundVariables) -> Iterator[str]:
    """A number that counts the processes at certain labels, or those that hold its index there."""
    process = terms.index_names[1]
    numbers = [
        column
        for column in scope.columns
        if column.all(int) and len(column.distinct) > 1 and column.text not in scope.indices
        if column.indices == set(scope.indices)
    ]
    for number, domain in product(numbers, terms.index_sets()):
        first: Any = next(iter(domain))
        local = [
            (p, n) for p, n in enumerate(terms.variables) if domain <= terms.domains.get(n, set())
        ]
        state: Any = terms.states[0]
        labels = [(p, name) for p, name in local if isinstance(state[p][first], Text)]
        sets = [(p, name) for p, name in local if isinstance(state[p][first], frozenset)]
        holders: list[tuple[tuple[int, str] | None, ...]] = [(None,)]
        if scope.indices:
            holders = [*combinations(sets, 1), *combinations(sets, 2)]
        for (place, label), group in product(labels, holders):
            total, parts = [0] * len(scope.rows), []
            for holder in group:
                counts = _counts(scope, domain, place, holder[0] if holder else None)
                wanted: Any = number.values
                kept = [at for at, row in counts.items() if all(map(operator.le, row, wanted))]
                total = [sum(row) for row in zip(total, *(counts[at] for at in kept), strict=True)]
                holds = f" /\\ {scope.indices[0]} \\in {holder[1]}[{process}]" if holder else ""
                test = f"{label}[{process}] \\in {_set_of(kept)}{holds}"
                parts.append(f"Cardinality({{{process} \\in {terms.name_of(domain)} : {test}}})")
            if tuple(total) == number.values:
                yield f"{scope.prefix}{number.text} = {' + '.join(parts)}"
                break


def _counts(
    scope: BoundVariables, domain: frozenset[Value], label: int, holder: int | None
) -> dict[Value, list[int]]:
    counts: dict[Value, list[int]] = {}
    rows: list[Any] = scope.rows
    for row, (state, at) in enumerate(rows):
        for process in domain:
            if state[label][process] not in counts:
                counts[state[label][process]] = [0] * len(rows)
            held = frozenset(at) if holder is None else state[holder][process]
            counts[state[label][process]][row] += isinstance(held, frozenset) and held >= {*at}
    return counts
