"""Evaluates a counterexample again, with the axioms, before the user is told of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from hiddenprove.languages.notation import Notation
from hiddenprove.logic.results import Result, TraceState, Verdict
from hiddenprove.logic.terms import Term

from . import wording
from .assignments import Target
from .evaluation import Assignment, Cell, Undetermined
from .instance import FiniteInstance
from .machines import Machine
from .runs import Runs
from .validation import is_model


@dataclass(frozen=True)
class Counterexample:
    """`trace` is None unless the formula is about the states of a transition system."""

    message: str
    trace: tuple[TraceState, ...] | None = None
    loop: int | None = None  # the state of the trace that follows its last

    def result(self, name: str = "", statement: str = "") -> Result:
        """It has no place yet."""
        return Result(
            name, "", 0, Verdict.REFUTED, statement, self.message, trace=self.trace, loop=self.loop
        )


def confirmed(
    notation: Notation,
    target: Target,
    searched: FiniteInstance,
    found: Assignment,
    run: tuple[Machine, Term] | None = None,
    further: Mapping[Cell, Term] | None = None,
) -> Counterexample | None:
    """A new instance inherits nothing but the choices of the one `searched`, and `further` ones.

    `run` names the variable whose value is a state, and its machine.
    """
    choices = {**searched.choices, **(further or {})}
    instance = FiniteInstance(
        searched.definitions, searched.size, searched.seed, choices, searched.sizes
    )
    instance.exact = True
    try:
        names = sorted(found, key=lambda unknown: unknown.op.name)
        assignment = {unknown: instance.adopt(found[unknown]) for unknown in names}
    except Undetermined:
        return None
    sorted_well = all(value.sort <= unknown.sort for unknown, value in assignment.items())
    if not (sorted_well and target.fails(instance, assignment)):
        return None
    instance.exact = False
    values = list(assignment.values())
    states: list[Term] = []
    trace = None
    if run is not None:
        runs, state = Runs(instance, run[0]), assignment[run[1]]
        states = runs.history(state)
    message = wording.explanation(notation.show, instance, target.formula, assignment, states)
    if run is not None:
        trace = wording.trace(notation.show, runs, state, values)
    if not is_model(instance, [*values, *target.literals], states):
        return None
    return Counterexample(message, trace)
