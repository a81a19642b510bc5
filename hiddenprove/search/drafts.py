"""Replays drafts of a file, without doing again what an earlier draft has done."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from hiddenprove.languages.notation import Notation
from hiddenprove.languages.proof import parse_proof_file
from hiddenprove.logic.budget import poll
from hiddenprove.logic.theory import Theory
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.replay import Outcome, Replay
from hiddenprove.scripts.statements import Development, Statement, read_theorem
from hiddenprove.scripts.workspace import Workspace

from .document import Section


class DraftStatements(Development):
    """Statements that are in no file yet."""

    def __init__(self, statements: Mapping[str, Statement]) -> None:
        self.statements = dict(statements)


def read_passages(notation: Notation, passages: Iterable[Section]) -> dict[str, Statement]:
    """The theorems of one module, as their text reads back."""
    text = "\n".join(f"{passage.statement}\n{passage.proof}" for passage in passages)
    return {
        stated.name: Statement(
            stated.name,
            stated.position,
            notation,
            read_theorem(notation, stated.sentence),
            " ".join(stated.sentence.text.split()),
            stated.proof,
        )
        for stated in parse_proof_file(text, "<found proof>").theorems
    }


class DraftSpace(Workspace):
    """Remembers the cases that it has closed, and tries none once `failures_left` is 0."""

    def __init__(self, notation: Notation) -> None:
        super().__init__(notation)
        self.failures_left = 0
        self._closed: dict[object, Goal] = {}

    def close(self, goal: Goal, line: int, splitting: bool = False) -> None:
        poll()
        key = goal.sequent, goal.lemmas, splitting
        if (known := self._closed.get(key)) is not None:
            goal.step, goal.assemble, goal.found = known.step, known.assemble, known.found
        elif self.failures_left:
            super().close(goal, line, splitting)
            if goal.failure is not None:
                self.failures_left -= 1
            elif not goal.children:
                self._closed[key] = goal


class DraftReplay(Replay):
    """Takes over the outcomes that are `settled`, and the workspaces of earlier drafts."""

    def __init__(
        self,
        draft: DraftStatements,
        spaces: dict[Theory, DraftSpace],
        settled: Mapping[str, Outcome],
        failures: int,
    ) -> None:
        super().__init__(draft)
        self._outcomes.update(settled)
        self._shared, self._failures = spaces, failures
        for space in spaces.values():
            space.failures_left = failures

    def workspace(self, statement: Statement) -> DraftSpace:
        theory = statement.notation.theory
        if theory not in self._shared:
            self._shared[theory] = DraftSpace(statement.notation)
            self._shared[theory].failures_left = self._failures
        return self._shared[theory]

    def proved(self) -> dict[str, Outcome]:
        return {
            leader: outcome
            for leader, outcome in self._outcomes.items()
            if all(theorem.proved for theorem in outcome.theorems.values())
        }
