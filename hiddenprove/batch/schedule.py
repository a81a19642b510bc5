"""Which job may run next, what the cache already answers, and the findings in a fixed order."""

from __future__ import annotations

import os
from collections import ChainMap, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path

from hiddenprove.languages.module_path import module_path
from hiddenprove.logic.budget import Budget, Reason
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import Result, Verdict

from .cache import Cache
from .codec import digest
from .inputs import state_of, unchanged
from .jobs import Answer, Entry, Job, Kind, ProvedElsewhere, Request, Task


@dataclass(frozen=True)
class _Stored:
    """An answer with the places for which it was made."""

    answer: Answer
    layout: str
    lines: tuple[int, ...]


@dataclass
class _File:
    request: Request
    planning: Job
    size: int
    plan: Answer | None = None
    jobs: dict[str, Job] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    introduced: bool = False  # the plan's diagnostics are reported
    reported: int = 0

    @property
    def path(self) -> str:
        return self.request.file


class Schedule:
    """Runners `take` tasks and `finish` them, in any order. `only` holds patterns for names.

    The time of `budget` is shared out among the requests, of which `workers` go on at once.
    """

    def __init__(
        self,
        requests: Sequence[Request],
        cache: Cache,
        only: Sequence[str] = (),
        with_models: bool = False,
        budget: Budget | None = None,
        workers: int = 1,
    ) -> None:
        self.news = ""  # the latest from any job
        self._budget, self._workers = budget or Budget(), workers
        self._interim: dict[str, Answer] = {}
        self.inputs: dict[str, str] = {}
        self.unmatched = list(dict.fromkeys(only))
        self._cache, self._only, self._with_models = cache, only, with_models
        self._files: dict[str, _File] = {}
        self._owners: dict[str, _File] = {}  # for each job that is wanted, the first file to ask
        self._answers: dict[str, Answer] = {}
        self._waiting: dict[str, list[Job]] = defaultdict(list)
        self._unread: deque[Job] = deque()
        self._ready: dict[str, deque[Job]] = {}
        self._shaky: dict[str, str] = {}  # for a job, a stopped lemma on which it rests
        for request in requests:
            path = request.file
            key = digest(Kind.PLAN, os.getcwd(), request, with_models, module_path())
            planning = Job(Kind.PLAN, key, key, Position(path))
            file = self._files[path] = _File(request, planning, _file_size(path))
            self._want(file, file.planning)
        self._unreported = deque(self._files.values())

    @property
    def done(self) -> bool:
        return len(self._answers) == len(self._owners)

    @property
    def backlog(self) -> int:
        return len(self._unread) + sum(map(len, self._ready.values()))

    def progress(self) -> tuple[float, int, int]:
        """The share of the work that is done, and how many of the entries known are decided."""
        share, decided, known = 0.0, 0, 0
        for file in self._files.values():
            count = sum(entry.job in self._answers for entry in file.entries)
            share += count / len(file.entries) if file.entries else file.plan is not None
            decided, known = decided + count, known + len(file.entries)
        return share / len(self._files), decided, known

    def take(self, near: str | None = None, ahead: bool = False) -> Task | None:
        """To save reading a file twice, first a job of the file `near`, then an unread file.

        That is the next one to be reported, or with `ahead` the largest: a long chain of lemmas
        that starts last would leave the other workers idle.
        """
        if near not in self._ready and self._unread:
            job = max(self._unread, key=self._size) if ahead else self._unread[0]
            self._unread.remove(job)
            return Task(
                job,
                self._owners[job.id].request,
                with_models=self._with_models,
                module_path=module_path(),
                seconds=self._budget.seconds_left,
            )
        path = near if near is not None and near in self._ready else next(iter(self._ready), None)
        if path is None:
            return None
        job = self._ready[path].popleft()
        if not self._ready[path]:
            del self._ready[path]
        return self._task(self._files[path], job)

    def finish(self, job: Job, answer: Answer) -> None:
        """Or, with an interim answer, note how far the job has come."""
        if answer.interim:
            self.news = answer.news
            if answer.results:
                self._interim[job.id] = answer
            return
        if answer.stopped and not answer.results and job.id in self._interim:
            answer = replace(answer, results=self._interim[job.id].results)
        if answer.stopped and job.kind is Kind.PROVE:
            self._shaky[job.id] = job.names[0]
        elif lemma := next(filter(None, map(self._shaky.get, job.cites)), None):
            self._shaky[job.id] = lemma
        elif answer.lasting:
            self._cache.put(job.key, _Stored(answer, job.layout, job.lines))
        self._settle(job, answer)

    def findings(self, skipping: bool = False) -> Iterator[tuple[Path, Result | Diagnostic]]:
        """What is new, with its `.proof` file, up to the first gap unless `skipping` gaps."""
        while self._unreported:
            file = self._unreported[0]
            if file.plan is None and not skipping:
                return
            path = Path(file.path)
            if file.plan and not file.introduced:
                file.introduced = True
                yield from ((path, diagnostic) for diagnostic in file.plan.diagnostics)
            while file.reported < len(file.entries):
                entry = file.entries[file.reported]
                job = file.jobs[entry.job]
                needed = [job.inspection, job.id] if job.inspection else [job.id]
                known = self._known_for(entry)
                if not skipping and not all(part in known for part in needed):
                    return
                file.reported += 1
                if job.id in known:
                    answers = [known[part] for part in needed if part in known]
                    yield from ((path, d) for answer in answers for d in answer.diagnostics)
                    yield path, self._result(entry, known[job.id])
            late = [job for job in file.jobs if job in self._interim]
            if not skipping and not all(job in self._answers for job in late):
                return
            for answer in filter(None, map(self._answers.get, late)):
                yield from ((path, diagnostic) for diagnostic in answer.diagnostics)
            self._unreported.popleft()

    def texts(self) -> list[str]:
        """The files that searches have made."""
        return [answer.text for answer in self._answers.values() if answer.text is not None]

    def _known_for(self, entry: Entry) -> Mapping[str, Answer]:
        """The answers, with an interim one that has settled this entry."""
        early = self._interim.get(entry.job, Answer())
        if any(r.name == entry.name and r.verdict is not Verdict.OPEN for r in early.results):
            return ChainMap(self._answers, {entry.job: early})
        return self._answers

    def _share_of_time(self) -> float | None:
        left = self._budget.seconds_left
        waiting = len(self._unread) + len(self._ready)
        return left and left * min(self._workers / (waiting + 1), 1)

    def _size(self, planning: Job) -> int:
        return self._owners[planning.id].size

    def _want(self, file: _File, job: Job) -> None:
        if job.id in self._owners:
            return
        self._owners[job.id] = file
        if (answer := self._recall(job)) is not None:
            self._settle(job, answer)
            return
        for needed in _needs(job):
            self._want(file, file.jobs[needed])
        self._advance(job)

    def _advance(self, job: Job) -> None:
        missing = next((needed for needed in _needs(job) if needed not in self._answers), None)
        if missing is not None:
            self._waiting[missing].append(job)
        elif job.kind is Kind.PLAN:
            self._unread.append(job)
        else:
            self._ready.setdefault(self._owners[job.id].path, deque()).append(job)

    def _settle(self, job: Job, answer: Answer) -> None:
        self._answers[job.id] = answer
        for path, state in answer.inputs.items():
            self.inputs.setdefault(path, state)
        if job.kind is Kind.PLAN:
            self._adopt(self._owners[job.id], answer)
        for waiting in self._waiting.pop(job.id, ()):
            self._advance(waiting)

    def _adopt(self, file: _File, plan: Answer) -> None:
        if plan.stopped and not plan.failure:
            plan = self._unread_plan(file)
        file.plan, file.jobs = plan, {job.id: job for job in plan.jobs}
        if file.path not in self.inputs:
            self.inputs[file.path] = state_of(file.path)
        for entry in plan.entries:
            matching = [pattern for pattern in self._only if fnmatchcase(entry.name, pattern)]
            self.unmatched = [pattern for pattern in self.unmatched if pattern not in matching]
            if matching or not self._only:
                file.entries.append(entry)
                job = file.jobs[entry.job]
                if job.inspection:  # for its warnings, even if the proof is cached
                    self._want(file, file.jobs[job.inspection])
                self._want(file, job)

    def _unread_plan(self, file: _File) -> Answer:
        """Time ran out in reading, so the results are named after what was asked."""
        request, place, own = file.request, Position(file.path), digest(file.planning.id)
        names = (*request.invariants, *request.properties) or (Path(file.path).stem,)
        failure = f"{self._budget.describe(Reason.TIME)} while the files were read"
        self._owners[own], self._answers[own] = file, Answer(failure=failure)
        entries = tuple(Entry(name, place, "", own) for name in names)
        return Answer(entries=entries, jobs=(Job(Kind.SEARCH, own, own, place),))

    def _task(self, file: _File, job: Job) -> Task:
        cited = ((file.jobs[lemma], self._answers[lemma]) for lemma in job.cites)
        inspected = self._answers[job.inspection] if job.inspection else Answer()
        return Task(
            job,
            file.request,
            file.plan.inputs if file.plan else {},
            tuple(
                ProvedElsewhere(j.names, a.derivations)
                for j, a in cited
                if a.derivations or a.stopped
            ),
            inspected.consistent,
            inspected.caveats,
            module_path=module_path(),
            seconds=self._share_of_time(),
        )

    def _recall(self, job: Job) -> Answer | None:
        stored = self._cache.get(_Stored, job.key)
        if stored is None or not unchanged(stored.answer.inputs):
            return None
        if stored.layout != job.layout and _names_axioms(stored.answer):
            return None
        placed = any(caveat.file for result in stored.answer.results for caveat in result.caveats)
        if placed and stored.lines != job.lines:  # a caveat may point into the statement
            return None
        moved = dict(zip(stored.lines, job.lines, strict=True))
        results = []
        for result in stored.answer.results:
            cases = result.open_cases
            if job.kind is Kind.PROVE:  # no other job's key outlasts an edit of its file
                cases = tuple(replace(case, line=moved.get(case.line, 0)) for case in cases)
            results.append(replace(result, open_cases=cases, cached=True))
        return replace(stored.answer, results=tuple(results), seconds=0.0)

    def _result(self, entry: Entry, answer: Answer) -> Result:
        place = entry.position
        result = next((result for result in answer.results if result.name == entry.name), None)
        if result is None:
            result = Result(entry.name, "", 0, Verdict.OPEN, entry.statement, answer.failure)
        elif entry.job in self._shaky and result.verdict is Verdict.OPEN and not result.message:
            result = replace(result, message=f"the proof of {self._shaky[entry.job]} was stopped")
        if answer.stopped and not answer.failure and result.verdict is Verdict.OPEN:
            result = replace(result, message=self._budget.describe(Reason.TIME))
        if answer.closed:
            result = replace(result, certificate=answer.derivations)
        seconds = answer.seconds / max(len(answer.results), 1)
        return replace(result, file=place.file, line=place.line, seconds=seconds)


def _file_size(path: str) -> int:
    try:
        return os.path.getsize(path)
    except (OSError, ValueError):
        return 0


def _needs(job: Job) -> tuple[str, ...]:
    return (job.inspection, *job.cites) if job.inspection else job.cites


def _names_axioms(answer: Answer) -> bool:
    """Whether its text may give the places of axioms, and so is stale once they move."""
    return bool(answer.diagnostics or answer.caveats or not answer.consistent) or any(
        result.caveats or any(case.busiest for case in result.open_cases)
        for result in answer.results
    )
