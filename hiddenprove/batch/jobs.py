"""What the scheduler and its workers say to each other. Plain values, which `codec` stores."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import Caveat, Result

from .inputs import Inputs


class Kind(StrEnum):
    PLAN = "plan"  # read the files of a request, and list its other jobs
    INSPECT = "inspect"  # look for faults in one module
    PROVE = "prove"  # a theorem, and those that it takes `with` it
    EXPLORE = "explore"  # a finite check
    SEARCH = "search"  # all the theorems of a request to `prove`, which share their lemmas
    AUDIT = "audit"  # one invariant of a score


@dataclass(frozen=True)
class Request:
    """What a command asks about one `.proof` file, or about files that are read together."""

    command: str
    files: tuple[str, ...]
    module: str | None = None
    invariants: tuple[str, ...] = ()
    using: tuple[str, ...] = ()
    spec: str | None = None
    config: str | None = None
    properties: tuple[str, ...] = ()
    variant: str | None = None
    output: str | None = None
    fill: bool = False

    @property
    def file(self) -> str:
        """The one that it goes by."""
        return self.files[-1]


@dataclass(frozen=True)
class Job:
    """`key` stands for what the answer depends on, and `id` also for where that is written.

    `layout` stands for the places of the module's axioms, and `lines` are those of the proof.
    """

    kind: Kind
    id: str
    key: str
    position: Position
    names: tuple[str, ...] = ()
    layout: str = ""
    lines: tuple[int, ...] = ()
    inspection: str | None = None  # the `id` of the job that inspects its module
    cites: tuple[str, ...] = ()  # those of the jobs that prove its lemmas


@dataclass(frozen=True)
class Entry:
    """A theorem or finite check to report on, and the `id` of the job that decides it."""

    name: str
    position: Position
    statement: str
    job: str


@dataclass(frozen=True)
class ProvedElsewhere:
    """Theorems that another job has dealt with. Without `derivations`, they are admitted."""

    names: tuple[str, ...]
    derivations: Mapping[str, Any] | None


@dataclass(frozen=True)
class Task:
    """A job with all that a worker needs."""

    job: Job
    request: Request
    inputs: Inputs = field(default_factory=dict)  # as they were when the job was planned
    lemmas: tuple[ProvedElsewhere, ...] = ()
    consistent: bool = False  # inspection is done, and found no contradiction or conflict
    caveats: tuple[Caveat, ...] = ()  # those that it found
    with_models: bool = False  # a plan's inputs are to include those of its finite checks
    module_path: tuple[str, ...] = ()  # where TLA+ modules are looked for
    root: str = ""  # on a cluster, the folder that stands for `/`
    seconds: float | None = None  # its share of a time limit on the whole command

    @property
    def file(self) -> str:
        return self.request.file

    def path(self, name: str) -> Path:
        return Path(self.root + name if Path(name).is_absolute() else name)


@dataclass(frozen=True)
class Answer:
    """`failure` says why a theorem has no result. Only a `lasting` answer is cached.

    An `interim` answer has what is known so far, and `news` of the work.
    """

    results: tuple[Result, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    derivations: Mapping[str, Any] | None = None  # also of a proof with open cases
    closed: bool = False  # they are the certificate of each result, which has no copy of its own
    consistent: bool = False
    caveats: tuple[Caveat, ...] = ()  # about the axioms of an inspected module
    entries: tuple[Entry, ...] = ()
    jobs: tuple[Job, ...] = ()  # each after those that it needs
    inputs: Inputs = field(default_factory=dict)  # beyond what the job's key stands for
    failure: str = ""
    stopped: bool = False  # by a timeout or a crash, so trying again in another job is no use
    lasting: bool = False
    seconds: float = 0.0
    interim: bool = False
    news: str = ""
    text: str | None = None  # the proofs that a search found, as a file


# Takes interim answers. The first comes when the files are read, and starts the job's clock.
Tell = Callable[[Answer], None]
Perform = Callable[[Task, Tell], Answer]


def timed_out(seconds: float) -> Answer:
    failure = f"the time limit of {seconds:g} s was reached"
    return Answer(failure=failure, stopped=True, seconds=seconds)


def crashed(job: Job, cause: str) -> Answer:
    error = Diagnostic("error", cause, job.position)
    return Answer(diagnostics=(error,), failure=cause, stopped=True)
