"""Whether some gates of a circuit can be on together."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from hiddenprove.logic.budget import spend

from .gates import ON, Circuit, Gate, Simulation

_PROPAGATIONS = 1_000_000  # between two looks at the budget
_PROPAGATIONS_PER_STEP = 10
_GATES_PER_STEP = 40


class GateSolver:
    """It learns from each question for the next. Inputs are off unless there is a reason."""

    def __init__(self, circuit: Circuit) -> None:
        from pysat.solvers import Glucose4

        self._circuit, self._solver = circuit, Glucose4()
        self._numbers: dict[Gate, int] = {}
        self._inputs: list[Gate] = []
        self._solver.add_clause([self._number(ON)])

    def is_possible(self, gates: Iterable[Gate], preferred: Iterable[Gate] = ()) -> bool:
        """A `solution` or a `conflict` may be asked for afterwards."""
        assumed = [self._number(gate) for gate in gates]
        wishes = [self._number(gate) for gate in preferred]
        self._solver.set_phases([-self._numbers[gate] for gate in self._inputs] + wishes)
        spend(len(self._numbers) // _GATES_PER_STEP)
        while True:
            self._solver.prop_budget(_PROPAGATIONS)
            if (answer := self._solver.solve_limited(assumed)) is not None:
                return bool(answer)
            spend(_PROPAGATIONS // _PROPAGATIONS_PER_STEP)

    def solution(self) -> Simulation:
        model = self._solver.get_model()
        known = (gate for gate in self._inputs if self._numbers[gate] <= len(model))
        on = {gate: 1 for gate in known if model[self._numbers[gate] - 1] > 0}
        return Simulation(self._circuit, 1, on)

    def conflict(self, required: Sequence[Gate], optional: Sequence[Gate]) -> list[Gate]:
        """The optional gates that the refusal needs, with none to spare; earlier ones by choice."""
        kept = self._in_core(optional)
        for gate in kept[::-1]:
            rest = [other for other in kept if other != gate]
            if gate in kept and not self.is_possible([*required, *rest]):
                kept = self._in_core(rest)
        return kept

    def _in_core(self, gates: Sequence[Gate]) -> list[Gate]:
        core = set(self._solver.get_core() or ())
        return [gate for gate in gates if self._number(gate) in core]

    def _number(self, gate: Gate) -> int:
        if gate < 0:
            return -self._number(-gate)
        if (number := self._numbers.get(gate)) is None:
            parts = [self._number(part) for part in self._circuit.parts[gate]]
            number = self._numbers[gate] = len(self._numbers) + 1
            for part in parts:
                self._solver.add_clause([-number, part])
            if parts:
                self._solver.add_clause([number, *(-part for part in parts)])
            elif gate != ON:
                self._inputs.append(gate)
        return number
