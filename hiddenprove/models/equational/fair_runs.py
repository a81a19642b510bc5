"""Looks for a fair run of a finite instance in which `P ~> Q` fails."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise, product
from typing import Any

from hiddenprove.engines.exploration.cycles import Lasso
from hiddenprove.engines.exploration.limits import StateMeter
from hiddenprove.engines.hyper.ltl import holds_on_lasso
from hiddenprove.engines.liveness import satisfying_lasso
from hiddenprove.languages.notation import Notation
from hiddenprove.logic.budget import spend
from hiddenprove.logic.hyperltl import FALSE, TRUE, Formula, Proposition
from hiddenprove.logic.naming import spoken
from hiddenprove.logic.temporal import LeadsTo
from hiddenprove.logic.terms import Term, variables

from . import wording
from .confirmation import Counterexample
from .evaluation import Assignment, Undetermined
from .runs import Call, Runs
from .validation import is_model


class StateGraph:
    """The nearest `most` states, with all their steps. `states` goes on with their targets."""

    def __init__(self, runs: Runs, most: int) -> None:
        self.runs, self.states = runs, list[Term]()
        self._numbers: dict[object, int] = {}
        self.initial = len({self._number(state) for state in runs.initial_states()})
        self.steps: list[dict[Call, int]] = []
        for state in islice(self.states, most):
            calls = [call for action in runs.machine.actions for call in runs.calls(action, state)]
            spend(len(calls) * len(runs.observations))
            self.steps.append({call: self._number(runs.call(call, state)) for call in calls})

    @property
    def is_complete(self) -> bool:
        return len(self.steps) == len(self.states)

    def _number(self, state: Term | None) -> int:
        if state is None or None in (snapshot := self.runs.snapshot(state)):
            raise Undetermined
        if snapshot not in self._numbers:
            self._numbers[snapshot] = len(self.states)
            self.states.append(state)
        return self._numbers[snapshot]

    def namings(self, unknowns: Sequence[Term]) -> Iterator[Assignment]:
        pools = (self.runs.instance.carriers.pool(unknown.sort) for unknown in unknowns)
        return (dict(zip(unknowns, row, strict=True)) for row in product(*pools))

    def values(self, term: Term, state: Term, naming: Assignment) -> list[Term | None]:
        """In each state, which the variable `state` stands for."""
        spend(len(self.states))
        return [self.runs.instance.value(term, {**naming, state: each}) for each in self.states]

    def where(self, formula: Term, state: Term, naming: Assignment) -> set[int]:
        truths = self.values(formula, state, naming)
        if None in truths:
            raise Undetermined
        return {n for n, truth in enumerate(truths) if truth is self.runs.instance.signature.true}


def failing_run(
    notation: Notation, graph: StateGraph, claim: LeadsTo, meter: StateMeter
) -> Counterexample | None:
    """The run ends in a loop, or idles for ever. Every action must have had all its parameters."""
    rigid = [v for v in variables(claim.premise, claim.outcome) if v is not claim.state]
    for naming in graph.namings(rigid):
        premise, outcome = (
            graph.where(f, claim.state, naming) for f in (claim.premise, claim.outcome)
        )
        unmet = _always(~_in_state(outcome))
        failure = _eventually(Formula("and", (_in_state(premise), unmet)))
        if lasso := _lasso(graph, Formula("and", (*_fairness(graph, claim), failure)), meter):
            return _shown(notation, graph, lasso, naming)
    return None


def _always(formula: Formula) -> Formula:
    return Formula("release", (FALSE, formula))


def _eventually(formula: Formula) -> Formula:
    return Formula("until", (TRUE, formula))


def _on_edges(test: Callable[[int, int], bool]) -> Formula:
    def holds(seen: Sequence[Any]) -> bool:
        return test(*seen[0])

    return Formula("is", atom=Proposition(frozenset([0]), holds))


def _in_state(states: set[int]) -> Formula:
    return _on_edges(lambda source, _: source in states)


def _fairness(graph: StateGraph, claim: LeadsTo) -> Iterator[Formula]:
    for step in claim.fairness:
        action = next(each for each in graph.runs.machine.actions if each.op is step.after.op)
        for naming in graph.namings(step.parameters):
            call = action, tuple(naming[parameter] for parameter in step.after.args[1:])
            enabled = graph.where(step.enabled, step.before, naming)
            edges = {(n, own[call]) for n, own in enumerate(graph.steps) if n in enabled}
            taken = _always(_eventually(_on_edges(partial(_is_among, edges))))
            barred = ~_in_state(enabled)
            excused = _eventually(_always(barred)) if step.strong else _always(_eventually(barred))
            yield Formula("or", (excused, taken))


def _is_among(edges: set[tuple[int, int]], source: int, target: int) -> bool:
    return (source, target) in edges


def _lasso(graph: StateGraph, formula: Formula, meter: StateMeter) -> Lasso[int] | None:
    seen: list[tuple[int, int]] = []
    edges: list[dict[int, int]] = [{} for _ in graph.states]
    for source, steps in enumerate(graph.steps):
        for target in dict.fromkeys([source, *steps.values()]):
            edges[source][target] = len(seen)
            seen.append((source, target))
    lasso = satisfying_lasso(formula, graph.initial, edges, seen, meter)
    if lasso is None:
        return None
    word = [[edge] for edge in pairwise([*lasso.nodes, lasso.nodes[lasso.loop]])]
    return lasso.without_stuttering() if holds_on_lasso(formula, word, lasso.loop) else None


def _shown(
    notation: Notation, graph: StateGraph, lasso: Lasso[int], naming: Assignment
) -> Counterexample | None:
    """The run is made again by the equations, once round its loop."""
    runs, run = graph.runs, [graph.states[lasso.nodes[0]]]
    for source, target in pairwise([*lasso.nodes, lasso.nodes[lasso.loop]]):
        if source != target:
            call = next(call for call, end in graph.steps[source].items() if end == target)
            state = runs.call(call, run[-1])
            if state is None or runs.snapshot(state) != runs.snapshot(graph.states[target]):
                return None
            run.append(state)
    values = list(naming.values())
    if not is_model(runs.instance, [*values, run[-1]], run):
        return None
    named = ", ".join(f"{spoken(name)} = {notation.show(v)}" for name, v in naming.items())
    ending = "repeats a loop" if lasso.loop < len(lasso.nodes) - 1 else "idles"
    message = f"false{' for ' * bool(named)}{named}: a fair run {ending} for ever"
    trace = wording.trace(notation.show, runs, run[len(lasso.nodes) - 1], values)
    return Counterexample(message, trace, lasso.loop)
