"""A counterexample in the user's notation."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from hiddenprove.kernel.behaviour import agreement
from hiddenprove.logic.declarations import EQUALITIES
from hiddenprove.logic.results import TraceState
from hiddenprove.logic.terms import Op, Term, substitute, subterms, variable
from hiddenprove.logic.theory import implication_parts

from .evaluation import Assignment, Undetermined
from .instance import FiniteInstance
from .runs import Runs

Show = Callable[[Term], str]
_CHOICES_SHOWN = 12


def call_text(show: Show, op: Op, parameters: Sequence[Term]) -> str:
    """An action or observer without its state."""
    return f"{op.name}({', '.join(map(show, parameters))})" if parameters else op.name


def trace(show: Show, runs: Runs, state: Term, values: Sequence[Term]) -> tuple[TraceState, ...]:
    """Of an observer with endless parameters, only those that the run or `values` hold."""
    states, kind = runs.history(state), state.sort.kind
    mentioned = set(subterms(state, *values))
    is_atomic = runs.instance.carriers.is_atomic
    calls = [
        (observer, given)
        for observer, given in runs.observations
        if all(
            v in mentioned or is_atomic(s) for v, s in zip(given, observer.parameters, strict=True)
        )
    ]
    rows = []
    for each in states:
        action = call_text(show, each.op, [a for a in each.args if a.sort.kind is not kind])
        seen = ((call_text(show, c[0].op, c[1]), runs.call(c, each)) for c in calls)
        shown = {name: "?" if value is None else show(value) for name, value in seen}
        rows.append(TraceState(None if each is states[0] and not each.args else action, shown))
    return tuple(rows)


def explanation(
    show: Show,
    instance: FiniteInstance,
    formula: Term,
    assignment: Assignment,
    states: Sequence[Term],
) -> str:
    """`instance` has evaluated only the formula, so all its choices matter."""
    names = {state: variable(f"state{n}", state.sort) for n, state in enumerate(states)}

    def named(term: Term) -> str:
        return show(substitute(term, names))

    choices = [(op(*arguments), value) for (op, arguments), value in instance.choices.items()]
    values = [
        f"{show(v)} = {named(value)}" for v, value in assignment.items() if value not in states[-1:]
    ]
    opening = "false"
    if states:
        count = len(states) - 1
        opening += f" after {count} action{'s' * (count != 1)}" if count else " initially"
    clauses = [opening + (f" for {', '.join(values)}" if values else "")]
    conclusion = implication_parts(formula)[1]
    if not states or agreement(conclusion):
        clauses += _sides(named, instance, conclusion, assignment)
    used = set(subterms(*assignment.values(), *(term for choice in choices for term in choice)))
    for sort, elements in instance.carriers.elements.items():
        if used.intersection(elements) and not sort.hidden:
            pool = instance.carriers.pool(sort)
            listed = ", ".join(map(show, pool if instance.carriers.is_atomic(sort) else elements))
            clauses.append(f"{sort.name} has {listed}")
    if choices:
        shown = [f"{named(term)} = {named(value)}" for term, value in choices[:_CHOICES_SHOWN]]
        more = len(choices) - len(shown)
        clauses.append(f"the axioms allow {', '.join(shown)}" + (f" and {more} more" * (more > 0)))
    return "; ".join(clauses)


def _sides(
    show: Show, instance: FiniteInstance, conclusion: Term, assignment: Assignment
) -> list[str]:
    states = agreement(conclusion)
    if conclusion.op.role not in EQUALITIES:
        return []
    sides = states[1:] if states else conclusion.args
    left, right = (instance.value(side, assignment) for side in sides)
    if states and left and right:
        try:
            experiment = instance.difference(left, right) or ()
        except Undetermined:
            return []
        for observer, given in experiment:
            sides = tuple(observer(side, given) for side in sides)
        elements = {part: part for part in subterms(*sides) if part.is_variable}
        left, right = (instance.value(side, elements | assignment) for side in sides)
    if left is None or right is None:
        return []
    pairs = zip(sides, (left, right), strict=True)
    told = [f"{show(s)} is {show(v)}" for s, v in pairs if s is not v and not s.is_variable]
    return [" but ".join(told)] if told else []
