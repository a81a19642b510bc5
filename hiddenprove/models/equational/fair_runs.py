"""Looks for a fair run of a finite instance in which `P ~> Q` fails."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any

from hiddenprove.engines.exploration.cycles import Lasso
from hiddenprove.engines.exploration.limits import StateMeter
from hiddenprove.engines.hyper.ltl import holds_on_lasso
from hiddenprove.engines.liveness import Graph, satisfying_lasso
from hiddenprove.languages.notation import Notation
from hiddenprove.logic.hyperltl import Formula, Proposition, always, eventually
from hiddenprove.logic.naming import spoken
from hiddenprove.logic.temporal import LeadsTo
from hiddenprove.logic.terms import Term

from .assignments import Target
from .confirmation import Counterexample, confirmed
from .evaluation import Assignment, Undetermined
from .graphs import StateGraph, as_run
from .transitions import Move

Failure = tuple[Lasso[int], Assignment]


def watched(claim: LeadsTo) -> list[Term]:
    """The formulas that the states of a graph must give a value."""
    return [claim.premise, claim.outcome, *(step.enabled for step in claim.fairness)]


def failing_run(graph: StateGraph, claim: LeadsTo, meter: StateMeter) -> Failure | None:
    """The run ends in a loop, or idles for ever."""
    whole = graph.system.instance.carriers.whole
    if any(whole(own.sort) is None for step in claim.fairness for own in step.parameters):
        raise Undetermined  # no run of the graph is known to be fair to all these values
    fairness = list(_fairness(graph, claim))
    edges, seen = _numbered_edges(graph)
    for naming in graph.namings(claim.rigid):
        unmet = always(~_in_state(graph.where(claim.outcome, naming)))
        premise = _in_state(graph.where(claim.premise, naming))
        failure = eventually(Formula("and", (premise, unmet)))
        formula = Formula("and", (*fairness, failure))
        lasso = satisfying_lasso(formula, graph.found.initial, edges, seen, meter)
        if lasso and _satisfies(lasso, formula):
            return lasso.without_stuttering(), naming
    return None


def _on_edges(test: Callable[[int, int], bool]) -> Formula:
    def holds(seen: Sequence[Any]) -> bool:
        return test(*seen[0])

    return Formula("is", atom=Proposition(frozenset([0]), holds))


def _in_state(states: set[int]) -> Formula:
    return _on_edges(lambda source, _: source in states)


def _among(edges: set[tuple[int, int]]) -> Formula:
    return _on_edges(lambda source, target: (source, target) in edges)


def _fairness(graph: StateGraph, claim: LeadsTo) -> Iterator[Formula]:
    for step in claim.fairness:
        action = graph.system.machine.action(step.after.op)
        for naming in graph.namings(step.parameters):
            move = Move(action, tuple(naming[parameter] for parameter in step.after.args[1:]))
            enabled = graph.where(step.enabled, naming)
            edges = {(n, end) for n in enabled & graph.steps.keys() for end in graph.steps[n][move]}
            taken = always(eventually(_among(edges)))
            barred = ~_in_state(enabled)
            excused = eventually(always(barred)) if step.strong else always(eventually(barred))
            yield Formula("or", (excused, taken))


def _numbered_edges(graph: StateGraph) -> tuple[Graph, list[tuple[int, int]]]:
    seen: list[tuple[int, int]] = []
    edges: list[dict[int, int]] = [{} for _ in graph.found.states]
    for source, steps in graph.steps.items():
        for target in dict.fromkeys(chain([source], *steps.values())):
            edges[source][target] = len(seen)
            seen.append((source, target))
    return edges, seen


def _satisfies(lasso: Lasso[int], formula: Formula) -> bool:
    word = [[edge] for edge in pairwise([*lasso.nodes, lasso.nodes[lasso.loop]])]
    return holds_on_lasso(formula, word, lasso.loop)


def confirmed_run(
    notation: Notation, graph: StateGraph, claim: LeadsTo, failure: Failure
) -> Counterexample | None:
    """The run is made again by the equations, once round its loop."""
    (lasso, naming), system, states = failure, graph.system, graph.found.states
    steps = [
        (next(move for move, ends in graph.steps[source].items() if target in ends), states[target])
        for source, target in pairwise([*lasso.nodes, lasso.nodes[lasso.loop]])
        if source != target
    ]
    terms, choices = as_run(system, states[lasso.nodes[0]], steps)
    target = Target(system.instance.definitions, claim.outcome)
    values, run = {**naming, claim.state: terms[-1]}, (system.machine, claim.state)
    found = confirmed(notation, target, system.instance, values, run, choices)
    if found is None or not found.trace or len(found.trace) != len(terms):
        return None
    if found.trace[-1].values != found.trace[lasso.loop].values:
        return None
    named = ", ".join(f"{spoken(name)} = {notation.show(v)}" for name, v in naming.items())
    ending = "idles for ever"
    if lasso.loop < len(lasso.nodes) - 1:
        ending = f"repeats a loop, which {found.trace[-1].action} closes"
    clauses = [f"false{' for ' * bool(named)}{named}: a fair run {ending}"]
    message = "; ".join([*clauses, *found.message.split("; ")[1:]])
    return Counterexample(message, found.trace[: len(lasso.nodes)], lasso.loop)
