"""Values that depend on the inputs of a circuit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from hiddenprove.engines.circuits.gates import OFF, ON, Circuit, Gate
from hiddenprove.logic.budget import spend
from hiddenprove.models.tla.evaluation.values import ALPHABETICAL, FALSE, TRUE, Fn, Value, function

Symbolic: TypeAlias = "Value | Choice | Subset | Table"
Guarded = Mapping[Value, Gate]

_MOST_ALTERNATIVES = 20_000


class NoCircuit(Exception):
    """The instance is too large for a circuit, or the module says something that it cannot."""


@dataclass(frozen=True)
class Choice:
    """The value whose gate is on. Where none is, the value is unspecified."""

    options: Guarded


@dataclass(frozen=True)
class Subset:
    """The set of the values whose gates are on."""

    members: Guarded


@dataclass(frozen=True)
class Table:
    """A function with a fixed domain."""

    entries: Mapping[Value, Symbolic]


def entries(value: Symbolic) -> Mapping[Value, Symbolic] | None:
    return value.entries if isinstance(value, Table) else value if isinstance(value, Fn) else None


class Algebra:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit

    def gathered(self, pairs: Iterable[tuple[Value, Gate]]) -> dict[Value, Gate]:
        gates: dict[Value, list[Gate]] = {}
        for value, gate in pairs:
            if gate != OFF:
                gates.setdefault(value, []).append(gate)
        return {value: self.circuit.any(ways) for value, ways in gates.items()}

    def choice(self, pairs: Iterable[tuple[Value, Gate]]) -> Symbolic:
        options = self.gathered(pairs)
        return next(iter(options)) if [*options.values()] == [ON] else Choice(options)

    def boolean(self, gate: Gate) -> Symbolic:
        return self.choice([(TRUE, gate), (FALSE, -gate)])

    def alternatives(self, value: Symbolic) -> Guarded:
        match value:
            case Choice(options):
                return options
            case Table(parts):
                rows = self.combinations(list(parts.values()))
                return {function(dict(zip(parts, row, strict=True))): gate for row, gate in rows}
            case Subset(members):
                flags = self.combinations([self.boolean(gate) for gate in members.values()])
                return {
                    frozenset(m for m, flag in zip(members, row, strict=True) if flag is TRUE): gate
                    for row, gate in flags
                }
        return {value: ON}

    def combinations(self, values: Sequence[Symbolic]) -> list[tuple[tuple[Value, ...], Gate]]:
        rows: list[tuple[tuple[Value, ...], Gate]] = [((), ON)]
        for options in map(self.alternatives, values):
            if len(rows) * len(options) > _MOST_ALTERNATIVES:
                raise NoCircuit
            spend(len(rows) * len(options))
            rows = [
                ((*row, value), both)
                for row, gate in rows
                for value, own in options.items()
                if (both := self.circuit.both(gate, own)) != OFF
            ]
        return rows

    def members(self, value: Symbolic) -> Guarded:
        if isinstance(value, Subset):
            return value.members
        sets = ((s, g) for s, g in self.alternatives(value).items() if isinstance(s, frozenset))
        return self.gathered((each, gate) for whole, gate in sets for each in ALPHABETICAL[whole])

    def merged(self, cases: Iterable[tuple[Gate, Symbolic]]) -> Symbolic:
        """The value of the case that applies. At most one does."""
        kept, both = [case for case in cases if case[0] != OFF], self.circuit.both
        values = [value for _, value in kept]
        if kept and all(value is values[0] for value in values):
            return values[0]
        if any(isinstance(v, Subset) for v in values) and all(map(self._is_set, values)):
            pairs = ((m, both(g, own)) for g, v in kept for m, own in self.members(v).items())
            return Subset(self.gathered(pairs))
        tables = [table for table in map(entries, values) if table is not None]
        if kept and len(tables) == len(kept) and all(t.keys() == tables[0].keys() for t in tables):
            rows = [(gate, table) for (gate, _), table in zip(kept, tables, strict=True)]
            return Table({key: self.merged((g, t[key]) for g, t in rows) for key in tables[0]})
        return self.choice(
            (v, both(gate, own))
            for gate, each in kept
            for v, own in self.alternatives(each).items()
        )

    def _is_set(self, value: Symbolic) -> bool:
        if isinstance(value, Choice):
            return all(isinstance(option, frozenset) for option in value.options)
        return isinstance(value, Subset | frozenset)

    def applied(self, whole: Symbolic, key: Symbolic) -> Symbolic:
        if (table := entries(whole)) is None:
            functions = self.alternatives(whole).items()
            return self.merged((g, self._part(f, key)) for f, g in functions if isinstance(f, Fn))
        return self.merged((g, table[k]) for k, g in self.alternatives(key).items() if k in table)

    def _part(self, whole: Fn, key: Symbolic) -> Symbolic:
        return self.choice((whole[k], g) for k, g in self.alternatives(key).items() if k in whole)

    def equal(self, left: Symbolic, right: Symbolic) -> Gate:
        circuit = self.circuit
        if isinstance(right, Choice):
            left, right = right, left
        if isinstance(left, Choice):
            if isinstance(right, Table | Subset):
                return self.contains(Subset(left.options), right)
            others = self.alternatives(right).items()
            return circuit.any(circuit.both(g, left.options.get(v, OFF)) for v, g in others)
        if self._is_set(left) and self._is_set(right):
            ones, others_ = self.members(left), self.members(right)
            pairs = ((ones.get(m, OFF), others_.get(m, OFF)) for m in {**ones, **others_})
            return circuit.all(circuit.same(*pair) for pair in pairs)
        one, other = entries(left), entries(right)
        if one is not None and other is not None and one.keys() == other.keys():
            return circuit.all(self.equal(part, other[key]) for key, part in one.items())
        return ON if left == right else OFF

    def contains(self, whole: Symbolic, element: Symbolic) -> Gate:
        members, circuit = self.members(whole), self.circuit
        if isinstance(element, Subset) or (isinstance(element, Table) and _is_deep(element)):
            pairs = ((gate, self.equal(member, element)) for member, gate in members.items())
        else:
            pairs = ((g, members.get(v, OFF)) for v, g in self.alternatives(element).items())
        return circuit.any(circuit.both(*pair) for pair in pairs)

    def size(self, whole: Symbolic) -> Symbolic:
        counts, both = [ON], self.circuit.both
        for gate in self.members(whole).values():
            stay, rise = [both(c, -gate) for c in counts], [both(c, gate) for c in counts]
            counts = list(map(self.circuit.either, [*stay, OFF], [OFF, *rise]))
        return self.choice(enumerate(counts))


def _is_deep(table: Table) -> bool:
    """Then it may have far more values than any set that it is sought in."""
    return any(isinstance(part, Subset | Table) for part in table.entries.values())
