"""Finds, among candidate invariants, a few that are inductive together and give the goals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hiddenprove.engines.quantified import support
from hiddenprove.kernel import sequents
from hiddenprove.kernel.constructors import shapes
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.terms import Term, variable, variables
from hiddenprove.logic.theory import Claim, Theory

_MOST_FAILURES = 40


@dataclass
class Plan:
    """The invariants of one simultaneous induction, and the goals that follow from them."""

    inductive: list[str] = field(default_factory=list)
    implied: list[str] = field(default_factory=list)


class Selection:
    """Works back from the goals, so that a candidate is checked only if a proof leans on it.

    `formulas` has every goal and candidate; `invariants` names those that have the form `I(S)`.
    """

    def __init__(
        self,
        theory: Theory,
        formulas: Mapping[str, Term],
        invariants: Sequence[str],
        effort: int,
        proved: Sequence[str] = (),
    ) -> None:
        self._theory, self._formulas, self._effort = theory, formulas, effort
        self._root = Sequent(theory.signature, theory.signature.true)
        self._claims = {name: Claim.closed(formulas[name]) for name in invariants}
        self._alive = list(invariants)
        self._supports: dict[str, list[str]] = {name: [name] for name in proved}
        self._earlier: dict[str, list[str]] = {}  # kept when one of a support is dropped

    def plan(self, goals: Sequence[str], hints: Sequence[str]) -> Plan:
        """Leaves out the goals for which it finds no proof."""
        plan = Plan()
        for goal in goals:
            while (
                goal not in plan.inductive and len(self._claims) - len(self._alive) < _MOST_FAILURES
            ):
                roots = self._implying(goal, [*plan.inductive, *hints])
                if roots is None and goal not in self._alive:
                    break
                found = self._closure([goal] if roots is None else roots, [*plan.inductive, *hints])
                if found is not None:
                    plan.inductive = list(dict.fromkeys([*plan.inductive, *found]))
                    plan.implied += [] if goal in plan.inductive else [goal]
                    break
        plan.implied = [goal for goal in plan.implied if goal not in plan.inductive]
        return plan

    def _implying(self, goal: str, preferred: Sequence[str]) -> list[str] | None:
        claims = {name: self._claims[name] for name in self._alive if name != goal}
        return self._support(self._root.proving(self._formulas[goal]), claims, preferred)

    def _support(
        self, sequent: Sequent, claims: Mapping[str, Claim], preferred: Sequence[str]
    ) -> list[str] | None:
        sure = [name for name in dict.fromkeys(preferred) if name in claims]
        spare = {claim: name for name, claim in claims.items() if name not in sure}
        used = support(self._theory, sequent, [claims[n] for n in sure], list(spare), self._effort)
        return None if used is None else [*sure, *(spare[claim] for claim in used)]

    def _closure(self, roots: Sequence[str], preferred: Sequence[str]) -> list[str] | None:
        """The roots with all that their steps need; None if one of these had to be dropped."""
        needed = list(roots)
        for name in needed:
            if name not in self._supports:
                used = self._preserving(name, [*self._earlier.get(name, ()), *needed, *preferred])
                if used is None:
                    self._alive.remove(name)
                    self._supports = {n: s for n, s in self._supports.items() if name not in s}
                    return None
                self._supports[name] = self._earlier[name] = used
            needed += [other for other in self._supports[name] if other not in needed]
        return needed

    def _preserving(self, name: str, preferred: Sequence[str]) -> list[str] | None:
        claims = [self._claims[alive] for alive in self._alive]
        states = [variables(claim.formula)[0] for claim in claims]
        used = [name]
        for shape in shapes(self._theory.signature, states[0].sort):
            fresh = [variable(f"x'{n}", hole.sort) for n, hole in enumerate(shape.holes)]
            known, goals = sequents.induction_case(self._root, claims, states, shape, fresh)
            hypotheses = dict(zip(self._alive, known.claims, strict=False))
            goal = self._root.proving(goals[self._alive.index(name)].formula)
            found = self._support(goal, hypotheses, [*used, *preferred])
            if found is None:
                return None
            used = list(dict.fromkeys([*used, *found]))
        return used
