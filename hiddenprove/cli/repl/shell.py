"""The state of an interactive session, and the ways in which it changes."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from hiddenprove.batch.files import write_atomically
from hiddenprove.batch.recorder import Finding, Recorder
from hiddenprove.batch.stack import on_deep_stack
from hiddenprove.interactive.attempts import Attempt, advance, take_up
from hiddenprove.interactive.cases import Address
from hiddenprove.interactive.scripts import proof_text
from hiddenprove.interactive.work import Work
from hiddenprove.languages.proof import Command
from hiddenprove.languages.source import read_source
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Result
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.replay import companions
from hiddenprove.search.document import Document

from . import display

_CASES_LISTED = 12


@dataclass(frozen=True)
class ShellState:
    work: Work = field(default_factory=Work)
    module: str = ""
    attempt: Attempt | None = None


class Shell:
    """A command works its new `ShellState` out before it sets it, so a failure changes nothing."""

    def __init__(self, strict: bool = False) -> None:
        self._strict = strict
        self.state = ShellState()
        self.leaving = self.interrupted = False
        self.saved_as: Path | None = None
        self.explored: list[Result] = []
        self._earlier: list[tuple[ShellState, str]] = []
        self._saved = self.work.document
        self._written: dict[Path, bytes] = {}
        self._warned: set[Diagnostic] = set()
        self._line = ""

    @property
    def work(self) -> Work:
        return self.state.work

    @property
    def unsaved(self) -> bool:
        return bool(self.work.own) and self.work.document != self._saved

    @property
    def goal(self) -> Goal | None:
        attempt = self.state.attempt
        if attempt is None or attempt.current is None:
            return None
        return attempt.cases[attempt.current].goal

    def attempt(self) -> Attempt:
        if self.state.attempt is None:
            raise InputError("there is no goal; state one with `theorem NAME : SENTENCE`")
        return self.state.attempt

    def guarded(self, line: str, action: Callable[[], None]) -> bool:
        """Whether the action ran to its end. No failure in it ends the session."""
        self._line = line
        recorder = Recorder(self.show)
        try:
            with recorder.guard():
                on_deep_stack(action)
            self._warn(*self.work.library.warnings)
        except KeyboardInterrupt:
            self.interrupted = True
            self.work.spaces.clear()  # an engine may have stopped halfway through an update
            display.say("", "interrupted")
            return False
        return not recorder.report.exit_code

    def show(self, finding: Finding) -> None:
        if isinstance(finding, Diagnostic):
            display.diagnostic(finding, self._line)
        elif isinstance(finding, Result):
            display.results([finding])

    def change(self, state: ShellState) -> None:
        self._earlier.append((self.state, self._line.strip()))
        self.state = state

    def undo(self) -> None:
        if not self._earlier:
            raise InputError("nothing to undo")
        self.state, line = self._earlier.pop()
        display.say(f"undone: {line or 'load'}")
        if self.state.attempt:
            self.show_cases(self.state.attempt)

    def load(self, path: Path) -> None:
        if path.suffix.lower() in (".smv", ".hq"):
            raise InputError(f"{path} has no equations; search it with `explore FILE...`")
        self.adopt(self.work.loading(path))

    def resume(self, path: Path) -> None:
        if path.suffix.lower() != ".proof":
            raise InputError("`resume` takes a .proof file; `load` reads a specification")
        document = Document.parse(read_source(path), path)
        self.adopt(Work.read(document), afresh=True)
        self._saved, self.saved_as = document, path
        display.results(self.results(self.work, self.work.own), brief=True)

    def adopt(self, work: Work, afresh: bool = False) -> None:
        """Go on with files that were just read. A new module is chosen, as by `module`."""
        before = self.work
        modules = [name for name in work.modules if afresh or name not in before.modules]
        attempt = None if modules or afresh else self.state.attempt
        theorems = [name for name in work.statements if name not in before.statements]
        kept = self.state.module if self.state.module in work.modules else ""
        module = modules[-1] if modules else kept
        display.say(f"modules: {', '.join(modules)}" if modules else "no new module")
        if theorems and not afresh:
            display.say(f"theorems: {', '.join(theorems)}")
        state = ShellState(work, module, attempt and take_up(work, attempt.name))
        self.change(self._concluded(state) if attempt else state)

    def take_up(self, work: Work, name: str) -> None:
        work.require_own(work.leader(name))
        attempt = take_up(work, name)
        module = work.document.passage(attempt.name).module
        self.change(self._concluded(ShellState(work, module, attempt)))

    def step(self, steps: Mapping[Address, Command]) -> None:
        before = self.attempt()
        work, attempt = advance(self.work, before, steps)
        closed = [
            " > ".join(case.goal.path)
            for address, case in sorted(attempt.cases.tree.items())
            if case.step in ("close", "auto") and case != before.cases.tree.get(address)
        ]
        if attempt.current is not None and closed:
            display.say(f"closed: {'; '.join(closed)}")
        for failure in attempt.failures[:1]:
            display.say("the step does not get through; it is stuck here:")
            display.open_case(failure)
        if attempt.cases == before.cases:
            return
        self.change(self._concluded(replace(self.state, work=work, attempt=attempt)))

    def show_cases(self, attempt: Attempt) -> None:
        count = len(attempt.cases.open)
        if count > _CASES_LISTED:
            display.say(f"{count} cases are open; `open` lists them")
        elif count > 1:
            display.case_list(attempt)
        if not attempt.failures:
            display.current_case(attempt)

    def save(self, path: Path, force: bool) -> None:
        place = Position(str(path))
        if path.suffix.lower() != ".proof":
            raise InputError("`check` reads only files whose name ends in .proof", place)
        if not self.work.own:
            raise InputError("nothing to save: no theorem is stated")
        if path.resolve() in [file.resolve() for file in self.work.files]:
            raise InputError("this work loads that file, so it cannot replace it", place)
        ours = path.is_file() and self._written.get(path.resolve()) == path.read_bytes()
        if os.path.lexists(path) and not (force or ours):
            raise InputError(f"this file exists; `save --force {path}` replaces it", place)
        text = self.work.document.text(path.parent).lstrip("\n")
        write_atomically(path, text)
        self._written[path.resolve()] = text.encode()
        self._saved, self.saved_as = self.work.document, path
        display.say(f"saved {path}")

    def results(self, work: Work, names: Sequence[str]) -> list[Result]:
        return [result.as_reported(self._strict) for result in work.results(names)]

    def _concluded(self, state: ShellState) -> ShellState:
        """Show the open cases; or, if there is none, have the kernel judge the proof's text."""
        work, attempt = state.work, state.attempt
        assert attempt is not None
        replay = work.replay()
        findings = replay.findings(work.statements[attempt.name])
        self._warn(*findings.warnings)
        for warning in attempt.warnings:
            display.diagnostic(warning)
        if attempt.current is not None and findings.inconsistency is None and not findings.conflict:
            self.show_cases(attempt)
            return replace(state, attempt=replace(attempt, failures=(), warnings=()))
        written = work.document.passage(attempt.name).proof
        if attempt.current is None and (not written or attempt.warnings or "admit" in written):
            work = work.with_proof(attempt.name, proof_text(attempt.cases))
        display.results(
            self.results(work, [*companions(work.statements[attempt.name]), attempt.name])
        )
        return ShellState(work, state.module)

    def _warn(self, *warnings: Diagnostic) -> None:
        for warning in warnings:
            if warning not in self._warned:
                self._warned.add(warning)
                display.diagnostic(warning)
