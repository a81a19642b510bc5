"""Decides the theorems of one file, and writes what it finds into the file's text.

Only replaying that text gives `proved`, so the text is always what the kernel accepted.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from hiddenprove.engines.egraph import Extent
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.format import Derivation
from hiddenprove.languages.notation import Notation, Translating
from hiddenprove.languages.proof.syntax import cited_names
from hiddenprove.logic.agents import is_enumerated
from hiddenprove.logic.budget import Budget, poll, share_of_time
from hiddenprove.logic.diagnostics import Diagnostic, InputError
from hiddenprove.logic.results import CaveatKind, Result, Verdict
from hiddenprove.logic.temporal import is_temporal
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Theory
from hiddenprove.scripts.replay import Outcome, companions
from hiddenprove.scripts.statements import Development, Statement
from hiddenprove.scripts.transfer import transfer

from .document import Document
from .drafts import DraftReplay, DraftSpace, DraftStatements, read_passages
from .liveness.proposer import LivenessProposer
from .proposals import EquationalProposer, InductionProposer, Proposal, Proposer

if TYPE_CHECKING:
    from .tla.search import Specification

_ALL = sys.maxsize
_CASES_REPORTED = 5
_GLANCE_STEPS = 100_000
_HURRIED = Extent(cases=40, steps=10_000, rounds=2)
_SHARE_FOR_SEARCH = 0.85  # of a time limit; the rest is for saying how far the search came


@dataclass(frozen=True)
class _Stage:
    """All that adopting a proof changes."""

    document: Document
    statements: Mapping[str, Statement]
    settled: Mapping[str, Outcome]


class SearchDriver:
    """For TLA+, `modules` gives a module by its name, and `path` is where the text would stand."""

    def __init__(
        self,
        statements: Mapping[str, Statement],
        document: Document,
        modules: Callable[[str], Notation] | None = None,
        path: Path = Path("found.proof"),
    ) -> None:
        self.warnings: list[Diagnostic] = []
        self.doubts: dict[str, str] = {}  # why a theorem was no help in proving another
        self.unfinished: set[str] = set()  # time ran out on these; `decide` may try again
        self.progress: Callable[[str], None] = lambda news: None
        self._stated, self._modules, self._path = dict(statements), modules, path
        self._stage = _Stage(document, dict(statements), {})
        self._spaces: dict[Theory, DraftSpace] = {}
        self._specifications: dict[Theory, Specification] = {}
        self._results: dict[str, Result] = {}
        self._begun: set[str] = set()

    @property
    def document(self) -> Document:
        return self._stage.document

    def glance(self, name: str) -> None:
        """Try only the proof that is given, or one that needs no lemma."""
        statement = self._stage.statements[name]
        needed = [self._leader(name), *cited_names(statement.proof or ())]
        if not all(self.is_proved(n) for n in needed if n and n in self.document.theorems):
            return
        if self._check(name, int(statement.proof is not None)) and statement.proof is None:
            proposer = self._proposer(name, {}, {})
            proposal: Proposal = ()
            with Budget(_GLANCE_STEPS):
                proposal = proposer.at_once()
            self._adopt(name, proposal)

    def decide(self, name: str) -> Result:
        poll()
        if name in self.unfinished or name not in self._begun or name not in self._results:
            self._begun.add(name)
            self.unfinished.add(name)
            if self._decide(name):
                self.unfinished.discard(name)
        return self.result(name)

    def result(self, name: str) -> Result:
        """What is known so far."""
        stated = self._stated[name]
        result = self._results.get(name, Result(name, "", 0, Verdict.OPEN))
        file, line = stated.position.file, stated.position.line
        return replace(result, file=file, line=line, statement=stated.text)

    def remarks(self) -> Iterator[Diagnostic]:
        """What the searches and the proved theorems show about the specifications."""
        for theory, specification in self._specifications.items():
            names = [n for n, s in self._stated.items() if s.notation.theory is theory]
            notation = self._stage.statements[names[0]].notation
            alike = [s for s in self._stage.statements.values() if s.notation is notation]
            proved = [s.formula for s in alike if self.is_proved(s.name)]
            yield from specification.remarks(notation, proved)

    def is_done(self, name: str) -> bool:
        """Whether more time would change nothing."""
        return name in self._begun - self.unfinished

    def is_proved(self, name: str) -> bool:
        return any(name in outcome.theorems for outcome in self._stage.settled.values())

    def derivations(self, name: str) -> list[Derivation]:
        """The kernel's steps for a proved theorem: its lemmas' first, and its own last."""
        return next(o.derivations for o in self._stage.settled.values() if name in o.theorems)

    def statement(self, name: str) -> Statement:
        return self._stated[name]

    def space(self, name: str) -> DraftSpace:
        return self._replay(0).workspace(self._stage.statements[name])

    def _replay(self, failures: int, stage: _Stage | None = None) -> DraftReplay:
        stage = stage or self._stage
        return DraftReplay(DraftStatements(stage.statements), self._spaces, stage.settled, failures)

    def _settle(self, replay: DraftReplay, stage: _Stage) -> None:
        """The theorems that were proved together with another get their results too."""
        stage = replace(stage, settled={**stage.settled, **replay.proved()})
        new = [n for o in stage.settled.values() for n in o.theorems if not self.is_proved(n)]
        results = {name: replay.check(name) for name in new if name in self._stated}
        self._stage, self._results = stage, self._results | results

    def _leader(self, name: str) -> str | None:
        statements = self._stage.statements.values()
        return next((s.name for s in statements if name in companions(s)), None)

    def _check(self, name: str, failures: int) -> bool:
        """Replay the text as it is. Says whether a search could settle more."""
        if name in self._results and self._results[name].verdict is not Verdict.OPEN:
            return False
        replay = self._replay(failures)
        result = replay.check(name)
        if failures or name not in self._results or result.verdict is not Verdict.OPEN:
            self._results[name] = result
        self.warnings += replay.warnings
        self._settle(replay, self._stage)
        conflict = replay.findings(self._stage.statements[name]).conflict
        return result.verdict is Verdict.OPEN and not conflict

    def _decide(self, name: str) -> bool:
        """Says whether there was time enough."""
        cited = cited_names(self._stage.statements[name].proof or ())
        for needed in (self._leader(name), *cited):
            if needed in self.document.theorems and needed in self._stated.keys() - self._begun:
                self.decide(needed)
        bare, led = self._stage.statements[name].proof is None, self._leader(name) is not None
        if not self._check(name, 0 if bare and not led else _ALL):
            return True
        before = self._stage
        proposer = self._proposer(name, self._lemmas(name), self._hints(name))
        with share_of_time(_SHARE_FOR_SEARCH) as time, proposer.budget:
            for proposal in () if led else proposer.proposals():
                if self._adopt(name, proposal):
                    break
        self.doubts.update(proposer.doubts)
        if self.is_proved(name):
            self._search_without_closing(name, before)
            return True
        # With little time left, the open cases are surer to be had than a counterexample.
        if not time.stopped and self._refute(name, proposer):
            return True
        if bare and not led and not self._try_plainest(name, proposer, bool(time.stopped)):
            message = "no proof or counterexample was found"
            message += " within the budget" if proposer.budget.stopped else ""
            self._results[name] = replace(self._results[name], message=message)
        self._note_side_results(name, proposer)
        return not time.stopped or self.is_proved(name) or self._refute(name, proposer)

    def _try_plainest(self, name: str, proposer: Proposer, hurried: bool) -> bool:
        """If it fails, its open cases are the result."""
        space = self.space(name)
        space.extent = _HURRIED if hurried else None
        try:
            return self._adopt(name, proposer.plainest(), _CASES_REPORTED)
        finally:
            space.extent = None

    def _proposer(
        self, name: str, known: Mapping[Term, str], hints: Mapping[Term, str], closing: bool = True
    ) -> Proposer:
        statements, passage = self._stage.statements, self.document.passage(name)
        statement, space = statements[name], self.space(name)

        def fresh() -> Iterator[str]:
            return (f"{name}-{n}" for n in count(1) if f"{name}-{n}" not in statements)

        if is_temporal(statement.formula):
            return LivenessProposer(space, statement, passage, known, fresh, self.progress)
        known = {formula: name for formula, name in known.items() if not is_temporal(formula)}
        hints = {formula: name for formula, name in hints.items() if not is_temporal(formula)}
        if not space.quantified:
            return EquationalProposer(
                space, statement, passage, known, hints, fresh, self.progress, closing
            )
        if self._modules is None or not self._is_translated(name):
            return InductionProposer(statement, passage, known, hints)
        from .tla.search import Specification, TlaProposer

        theory = self._stated[name].notation.theory
        if theory not in self._specifications:
            self._specifications[theory] = Specification(self._modules(passage.module), passage)
        return TlaProposer(
            self._specifications[theory],
            self.document,
            name,
            list(known.values()),
            list(hints.values()),
            fresh,
            self.progress,
        )

    def _is_translated(self, name: str) -> bool:
        module = self.document.passage(name).module
        return self._modules is not None and isinstance(self._modules(module), Translating)

    def _refute(self, name: str, proposer: Proposer) -> bool:
        if (found := proposer.counterexample()) is not None:
            self._results[name] = found.result(name)
        return found is not None

    def _note_side_results(self, name: str, proposer: Proposer) -> None:
        """They are checked and shown, but stay out of the text, where nothing needs them."""
        for proposal in () if self.is_proved(name) else proposer.side_results():
            with suppress(InputError):
                stage = self._drafted(name, proposal)
                replay, result = self._replay(1, stage), self._results[name]
                found = (replay.check(passage.name) for passage in proposal)
                proved = [
                    r.statement for r in found if r.verdict is Verdict.PROVED and not r.caveats
                ]
                lemmas = tuple(dict.fromkeys([*result.lemmas, *proved]))
                self._results[name] = replace(result, lemmas=lemmas)

    def _closes(self, name: str) -> bool:
        caveats = self._results[name].caveats if name in self._results else ()
        return any(caveat.kind is CaveatKind.CLOSED_SORT for caveat in caveats)

    def _search_without_closing(self, name: str, before: _Stage) -> None:
        """Replace the proof just found, if there is one that holds for further agents too."""
        space = self.space(name)
        agents = space.tableau.data.withheld if self._closes(name) else ()
        # Axioms that go through the agents one by one say nothing of a further one.
        if all(is_enumerated(space.theory, sort) for sort in agents):
            return
        kept = self._stage, self._results
        others = {n: r for n, r in self._results.items() if n in self._begun and n != name}
        try:
            self._stage, self._results = before, dict(others)
            known = {f: n for f, n in self._lemmas(name).items() if not self._closes(n)}
            proposer = self._proposer(name, known, self._hints(name), closing=False)
            with proposer.budget:
                for proposal in proposer.proposals():
                    if self._adopt(name, proposal) and not self._closes(name):
                        kept = self._stage, self._results
                        return
                    self._stage, self._results = before, dict(others)
        finally:
            self._stage, self._results = kept

    def _drafted(self, name: str, proposal: Proposal) -> _Stage:
        """The text with the proposal in it, as it reads back."""
        stage = self._stage
        document = stage.document.with_passages(proposal, before=name)
        if not self._is_translated(name) or all(p.name in stage.statements for p in proposal):
            statements = dict(stage.statements)
            new = [passage for passage in proposal if passage.name not in statements]
            statements |= read_passages(statements[name].notation, new)
            for passage in proposal:
                proof = passage.read().proof
                statements[passage.name] = replace(statements[passage.name], proof=proof)
            return _Stage(document, statements, stage.settled)
        # The theory of a TLA+ module defines the terms of all that is stated, so it is a new one.
        development = Development(self._path, document.text(self._path.parent))
        return _Stage(document, development.statements, {})

    def _adopt(self, name: str, proposal: Proposal, failures: int = 1) -> bool:
        """Keep the proposal if it replays, and the earlier proofs still do."""
        if not proposal:
            return False
        self.progress("checking a proof")
        try:
            stage = self._drafted(name, proposal)
            replay = self._replay(failures, stage)
            result = replay.check(name)
        except InputError:  # an overloaded name can keep a printed lemma from reading back
            return False
        if result.verdict is not Verdict.PROVED:
            if self._stage.statements[name].proof is None:
                roots = [replay.outcome(p.name, p.read().position).root for p in proposal[::-1]]
                found = result.open_cases or [c for root in roots for c in root.open_cases()]
                cases = tuple(replace(case, line=0) for case in found)
                self._results[name] = replace(result, open_cases=cases, assumes=(), uses=())
            return False
        for earlier in filter(self.is_proved, stage.statements):
            if (
                not replay.outcome(earlier, stage.statements[earlier].position)
                .theorems[earlier]
                .proved
            ):
                return False
        self._settle(replay, stage)
        return True

    def _lemmas(self, own: str) -> dict[Term, str]:
        """The theorems proved so far, as formulas of this theorem's module."""
        theory, found = self._stage.statements[own].notation.theory, {}
        written = self.document.theorems
        for name, other in self._stage.statements.items():
            if name not in written and not self.is_proved(name) and name not in self._results:
                self._check(name, _ALL)
            if not self.is_proved(name):
                continue
            if other.notation.theory is theory:
                found[other.formula] = name
                continue
            with suppress(Rejected):
                for moved, _ in transfer(
                    name, other.notation.theory, self.derivations(name), theory
                ):
                    found[moved.claim.formula] = name
        return found

    def _hints(self, name: str) -> dict[Term, str]:
        """The theorems still to come that may be proved together with this one."""
        statement = self._stage.statements[name]
        others = map(self._stage.statements.get, self.document.theorems)
        return {
            other.formula: other.name
            for other in others
            if other is not None
            and other.proof is None
            and other.notation.theory is statement.notation.theory
            and other.formula is not statement.formula
            and (leader := self._leader(other.name)) in (None, name)
            and (leader or other.name not in self._begun)
        }
