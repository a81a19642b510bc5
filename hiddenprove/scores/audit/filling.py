"""Searches for what a score leaves out, and writes it as passages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hiddenprove.engines.egraph import Extent, Stuck
from hiddenprove.kernel.certificate import Step
from hiddenprove.kernel.checker import Theorem, certify
from hiddenprove.kernel.format import Derivation
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Caveat, CaveatKind
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Claim
from hiddenprove.scores.export.obligations import NoForm, PassageGoal
from hiddenprove.scores.export.scores import case_text, score_text
from hiddenprove.scores.passages.recorded import Stated
from hiddenprove.scores.passages.subject import Subject
from hiddenprove.scripts.workspace import Workspace
from hiddenprove.search.named import formula_session

from .plans import AuditPlan
from .trees import Gap, Tip

_ONE_CASE = Extent(cases=2_000, steps=1_000_000)


@dataclass(frozen=True)
class Filled:
    """`what` the search supplied, for the score's text at `position`."""

    what: str
    position: Position
    passages: str

    @property
    def caveat(self) -> Caveat:
        message = f"--fill supplied {self.what}"
        return Caveat(CaveatKind.FILLED, message, self.position.file, self.position.line)

    @property
    def note(self) -> Diagnostic:
        return Diagnostic("note", f"--fill supplied {self.what}{self.passages}", self.position)


@dataclass(frozen=True)
class Found:
    """A theorem that the search proved whole, with the proofs of its lemmas and its own."""

    theorem: Theorem
    derivations: Sequence[Derivation]
    filled: Filled


class Filler:
    """`theorems` are the lemmas that it has proved."""

    def __init__(self, subject: Subject, space: Workspace) -> None:
        self._notation, self._space = subject.notation, space
        self._modules = set(subject.module_names)
        self._lemmas: dict[Term, Found | None] = {}
        self.theorems: list[Theorem] = []

    def lemma(self, stated: Stated) -> Found | None:
        """Searches once for each equation with variables that a passage assumes."""
        if stated.formula not in self._lemmas:
            name = f"lemma-{len(self._lemmas) + 1}"
            self._lemmas[stated.formula] = self.theorem(name, stated.formula, stated.position, {})
        return self._lemmas[stated.formula]

    def case(self, sequent: Sequent, what: str, at: Position) -> tuple[Step, Filled] | None:
        """Closes one case of the score, from its induction hypotheses and the lemmas so far."""
        lemmas = [theorem.claim for theorem in self.theorems]
        try:
            proof = self._space.search(sequent, lemmas, _ONE_CASE, splitting=True)
        except Stuck:
            return None
        hypotheses = {claim: claim.formula for claim in (*sequent.claims, *lemmas)}
        obligation = PassageGoal(what, sequent.goal, proof, hypotheses)
        try:
            text = f"; add\n{case_text(self._notation, obligation, sequent.facts)}"
        except NoForm as cause:
            text = _unwritten(cause)
        return proof, Filled(what, at, text)

    def theorem(
        self, name: str, formula: Term, at: Position, hints: Mapping[str, Term]
    ) -> Found | None:
        """Searches as `prove` does. The `hints` may be proved with it, and are never assumed."""
        others = {own: hint for own, hint in hints.items() if own != name}
        try:
            session = formula_session(self._notation, others | {name: formula}, at)
        except InputError:  # an overloaded name can keep a printed formula from reading back
            return None
        session.decide(name)
        if not session.is_proved(name):
            return None
        derivations = session.derivations(name)
        try:
            text = f"; add\n{score_text(self._notation, derivations, self._modules).rstrip()}"
        except NoForm as cause:
            text = _unwritten(cause)
        if text.startswith("; add\nmod "):
            self._modules.add(text.split()[3])
        theorems: dict[Claim, Theorem] = {}
        for own in derivations:
            if own.proof is not None:
                found = certify(self._space.theory, own.formulas, own.proof, theorems.values())
                theorems.update({theorem.claim: theorem for theorem in found})
        if (theorem := theorems.get(Claim.closed(formula))) is None:  # it read back as another
            return None
        self.theorems.append(theorem)
        return Found(theorem, derivations, Filled(f"a proof of {name}", at, text))


@dataclass(frozen=True)
class Supply:
    """Completes one case of a plan. What it supplies is added to `filled` and `derivations`."""

    filler: Filler
    plan: AuditPlan
    number: int
    filled: list[Filled]
    derivations: list[Derivation]

    def case(self, end: Tip | Gap, sequent: Sequent) -> Step | None:
        near = end.near if isinstance(end, Gap) else end.passage
        at = near.attempt.position if near else self.plan.invariant.position
        what = f"a case of {self.plan.invariant.name}"
        if self.plan.scheme:
            what += f" for {self.plan.goals[self.number].args[self.plan.place].op.name}"
        if not self.plan.invariant.attempts or not (found := self.filler.case(sequent, what, at)):
            return None
        self.filled.append(found[1])
        return found[0]

    def lemma(self, stated: Stated) -> Claim | None:
        if (found := self.filler.lemma(stated)) is None:
            return None
        if found.filled not in self.filled:
            self.filled.append(found.filled)
            self.derivations.extend(found.derivations)
        return found.theorem.claim


def _unwritten(cause: NoForm) -> str:
    return f", which has no form as passages: {cause}"
