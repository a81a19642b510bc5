"""The traces behind a HyperLTL verdict, replayed on their models and put into words."""

from collections.abc import Sequence

from hiddenprove.engines.hyper import LeadingTraces
from hiddenprove.languages.smv import SmvModel, State, TraceView
from hiddenprove.languages.smv.histories import history, history_lines
from hiddenprove.logic.hyperltl import HyperFormula
from hiddenprove.logic.results import TraceState


def replay(model: SmvModel, states: Sequence[State]) -> list[str]:
    """The inputs of the step into each state. Raises if the model has no such path."""
    labels = []
    steps = [("", state) for state in model.initial_states()]
    for state in states:
        label = next((label for label, target in steps if target == state), None)
        if label is None:
            raise RuntimeError(f"a trace that was found is no path of {model.path}")
        labels.append(label)
        steps = [(str(label), target) for label, target in model.successors(state)]
    return labels


def present(
    formula: HyperFormula,
    views: Sequence[TraceView],
    states: Sequence[Sequence[State]],
    evidence: LeadingTraces,
) -> tuple[str, tuple[TraceState, ...], int | None]:
    """A message, a trace and its loop. `states[t]` lists the states of trace `t`'s model."""
    count = evidence.decisive or len(evidence.instants)
    actions: list[list[str]] = [[] for _ in range(count)]
    values: list[dict[str, str]] = [{} for _ in range(count)]
    lines = [_summary(formula, evidence)]
    for trace in range(formula.leading):
        view, name = views[trace], formula.prefix[trace].trace
        suffix = f"[{name}]" if formula.leading > 1 else ""
        path = [states[trace][instant[trace]] for instant in evidence.instants]
        inputs = replay(view.model, [*path, path[evidence.loop]])
        observed = [view.describe(state) for state in path[:count]]
        events = history(observed)
        for event in events:
            actions[event.instant].append(f"{event.process}{suffix} {event.text}")
        if events:
            lines += [f"history of {name}:", *history_lines(events)]
        for instant, seen in enumerate(observed):
            if inputs[instant]:
                actions[instant].append(f"{inputs[instant]} {suffix}".rstrip())
            described = {**seen, **view.model.describe(path[instant])}
            values[instant].update((key + suffix, value) for key, value in described.items())
    steps = (TraceState("; ".join(a) or None, v) for a, v in zip(actions, values, strict=True))
    return "\n".join(lines), tuple(steps), None if evidence.decisive else evidence.loop


def _summary(formula: HyperFormula, evidence: LeadingTraces) -> str:
    names = [quantifier.trace for quantifier in formula.prefix]
    outer, inner = ", ".join(names[: formula.leading]), ", ".join(names[formula.leading :])
    universal = formula.prefix[0].universal
    if evidence.decisive is None:
        return f"the formula {'fails' if universal else 'holds'} for this infinite run of {outer}"
    prefix = f"this prefix of {outer} ({evidence.decisive} state{'s' * (evidence.decisive > 1)})"
    if evidence.conditional:
        return f"no {inner} matches {prefix}, and it extends to a run that meets the premise"
    if universal and inner:
        return f"no {inner} matches {prefix}"
    return f"the formula {'fails' if universal else 'holds'} on {prefix}, however it goes on"
