"""One search of one instance, and its results."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from hiddenprove.engines.exploration import (
    Exploration,
    StateMeter,
    Step,
    Trace,
    UndefinedState,
    explore,
)
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Behaviour, configured_behaviour, unfolded
from hiddenprove.languages.tla.config import Config, read_config
from hiddenprove.languages.tla.modules import load_module
from hiddenprove.languages.tla.traversal import children, reachable
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Report, Result, TraceState, Verdict
from hiddenprove.models.tla.evaluation import (
    AssertionFailed,
    BehaviourSystem,
    State,
    TlaModel,
    Value,
    show,
)
from hiddenprove.models.tla.evaluation.values import brief

from .behaviours import Behaviours
from .claims import Claims, TlaClaim
from .restrictions import Restrictions

ASSERT = "Assert"
_MAX_PRINTS = 100


def check_instance(
    module_path: Path, config_path: Path, meter: StateMeter, sought: str | None = None
) -> Report:
    """The search ends at the first violation, or else at one of the property named `sought`."""
    config = read_config(config_path)
    module = load_module(module_path, config)
    _require_complete(module, config)
    report = Report(diagnostics=list(module.warnings))
    model = TlaModel(module, output=_printer(report))
    with meter:
        if behaviour := configured_behaviour(module, config):
            _require_assumptions(model)
            report.diagnostics += _cautions(module, config, behaviour)
            afterwards = list(_postcondition(model, config))
            search = _Search(model, config, behaviour, meter, report)
        else:
            report.results += _assumptions_alone(model, config)
    if meter.stopped:
        report.results.append(_result(module.name, module.at, Verdict.OPEN, str(meter.stopped)))
    elif behaviour:
        search.run(sought)
        report.results += afterwards
    return report


class _Search:
    def __init__(
        self,
        model: TlaModel,
        config: Config,
        behaviour: Behaviour,
        meter: StateMeter,
        report: Report,
    ) -> None:
        self.config, self.behaviour, self.meter, self.report = config, behaviour, meter, report
        self.model = model
        self.system = BehaviourSystem(model, behaviour)
        self.restrictions = Restrictions(behaviour)
        self.restrictions.impose(model, self.system)
        self.claims = Claims(model, config)
        self.behaviours = None
        self.violations = {}
        if temporal := [claim for claim in self.claims.all if claim.temporal]:
            self.behaviours = Behaviours(model, behaviour.fairness)
            self.violations = {c.name: self.behaviours.violation(c.temporal) for c in temporal}

    def run(self, sought: str | None) -> None:
        checks, report = self.claims.checks, self.report
        keep_edges = self.behaviours is not None and checks.identity is None
        awaited = {claim.name: claim.checks for claim in self.claims.all}
        awaited[ASSERT] = []  # a failed assertion ends the search by itself
        until = awaited.get(sought) if sought else None
        space = explore(self.system, checks, self.meter, keep_edges=keep_edges, until=until)
        report.states = len(space.states)
        if space.complete and not space.states and not space.violations:
            raise InputError("the model has no initial state", self.behaviour.init.at)
        if space.complete:
            report.diagnostics += self.system.coverage.warnings()
            report.diagnostics += _unchanging(self.model.module, space.states)
        results = [self._safety(claim, space) for claim in self.claims.all]
        report.diagnostics += self.model.warnings()
        if self.behaviours and space.complete:
            space = self._whole_graph(space, self.behaviours)
            results = [
                self._liveness(result, space, self.behaviours)
                if claim.temporal and result.verdict is Verdict.CHECKED
                else result
                for claim, result in zip(self.claims.all, results, strict=True)
            ]
        report.results += results
        if space.failure:
            self._report_failure(space.failure)
        elif at := _first_assertion(self.behaviour):
            report.results.append(self._safety(TlaClaim(ASSERT, at), space))
        if not report.results:  # a model without claims still says that it is defined throughout
            report.results.append(
                self._safety(TlaClaim(self.model.module.name, self.config.at), space)
            )

    def _safety(self, claim: TlaClaim, space: Exploration[State]) -> Result:
        traces = [space.violations[name] for name in claim.checks if name in space.violations]
        if traces:
            trace = self._printed(min(traces, key=len))
            refuted = replace(_result(claim.name, claim.at, Verdict.REFUTED), trace=trace)
            return self.restrictions.qualified(refuted)
        if not space.complete:
            return _result(claim.name, claim.at, Verdict.OPEN, _why_unfinished(space))
        reductions = {"SYMMETRY": self.config.symmetry, "VIEW": self.config.view}
        assumes = tuple(f"{keyword} {word.text}" for keyword, word in reductions.items() if word)
        if omitted := _omitted(self.model.module, self.behaviour):
            assumes += (f"a subscript that lists {', '.join(omitted)}",)
        bounds = [word.text for word in self.config.constraints + self.config.action_constraints]
        message = f"within {', '.join(bounds)}" if bounds else ""
        return replace(_result(claim.name, claim.at, Verdict.CHECKED, message), assumes=assumes)

    def _whole_graph(self, space: Exploration[State], behaviours: Behaviours) -> Exploration[State]:
        """A cycle among identified states need not be a behaviour, so none are identified here."""
        try:
            if self.claims.checks.identity:
                space = explore(self.system, self.claims.scope, self.meter, keep_edges=True)
            if space.complete:
                with self.meter:
                    behaviours.observe(space, self.meter)
                    if not behaviours.any_is_fair():
                        message = "no behaviour is fair, so every liveness property holds"
                        at = self.behaviour.fairness[0].at
                        self.report.diagnostics.append(Diagnostic("warning", message, at))
                if self.meter.stopped:
                    return replace(space, complete=False, limit=str(self.meter.stopped))
        except InputError as error:
            failure = UndefinedState(error, space.trace(behaviours.observed))
            return replace(space, complete=False, failure=failure)
        return space

    def _liveness(self, safe: Result, space: Exploration[State], behaviours: Behaviours) -> Result:
        result = replace(safe, verdict=Verdict.OPEN, assumes=())
        if not space.complete:
            return replace(result, message=_why_unfinished(space))
        with self.meter:
            lasso = behaviours.satisfying(self.violations[result.name])
        if self.meter.stopped:
            return replace(result, message=str(self.meter.stopped))
        if lasso is None:
            return safe
        trace = self._printed(self._labelled([space.states[node] for node in lasso.nodes]))
        message = "the behaviour stops in its last state" * (lasso.loop == len(trace) - 1)
        return replace(
            result, verdict=Verdict.REFUTED, message=message, trace=trace, loop=lasso.loop
        )

    def _report_failure(self, failure: UndefinedState[State]) -> None:
        said, report = failure.error.diagnostic, self.report
        at, trace = said.position or self.config.at, self._printed(failure.trace) or None
        if isinstance(failure.error, AssertionFailed):
            result = self.restrictions.qualified(_result(ASSERT, at, Verdict.REFUTED, said.message))
        else:
            message = f"{said.message}, at the end of this trace" if trace else said.message
            result = _result("evaluation", at, Verdict.OPEN, message)
            # The search had its answer, and was only finishing the level.
            is_settled = any(each.verdict is Verdict.REFUTED for each in report.results)
            report.diagnostics.append(replace(said, severity="warning") if is_settled else said)
        report.results.append(replace(result, trace=trace))

    def _labelled(self, states: Sequence[State]) -> Trace[State]:
        steps = (
            next(Step(*step) for step in self.system.successors(source) if step[1] == target)
            for source, target in pairwise(states)
        )
        return (Step(None, states[0]), *steps)

    def _printed(self, trace: Trace[State]) -> tuple[TraceState, ...]:
        describe = self.system.describe
        return tuple(TraceState(str(s.label or "") or None, describe(s.state)) for s in trace)


def _result(name: str, at: Position, verdict: Verdict, message: str = "") -> Result:
    return Result(name, at.file, at.line, verdict, message=message)


def _why_unfinished(space: Exploration[State]) -> str:
    if space.violations or (space.failure and isinstance(space.failure.error, AssertionFailed)):
        return "the search stopped at a violation"
    return space.limit or "an error stopped the search"


def _require_complete(module: s.Module, config: Config) -> None:
    if module.constants:
        names = ", ".join(f"`{constant.name}`" for constant in module.constants)
        raise InputError(f"{config.at.file} gives no value to {names}", module.constants[0].at)


def _assumptions(model: TlaModel) -> Iterator[Result]:
    for assumption in model.module.assumptions:
        if not assumption.instantiated and not assumption.axiom:
            holds = model.truth(assumption.body)
            verdict = Verdict.CHECKED if holds else Verdict.REFUTED
            yield _result(assumption.name or "ASSUME", assumption.at, verdict)


def _postcondition(model: TlaModel, config: Config) -> Iterator[Result]:
    """It is constant, so the search cannot change it."""
    if (name := config.postcondition) is not None:
        holds = model.truth(model.module.formula(name.text, name.at))
        yield _result(name.text, name.at, Verdict.CHECKED if holds else Verdict.REFUTED)


def _require_assumptions(model: TlaModel) -> None:
    for result in _assumptions(model):
        if result.verdict is Verdict.REFUTED:
            at = Position(result.file, result.line)
            raise InputError("this assumption is false in this configuration", at)


def _assumptions_alone(model: TlaModel, config: Config) -> list[Result]:
    results = [] if config.invariants or config.properties else list(_assumptions(model))
    if not results:
        raise InputError("nothing to explore: give SPECIFICATION, or INIT and NEXT", config.at)
    return results


def _cautions(module: s.Module, config: Config, behaviour: Behaviour) -> Iterator[Diagnostic]:
    if config.alias:
        yield Diagnostic("warning", "ALIAS is ignored: traces show the variables", config.alias.at)
    if behaviour.subscript and (omitted := _omitted(module, behaviour)):
        missing = ", ".join(f"`{name}`" for name in omitted)
        message = f"this subscript omits {missing}; the search takes it to list every variable"
        yield Diagnostic("warning", message, behaviour.subscript.at)
    restrictions = Restrictions(behaviour)
    for part in (*restrictions.eventual, *restrictions.others):
        message = "this conjunct restricts only the behaviours for liveness properties"
        yield Diagnostic("warning", message, part.at)


def _omitted(module: s.Module, behaviour: Behaviour) -> list[str]:
    """The variables that `[Next]_v` may let change at will, since `v` does not list them."""
    listed, pending = set(), [behaviour.subscript]
    while pending:
        match pending.pop():
            case None:
                return []
            case s.Apply(s.Variable() as variable):
                listed.add(variable)
            case s.Apply(s.Definition(recursive=False)) as use:
                pending.append(unfolded(use))
            case s.Builtin("<<>>") | s.Record() | s.Mapped() as whole:
                pending += children(whole)
            case s.Let(_, body):
                pending.append(body)
    return [variable.name for variable in module.variables if variable not in listed]


def _unchanging(module: s.Module, states: Sequence[State]) -> Iterator[Diagnostic]:
    for place, variable in enumerate(module.variables if len(states) > 1 else ()):
        value = states[0][place]
        if all(state[place] == value for state in states):
            yield Diagnostic("note", f"`{variable.name}` is always {brief(value)}", variable.at)


def _first_assertion(behaviour: Behaviour) -> Position | None:
    nodes = reachable(behaviour.init, behaviour.next)
    return next((e.at for e in nodes if isinstance(e, s.Builtin) and e.name == ASSERT), None)


def _printer(report: Report) -> Callable[[Value], None]:
    printed: set[Value] = set()

    def output(value: Value) -> None:
        if value not in printed and len(printed) < _MAX_PRINTS:
            printed.add(value)
            report.diagnostics.append(Diagnostic("note", show(value)))

    return output
