"""Judges theorems in every reachable state of one finite instance."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import islice, product

from hiddenprove.engines.exploration import StateMeter, Trace
from hiddenprove.kernel.behaviour import agreement
from hiddenprove.languages.notation import Notation
from hiddenprove.logic.results import Result, TraceState, Verdict
from hiddenprove.logic.temporal import LeadsTo, leads_to
from hiddenprove.logic.terms import Term, subterms, variables

from .assignments import Target
from .bounds import describe
from .confirmation import Counterexample, confirmed
from .evaluation import Assignment, Undetermined
from .fair_runs import confirmed_run, failing_run, watched
from .graphs import DEADLOCK, StateGraph, as_run, assignments, state_graph, too_many
from .instance import FiniteInstance
from .machines import Machine, machines
from .transitions import Move, Transitions, compares_states
from .valuations import BoundTerm, Valuations, Values

_UNCONFIRMED = "it fails here, but this instance was not shown to satisfy the axioms"
_DATA_ASSIGNMENTS = 200_000


@dataclass
class Judgement:
    """The results have no name or place yet. `states` is None if no machine was searched."""

    results: dict[str, Result]
    states: int | None = None


def check_formulas(
    notation: Notation, instance: FiniteInstance, formulas: Mapping[str, Term], meter: StateMeter
) -> Judgement:
    """With no formulas, look for a deadlock: a state that no action changes."""
    judgement = Judgement({})
    known = machines(instance.definitions)
    groups: dict[Machine, dict[str, Term]] = {} if formulas else {m: {} for m in known[-1:]}
    for name, formula in formulas.items():
        claim = leads_to(formula)
        unknowns = [claim.state] if claim else variables(formula)
        about = [m for v in unknowns for m in known if v.sort is m.sort]
        if claim and not about:
            judgement.results[name] = _result(Verdict.OPEN, "its states have no finite instance")
        elif len(about) == 1 and not _compares_states(about[0], formula):
            groups.setdefault(about[0], {})[name] = formula
        elif about:
            judgement.results[name] = _result(Verdict.OPEN, "it compares states; try `prove`")
        else:
            with meter:
                judgement.results[name] = _of_data(notation, instance, formula, meter)
            if meter.stopped:
                judgement.results[name] = _result(Verdict.OPEN, str(meter.stopped))
    for machine, group in groups.items():
        system = transitions(notation, instance, machine)
        claims = {name: claim for name, own in group.items() if (claim := leads_to(own))}
        judges = {n: _Judge(notation, system, own) for n, own in group.items() if n not in claims}
        invariants: dict[str, Callable[[Values], bool]] = {n: j.holds for n, j in judges.items()}
        # Liveness needs all the states, even if every invariant is violated early.
        invariants |= dict.fromkeys(claims, lambda _: True)
        terms = [term for claim in claims.values() for term in watched(claim)]
        graph = state_graph(system, meter, terms, invariants, deadlock=not group)
        judgement.states = (judgement.states or 0) + len(graph.found.states)
        judgement.results |= {name: judge.result(graph, name) for name, judge in judges.items()}
        judgement.results |= {n: _of_runs(notation, graph, c, meter) for n, c in claims.items()}
        judgement.results |= {} if group else {DEADLOCK: _of_deadlock(notation, graph)}
    return judgement


def transitions(notation: Notation, instance: FiniteInstance, machine: Machine) -> Transitions:
    """The machine at the sizes of the instance, and with its choices."""
    own = Valuations(
        instance.definitions, machine, instance.size, instance.seed, sizes=instance.sizes
    )
    for (op, arguments), value in instance.choices.items():
        if all(argument.sort.kind is not machine.sort.kind for argument in arguments):
            own.cells[op, arguments] = own.choices[op, arguments] = value
    return Transitions(own, notation.show)


def _compares_states(machine: Machine, formula: Term) -> bool:
    return compares_states(machine.sort.kind, formula) or any(map(agreement, subterms(formula)))


def _result(verdict: Verdict, message: str) -> Result:
    return Result("", "", 0, verdict, message=message)


def _refuted(found: Counterexample | None) -> Result:
    return _result(Verdict.OPEN, _UNCONFIRMED) if found is None else found.result()


def _unless(gap: str | None, notation: Notation, instance: FiniteInstance) -> Result:
    if gap is None and instance.broken:
        gap = "an axiom fails in this instance"
    if gap is not None:
        return _result(Verdict.OPEN, gap)
    where = describe(notation, instance)
    return _result(Verdict.CHECKED, where and f"for {where}")


def _of_data(
    notation: Notation, instance: FiniteInstance, formula: Term, meter: StateMeter
) -> Result:
    target, carriers, gap = Target(instance.definitions, formula), instance.carriers, None
    for sort in (unknown.sort for unknown in target.variables):
        if carriers.whole(sort) is None or sort.hidden:
            gap = too_many(sort)
    pools = [carriers.whole(v.sort) or carriers.pool(v.sort) for v in target.variables]
    rows, instance.exact = product(*pools), True
    for values in islice(rows, _DATA_ASSIGNMENTS):
        meter.tick()
        assignment = dict(zip(target.variables, values, strict=True))
        value = instance.value(formula, assignment)
        if value is instance.signature.false:
            return _refuted(confirmed(notation, target, instance, assignment))
        if value is not instance.signature.true:
            gap = gap or "it has no value for some values of its variables"
    if next(rows, None) is not None:
        gap = gap or f"its variables have more than {_DATA_ASSIGNMENTS:,} combinations of values"
    return _unless(gap, notation, instance)


def _of_runs(notation: Notation, graph: StateGraph, claim: LeadsTo, meter: StateMeter) -> Result:
    gap = graph.gap
    try:
        with meter:
            if failure := failing_run(graph, claim, meter):
                return _refuted(confirmed_run(notation, graph, claim, failure))
    except Undetermined:
        gap = gap or "it has no value in some state"
    gap = gap or graph.gap or (str(meter.stopped) if meter.stopped else None)
    return _unless(gap, notation, graph.system.instance)


def _of_deadlock(notation: Notation, graph: StateGraph) -> Result:
    system, trace = graph.system, graph.found.violations.get(DEADLOCK)
    if trace is None or system.gaps or system.unbounded:
        return _unless(graph.gap, notation, system.instance)
    probe = system.instance.probe
    rows = [TraceState(None, system.describe(trace[0].state))]
    rows += [TraceState(system.text(m(probe)), system.describe(s)) for m, s in _steps(trace)]
    where = describe(notation, system.instance)
    message = "no action changes the last state" + (where and f", for {where}")
    return replace(_result(Verdict.REFUTED, message), trace=tuple(rows))


def _steps(trace: Trace[Values]) -> list[tuple[Move, Values]]:
    return [(step.label, step.state) for step in trace if isinstance(step.label, Move)]


class _Judge:
    """Evaluates one invariant, for all values of its other variables."""

    def __init__(self, notation: Notation, system: Transitions, formula: Term) -> None:
        self._notation, self._system, self._formula = notation, system, formula
        carriers = system.instance.carriers
        others = (v.sort for v in variables(formula) if v.sort is not system.machine.sort)
        self._infinite = [sort for sort in others if carriers.whole(sort) is None]
        self._questions: tuple[int, list[BoundTerm]] = -1, []
        self._undetermined = False

    def holds(self, state: Values) -> bool:
        return self._failing(state) is None

    def _failing(self, state: Values) -> Assignment | None:
        system, instance = self._system, self._system.instance
        if self._infinite or self._questions[0] != len(state):
            known = dict(system.unbounded)  # other theorems are not affected
            each = assignments(system, self._formula, state)
            self._questions = len(state), [system.question(self._formula, one) for one in each]
            system.unbounded, self._undetermined = known, False
        for question in self._questions[1]:
            value = instance.answer(question, state)
            if value is instance.signature.false:
                return question.assignment
            self._undetermined |= value is not instance.signature.true
        return None

    def result(self, graph: StateGraph, name: str) -> Result:
        system, trace = self._system, graph.found.violations.get(name)
        if trace is not None:
            states, choices = as_run(system, trace[0].state, _steps(trace))
            (own,) = (v for v in variables(self._formula) if v.sort is system.machine.sort)
            found = {**(self._failing(trace[-1].state) or {}), own: states[-1]}
            target = Target(system.instance.definitions, self._formula)
            run = system.machine, own
            return _refuted(confirmed(self._notation, target, system.instance, found, run, choices))
        gap = graph.gap
        for sort in self._infinite:
            gap = gap or too_many(sort)
        if self._undetermined:
            gap = gap or "it has no value in some state"
        return _unless(gap, self._notation, system.instance)
