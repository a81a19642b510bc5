"""The files and theorems of an interactive session. Each change gives a new value."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Fragment, Translating
from hiddenprove.languages.proof import parse_proof_file
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.logic.temporal import leads_to
from hiddenprove.logic.theory import Theory
from hiddenprove.scripts.replay import Outcome, companions
from hiddenprove.scripts.statements import Development, Statement, read_theorem
from hiddenprove.search.document import Document, Section
from hiddenprove.search.drafts import DraftReplay, DraftSpace, DraftStatements, read_passages

from .cases import CaseTree, ProofCase, Stepper

UNSAVED = "<session>"


@dataclass(frozen=True)
class Work:
    """`document` is what `save` writes; `statements` is the same, read, and what it loads."""

    document: Document = field(default_factory=lambda: Document(()))
    library: Library = field(default_factory=Library)
    files: tuple[Path, ...] = ()
    statements: Mapping[str, Statement] = field(default_factory=dict)
    refuted: Mapping[str, Result] = field(default_factory=dict)
    spaces: dict[Theory, DraftSpace] = field(default_factory=dict)  # they remember closed cases
    settled: Mapping[str, Outcome] = field(default_factory=dict)  # proofs that need no replay

    @staticmethod
    def read(document: Document) -> Work:
        """Reads every file again."""
        development = Development(Path(UNSAVED), document.text(Path()) + "\n")
        files = tuple(file for file in development.files if file.name != UNSAVED)
        return Work(document, development.library, files, development.statements)

    @property
    def own(self) -> list[str]:
        """The theorems that are stated here rather than loaded."""
        return [passage.name for passage in self.document.passages if passage.name]

    @property
    def modules(self) -> list[str]:
        return self.library.module_names

    def require_own(self, name: str) -> None:
        if name not in self.own:
            raise InputError(f"{name} is in a loaded file; `resume` that file to edit it")

    def loading(self, path: Path) -> Work:
        passages = list(self.document.passages)
        loads = {p.loaded.resolve(): n for n, p in enumerate(passages) if p.loaded}
        if path.resolve() not in loads:
            passages.insert(max(loads.values(), default=-1) + 1, Section(loaded=path))
        return Work.read(Document(tuple(passages)))

    def stating(self, keyword: str, name: str, module: Fragment, sentence: Fragment) -> Work:
        checks = [passage.check.name for passage in self.document.passages if passage.check]
        if name in self.statements or name in checks:
            raise InputError(f"`{name}` is already stated; give this one another name")
        notation = self.library.module(module.text, module.position)
        text = f"{keyword} {name} in {module.text} : {sentence.text} ."
        passage = Section("\n", text, "", name, module.text)
        document = Document((*self.document.passages, passage))
        if isinstance(notation, Translating):  # its theory depends on all that is stated
            return Work.read(document)
        read_theorem(notation, sentence)  # so that an error points into what was typed
        statements = {**self.statements, **read_passages(notation, [passage])}
        return replace(self, document=document, statements=statements)

    def with_proof(self, name: str, proof: str) -> Work:
        text = f"{self.document.passage(name).statement}\n{proof}"
        steps = parse_proof_file(text, UNSAVED).theorems[0].proof
        statements = {**self.statements, name: replace(self.statements[name], proof=steps)}
        passages = (
            replace(p, proof=proof) if p.name == name else p for p in self.document.passages
        )
        return replace(self, document=Document(tuple(passages)), statements=statements)

    def leader(self, name: str) -> str:
        """The theorem whose proof covers this one."""
        if self.statements[name].proof is not None:
            return name
        return next((s.name for s in self.statements.values() if name in companions(s)), name)

    def replay(self) -> DraftReplay:
        return DraftReplay(DraftStatements(self.statements), self.spaces, self.settled, sys.maxsize)

    def stepper(self, statement: Statement, cases: CaseTree | None) -> Stepper:
        """Cites lemmas as a replay of `statement` would. Without `cases`, its proof starts anew."""
        replay = self.replay()
        root, cite = replay.hand_over(statement)
        cases = cases or CaseTree({(): ProofCase(root)})
        return Stepper(cases, replay.workspace(statement), list(self.statements), cite)

    def results(self, names: Sequence[str]) -> list[Result]:
        """What the kernel makes of the text so far."""
        replay = self.replay()
        results = [replay.check(name) for name in names]
        return [self.refuted.get(r.name, r) if r.verdict is Verdict.OPEN else r for r in results]

    def refuting(self, name: str) -> Work:
        from hiddenprove.models.equational import refute
        from hiddenprove.search.liveness.instances import fair_counterexample, nearest_states

        statement = self._searchable(name)
        space = self.replay().workspace(statement)
        if claim := leads_to(statement.formula):
            found = fair_counterexample(
                space.notation, nearest_states(space.notation, claim), claim
            )
        else:
            found = refute(space.notation, statement.formula)
        if found is None:
            return self
        return replace(self, refuted={**self.refuted, name: found.result(name, statement.text)})

    def proving(self, name: str, progress: Callable[[str], None]) -> tuple[Work, Result]:
        """The search of `prove`. A proof that it finds replaces the steps taken so far."""
        from hiddenprove.search.session import SearchDriver

        self._searchable(name)
        session = SearchDriver(self.statements, self.document)
        session.progress = progress
        for lemma in self.results(self.own):
            if lemma.verdict is Verdict.PROVED:
                session.decide(lemma.name)
        result = session.decide(name)
        if result.verdict is Verdict.PROVED:
            document = Document.parse(session.document.text(Path()), Path(UNSAVED))
            statements = dict(self.statements)
            for passage in self.changes_in(document):
                statements |= read_passages(self.library.module(passage.module), [passage])
            return replace(self, document=document, statements=statements), result
        if result.verdict is Verdict.REFUTED:
            return replace(self, refuted={**self.refuted, name: result}), result
        return self, result

    def changes_in(self, document: Document) -> list[Section]:
        """Its theorems that are new, or have another proof."""
        known = {(passage.name, passage.proof) for passage in self.document.passages}
        return [p for p in document.passages if p.name and (p.name, p.proof) not in known]

    def _searchable(self, name: str) -> Statement:
        statement = self.statements[name]
        if self.replay().workspace(statement).quantified:
            raise InputError(
                "for TLA+, use `explore` here, or `hiddenprove prove` on the .tla file"
            )
        return statement
