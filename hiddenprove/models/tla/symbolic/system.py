"""Lays the variables of one instance out in cells, and its actions as moves over them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice, product

from hiddenprove.engines.circuits.gates import OFF, ON, Circuit, Gate
from hiddenprove.engines.circuits.systems import BitSystem, Move, Slot
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Behaviour
from hiddenprove.logic.budget import spend
from hiddenprove.models.tla.evaluation.model import TlaModel
from hiddenprove.models.tla.evaluation.values import ALPHABETICAL, Value, function, sequence

from . import kinds as k
from .actions import Actions, disjuncts
from .expressions import Evaluator, Scope, Syntax
from .values import Choice, NoCircuit, Subset, Symbolic, Table, entries

_MOST_VALUES = 1_500  # of one slot, or in one set
_MOST_SEQUENCES = 160
_WIDEST, _WIDEST_INSIDE = 12, 3  # a range of numbers; one within a message or a sequence
_LONGEST = 5


class Encoding:
    """`state` gives each variable its cells. Of numbers and sequences they hold the smallest.

    `claimed` are formulas about a step.
    """

    def __init__(
        self,
        model: TlaModel,
        behaviour: Behaviour,
        kinds: Mapping[s.Variable, k.Kind],
        syntax: Syntax,
        claimed: Sequence[s.Expr] = (),
    ) -> None:
        self._circuit = circuit = Circuit()
        self.evaluator, self._kinds = Evaluator(model, circuit, syntax), kinds
        self._slots: list[Slot] = []
        self.state = Scope({x: self._cells(x.name, kind) for x, kind in kinds.items()})
        initial = self.evaluator.truth(behaviour.init, self.state)
        moves = [self._move(*action, claimed) for action in disjuncts(behaviour.next, syntax)]
        self.system = BitSystem(circuit, self._slots, initial, moves)

    def values(self, kind: k.Kind, is_inside: bool = True) -> Sequence[Value]:
        found = list(dict.fromkeys(islice(self._values(kind, is_inside), _MOST_VALUES + 1)))
        spend(len(found))
        if len(found) > _MOST_VALUES:
            raise NoCircuit
        return found

    def _values(self, kind: k.Kind, is_inside: bool) -> Iterator[Value]:
        model = self.evaluator.model
        match kind:
            case k.Within(domain):
                yield from ALPHABETICAL[model.evaluate(domain)]
            case k.Exactly(constant):
                yield model.evaluate(constant)
            case k.Numbers(low, high):
                widest = _WIDEST_INSIDE if is_inside else _WIDEST
                low = (
                    max(low - 1, -widest // 2) if low < -1 or (low <= 0 and not is_inside) else low
                )
                yield from range(low, min(high + 2, low + widest) + 1)
            case k.AnyOf(options):
                yield from (value for each in options for value in self._values(each, is_inside))
            case k.SetOf(element):
                every = self.values(element)
                sizes = range(len(every) + 1)
                yield from (frozenset(part) for n in sizes for part in combinations(every, n))
            case k.SequenceOf(element, longest):
                every = self.values(element)
                for length in range(min(longest + 1, _LONGEST) + 1):
                    if length < 2 or len(every) ** length <= _MOST_SEQUENCES:
                        yield from map(sequence, product(every, repeat=length))
            case k.RecordOf(fields):
                keys = [key for key, _ in fields]
                rows = product(*(self.values(part) for _, part in fields))
                yield from (function(dict(zip(keys, row, strict=True))) for row in rows)
            case k.FunctionOf(key, result, is_total):
                domains = [frozenset(self.values(key))] if is_total else self.values(k.SetOf(key))
                for points in map(ALPHABETICAL.__getitem__, domains):
                    rows = product(self.values(result), repeat=len(points))
                    yield from (function(dict(zip(points, row, strict=True))) for row in rows)

    def _cells(self, name: str, kind: k.Kind) -> Symbolic:
        match kind:
            case k.FunctionOf(key, result, True):
                return Table({each: self._cells(name, result) for each in self.values(key)})
            case k.RecordOf(fields):
                return Table({key: self._cells(name, part) for key, part in fields})
            case k.SetOf(element):
                members = {value: self._circuit.input() for value in self.values(element)}
                self._slots += [Slot(name, (cell,), is_flag=True) for cell in members.values()]
                return Subset(members)
        options = {value: self._circuit.input() for value in self.values(kind, is_inside=False)}
        self._slots.append(Slot(name, tuple(options.values())))
        return Choice(options)

    def _move(self, name: str, action: s.Expr, claimed: Sequence[s.Expr]) -> Move:
        enabled, after = Actions(self.evaluator).outcome(action, self.state)
        writes: dict[Gate, Gate] = {}
        within, typed = [enabled], list[Gate]()
        for variable, kind in self._kinds.items() if enabled != OFF else ():
            if variable not in after:
                raise NoCircuit
            # A number that outgrows its cells is no fault of the module: that step is left out.
            grows = any(isinstance(part, k.Numbers | k.SequenceOf) for part in k.parts(kind))
            fits = self._write(self.state.now[variable], after[variable], writes)
            (within if grows else typed).append(fits)
        changes = {cell: gate for cell, gate in writes.items() if cell != gate}
        step = self.state._replace(after=after)
        obeys = (self.evaluator.truth(claim, step) for claim in claimed if enabled != OFF)
        every = self._circuit.all
        return Move(name, every(within), changes, every(typed), every(obeys))

    def _write(self, cells: Symbolic, value: Symbolic, writes: dict[Gate, Gate]) -> Gate:
        """Gives when the cells can hold the value."""
        circuit, algebra = self._circuit, self.evaluator.algebra
        match cells:
            case _ if cells is value:
                return ON
            case Table(parts):
                given = entries(value) or {key: algebra.applied(value, key) for key in parts}
                if given.keys() != parts.keys():
                    return OFF
                return circuit.all([self._write(parts[key], given[key], writes) for key in parts])
            case Subset(members):
                new = algebra.members(value)
                writes.update({cell: new.get(member, OFF) for member, cell in members.items()})
                return -circuit.any(gate for member, gate in new.items() if member not in members)
        own, new = algebra.alternatives(cells), algebra.alternatives(value)
        writes.update({cell: new.get(option, OFF) for option, cell in own.items()})
        return circuit.any(gate for option, gate in new.items() if option in own)
