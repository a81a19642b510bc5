"""One instance of a machine as a circuit, with a cell for each value of each observation.

The equations are not translated. They are evaluated in a state whose observations are settled only
as they are read, once for each way to answer. That gives a decision tree, and so a gate.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice, product
from typing import TypeVar

from hiddenprove.engines.circuits.gates import OFF, Circuit, Gate
from hiddenprove.engines.circuits.systems import BitSystem, Cells, Move, Slot
from hiddenprove.kernel.behaviour import Observer
from hiddenprove.logic.budget import spend
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, variable, variables

from .definitions import Definitions
from .evaluation import Assignment, Cell, Undetermined
from .instance import FiniteInstance
from .machines import Machine
from .runs import Call
from .small_values import SmallValues, TooMany

Answers = Mapping[Call, Term]
_Result = TypeVar("_Result")

_MOST_CALLS = 130  # of one observer or action
_FEW_VALUES = 6
_UNSEEN = "#unseen"
_MOST_LEAVES = 10_000
_STEPS_PER_EVALUATION = 12


class MachineCircuit(FiniteInstance):
    """`state` stands for any state. A step to a value that has no cell is left out.

    Where elements of an open sort point at each other, the instance has further `outsiders`. They
    take no step, and nothing is claimed or assumed of them. A chain of pointers may thus leave the
    instance, as it leaves any few elements of a large one.
    """

    def __init__(
        self, definitions: Definitions, size: int, seed: int, machine: Machine, outsiders: int = 0
    ) -> None:
        linked = [s for o in machine.observers for s in o.parameters if s.kind is o.op.kind]
        sizes = {sort: size + outsiders for sort in linked if definitions.vocabulary.is_open(sort)}
        super().__init__(definitions, size, seed, sizes=sizes)
        outside = (self.carriers.elements[sort][::-1][:outsiders] for sort in sizes)
        self._outsiders = {element for own in outside for element in own}
        self.state, self.small = variable("#state", machine.sort), SmallValues(self)
        self.circuit, self._machine = Circuit(), machine
        self._observer = {observer.op: observer for observer in machine.observers}
        self._cells: dict[Call, dict[Term, Gate]] = {}
        self._answers: dict[Call, Term] = {}
        self._untried: list[Answers] = []

    def system(self) -> BitSystem:
        machine, circuit = self._machine, self.circuit
        for call in (call for observer in machine.observers for call in self._calls(observer)):
            values = self.small.of(call[0].op.ranks[0].result)
            self._cells[call] = {value: circuit.input() for value in values}
        slots = [Slot(call[0].op, tuple(cells.values())) for call, cells in self._cells.items()]
        initial = circuit.any(list(map(self._being, self._starts())))
        return BitSystem(circuit, slots, initial, list(map(self._move, machine.actions)))

    def inside(self, sort: Sort) -> list[Term]:
        return [value for value in self.small.of(sort) if value not in self._outsiders]

    def truth(self, formula: Term, values: Assignment) -> Gate:
        """Connectives are taken apart, so that each atom reads only what it needs."""
        circuit, formula = self.circuit, self.definitions.unfolded(formula)
        parts = (self.truth(part, values) for part in formula.args)
        match formula.op.role:
            case Role.AND:
                return circuit.all(parts)
            case Role.OR:
                return circuit.any(parts)
            case Role.IMPLIES:
                return circuit.either(-next(parts), next(parts))
            case Role.NOT:
                return -next(parts)
        leaves = self._tree(partial(self.definitions.compile(formula), self, values))
        return circuit.any(self._gate(path) for path, v in leaves if v is self.signature.true)

    def replayed(self, run: Sequence[tuple[str, Cells]]) -> Term:
        """The state that the equations give for a run of the circuit."""
        makers, state = self._starts(), self.state
        for number, (name, cells) in enumerate(run):
            actions = (each for each in self._machine.actions if number and each.op.name == name)
            calls = [call for action in actions for call in self._calls(action)]
            makers = [partial(self._call, call, state) for call in calls] or makers
            wanted = self.circuit.all(cells)
            if (made := next((m for m in makers if self._being(m) == wanted), None)) is None:
                raise Undetermined
            state = made()
        return state

    def _starts(self) -> list[Callable[[], Term]]:
        return [
            partial(self.apply, op, arguments)
            for op, rank in self._machine.initial
            for arguments in product(*map(self.small.of, rank.arguments))
        ]

    def _calls(self, observer: Observer) -> list[Call]:
        rows = list(islice(product(*map(self.small.of, observer.parameters)), _MOST_CALLS + 1))
        if len(rows) > _MOST_CALLS:
            raise TooMany
        return [(observer, row) for row in rows]

    def _call(self, call: Call, state: Term) -> Term:
        observer, given = call
        return self.apply(observer.op, (*given[: observer.place], state, *given[observer.place :]))

    def _being(self, made: Callable[[], Term]) -> Gate:
        with suppress(Undetermined):
            state = made()
            seen = (cells.get(self._call(call, state), OFF) for call, cells in self._cells.items())
            return self.circuit.all(seen)
        return OFF

    def _move(self, action: Observer) -> Move:
        circuit = self.circuit
        calls = [call for call in self._calls(action) if self._outsiders.isdisjoint(call[1])]
        taken, lost = [], []
        changes: dict[Call, dict[Term, list[Gate]]] = {}
        for call, chosen in zip(calls, circuit.selection(len(calls)), strict=True):
            for path, target in self._tree(partial(self._call, call, self.state)):
                if target is None or target is self.state:
                    continue
                taken.append(circuit.both(chosen, self._gate(path)))
                for seen, cells in self._cells.items():
                    if len(cells) > _FEW_VALUES and self._passes_on(seen, target, path):
                        continue
                    for way, value in self._tree(partial(self._call, seen, target), path):
                        if value is None or value not in cells:
                            lost.append(circuit.both(chosen, self._gate(way)))
                        elif value is not way.get(seen):
                            gate = circuit.both(chosen, self._gate(way))
                            changes.setdefault(seen, {}).setdefault(value, []).append(gate)
        writes = {}
        for seen, new in changes.items():
            gates = {value: circuit.any(ways) for value, ways in new.items()}
            stays = -circuit.any(gates.values())
            for value, cell in self._cells[seen].items():
                writes[cell] = circuit.either(gates.get(value, OFF), circuit.both(stays, cell))
        return Move(action.op.name, circuit.both(circuit.any(taken), -circuit.any(lost)), writes)

    def _passes_on(self, seen: Call, target: Term, path: Answers) -> bool:
        """Whether the step leaves the observation alone, without so much as a look at it."""
        first = next(iter(self._cells[seen]))
        return seen not in path and all(
            result is given
            for given in (variable(_UNSEEN, first.sort), first)
            for _, result in self._tree(partial(self._call, seen, target), {**path, seen: given})
        )

    def _gate(self, answers: Answers) -> Gate:
        return self.circuit.all(self._cells[call][value] for call, value in answers.items())

    def _tree(
        self, compute: Callable[[], _Result], given: Answers | None = None
    ) -> list[tuple[Answers, _Result | None]]:
        """What is computed under each way to answer; None where that is undetermined."""
        leaves: list[tuple[Answers, _Result | None]] = []
        self._untried, kind = [given or {}], self.state.sort.kind
        while self._untried:
            self._answers, known, work = dict(self._untried.pop()), len(self.cells), self.work
            try:
                leaves.append((self._answers, compute()))
            except Undetermined:
                leaves.append((self._answers, None))
            finally:
                for cell in list(islice(reversed(self.cells), len(self.cells) - known)):
                    if any(argument.sort.kind is kind for argument in cell[1]):
                        del self.cells[cell]
            spend(_STEPS_PER_EVALUATION + self.work - work)
            if len(leaves) > _MOST_LEAVES:
                raise TooMany
        return leaves

    def _candidates(self, cell: Cell, sort: Sort) -> list[Term]:
        """An open collection is a large one: with one member, most claims about it are trivial."""
        found = super()._candidates(cell, sort)
        if cell[1] or not any(value.args for value in found):
            return found
        wanted = self.size - self.seed % 2 * (self.size > 2)
        with suppress(TooMany):
            return sorted(
                [*found, *self.small.of(sort)], key=lambda v: abs(len(variables(v)) - wanted)
            )
        return found

    def _compute(self, op: Op, arguments: tuple[Term, ...]) -> Term:
        observer = self._observer.get(op)
        if any(argument.op.name == _UNSEEN for argument in arguments):
            raise Undetermined
        if observer is None or arguments[observer.place] is not self.state:
            return super()._compute(op, arguments)
        call = observer, arguments[: observer.place] + arguments[observer.place + 1 :]
        if call not in self._answers:
            if not self._cells.get(call):
                raise Undetermined
            first, *others = self._cells[call]
            self._untried += [{**self._answers, call: value} for value in others]
            self._answers[call] = first
        return self._answers[call]
