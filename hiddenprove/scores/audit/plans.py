"""The argument that a score gives for one invariant: an induction or none, and its case trees."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain

from hiddenprove.engines.rewriting import Rewriter
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.constructors import Shape, shapes
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.states import is_state_sort
from hiddenprove.logic.terms import Op, Term, substitute
from hiddenprove.logic.theory import Theory
from hiddenprove.scores.passages.candidates import Candidate, ends_in_element, fitting
from hiddenprove.scores.passages.recorded import Invariant, Stated

from .trees import Arranger, Gap, Tip, Tree, ends


@dataclass(frozen=True)
class Scheme:
    """An induction on `sort`, with the constants of each case."""

    sort: Sort
    from_right: bool
    cases: tuple[tuple[Shape, tuple[Term, ...]], ...]


@dataclass(frozen=True, eq=False)
class AuditPlan:
    """One goal and tree for each case of the `scheme` on argument `place`; just one without."""

    invariant: Invariant
    scheme: Scheme | None
    place: int
    goals: tuple[Term, ...]
    trees: tuple[Tree, ...]

    def ends(self) -> Iterator[tuple[int, Tip | Gap]]:
        return ((case, end) for case, tree in enumerate(self.trees) for end in ends(tree))

    @property
    def has_gap(self) -> bool:
        return any(isinstance(end, Gap) for _, end in self.ends())

    def citations(self) -> Iterator[tuple[int, Stated, Term]]:
        """For each hypothesis used: the case, its text, and its formula in the tree's constants."""
        for case, end in self.ends():
            if isinstance(end, Tip) and end.passage:
                for stated in end.passage.attempt.hypotheses:
                    yield case, stated, substitute(stated.formula, end.passage.values)

    def cited(self) -> list[Op]:
        return list(dict.fromkeys(formula.op for _, _, formula in self.citations()))


class Planner:
    def __init__(self, theory: Theory, rewriter: Rewriter, invariants: Sequence[Invariant]) -> None:
        self._signature = theory.signature
        self.namer = Namer(theory, [v for invariant in invariants for v in invariant.formula.args])
        self._is_state = cache(partial(is_state_sort, theory.signature))
        self._arranger = Arranger(rewriter, self.namer)
        self._schemes: dict[tuple[Sort, bool], Scheme | None] = {}

    def plan(self, invariant: Invariant) -> AuditPlan:
        """The likeliest reading of its passages, unless another leaves no gap."""
        readings = self._readings(invariant)
        first = next(readings)
        whole = (plan for plan in chain([first], readings) if not plan.has_gap)
        return next(whole, first)

    def _readings(self, invariant: Invariant) -> Iterator[AuditPlan]:
        for place in self._places(invariant):
            forms = [attempt.conclusion.args[place] for attempt in invariant.attempts]
            sort = invariant.formula.args[place].sort
            if scheme := self._scheme(sort, any(map(ends_in_element, forms))):
                yield self.induction(invariant, scheme, place)
        own = invariant.formula.op
        inductive = any(h.formula.op is own for a in invariant.attempts for h in a.hypotheses)
        if not (inductive and self._has_scheme(invariant)):
            tree = self._tree(invariant, invariant.formula, None, 0)
            yield AuditPlan(invariant, None, 0, (invariant.formula,), (tree,))

    def _has_scheme(self, invariant: Invariant) -> bool:
        sorts = (invariant.formula.args[place].sort for place in self._places(invariant))
        return any(self._scheme(sort, False) for sort in sorts)

    def induction(self, invariant: Invariant, scheme: Scheme, place: int) -> AuditPlan:
        formula = invariant.formula
        values = [shape.fill(fresh) for shape, fresh in scheme.cases]
        goals = tuple(substitute(formula, {formula.args[place]: value}) for value in values)
        trees = tuple(self._tree(invariant, goal, scheme, place) for goal in goals)
        return AuditPlan(invariant, scheme, place, goals, trees)

    def _places(self, invariant: Invariant) -> list[int]:
        """The arguments that look like those of an induction, the likeliest first."""
        votes: dict[int, int] = {}
        for attempt in invariant.attempts:
            own = [h.formula for h in attempt.hypotheses if h.formula.op is attempt.conclusion.op]
            for place, value in enumerate(attempt.conclusion.args):
                if not value.is_variable:
                    sort = invariant.formula.args[place].sort
                    steps = any(hypothesis.args[place] in value.args for hypothesis in own)
                    if steps or self._is_state(sort):
                        votes[place] = votes.get(place, 0) + 1 + steps
        return sorted(votes, key=lambda place: -votes[place])

    def _scheme(self, sort: Sort, from_right: bool) -> Scheme | None:
        if (sort, from_right) not in self._schemes:
            try:
                found = shapes(self._signature, sort, from_right)
            except Rejected:
                return None
            cases = [(s, tuple(self.namer.numbered(h.sort) for h in s.holes)) for s in found]
            self._schemes[sort, from_right] = Scheme(sort, from_right, tuple(cases))
        return self._schemes[sort, from_right]

    def _tree(self, invariant: Invariant, goal: Term, scheme: Scheme | None, place: int) -> Tree:
        candidates = []
        for attempt in invariant.attempts:
            pairs = list(zip(goal.args, attempt.conclusion.args, strict=True))
            if scheme is not None:
                parts = fitting(*pairs.pop(place), scheme.from_right)
                if parts is None:
                    continue
                pairs += parts
            start = Candidate(attempt, {}, tuple(attempt.assumptions))
            source = Stated(attempt.conclusion, attempt.position)
            candidates.append(start.equating(self._signature, pairs, source))
        return self._arranger.arrange(candidates)
