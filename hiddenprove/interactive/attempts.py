"""The theorem that is being worked on, and the case that the next step applies to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from hiddenprove.kernel.behaviour import agreement
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.constructors import shapes
from hiddenprove.languages.proof import Command
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.naming import spoken
from hiddenprove.logic.results import OpenCase
from hiddenprove.logic.temporal import is_temporal
from hiddenprove.logic.theory import implication_parts
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.steps import BRANCHING

from .cases import Address, CaseTree
from .scripts import proof_text
from .work import Work


@dataclass(frozen=True)
class Attempt:
    """`failures` and `warnings` come from the step that gave this attempt.

    `met` has the cases that each line of a written proof was applied to.
    """

    name: str
    cases: CaseTree
    current: Address | None  # None once no case is open
    failures: tuple[OpenCase, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    met: Mapping[int, Sequence[Address]] = field(default_factory=dict)


def openings(goal: Goal) -> list[str]:
    """The inductions and the coinduction that a proof of `goal` could start with."""
    if is_temporal(goal.sequent.goal):
        return []
    steps = ["coinduction"] if agreement(implication_parts(goal.sequent.goal)[1]) else []
    for variable in goal.scope.values():
        with suppress(Rejected):  # its sort has no constructors
            if any(shape.smaller for shape in shapes(goal.sequent.signature, variable.sort, False)):
                steps.append(f"induction on {spoken(variable)}")
    return steps


def take_up(work: Work, name: str) -> Attempt:
    """Go on where the theorem's written proof ends."""
    statement = work.statements[work.leader(name)]
    stepper = work.stepper(statement, None)
    stepper.follow([()], statement.proof or ())
    cases = stepper.settled()
    warnings = tuple(dict.fromkeys(stepper.warnings))
    return Attempt(statement.name, cases, next(iter(cases.open), None), (), warnings, stepper.met)


def advance(work: Work, attempt: Attempt, steps: Mapping[Address, Command]) -> tuple[Work, Attempt]:
    """Take a step in each of some open cases. An error in one leaves all as they were."""
    name, cases = attempt.name, attempt.cases
    first, command = next(iter(steps.items()))
    earlier = [cases[first[:n]].step for n in range(len(first))]
    joint = command.names and command.keyword in BRANCHING
    if joint and all(step.split()[0] == "use" for step in earlier):
        # `with` changes the goal itself, so the proof starts again.
        work = work.with_proof(name, "\n".join(["proof", *earlier, command.source.text, "qed"]))
        statement = work.statements[name]
        stepper, first = work.stepper(statement, None), ()
        for step in (statement.proof or ())[:-1]:
            (first,) = stepper.take(first, step)
        steps = {first: command}
    else:
        stepper = work.stepper(work.statements[name], cases)
    for address, command in steps.items():
        stepper.take(address, command)
    cases = stepper.settled()
    following = (address for address in cases.open if address >= first)
    current = next(following, next(iter(cases.open), None))
    attempt = replace(attempt, cases=cases, current=current, failures=tuple(stepper.failures))
    return work.with_proof(name, proof_text(cases)), attempt
