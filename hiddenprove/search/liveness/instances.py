"""What small instances of a system say about `P ~> Q`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from hiddenprove.engines.exploration.limits import Limits, StateMeter
from hiddenprove.languages.notation import Notation
from hiddenprove.logic.temporal import LeadsTo
from hiddenprove.models.equational.checking import transitions
from hiddenprove.models.equational.confirmation import Counterexample
from hiddenprove.models.equational.evaluation import Undetermined
from hiddenprove.models.equational.fair_runs import confirmed_run, failing_run, watched
from hiddenprove.models.equational.graphs import StateGraph, state_graph
from hiddenprove.models.equational.samples import Samples

_STATES = 400


def nearest_states(notation: Notation, claim: LeadsTo) -> list[StateGraph]:
    """Of instances from small to large."""
    samples = Samples(notation)
    about = samples.machine([claim.state])
    if about is None:
        return []
    instances = sorted(samples.instances, key=lambda each: each.size)
    systems = (transitions(notation, instance, about[0]) for instance in instances)
    return [state_graph(own, StateMeter(Limits(_STATES)), watched(claim)) for own in systems]


def fair_counterexample(
    notation: Notation, graphs: Sequence[StateGraph], claim: LeadsTo
) -> Counterexample | None:
    for graph in graphs:
        with suppress(Undetermined):
            failure = failing_run(graph, claim, StateMeter())
            if failure and (found := confirmed_run(notation, graph, claim, failure)):
                return found
    return None
