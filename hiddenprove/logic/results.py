"""What the prover answers. Plain values with all terms already printed, so they can be stored."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from .diagnostics import Diagnostic


class Verdict(StrEnum):
    PROVED = "proved"
    CHECKED = "checked"
    REFUTED = "refuted"
    INCONSISTENT = "inconsistent"
    OPEN = "open"


class CaveatKind(StrEnum):
    AXIOM = "axiom"
    CLOSED_SORT = "closed-sort"
    VACUOUS = "vacuous"
    CONFIGURATION = "configuration"
    FILLED = "filled"


@dataclass(frozen=True)
class Caveat:
    """Why a `proved` may say less than it seems to. With no `file`, it is about the theorem."""

    kind: CaveatKind
    message: str
    file: str = ""
    line: int = 0


@dataclass(frozen=True)
class OpenCase:
    """A case that did not close. `path` holds the labels of the cases that lead to it."""

    path: tuple[str, ...]
    assumptions: tuple[str, ...]
    goal: str
    reason: str = ""
    suggestion: str | None = None  # the step worth trying next
    busiest: tuple[str, ...] = ()  # the equations that kept firing, when a budget ran out
    line: int = 0
    example: tuple[str, ...] = ()  # a state that fits the case, and the step that breaks the goal


@dataclass(frozen=True)
class ProofNode:
    """One case of a proof: what it assumes beyond its parent, and the step taken in it."""

    label: str
    assumptions: tuple[str, ...]
    step: str
    children: tuple[ProofNode, ...] = ()
    closed: bool = True


@dataclass(frozen=True)
class TraceState:
    """One state of a counterexample: the action that led to it, and each observer's value."""

    action: str | None
    values: Mapping[str, str]


@dataclass(frozen=True)
class Result:
    name: str
    file: str
    line: int
    verdict: Verdict
    statement: str = ""
    message: str = ""
    assumes: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()  # names of the lemmas that the proof cites
    open_cases: tuple[OpenCase, ...] = ()
    tree: ProofNode | None = None
    trace: tuple[TraceState, ...] | None = None
    loop: int | None = None  # the index in `trace` that follows its last state
    certificate: Mapping[str, Any] | None = field(default=None, repr=False)  # ready for JSON
    cached: bool = field(default=False, compare=False)  # it comes from an earlier run
    seconds: float = field(default=0.0, compare=False, repr=False)  # as `check` measured it
    caveats: tuple[Caveat, ...] = ()
    lemmas: tuple[str, ...] = ()  # what a search did prove, when it leaves the theorem open

    @property
    def qualified(self) -> bool:
        """Proved, but with caveats."""
        return self.verdict is Verdict.PROVED and bool(self.caveats)

    def as_reported(self, strict: bool) -> Result:
        """Each caveat gets a place. If `strict`, a proof with caveats leaves the theorem open."""
        caveats = (
            c if c.file else replace(c, file=self.file, line=self.line) for c in self.caveats
        )
        placed = replace(self, caveats=tuple(caveats))
        if strict and self.qualified:
            message = "the proof has caveats, which --strict does not accept"
            return replace(placed, verdict=Verdict.OPEN, message=message)
        return placed


@dataclass(frozen=True)
class Reduction:
    file: str
    line: int
    term: str
    sort: str


@dataclass
class Report:
    """The outcome of one command."""

    results: list[Result] = field(default_factory=list)
    reductions: list[Reduction] = field(default_factory=list)
    states: int | None = None
    diagnostics: list[Diagnostic] = field(default_factory=list)
    text: str | None = None  # what `translate` or `export` made, for the Python API

    @property
    def exit_code(self) -> int:
        verdicts = {result.verdict for result in self.results}
        if any(diagnostic.severity == "error" for diagnostic in self.diagnostics):
            return 2
        if verdicts & {Verdict.REFUTED, Verdict.INCONSISTENT}:
            return 1
        return 3 if Verdict.OPEN in verdicts else 0
