"""A fixed, repeatable sample of a theory's instances and reachable states."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from random import Random

from hiddenprove.kernel.behaviour import agreement
from hiddenprove.languages.notation import Notation
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, subterms, variables

from .assignments import Target, in_state, of_data
from .definitions import Definitions
from .instance import FiniteInstance
from .machines import Machine, machines
from .runs import Runs
from .tables import Row, Table
from .validation import respects_constraints

# (size, seed), the most telling first.
_PLANS = ((3, 0), (2, 1), (2, 2), (3, 3), (2, 0), (3, 1), (3, 4), (2, 5), (1, 0))
_INSTANCES = 4
_SEARCH_WORK, _WALK_WORK = 2500, 9000  # cells, in each instance
_SEARCHED_STATES, _WALKED_STATES = 60, 130
_WALK_LENGTHS = (12, 40, 20, 60)
_MOST_WALKS = 16
_COMPARING_WORK = 6000
_PER_STATE = 27
_DATA_ROWS = 150
_HIDDEN_ROWS = 24  # each is compared by many experiments


class Samples:
    """Evidence for discarding conjectures. Only `refute` checks an instance well enough to tell
    the user about it."""

    def __init__(self, notation: Notation) -> None:
        self.theory, self.signature = notation.theory, notation.theory.signature
        self.definitions = Definitions(notation.theory)
        self.machines = machines(self.definitions)
        self._states: dict[Sort, list[tuple[Runs, Term]]] = {}
        self._tables: dict[tuple[Term, ...], Table] = {}

    @cached_property
    def instances(self) -> list[FiniteInstance]:
        """Empty if no small instance is found to respect the axioms."""
        found: list[FiniteInstance] = []
        for finite in (False, True):
            definitions = Definitions(self.theory, finite) if finite else self.definitions
            for size, seed in _PLANS:
                instance = FiniteInstance(definitions, size, seed)
                if len(found) < _INSTANCES and respects_constraints(instance):
                    found.append(instance)
            if found:
                break
        return found

    def machine(self, unknowns: Sequence[Term]) -> tuple[Machine, Term] | None:
        """The first of the variables that stands for a state, and its machine."""
        pairs = ((m, v) for v in unknowns for m in self.machines if v.sort is m.sort)
        return next(pairs, None)

    def states(self, machine: Machine) -> list[tuple[Runs, Term]]:
        """Reachable states: the nearest ones, and those of random runs."""
        if machine.sort not in self._states:
            found = self._states[machine.sort] = []
            for number, instance in enumerate(self.instances):
                runs = Runs(instance, machine)
                states = _reachable(runs, Random(number))
                found += [] if instance.broken else [(runs, state) for state in states]
        return self._states[machine.sort]

    def table(self, unknowns: Sequence[Term]) -> Table:
        """Assignments to these variables. A state variable ranges over reachable states."""
        key = tuple(unknowns)
        if key not in self._tables:
            self._tables[key] = Table(self.signature, list(self._rows(key)))
        return self._tables[key]

    def falsifies(self, formula: Term) -> bool:
        """Whether some sample makes the formula false."""
        unknowns = sorted(variables(formula), key=lambda unknown: unknown.key)
        table, found = self.table(unknowns), self.machine(unknowns)
        if any(map(agreement, subterms(formula))):
            most = min(len(table.rows), 2 * _HIDDEN_ROWS)
            rows = Random(0).sample(table.rows, most) if found else table.rows
            return self._falsifies_early(formula, rows)
        # Large data values are dear to evaluate, and most false formulas fail on small ones.
        early = table.rows[:_DATA_ROWS] if found is None else ()
        if any(i.value(formula, row) is self.signature.false for i, row in early):
            return True
        if table.truth(formula)[1]:
            return True
        target = Target(self.definitions, formula)
        if found is None:
            worthwhile = target.comparisons or target.literals
            instances = self.instances if worthwhile else []
            return any(next(target.in_data(i, _DATA_ROWS), None) is not None for i in instances)
        machine, unknown = found
        return bool(target.comparisons) and any(
            target.in_state(runs, {unknown: state}, state, 1) is not None
            for runs, state in self.states(machine)
        )

    def _falsifies_early(self, formula: Term, rows: Sequence[Row]) -> bool:
        """States take long to compare, so only as many rows are tried as some work allows."""
        left = _COMPARING_WORK
        for instance, row in rows:
            start = instance.work
            if instance.value(formula, row) is self.signature.false:
                return True
            if (left := left - (instance.work - start)) < 0:
                break
        return False

    def _rows(self, unknowns: tuple[Term, ...]) -> Iterator[Row]:
        random = Random(0)
        found = self.machine(unknowns)
        if found is None:
            most = _HIDDEN_ROWS if any(v.sort.hidden for v in unknowns) else _DATA_ROWS
            alike = not any(instance.carriers.elements for instance in self.instances)
            for instance in self.instances[: 1 if alike and not self.machines else None]:
                for values in dict.fromkeys(of_data(instance, unknowns, most, random)):
                    yield instance, dict(zip(unknowns, values, strict=True))
            return
        machine, own = found
        others = [unknown for unknown in unknowns if unknown is not own]
        for runs, state in self.states(machine):
            for values in in_state(runs, state, others, _PER_STATE, random):
                yield runs.instance, {own: state, **dict(zip(others, values, strict=True))}


def _reachable(runs: Runs, random: Random) -> list[Term]:
    instance = runs.instance
    limit = instance.work + _SEARCH_WORK
    search = runs.search(lambda: instance.work > limit)
    if search.complete:
        return search.states
    states = {runs.snapshot(state): state for state in search.states[:_SEARCHED_STATES]}
    limit, wanted = instance.work + _WALK_WORK, len(states) + _WALKED_STATES
    for number in range(_MOST_WALKS):
        for state in runs.walk(random, _WALK_LENGTHS[number % len(_WALK_LENGTHS)]):
            states.setdefault(runs.snapshot(state), state)
            if instance.work > limit or len(states) >= wanted:
                return list(states.values())
    return list(states.values())
