"""A state is a set of cells, which are inputs. Any other input is a choice of the step."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import NamedTuple

from hiddenprove.logic.budget import spend

from .gates import OFF, ON, Circuit, Gate, Simulation
from .solving import GateSolver

Cells = frozenset[Gate]  # those that are on

_STARTS = 24
_LED_RUNS, _LED_STEPS, _LED_SPACING = 2, 40, 8
_TASTE = 12  # the steps for which a run keeps its liking for some actions
_GATES_PER_STEP = 8


class Slot(NamedTuple):
    """Cells of which exactly one is on, or if `is_flag` one that is free.

    `part` names the variable of the model that they belong to.
    """

    part: Hashable
    cells: tuple[Gate, ...]
    is_flag: bool = False


@dataclass(frozen=True)
class Move:
    """`writes` has the new value of each cell. Unless `fits`, the cells cannot hold the state."""

    name: str
    enabled: Gate
    writes: Mapping[Gate, Gate]
    fits: Gate = ON
    obeys: Gate = ON  # what is claimed of every step


@dataclass(frozen=True, eq=False)
class BitSystem:
    circuit: Circuit
    slots: Sequence[Slot]
    initial: Gate
    moves: Sequence[Move]

    @cached_property
    def parts(self) -> dict[Gate, Hashable]:
        """Of each cell."""
        return {cell: slot.part for slot in self.slots for cell in slot.cells}

    @cached_property
    def wellformed(self) -> Gate:
        one = self.circuit.exactly_one
        return self.circuit.all(one(slot.cells) for slot in self.slots if not slot.is_flag)

    @cached_property
    def choices(self) -> list[Gate]:
        asked = (g for m in self.moves for g in (m.enabled, m.fits, *m.writes.values()))
        return sorted(self.circuit.inputs_of(*asked) - self.parts.keys())

    def states(self, states: Sequence[Cells]) -> Simulation:
        """With a lane for each."""
        lanes = dict.fromkeys(self.parts, 0)
        for number, state in enumerate(states):
            for cell in state:
                lanes[cell] |= 1 << number
        return Simulation(self.circuit, len(states), lanes)

    def joined(self, batches: Sequence[Simulation]) -> Simulation:
        lanes, width = dict.fromkeys(self.parts, 0), 0
        for batch in batches:
            for cell in lanes:
                lanes[cell] |= batch[cell] << width
            width += batch.lanes
        return Simulation(self.circuit, width, lanes)

    def noise(self, lanes: int, random: Random) -> Simulation:
        """Any states at all."""
        values = {}
        for slot in self.slots:
            shares = [(1 << lanes) - 1]
            while len(shares) < (2 if slot.is_flag else 2 * len(slot.cells)):
                bits = random.getrandbits(lanes)
                shares = [share & side for side in (bits, ~bits) for share in shares]
            period = len(slot.cells) + slot.is_flag
            values.update({cell: sum(shares[n::period]) for n, cell in enumerate(slot.cells)})
        return Simulation(self.circuit, lanes, values)

    def starts(self, random: Random) -> list[Cells]:
        """Initial states of many kinds, and a few later ones.

        SAT leads to those, since chance may never hit on what a move needs to be chosen.
        """
        solver, found = GateSolver(self.circuit), dict[Cells, None]()

        def solved(gates: Sequence[Gate], free: Iterable[Gate]) -> Simulation | None:
            density = random.random()
            wishes = [gate for gate in free if random.random() < density]
            return solver.solution() if solver.is_possible(gates, wishes) else None

        for _ in range(_STARTS):
            if values := solved([self.wellformed, self.initial], self.parts):
                found[self.state_in(values)] = None
        for state in [*found, *found][:_LED_RUNS]:
            fired: Counter[int] = Counter()
            for step in range(_LED_STEPS):
                now = [cell if cell in state else -cell for cell in self.parts]
                for number in sorted(
                    range(len(self.moves)), key=lambda n: random.random() * fired[n]
                ):
                    move, fired[number] = self.moves[number], fired[number] + 1
                    if values := solved([*now, move.enabled, move.fits], self.choices):
                        state = self.state_in(values, move)
                        break
                found.update({} if step % _LED_SPACING else {state: None})
        return list(found)

    def state_in(self, values: Simulation, after: Move | None = None) -> Cells:
        writes = after.writes if after else {}
        return frozenset(cell for cell in self.parts if values[writes.get(cell, cell)])

    def walk(self, starts: Sequence[Cells], lanes: int, random: Random) -> Iterator[Simulation]:
        """Random runs side by side, without end: the states of all, after each step."""
        first = self.states([starts[lane % len(starts)] for lane in range(lanes)])
        state, moves = {cell: first[cell] for cell in self.parts}, list(self.moves)

        def coin() -> int:
            return random.getrandbits(lanes)

        while True:
            # A run that shuns some actions for a while gets far with the others.
            liked = {id(move): coin() | coin() for move in moves}
            for _ in range(_TASTE):
                now = Simulation(self.circuit, lanes, state, coin)
                yield now
                state, waiting = dict(state), now.everything
                random.shuffle(moves)
                for move in moves:
                    taking = waiting & liked[id(move)] & now[move.enabled] & now[move.fits]
                    waiting ^= taking
                    for cell, gate in move.writes.items() if taking else ():
                        state[cell] ^= (state[cell] ^ now[gate]) & taking
                spend(len(now) // _GATES_PER_STEP)

    def run_to(self, target: Gate, longest: int) -> list[tuple[str, Cells]] | None:
        """A shortest run to a state where the gate is on: each state, and the move to it."""
        circuit, solver = self.circuit, GateSolver(self.circuit)
        states, taken = [{cell: cell for cell in self.parts}], [[OFF] * len(self.moves)]
        required = [self.wellformed, self.initial]
        for _ in range(longest + 1):
            now = circuit.substitution({**states[-1], **{c: circuit.input() for c in self.choices}})
            if solver.is_possible([*required, now(target)]):
                on = solver.solution()
                return [
                    (
                        "".join(
                            m.name for m, gate in zip(self.moves, how, strict=True) if on[gate]
                        ),
                        frozenset(cell for cell, gate in state.items() if on[gate]),
                    )
                    for how, state in zip(taken, states, strict=True)
                ]
            taken.append(circuit.selection(len(self.moves)))
            states.append(state := dict(states[-1]))
            for move, chosen in zip(self.moves, taken[-1], strict=True):
                required.append(circuit.either(-chosen, now(circuit.both(move.enabled, move.fits))))
                for cell, gate in move.writes.items():
                    state[cell] = circuit.branch(chosen, now(gate), state[cell])
        return None
