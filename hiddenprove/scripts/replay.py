"""Replays the proofs of a development, lemmas first, and has the kernel judge each."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cache

from hiddenprove.admission import Findings, inspect
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.checker import Theorem, admit, certify, joint_goal
from hiddenprove.kernel.format import Derivation, encode
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.logic.theory import Claim, Theory
from hiddenprove.scripts.library import LibraryProofs

from .caveats import barred, judged
from .goals import Goal
from .statements import Development, Statement, unknown_name
from .steps import Lemmas, Script
from .transfer import transfer
from .workspace import Workspace


@dataclass
class Outcome:
    """What one proof gave: a theorem for each statement, admitted where the proof is incomplete."""

    root: Goal
    theorems: dict[str, Theorem] = field(default_factory=dict)
    derivations: list[Derivation] = field(default_factory=list)  # the lemmas' first, its own last
    lemmas: dict[str, list[Theorem]] = field(default_factory=dict)
    message: str = ""


def companions(statement: Statement) -> tuple[str, ...]:
    """The theorems that this one's proof takes `with` it."""
    first = next((step for step in statement.proof or () if step.keyword != "use"), None)
    return first.names if first and first.keyword in ("induction", "coinduction") else ()


class Replay:
    """`warnings` grows as `check` meets new theories and inspects them."""

    def __init__(self, development: Development) -> None:
        self.warnings: list[Diagnostic] = []
        self._statements = development.statements
        self._spaces: dict[Theory, Workspace] = {}
        self._library = cache(LibraryProofs)
        self._outcomes: dict[str, Outcome] = {}
        self._under_way: list[str] = []
        self._leaders = {
            name: statement
            for statement in self._statements.values()
            for name in companions(statement)
        }

    def check(self, name: str) -> Result:
        statement = self._statements[name]
        place, space = statement.position, self.workspace(statement)
        result = Result(name, place.file, place.line, Verdict.OPEN, statement.text)
        findings = self.findings(statement)
        if (refused := barred(result, space, findings)) is not None:
            return refused
        outcome = self.outcome(name, place)
        theorem = outcome.theorems[name]
        complete = outcome.derivations[-1].proof is not None
        admitted = any(case.reason == "admitted" for case in outcome.root.open_cases())
        result = replace(
            result,
            message=outcome.message,
            assumes=tuple(sorted(theorem.assumes)) if complete or admitted else (),
            uses=tuple(
                dict.fromkeys([*outcome.lemmas, *(n for n in outcome.theorems if n != name)])
            ),
            open_cases=tuple(outcome.root.open_cases()),
            tree=outcome.root.tree(cache(space.show_claim)),
            certificate=encode(theorem.theory, outcome.derivations) if complete else None,
        )
        return judged(result, space, findings, theorem, outcome.derivations)

    def outcome(self, name: str, cited_at: Position) -> Outcome:
        statement = self._statements[name]
        leader = statement if statement.proof is not None else self._leaders.get(name, statement)
        if leader.name in self._under_way:
            circle = " → ".join([*self._under_way[self._under_way.index(leader.name) :], name])
            message = f"lemmas depend on each other in a circle: {circle}"
            raise InputError(f"{message}; prove them in one `induction ... with`", cited_at)
        if leader.name not in self._outcomes:
            self._under_way.append(leader.name)
            try:
                self._outcomes[leader.name] = self._prove(self._group(leader))
            finally:
                self._under_way.pop()
        return self._outcomes[leader.name]

    def hand_over(self, leader: Statement) -> tuple[Goal, Lemmas]:
        """The goal and lemmas of a proof that the caller steps through. No lemma may rest on it."""
        outcome, cite = self._begin(self._group(leader))
        self._under_way.append(leader.name)
        return outcome.root, cite

    def findings(self, statement: Statement) -> Findings:
        findings = inspect(self.workspace(statement).notation)
        self.warnings += [warning for warning in findings.warnings if warning not in self.warnings]
        return findings

    def workspace(self, statement: Statement) -> Workspace:
        theory = statement.notation.theory
        if theory not in self._spaces:
            self._spaces[theory] = Workspace(statement.notation)
        return self._spaces[theory]

    def _group(self, leader: Statement) -> list[Statement]:
        group = [leader]
        for name in companions(leader):
            at = next(step.position for step in leader.proof or () if step.keyword != "use")
            member = self._statements.get(name)
            if member is None:
                raise unknown_name("theorem", name, self._statements, at)
            if member in group:
                raise InputError(f"{name} is already part of this proof", at)
            if member.proof is not None or self._leaders[name] is not leader:
                raise InputError(f"{name} has another proof; cite it with `use {name}`", at)
            if member.notation.theory is not leader.notation.theory:
                raise InputError(f"{name} is stated in another module than {leader.name}", at)
            group.append(member)
        return group

    def _begin(self, group: list[Statement]) -> tuple[Outcome, Lemmas]:
        """An outcome with nothing done, and the way for its steps to cite lemmas."""
        theory = self.workspace(group[0]).theory
        parts = tuple((member.name, member.formula) for member in group)
        sequent = joint_goal(theory, [member.formula for member in group])
        outcome = Outcome(Goal(sequent, theorem=group[0].name, parts=parts))
        return outcome, lambda name, at: self._cite(name, at, theory, outcome)

    def _prove(self, group: list[Statement]) -> Outcome:
        leader = group[0]
        space = self.workspace(leader)
        names, formulas = tuple(s.name for s in group), tuple(s.formula for s in group)
        outcome, cite = self._begin(group)
        script = Script(space, list(self._statements), cite)
        script.run([outcome.root], leader.proof or (), leader.position.line)
        proof = outcome.root.proof()
        theorems = [admit(space.theory, member.formula, member.name) for member in group]
        if proof is not None:
            proof = self._library(space).completed(proof)
            try:
                lemmas = [theorem for cited in outcome.lemmas.values() for theorem in cited]
                theorems = certify(space.theory, formulas, proof, lemmas)
            except Rejected as refusal:
                reason = refusal.explained(space.show)
                proof, outcome.message = None, f"the kernel rejected the proof found: {reason}"
        elif leader.proof is None:
            outcome.message = "no proof is given"
        outcome.theorems = dict(zip(names, theorems, strict=True))
        outcome.derivations.append(Derivation(names, formulas, proof))
        return outcome

    def _cite(self, name: str, at: Position, theory: Theory, citing: Outcome) -> list[Claim]:
        if name not in citing.lemmas:
            cited = self.outcome(name, at)
            source = cited.theorems[name].theory
            found = [(cited.theorems[name], cited.derivations)]
            if source is not theory:
                try:
                    found = transfer(name, source, cited.derivations, theory)
                except Rejected as refusal:
                    route = f"from {source.name} to {theory.name}"
                    raise InputError(f"{name} does not carry over {route}: {refusal}", at) from None
            citing.lemmas[name] = [theorem for theorem, _ in found]
            known = {derivation.names for derivation in citing.derivations}
            citing.derivations += [d for _, moved in found for d in moved if d.names not in known]
        return [theorem.claim for theorem in citing.lemmas[name]]
