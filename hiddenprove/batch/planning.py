"""Divides a development into jobs, and gives each the key of what it depends on."""

import os
from functools import cache

from hiddenprove.languages.module_path import module_path
from hiddenprove.languages.proof.syntax import all_steps, cited_names
from hiddenprove.languages.tla.translation.notation import TranslationNotation
from hiddenprove.logic.theory import Theory
from hiddenprove.scripts.replay import companions
from hiddenprove.scripts.statements import Development, FiniteCheck, Statement

from .codec import digest
from .fingerprints import layout_digest, module_digest, statement_digest
from .inputs import Inputs
from .jobs import Entry, Job, Kind


def plan(development: Development, inputs: Inputs) -> tuple[tuple[Entry, ...], tuple[Job, ...]]:
    """The file's own entries, and the jobs that they need, lemmas first."""
    planner = _Planner(development, inputs)
    entries = tuple(
        Entry(entry.name, entry.position, entry.text, planner.job_for(entry).id)
        for entry in development.entries
    )
    return entries, tuple(planner.jobs)


class _Planner:
    """A proof group goes by its leader: the theorem under which the proof is written."""

    def __init__(self, development: Development, inputs: Inputs) -> None:
        self.jobs: list[Job] = []
        self._statements = development.statements
        self._sources = [item for item in inputs.items() if not item[0].lower().endswith(".proof")]
        self._takers = {
            name: statement
            for statement in self._statements.values()
            for name in companions(statement)
        }
        self._inspections: dict[Theory, tuple[str, Job]] = {}
        self._proofs: dict[Statement, Job | None] = {}  # None while its lemmas are being planned
        self._cited = cache(self._find_cited)
        self._content = cache(self._find_content)

    def job_for(self, entry: Statement | FiniteCheck) -> Job:
        if isinstance(entry, FiniteCheck):
            return self._exploration(entry)
        leader = self._leader(entry)
        return self._proofs.get(leader) or self._proof(leader)

    def _exploration(self, check: FiniteCheck) -> Job:
        """The models' content is not in the key: the answer lists the files that were read."""
        files = [str(file) for file in (*check.files, check.config)]
        key = digest(Kind.EXPLORE, os.getcwd(), check.name, check.text, files, module_path())
        job = Job(Kind.EXPLORE, digest(key, check.position), key, check.position, (check.name,))
        self.jobs.append(job)
        return job

    def _inspection(self, statement: Statement) -> tuple[str, Job]:
        """The digest of the statement's module, and the job that inspects it."""
        notation = statement.notation
        if notation.theory not in self._inspections:
            module, layout = module_digest(notation), layout_digest(notation)
            if isinstance(notation, TranslationNotation):
                # Its caveats speak of the TLA+ text and the configuration, not only of the theory.
                config = notation.translated.config
                module = digest(module, self._sources, config and config.at)
            key = digest(Kind.INSPECT, module)
            names = (statement.name,)
            job = Job(Kind.INSPECT, digest(key, layout), key, statement.position, names, layout)
            self._inspections[notation.theory] = module, job
            self.jobs.append(job)
        return self._inspections[notation.theory]

    def _proof(self, leader: Statement) -> Job:
        self._proofs[leader] = None
        for lemma in self._cited(leader):
            if lemma not in self._proofs:
                self._proof(lemma)
        # A lemma in a circle is not waited for: the replay says what is wrong with it.
        cites = tuple(job.id for lemma in self._cited(leader) if (job := self._proofs[lemma]))
        _, inspection = self._inspection(leader)
        key = digest(Kind.PROVE, [self._content(group) for group in self._reached(leader)])
        lines = (
            leader.position.line,
            *(step.position.line for step in all_steps(leader.proof or ())),
        )
        job = Job(
            Kind.PROVE,
            digest(key, inspection.layout, leader.position, lines),
            key,
            leader.position,
            tuple(member.name for member in self._members(leader)),
            inspection.layout,
            lines,
            inspection.id,
            cites,
        )
        self._proofs[leader] = job
        self.jobs.append(job)
        return job

    def _leader(self, statement: Statement) -> Statement:
        if statement.proof is not None:
            return statement
        return self._takers.get(statement.name, statement)

    def _members(self, leader: Statement) -> list[Statement]:
        taken = (self._statements.get(name) for name in companions(leader))
        return list(dict.fromkeys([leader, *(s for s in taken if s and self._leader(s) is leader)]))

    def _find_cited(self, leader: Statement) -> list[Statement]:
        names = cited_names(leader.proof or ())
        cited = (self._leader(self._statements[n]) for n in names if n in self._statements)
        return [lemma for lemma in dict.fromkeys(cited) if lemma is not leader]

    def _reached(self, leader: Statement) -> list[Statement]:
        reached, seen = [leader], {leader}
        for group in reached:
            fresh = [lemma for lemma in self._cited(group) if lemma not in seen]
            seen.update(fresh)
            reached += fresh
        return reached

    def _find_content(self, leader: Statement) -> str:
        members = self._members(leader)
        return digest([statement_digest(s, self._inspection(s)[0]) for s in members])
