"""Asks SAT for a run that falsifies an invariant: a search may miss one that is rare or long."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice, product

from hiddenprove.languages.notation import Notation
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.terms import Term, variables

from .assignments import Target
from .circuit import MachineCircuit
from .confirmation import Counterexample, confirmed
from .definitions import Definitions
from .evaluation import Undetermined
from .machines import Machine
from .small_values import TooMany
from .validation import respects_constraints

_PLANS = ((3, 4), (5, 4))  # (size, seed)
_LONGEST, _STEPS = 40, 1_000_000
_MOST_NAMINGS = 1_000


def bounded_run(
    notation: Notation, machine: Machine, state: Term, formula: Term
) -> Counterexample | None:
    """It is confirmed by evaluating the equations, like any other."""
    definitions = Definitions(notation.theory, finite=True)
    others = [unknown for unknown in variables(formula) if unknown is not state]
    for size, seed in _PLANS:
        circuit = MachineCircuit(definitions, size, seed, machine)
        with suppress(TooMany, Undetermined), Budget(_STEPS):
            if not respects_constraints(circuit):
                continue
            system, rows = circuit.system(), product(*(circuit.small.of(v.sort) for v in others))
            namings = [dict(zip(others, row, strict=True)) for row in islice(rows, _MOST_NAMINGS)]
            truths = [circuit.truth(formula, {**each, state: circuit.state}) for each in namings]
            if (run := system.run_to(-system.circuit.all(truths), _LONGEST)) is not None:
                target, last = Target(definitions, formula), circuit.replayed(run)
                failing = ({**each, state: last} for each in namings)
                for values in (each for each in failing if target.fails(circuit, each)):
                    return confirmed(notation, target, circuit, values, (machine, state))
    return None
