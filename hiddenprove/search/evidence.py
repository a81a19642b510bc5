"""Asks the samples about conjectures, and charges that to the search's budget."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from hiddenprove.logic.budget import spend
from hiddenprove.logic.terms import Term, variables
from hiddenprove.models.equational import Samples, Table
from hiddenprove.models.equational.instance import FiniteInstance
from hiddenprove.models.equational.validation import respects_constraints
from hiddenprove.scripts.workspace import Workspace

_CROWD = 5
_STEPS_PER_ATOM, _ROWS_PER_STEP = 300, 8
_STEPS_PER_NEW_ROW = 4
_STEPS_PER_FORMULA = 1500


class _CrowdedSamples(Samples):
    """With a larger instance too: many a false claim about a queue holds for three processes."""

    @cached_property
    def instances(self) -> list[FiniteInstance]:
        small = super().instances
        larger = (
            [FiniteInstance(small[0].definitions, _CROWD, 0)] if small and self.machines else []
        )
        return [*small, *filter(respects_constraints, larger)]


class Evidence:
    def __init__(self, space: Workspace) -> None:
        self._space = space
        self._truths: dict[tuple[tuple[Term, ...], Term], tuple[int, int]] = {}
        self._tabled: set[tuple[Term, ...]] = set()
        self._supported: dict[Term, bool] = {}

    @cached_property
    def samples(self) -> Samples:
        return _CrowdedSamples(self._space.notation)

    def truth(self, columns: Sequence[Term], atom: Term) -> tuple[int, int]:
        """The samples in which the atom is true, and those in which it is false, as bits."""
        key = tuple(columns), atom
        if key not in self._truths:
            table = self._table(columns)
            spend(_STEPS_PER_ATOM + len(table) // _ROWS_PER_STEP)
            self._truths[key] = table.truth(atom)
        return self._truths[key]

    def supports(self, formula: Term) -> bool:
        if formula not in self._supported:
            table = self._table(variables(formula))
            spend(_STEPS_PER_FORMULA + len(table) // _ROWS_PER_STEP)
            self._supported[formula] = not self.samples.falsifies(formula)
        return self._supported[formula]

    def _table(self, columns: Sequence[Term]) -> Table:
        """In the order that `falsifies` takes, so that a table is made once."""
        key = tuple(sorted(columns, key=lambda unknown: unknown.key))
        table = self.samples.table(key)
        if key not in self._tabled:
            self._tabled.add(key)
            spend(_STEPS_PER_NEW_ROW * len(table))
        return table
