"""Decides the theorems of one file in turn, and writes what it finds into the file's text.

Only replaying that text gives `proved`, so the text is always what the kernel accepted.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.format import Derivation
from hiddenprove.languages.proof import Command
from hiddenprove.logic.agents import is_enumerated
from hiddenprove.logic.budget import Budget, poll
from hiddenprove.logic.diagnostics import Diagnostic, InputError
from hiddenprove.logic.results import CaveatKind, Result, Verdict
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Theory
from hiddenprove.scripts.replay import Outcome, companions
from hiddenprove.scripts.statements import Statement
from hiddenprove.scripts.transfer import transfer

from .arguments import Argument, statement_text
from .document import Document, Passage
from .drafts import Draft, DraftReplay, DraftSpace, read_passages
from .lexicon import Lexicon
from .strategy import Strategy

_ALL = sys.maxsize
_CASES_REPORTED = 5


@dataclass(frozen=True)
class _Stage:
    """All that adopting a proof of one theorem changes."""

    document: Document
    statements: dict[str, Statement]
    settled: Mapping[str, Outcome]
    result: Result


class Session:
    def __init__(self, statements: Mapping[str, Statement], document: Document) -> None:
        self.document = document
        self.warnings: list[Diagnostic] = []
        self.doubts: dict[str, str] = {}  # why a theorem was no help in proving another
        self._stated, self._statements = dict(statements), dict(statements)
        self._spaces: dict[Theory, DraftSpace] = {}
        self._settled: dict[str, Outcome] = {}
        self._results: dict[str, Result] = {}
        self._begun: set[str] = set()
        self._progress: Callable[[str], None] = lambda news: None

    def decide(
        self,
        name: str,
        progress: Callable[[str], None] = lambda news: None,
        budget: Budget | None = None,
    ) -> Result:
        self._progress, budget = progress, budget or Budget()
        with budget:
            poll()
            self._decide(name)
        if budget.stopped:
            if self.is_proved(name):
                return self._placed(self._replay(0).check(name))  # already certified
            last = self._results.get(name, Result(name, "", 0, Verdict.OPEN))
            if last.verdict is Verdict.OPEN:
                self._results[name] = replace(last, message=str(budget.stopped))
        return self._placed(self._results[name])

    def is_proved(self, name: str) -> bool:
        return any(name in outcome.theorems for outcome in self._settled.values())

    def derivations(self, name: str) -> list[Derivation]:
        """The kernel's steps for a proved theorem: its lemmas' first, and its own last."""
        return next(o.derivations for o in self._settled.values() if name in o.theorems)

    def statement(self, name: str) -> Statement:
        return self._stated[name]

    def space(self, name: str) -> DraftSpace:
        return self._replay(0).workspace(self._statements[name])

    def _placed(self, result: Result) -> Result:
        stated = self._stated[result.name]
        file, line = stated.position.file, stated.position.line
        return replace(result, file=file, line=line, statement=stated.text)

    def _replay(self, failures: int, draft: Draft | None = None) -> DraftReplay:
        draft = draft or Draft(self._statements)
        return DraftReplay(draft, self._spaces, self._settled, failures)

    def _leader(self, name: str) -> str | None:
        return next((s.name for s in self._statements.values() if name in companions(s)), None)

    def _decide(self, name: str) -> None:
        if name in self._begun and name in self._results:
            return
        self._begun.add(name)
        own = {passage.name for passage in self.document.passages}
        for needed in (self._leader(name), *_lemmas_cited(self._statements[name].proof or ())):
            if needed and needed in own and needed in self._stated and needed not in self._begun:
                self._decide(needed)
        statement, led = self._statements[name], self._leader(name) is not None
        translated = self.space(name).quantified  # TLA+ has a search of its own
        replay = self._replay(_ALL if statement.proof is not None or led or translated else 0)
        self._results[name] = replay.check(name)
        self.warnings += replay.warnings
        self._settled.update(replay.proved())
        if replay.findings(statement).conflict:
            return
        if self._results[name].verdict is Verdict.OPEN and not translated:
            self._search(statement, may_prove=not led)
        elif self._results[name].verdict is Verdict.OPEN and statement.proof is None and not led:
            self._induct(statement)

    def _induct(self, statement: Statement) -> None:
        """One induction on the state, with the stated theorems that are invariants too."""
        known, hints = self._lemmas(statement), self._hints(statement)
        states = statement.formula.args
        if len(states) == 1 and states[0].is_variable and states[0].sort.hidden:
            alike = tuple(hint for hint in hints if hint.args == states)
            step = f"induction on {states[0].op.name}"
            argument = Argument(statement.formula, step, alike, tuple(known))
            names = {**hints, **known, statement.formula: statement.name}
            self._adopt(statement, [argument], names, _CASES_REPORTED)

    def _search(self, statement: Statement, may_prove: bool) -> None:
        name, space = statement.name, self.space(statement.name)
        known, hints = self._lemmas(statement), self._hints(statement)
        strategy = Strategy(space, statement.formula, list(known), list(hints), self._progress)
        names = {**hints, **known, statement.formula: name}
        message = "no proof or counterexample was found"
        before = self._stage(name)
        proved = False
        with strategy.budget:
            for arguments in strategy.proofs() if may_prove else ():
                if proved := self._adopt(statement, arguments, names):
                    break
        self.doubts.update({hints[f]: why for f, why in strategy.doubts.items() if f in hints})
        if proved:
            agents = space.tableau.data.withheld
            # Axioms that go through the agents one by one say nothing of a further one.
            hopeful = any(not is_enumerated(space.theory, sort) for sort in agents)
            if hopeful and self._closes(name):
                self._search_without_closing(statement, before)
            return
        if strategy.budget.stopped:
            message += " within the budget"
        if (found := strategy.counterexample()) is not None:
            refuted = Result(name, "", 0, Verdict.REFUTED, message=found.message, trace=found.trace)
            self._results[name] = refuted
        elif statement.proof is None and may_prove:
            self._adopt(statement, [strategy.plainest()], names, _CASES_REPORTED)
            if self._results[name].verdict is Verdict.OPEN:
                self._results[name] = replace(self._results[name], message=message)

    def _closes(self, name: str) -> bool:
        caveats = self._results[name].caveats if name in self._results else ()
        return any(caveat.kind is CaveatKind.CLOSED_SORT for caveat in caveats)

    def _search_without_closing(self, statement: Statement, before: _Stage) -> None:
        """Replace the proof just found, if there is one that holds for further agents too."""
        name, space = statement.name, self.space(statement.name)
        kept = self._stage(name)
        try:
            self._return_to(before)
            known = {f: n for f, n in self._lemmas(statement).items() if not self._closes(n)}
            hints = self._hints(statement)
            names = {**hints, **known, statement.formula: name}
            strategy = Strategy(
                space, statement.formula, list(known), list(hints), self._progress,
                closing=False,
            )  # fmt: skip
            with strategy.budget:
                for arguments in strategy.proofs():
                    if self._adopt(statement, arguments, names) and not self._closes(name):
                        kept = self._stage(name)
                        return
                    self._return_to(before)
        finally:
            self._return_to(kept)

    def _stage(self, name: str) -> _Stage:
        return _Stage(self.document, self._statements, dict(self._settled), self._results[name])

    def _return_to(self, stage: _Stage) -> None:
        self.document, self._statements = stage.document, stage.statements
        self._settled, self._results[stage.result.name] = dict(stage.settled), stage.result

    def _may_follow(self, statement: Statement, arguments: Sequence[Argument]) -> bool:
        """Induction on the data of a loose module would leave out the values that it omits."""
        lexicon = Lexicon(self.space(statement.name))
        return all(
            lexicon.may_induct(unknown.sort, statement.formula)
            for argument in arguments
            for unknown in variables(argument.formula)
            if argument.step.split()[:3] == ["induction", "on", unknown.op.name]
        )

    def _adopt(
        self,
        statement: Statement,
        arguments: Sequence[Argument],
        known: Mapping[Term, str],
        failures: int = 1,
    ) -> bool:
        """Write the arguments out, the last of which is the theorem's; keep them if they replay."""
        if not self._may_follow(statement, arguments):
            return False
        name, passage = statement.name, self.document.passage(statement.name)
        names, lemmas = dict(known), []
        fresh = (f"{name}-{n}" for n in count(1) if f"{name}-{n}" not in self._statements)
        for argument in arguments:
            for formula in (*argument.companions, argument.formula):
                if formula not in names:
                    names[formula] = new = next(fresh)
                    text = statement_text("lemma", new, passage.module, statement.notation, formula)
                    proof = argument.text(names) if formula is argument.formula else ""
                    lemmas.append(Passage("\n", text, proof, new))
        passage = replace(passage, proof=arguments[-1].text(names))
        self._progress("checking a proof")
        try:
            draft = Draft(self._statements | read_passages(statement.notation, [*lemmas, passage]))
            replay = self._replay(failures, draft)
            result = replay.check(name)
        except InputError:  # an overloaded name can keep a printed lemma from reading back
            return False
        if result.verdict is not Verdict.PROVED:
            if statement.proof is None:
                cases = tuple(replace(case, line=0) for case in result.open_cases)
                self._results[name] = replace(result, open_cases=cases, assumes=(), uses=())
            return False
        self.document = self.document.with_proof(name, passage.proof, lemmas)
        self._statements, self._results[name] = draft.statements, result
        self._settled.update(replay.proved())
        return True

    def _lemmas(self, statement: Statement) -> dict[Term, str]:
        """The theorems proved so far, as formulas of this theorem's module."""
        theory, found = statement.notation.theory, {}
        for name, other in self._statements.items():
            loaded = all(passage.name != name for passage in self.document.passages)
            if loaded and name not in self._begun:
                self._begun.add(name)
                replay = self._replay(_ALL)
                replay.outcome(name, other.position)
                self._settled.update(replay.proved())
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

    def _hints(self, statement: Statement) -> dict[Term, str]:
        """The theorems still to come that may be proved together with this one."""
        others = (self._statements.get(passage.name) for passage in self.document.passages)
        return {
            other.formula: other.name
            for other in others
            if other is not None
            and other.proof is None
            and other.notation.theory is statement.notation.theory
            and other.formula is not statement.formula
            and (leader := self._leader(other.name)) in (None, statement.name)
            and (leader or other.name not in self._begun)
        }


def _lemmas_cited(block: Sequence[Command]) -> Iterator[str]:
    for command in block:
        if command.keyword == "use":
            yield from command.names
        yield from _lemmas_cited(command.block)
