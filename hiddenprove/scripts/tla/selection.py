"""Finds, among candidate invariants, a few that are inductive together and give the goals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hiddenprove.engines.inductive import Closed, InductiveSet
from hiddenprove.engines.quantified import support
from hiddenprove.kernel import sequents
from hiddenprove.kernel.constructors import Shape, shapes
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.terms import Term, variable, variables
from hiddenprove.logic.theory import Claim, Theory

_MOST_FAILURES = 40


@dataclass
class InductionPlan:
    """The invariants of one simultaneous induction, and the goals that follow from them."""

    inductive: list[str] = field(default_factory=list)
    implied: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Consequence:
    """A goal that is to follow from the other invariants, with no induction of its own."""

    name: str


_Candidate = str | _Consequence


def _state_of(formula: Term) -> Term:
    return next(each for each in variables(formula) if each.sort.hidden)


class Selection:
    """Works back from a goal, so that a candidate is checked only if a proof leans on it.

    `formulas` has the goal and every candidate; `invariants` names those of the form `I(S)`.
    """

    def __init__(
        self,
        theory: Theory,
        formulas: Mapping[str, Term],
        invariants: Sequence[str],
        effort: int,
        proved: Sequence[str] = (),
    ) -> None:
        self._theory, self._formulas, self._effort, self._proved = theory, formulas, effort, proved
        self._root = Sequent(theory.signature, theory.signature.true)
        self._claims = {name: Claim.closed(formulas[name]) for name in invariants}
        self._set = InductiveSet[_Candidate, Shape | None, None](self._cases, self._attempt)
        self._hints: Sequence[str] = ()
        self._goal: _Candidate = ""

    def plan(
        self, goal: str, hints: Sequence[str] = (), may_follow: bool = True
    ) -> InductionPlan | None:
        """`hints` are assumed in every case. Unless it `may_follow`, the goal is induced on."""
        self._hints = hints
        ways: list[_Candidate] = [_Consequence(goal)] if may_follow else []
        ways += [goal] if goal in self._claims else []
        for way in ways:
            self._goal = way
            if found := self._set.find(way, self._claims):
                names = [name for name in found if isinstance(name, str)]
                return InductionPlan(names, [] if goal in names else [goal])
        return None

    @property
    def rejected(self) -> list[str]:
        """In the order in which they failed."""
        return [name for name in self._set.rejected if isinstance(name, str)]

    def _cases(self, candidate: _Candidate) -> Sequence[Shape | None]:
        if isinstance(candidate, _Consequence):
            return [None]
        state = _state_of(self._formulas[candidate])
        return () if candidate in self._proved else shapes(self._theory.signature, state.sort)

    def _attempt(
        self, candidate: _Candidate, shape: Shape | None, assumed: Sequence[_Candidate]
    ) -> Closed[_Candidate] | None:
        if len(self._set.rejected) > _MOST_FAILURES:
            return None
        claims = {name: self._claims[name] for name in assumed if isinstance(name, str)}
        if isinstance(candidate, _Consequence):
            claims.pop(candidate.name, None)
            goal = self._formulas[candidate.name]
        elif shape is not None:
            states = [_state_of(claim.formula) for claim in claims.values()]
            fresh = [variable(f"x'{n}", hole.sort) for n, hole in enumerate(shape.holes)]
            known, goals = sequents.induction_case(
                self._root, list(claims.values()), states, shape, fresh
            )
            goal = goals[list(claims).index(candidate)].formula
            claims = dict(zip(claims, known.claims, strict=False))
        wanted = dict.fromkeys([*self._set.needed(self._goal), *self._hints])
        sure = [name for name in wanted if isinstance(name, str) and name in claims]
        spare = {claim: name for name, claim in claims.items() if name not in sure}
        hypotheses = [claims[name] for name in sure]
        used = support(
            self._theory, self._root.proving(goal), hypotheses, list(spare), self._effort
        )
        return None if used is None else Closed((*sure, *(spare[claim] for claim in used)))
