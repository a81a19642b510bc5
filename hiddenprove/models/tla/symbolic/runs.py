"""Asks SAT for a run that falsifies an invariant, and has the evaluator confirm each step of it."""

from __future__ import annotations

from contextlib import suppress
from itertools import pairwise

from hiddenprove.engines.circuits.systems import Cells
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Behaviour, is_fairness
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.results import TraceState
from hiddenprove.models.tla.evaluation.values import Value, function

from .system import Encoding
from .values import Choice, Subset, Symbolic, Table

_LONGEST, _STEPS = 40, 600_000


def bounded_run(
    encoding: Encoding, behaviour: Behaviour, invariant: s.Expr
) -> tuple[TraceState, ...] | None:
    if not all(map(is_fairness, behaviour.fairness)):
        return None  # a further conjunct of the specification may rule the run out
    model, found = encoding.evaluator.model, None
    with Budget(_STEPS):
        found = encoding.system.run_to(
            -encoding.evaluator.truth(invariant, encoding.state), _LONGEST
        )
    if found is None:
        return None
    states = [tuple(_read(x, cells) for x in encoding.state.now.values()) for _, cells in found]
    with suppress(InputError):
        successors = model.steps(behaviour.next)
        actions = [
            next((label for label, target in successors(before) if target == after), None)
            for before, after in pairwise(states)
        ]
        is_run = all(actions) and model.predicate(behaviour.init)(states[0])
        if is_run and not model.predicate(invariant)(states[-1]):
            return tuple(map(TraceState, [None, *actions], map(model.describe, states)))
    return None


def _read(layout: Symbolic, cells: Cells) -> Value:
    match layout:
        case Table(parts):
            return function({key: _read(part, cells) for key, part in parts.items()})
        case Subset(members):
            return frozenset(member for member, cell in members.items() if cell in cells)
        case Choice(options):
            return next(option for option, cell in options.items() if cell in cells)
    return layout
