"""Circuits of `and` gates. A gate is a number, and its negation is the negative number."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from hiddenprove.logic.budget import spend

Gate = int
ON, OFF = 1, -1


class Circuit:
    """`parts[g]` are the gates that `g` joins; an input has none. Equal gates are made once."""

    def __init__(self) -> None:
        self.parts: list[tuple[Gate, ...]] = [(), ()]
        self._made: dict[tuple[Gate, ...], Gate] = {}

    def input(self) -> Gate:
        self.parts.append(())
        return len(self.parts) - 1

    def all(self, gates: Iterable[Gate]) -> Gate:
        found: set[Gate] = set()
        for gate in gates:
            if gate == OFF or -gate in found:
                return OFF
            if gate != ON:
                found.add(gate)
        if len(found) < 2:
            return found.pop() if found else ON
        key = tuple(sorted(found))
        if (made := self._made.get(key)) is None:
            spend()
            made = self._made[key] = len(self.parts)
            self.parts.append(key)
        return made

    def any(self, gates: Iterable[Gate]) -> Gate:
        return -self.all(-gate for gate in gates)

    def both(self, one: Gate, other: Gate) -> Gate:
        return other if one == ON else one if other == ON else self.all((one, other))

    def either(self, one: Gate, other: Gate) -> Gate:
        return -self.both(-one, -other)

    def branch(self, condition: Gate, then: Gate, otherwise: Gate) -> Gate:
        if then == otherwise:
            return then
        return self.either(self.both(condition, then), self.both(-condition, otherwise))

    def same(self, one: Gate, other: Gate) -> Gate:
        return self.branch(one, other, -other)

    def selection(self, count: int) -> list[Gate]:
        """Gates over new inputs, of which exactly one is on whatever the inputs are."""
        if count < 2:
            return [ON] * count
        patterns = [ON]
        while len(patterns) < count:
            bit = self.input()
            patterns = [self.both(pattern, side) for side in (-bit, bit) for pattern in patterns]
        return [self.any(patterns[number::count]) for number in range(count)]

    def exactly_one(self, gates: Iterable[Gate]) -> Gate:
        some, clashes = OFF, []
        for gate in gates:
            clashes.append(self.both(some, gate))
            some = self.either(some, gate)
        return self.both(some, -self.any(clashes))

    def substitution(self, inputs: Mapping[Gate, Gate]) -> Callable[[Gate], Gate]:
        """Gives a gate with others in the place of these inputs."""
        known = dict(inputs)

        def replaced(gate: Gate) -> Gate:
            if gate < 0:
                return -replaced(-gate)
            if gate not in known:
                parts = self.parts[gate]
                known[gate] = self.all(map(replaced, parts)) if parts else gate
            return known[gate]

        return replaced

    def inputs_of(self, *roots: Gate) -> set[Gate]:
        seen, pending = {abs(root) for root in roots}, [abs(root) for root in roots]
        while pending:
            fresh = {abs(part) for part in self.parts[pending.pop()]} - seen
            seen |= fresh
            pending += fresh
        return {gate for gate in seen if not self.parts[gate]} - {ON}


class Simulation(dict[Gate, int]):
    """Index it by a gate to get the lanes in which that is on, with a bit for each lane.

    `other` gives the lanes of an input that is not among those given.
    """

    def __init__(
        self,
        circuit: Circuit,
        lanes: int,
        inputs: Mapping[Gate, int],
        other: Callable[[], int] = int,
    ) -> None:
        super().__init__(inputs)
        self.circuit, self.lanes, self._other = circuit, lanes, other
        self[ON] = self.everything = (1 << lanes) - 1

    def __missing__(self, gate: Gate) -> int:
        if gate < 0:
            lanes = self.everything ^ self[-gate]
        elif parts := self.circuit.parts[gate]:
            lanes = self.everything
            for part in parts:
                if not (lanes := lanes & self[part]):
                    break
        else:
            lanes = self._other()
        self[gate] = lanes
        return lanes

    def reasons(self, *roots: Gate) -> set[Gate]:
        """Inputs whose values are enough to give these gates theirs, in the first lane."""
        seen, pending = set(), [abs(root) for root in roots]
        while pending:
            if (gate := pending.pop()) not in seen:
                seen.add(gate)
                parts = self.circuit.parts[gate]
                off = [abs(part) for part in parts if not self[part] & 1]
                pending += [min(off, key=lambda g: g not in seen)] if off else map(abs, parts)
        return {gate for gate in seen if not self.circuit.parts[gate]} - {ON}
