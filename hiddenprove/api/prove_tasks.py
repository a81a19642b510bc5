"""The task of `prove`: one search through the theorems of a request."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from hiddenprove.batch.codec import digest
from hiddenprove.batch.inputs import Inputs
from hiddenprove.batch.jobs import Answer, Entry, Job, Kind, Request, Task, Tell
from hiddenprove.batch.recorder import Recorder
from hiddenprove.languages.library import Library
from hiddenprove.languages.source import read_source
from hiddenprove.logic.budget import Stopped, poll
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Verdict
from hiddenprove.scripts.statements import Development
from hiddenprove.search.agenda import work_through
from hiddenprove.search.document import Document
from hiddenprove.search.named import invariant_session
from hiddenprove.search.session import SearchDriver


class SearchedFiles:
    """`names` are the theorems to decide. The text omits optional ones left unproved."""

    def __init__(self, recorder: Recorder, task: Task) -> None:
        request, paths = task.request, list(map(task.path, task.request.files))
        self.library, self._optional = Library(), list[str]()
        self._output = task.path(request.output) if request.output else None
        if request.module:
            self._read_invariants(recorder, request, paths, request.module)
        elif paths[0].suffix.lower() == ".tla":
            self._read_tla(recorder, task)
        else:
            self._read_theorems(recorder, paths[0])

    def _read_invariants(
        self, recorder: Recorder, request: Request, paths: Sequence[Path], module: str
    ) -> None:
        try:
            for path in paths:
                self.library.load(path)
            self.session: SearchDriver = invariant_session(
                self.library, paths, module, request.invariants, request.using
            )
        finally:
            recorder.add(*self.library.warnings)
        self.names = list(dict.fromkeys(request.invariants))
        self._optional = [name for name in request.using if name not in self.names]

    def _read_tla(self, recorder: Recorder, task: Task) -> None:
        from hiddenprove.search.named_in_tla import tla_session

        request, warnings = task.request, list[Diagnostic]()
        self.session, self.names = tla_session(
            task.path(task.file),
            request.spec,
            request.invariants,
            request.using,
            task.path(request.config) if request.config else None,
            request.properties,
            request.variant,
            warnings,
        )
        recorder.add(*warnings)
        self._optional = self.session.document.theorems

    def _read_theorems(self, recorder: Recorder, path: Path) -> None:
        development = Development(path)
        recorder.add(*development.warnings)
        loaded = {file.resolve() for file in development.files} - {path.resolve()}
        if self._output is not None and self._output.resolve() in loaded:
            message = "the proofs load this file, so -o cannot replace it"
            raise InputError(message, Position(str(self._output)))
        document = Document.parse(read_source(path, None), path)
        self.session = SearchDriver(
            development.statements, document, development.library.module, path
        )
        self.names = [statement.name for statement in development.own]

    def plan(self, recorder: Recorder, task: Task, inputs: Inputs) -> Answer:
        key, stated = digest(Kind.SEARCH, task.job.key, inputs), self.session.statement
        entries = tuple(Entry(n, stated(n).position, stated(n).text, key) for n in self.names)
        job = Job(Kind.SEARCH, key, key, task.job.position)
        return Answer(entries=entries, jobs=(job,), lasting=self._output is None)

    def perform(self, recorder: Recorder, task: Task, tell: Tell) -> Answer:
        session, names = self.session, self.names

        @contextmanager
        def around(name: str) -> Iterator[None]:
            session.progress = lambda news: tell(Answer(interim=True, news=f"{name}: {news}"))
            with recorder.guard(session.statement(name).position):
                yield
            poll()
            recorder.add(*session.warnings)
            said = tuple(recorder.report.diagnostics)
            tell(Answer(tuple(map(session.result, names)), said, interim=True))

        remarks: list[Diagnostic] = []
        with suppress(Stopped):  # the results stand, whichever budget ran out
            work_through(session, names, around)
            remarks += session.remarks()
        recorder.add(*session.warnings, *self._doubts(), *remarks)
        results = tuple(map(session.result, names))
        late = [r for r in results if r.verdict is Verdict.OPEN and not session.is_done(r.name)]
        stopped = bool(late) and task.seconds is not None
        return Answer(results, text=self._text(), stopped=stopped, lasting=not stopped)

    def _doubts(self) -> Iterator[Diagnostic]:
        session = self.session
        for name, doubt in session.doubts.items():
            if name not in self.names and not session.is_proved(name):
                place = session.statement(name).position
                yield Diagnostic("warning", f"{name} is left out: {doubt}", place)

    def _text(self) -> str | None:
        if self._output is None:
            return None
        dropped = [name for name in self._optional if not self.session.is_proved(name)]
        return self.session.document.without(dropped).text(self._output.parent)
