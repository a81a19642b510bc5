"""The tree of cases that proof steps grow, and the certificate and report that it yields."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from hiddenprove.kernel.certificate import Step
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.results import OpenCase, ProofNode
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Claim


@dataclass(eq=False)
class Goal:
    """One case. A step gives it `children`, and `assemble`, which joins their proofs into its own.

    `label` and `theorem` are what `case LABEL for THEOREM` selects it by. `parts` are the named
    formulas whose conjunction is the goal, where several theorems are proved together.
    """

    sequent: Sequent
    label: str = ""
    theorem: str = ""
    path: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    parts: tuple[tuple[str, Term], ...] = ()
    hypotheses: Mapping[str, tuple[Claim, ...]] = field(default_factory=dict)
    lemmas: tuple[Claim, ...] = ()

    step: str = ""
    children: Sequence[Goal] = ()
    assemble: Callable[[list[Step]], Step] | None = None
    failure: OpenCase | None = None
    found: Sequence[ProofNode] = ()  # the cases that `auto` made

    @property
    def scope(self) -> dict[str, Term]:
        """The constants that a step may mention."""
        sequent = self.sequent
        fixed = sorted(sequent.fixed, key=lambda constant: constant.key)
        return {c.op.name: c for c in (*fixed, *variables(*sequent.facts, sequent.goal))}

    def case(
        self, sequent: Sequent, label: str, assumptions: Sequence[str] = (), theorem: str = ""
    ) -> Goal:
        """A child under a label of its own."""
        title = f"{label} for {theorem}" if theorem and len(self.parts) > 1 else label
        return Goal(
            sequent,
            label,
            theorem or self.theorem,
            (*self.path, title),
            tuple(assumptions),
            hypotheses=self.hypotheses,
            lemmas=self.lemmas,
        )

    def continued(self, sequent: Sequent, name: str, claims: Sequence[Claim]) -> Goal:
        """The same case, with more claims known under `name`."""
        hypotheses = {**self.hypotheses, name: (*self.hypotheses.get(name, ()), *claims)}
        return Goal(
            sequent, self.label, self.theorem, self.path, (), self.parts, hypotheses, self.lemmas
        )

    def grow(self, children: Sequence[Goal], assemble: Callable[[list[Step]], Step]) -> list[Goal]:
        self.children, self.assemble = children, assemble
        return list(children)

    def closed_by(self, proof: Step) -> None:
        self.grow((), lambda _: proof)

    def proof(self) -> Step | None:
        proofs = [proof for child in self.children if (proof := child.proof()) is not None]
        if self.assemble is None or len(proofs) < len(self.children):
            return None
        return self.assemble(proofs)

    def open_cases(self) -> Iterator[OpenCase]:
        if self.failure is not None:
            yield self.failure
        for child in self.children:
            yield from child.open_cases()

    def tree(self, show: Callable[[Claim], str], inherited: Container[Claim] = ()) -> ProofNode:
        known = {claim: name for name, claims in self.hypotheses.items() for claim in claims}
        gained = [f"{name} : {show(c)}" for c, name in known.items() if c not in inherited]
        children = (*self.found, *(child.tree(show, known) for child in self.children))
        closed = self.assemble is not None and all(child.closed for child in children)
        label = self.path[-1] if self.path else self.theorem
        return ProofNode(label, (*gained, *self.assumptions), self.step, children, closed)
