"""Invariants that cite one another are proved together, after those that they only cite."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from graphlib import CycleError, TopologicalSorter

from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import Induction, InductionCase, Instance, Leaf, Step
from hiddenprove.kernel.checker import joint_goal
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.terms import Op, Term
from hiddenprove.logic.theory import Claim, Theory

from .leaves import Source
from .plans import AuditPlan, Scheme

# Proves the tree of one case of a plan.
Close = Callable[[AuditPlan, int, Sequent, Source], Step | None]


class Group:
    """`circles` lists, for each invariant, the premises of its passages that beg the question."""

    def __init__(
        self, theory: Theory, plans: Sequence[AuditPlan], outside: Mapping[Op, Claim], close: Close
    ) -> None:
        self._theory, self._plans, self._outside, self._close = theory, plans, outside, close
        self._index = {plan.invariant.formula.op: n for n, plan in enumerate(plans)}
        self.formulas = [plan.invariant.formula for plan in plans]
        self.circles: dict[AuditPlan, list[Diagnostic]] = {plan: [] for plan in plans}

    def proof(self) -> Step | None:
        """Tries every passage, so that all faults show even where one already spoils the proof."""
        root, scheme = joint_goal(self._theory, self.formulas), self._plans[0].scheme
        if scheme is not None and all(plan.scheme is scheme for plan in self._plans):
            return self._induction(root, scheme)
        for plan in self._plans:
            for _, stated, formula in plan.citations():
                if formula.op in self._index:
                    self._circle(plan, formula, "no induction breaks the circle", stated.position)
        if any(self.circles.values()):
            return None
        return self._close(self._plans[0], 0, root, partial(self._source, ()))

    def _induction(self, root: Sequent, scheme: Scheme) -> Step | None:
        claims = tuple(map(Claim.closed, self.formulas))
        on = tuple(plan.invariant.formula.args[plan.place] for plan in self._plans)
        cases = []
        for case, (shape, fresh) in enumerate(scheme.cases):
            known, goals = sequents.induction_case(root, claims, on, shape, fresh)
            proofs = []
            for index in self._order(case, [fresh[n] for n in shape.smaller]):
                goal, source = (
                    sequents.lemma(known, goals[index]),
                    partial(self._source, known.claims),
                )
                proof = self._close(self._plans[index], case, goal, source)
                proofs += [(index, proof)] if proof else []
                known = known.knowing([goals[index]])
            cases.append(InductionCase(fresh, tuple(proofs)))
        if any(len(case.proofs) < len(claims) for case in cases):
            return None
        rest = Leaf(tuple(map(Instance, claims)))
        return Induction(claims, on, tuple(cases), rest, scheme.from_right)

    def _source(self, claims: Sequence[Claim], formula: Term) -> Claim | None:
        if formula.op not in self._index:
            return self._outside[formula.op]
        place = self._plans[self._index[formula.op]].place
        own = (claim for claim in claims if claim.formula.op is formula.op)
        return next((c for c in own if c.formula.args[place] is formula.args[place]), None)

    def _order(self, case: int, smaller: Sequence[Term]) -> list[int]:
        """An invariant may be cited at the successor once it is proved there."""
        needs: dict[int, dict[int, Diagnostic]] = {n: {} for n in range(len(self._plans))}
        for index, plan in enumerate(self._plans):
            for own, stated, formula in plan.citations():
                if own != case or formula.op not in self._index:
                    continue
                other = self._plans[self._index[formula.op]]
                state = formula.args[other.place]
                if state is other.goals[case].args[other.place]:
                    message = f"the premise {formula.op.name} is used at the successor in a circle"
                    finding = Diagnostic("warning", message, stated.position)
                    needs[index].setdefault(self._index[formula.op], finding)
                elif state not in smaller:
                    why = "it is not at the state before this step"
                    self._circle(plan, formula, why, stated.position)
        while True:
            try:
                return list(TopologicalSorter(needs).static_order())
            except CycleError as cycle:
                needed, needing = cycle.args[1][:2]
                self.circles[self._plans[needing]].append(needs[needing].pop(needed))

    def _circle(self, plan: AuditPlan, formula: Term, why: str, at: Position) -> None:
        message = (
            f"the premise {formula.op.name} is used in a circle: "
            f"it rests on {plan.invariant.name}, and {why}"
        )
        self.circles[plan].append(Diagnostic("warning", message, at))
