"""A replay that takes lemmas from other jobs. The kernel checks them again, so none is trusted."""

from collections.abc import Sequence

from hiddenprove.admission import Findings
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.checker import Theorem, admit, certify, joint_goal
from hiddenprove.kernel.format import Derivation, decode
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.theory import Claim, Theory
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.replay import Outcome, Replay
from hiddenprove.scripts.statements import Development, Statement

from .jobs import ProvedElsewhere, Task


class SharingReplay(Replay):
    def __init__(self, development: Development) -> None:
        super().__init__(development)
        self._stated = development.statements
        self._inspected: Findings | None = None
        self._offered: dict[str, ProvedElsewhere] = {}
        self._taken: dict[str, Outcome] = {}
        self._searched: set[str] = set()
        # Certificates overlap where they share lemmas, which are checked only once.
        self._certified: dict[tuple[Theory, str], Theorem] = {}

    def prepare(self, task: Task) -> None:
        self._inspected = Findings(caveats=task.caveats) if task.consistent else None
        self._offered = {name: lemma for lemma in task.lemmas for name in lemma.names}

    def findings(self, statement: Statement) -> Findings:
        return self._inspected or super().findings(statement)

    def outcome(self, name: str, cited_at: Position) -> Outcome:
        if name in self._offered and name not in self._searched:
            try:
                if name not in self._taken:
                    taken = self._take(self._offered[name])
                    self._taken.update(dict.fromkeys(taken.theorems, taken))
                return self._taken[name]
            except Rejected:
                pass  # so it is searched for again
        outcome = super().outcome(name, cited_at)
        self._searched.update(outcome.theorems)
        theory = self._stated[name].notation.theory
        self._certified.update({(theory, n): theorem for n, theorem in outcome.theorems.items()})
        return outcome

    def _take(self, lemma: ProvedElsewhere) -> Outcome:
        statements = [self._stated[name] for name in lemma.names]
        theory = statements[0].notation.theory
        formulas = tuple(statement.formula for statement in statements)
        if lemma.derivations is None:
            derivations = [Derivation(lemma.names, formulas, None)]
        else:
            derivations = decode(theory, lemma.derivations)
        known: dict[str, Theorem] = {}
        for derivation in derivations:
            made = self._certify(theory, derivation, list(known.values()))
            known.update(zip(derivation.names, made, strict=True))
        if not all(_states(known.get(s.name), Claim.closed(s.formula)) for s in statements):
            raise Rejected("the certificate proves something else")
        theorems = {name: known[name] for name in lemma.names}
        return Outcome(Goal(joint_goal(theory, formulas)), theorems, derivations)

    def _certify(self, theory: Theory, step: Derivation, known: Sequence[Theorem]) -> list[Theorem]:
        parts = list(zip(step.names, step.formulas, strict=True))
        if step.proof is None:
            return [admit(theory, formula, name) for name, formula in parts]
        if not all(_states(self._certified.get((theory, n)), Claim.closed(f)) for n, f in parts):
            made = certify(theory, step.formulas, step.proof, known)
            self._certified.update(zip([(theory, name) for name in step.names], made, strict=True))
        return [self._certified[theory, name] for name in step.names]


def _states(theorem: Theorem | None, claim: Claim) -> bool:
    return theorem is not None and theorem.claim == claim
