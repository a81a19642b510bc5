"""Temporal properties: the search for a fair behaviour that violates one."""

from collections.abc import Sequence
from itertools import pairwise

from hiddenprove.engines.exploration import Exploration, Lasso, StateMeter
from hiddenprove.engines.hyper.ltl import holds_on_lasso
from hiddenprove.engines.liveness import satisfying_lasso
from hiddenprove.languages.tla.syntax import Expr
from hiddenprove.logic.hyperltl import Formula
from hiddenprove.models.tla.evaluation import State, TlaModel
from hiddenprove.models.tla.evaluation.temporal import StepObserver


class Behaviours:
    def __init__(self, model: TlaModel, fairness: Sequence[Expr]) -> None:
        self._observer = StepObserver(model)
        self._fairness = tuple(map(self._observer.formula, fairness))
        self._graph: list[dict[int, int]] = []
        self._observations: list[int] = []

    @property
    def observed(self) -> int:
        """How many states `observe` has dealt with."""
        return len(self._graph)

    def violation(self, conjuncts: Sequence[Expr]) -> Formula:
        """Ask for every formula before `observe`."""
        claim = Formula("and", tuple(map(self._observer.formula, conjuncts)))
        return Formula("and", (*self._fairness, ~claim))

    def observe(self, space: Exploration[State], meter: StateMeter) -> None:
        """Any state may also stutter."""
        self._space, self._meter = space, meter
        numbers: dict[int, int] = {}
        states, in_step = space.states, self._observer.in_step
        for source, state in enumerate(states):
            meter.tick(len(states), len(states) - source, space.depth)
            here = self._observer.in_state(state)
            self._graph.append(
                {
                    target: numbers.setdefault(here | in_step(state, states[target]), len(numbers))
                    for target in (source, *space.edges[source])
                }
            )
        self._observations = list(numbers)

    def any_is_fair(self) -> bool:
        return not self._fairness or bool(self.satisfying(Formula("and", self._fairness)))

    def satisfying(self, formula: Formula) -> Lasso[int] | None:
        """Without stuttering steps, unless the loop is one."""
        graph, observations = self._graph, self._observations
        lasso = satisfying_lasso(formula, self._space.initial, graph, observations, self._meter)
        if lasso is None:
            return None
        steps = list(pairwise([*lasso.nodes, lasso.nodes[lasso.loop]]))
        word = [[observations[graph[source][target]]] for source, target in steps]
        if not holds_on_lasso(formula, word, lasso.loop):
            raise RuntimeError("a counterexample did not pass its re-evaluation")
        return lasso.without_stuttering()
