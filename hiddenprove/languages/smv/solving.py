"""Finds the states that a model's assignments and constraints allow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from .code import Function, Value
from .names import SmvVariable

State = tuple[Value, ...]


@dataclass
class Assignments:
    """`choices[v]` gives the values that variable `v` may take; for those in `dependent`, it
    looks at the state being built, as the constraints do.

    That state is a dictionary, so reading a variable that has no value yet raises `KeyError`,
    and the search branches on just that variable.
    """

    variables: Sequence[SmvVariable]
    choices: list[Function] = field(default_factory=list)
    dependent: set[int] = field(default_factory=set)
    constraints: list[Function] = field(default_factory=list)

    def solve(self, before: State | None) -> Iterator[State]:
        if self.dependent or self.constraints:
            return self._search(before)
        return product(*[choose(before, None) for choose in self.choices])

    def _search(self, before: State | None) -> Iterator[State]:
        constraints = self.constraints
        fixed = {
            number: choose(before, None)
            for number, choose in enumerate(self.choices)
            if number not in self.dependent
        }
        forced = {number: values[0] for number, values in fixed.items() if len(values) == 1}
        stack = [(forced, 0)]
        while stack:
            built, met = stack.pop()
            try:
                while met < len(constraints) and constraints[met](before, built):
                    met += 1
                if met < len(constraints):
                    continue
                columns = [
                    (built[number],)
                    if number in built
                    else fixed.get(number) or choose(before, built)
                    for number, choose in enumerate(self.choices)
                ]
            except KeyError as missing:
                number, values = self._branch(missing.args[0], before, built, fixed)
                stack += [({**built, number: value}, met) for value in reversed(values)]
            else:
                yield from product(*columns)

    def _branch(
        self,
        number: int,
        before: State | None,
        built: Mapping[int, Value],
        fixed: Mapping[int, Sequence[Value]],
    ) -> tuple[int, Sequence[Value]]:
        """The values of a variable, or of one that it waits for."""
        waiting = []
        while number not in waiting:
            try:
                return number, fixed.get(number) or self.choices[number](before, built)
            except KeyError as missing:
                waiting.append(number)
                number = missing.args[0]
        variable = self.variables[number]
        raise variable.token.error(f"the value assigned to `{variable.name}` depends on itself")
