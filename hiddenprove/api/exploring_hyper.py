"""The job of `explore` for SMV models and HyperLTL formulas."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from os.path import realpath
from pathlib import Path
from typing import TypeVar

from hiddenprove.batch.recorder import Recorder
from hiddenprove.engines.exploration import (
    Checks,
    Exploration,
    Limits,
    Progress,
    StateMeter,
    Trace,
    UndefinedState,
    explore,
)
from hiddenprove.engines.hyper import KripkeStructure, decide
from hiddenprove.languages.smv import FormulaFile, SmvModel, State, TraceView
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.hyperltl import HyperFormula
from hiddenprove.logic.results import Result, TraceState, Verdict

from .hyper_evidence import present, replay

Value = TypeVar("Value")
_Spaces = dict[SmvModel, Exploration[State]]


def explore_hyper(
    recorder: Recorder,
    paths: Sequence[Path],
    limits: Limits | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> None:
    """`paths` is an `.hq` file and its models, or models alone for their `INVARSPEC`s."""
    file = FormulaFile(paths[0]) if paths[0].suffix.lower() == ".hq" else None
    models = _load(paths[1:] if file else paths)
    distinct = list(dict.fromkeys(models))
    recorder.add(*(warning for model in distinct for warning in model.warnings))
    if file:
        formula, views = file.bind(_one_for_each_trace(file, models))
    elif not any(model.invariants for model in models):
        message = "nothing to check: give an .hq formula first, or state an `INVARSPEC`"
        raise InputError(message, Position(str(paths[0])))
    meter = StateMeter(limits, progress)
    spaces = {model: _search(model, meter, whole=file is not None) for model in distinct}
    recorder.report.states = sum(len(space.states) for space in spaces.values())
    if file:
        unknown = Result(paths[0].stem, file.position.file, file.position.line, Verdict.OPEN)
        recorder.add(_judge(recorder, unknown, formula, views, spaces, meter))
    for model, space in spaces.items():
        recorder.add(*_invariants(model, space))
        if space.failure:
            recorder.add(space.failure.error.diagnostic)


def _load(paths: Sequence[Path]) -> list[SmvModel]:
    """A file that is named twice is read and searched once."""
    models: dict[str, SmvModel] = {}
    for path in paths:
        if path.suffix.lower() != ".smv":
            raise InputError("expected an .smv model", Position(str(path)))
        if realpath(path) not in models:
            models[realpath(path)] = SmvModel(path)
    return [models[realpath(path)] for path in paths]


def _one_for_each_trace(file: FormulaFile, models: list[SmvModel]) -> list[SmvModel]:
    count = len(file.prefix)
    if len(models) not in (1, count):
        wanted = f"one .smv model for all traces, or {count}" if count > 1 else "one .smv model"
        raise InputError(f"this formula takes {wanted}; got {len(models)}", file.position)
    return models * (count // len(models))


def _search(model: SmvModel, meter: StateMeter, whole: bool) -> Exploration[State]:
    """Unless the `whole` graph is wanted, the search ends once every invariant has failed."""
    checks = Checks({} if whole else {each.name: each.holds for each in model.invariants})
    space = explore(model, checks, meter, keep_edges=whole, keep_going=True)
    if space.complete and not space.states:
        raise InputError("the model has no initial state", Position(str(model.path)))
    return space


def _evaluate(space: Exploration[State], function: Callable[[State], Value]) -> Iterator[Value]:
    """The value in each state, up to any in which it is undefined, which fails the search."""
    for number, state in enumerate(space.states):
        try:
            yield function(state)
        except InputError as error:
            space.failure = space.failure or UndefinedState(error, space.trace(number))
            space.complete = False
            return


def _judge(
    recorder: Recorder,
    unknown: Result,
    formula: HyperFormula,
    views: Sequence[TraceView],
    spaces: _Spaces,
    meter: StateMeter,
) -> Result:
    graphs: dict[object, KripkeStructure] = {}
    for view in views:
        space = spaces[view.model]
        if space.complete and view.key not in graphs:
            seen = list(_evaluate(space, view.observe))
            graphs[view.key] = KripkeStructure(space.initial, space.edges, seen)
        if not space.complete:
            return _unfinished(unknown, view.model, space)
        recorder.add(*_dead_ends(view.model, graphs[view.key]))
    with meter:
        decision = decide(formula, [graphs[view.key] for view in views], meter)
    if meter.stopped:
        return replace(unknown, message=str(meter.stopped))
    result = replace(unknown, verdict=Verdict.CHECKED if decision.holds else Verdict.REFUTED)
    if decision.evidence:
        states = [spaces[view.model].states for view in views]
        message, trace, loop = present(formula, views, states, decision.evidence)
        return replace(result, message=message, trace=trace, loop=loop)
    if decision.holds:
        return result
    names = ", ".join(quantifier.trace for quantifier in formula.prefix[: formula.leading])
    return replace(result, message=f"no choice of {names} satisfies the formula")


def _dead_ends(model: SmvModel, graph: KripkeStructure) -> Iterator[Diagnostic]:
    place = Position(str(model.path))
    if not graph.has_trace:
        raise InputError("the model has no infinite trace: every run comes to a dead end", place)
    if count := graph.live.count(False):
        states = f"{count:,} reachable state{'s' * (count > 1)}"
        yield Diagnostic("warning", f"the formula ignores {states} with no infinite run", place)


def _invariants(model: SmvModel, space: Exploration[State]) -> Iterator[Result]:
    first_failures = [
        next((n for n, holds in enumerate(_evaluate(space, each.holds)) if not holds), None)
        for each in model.invariants
    ]
    for invariant, number in zip(model.invariants, first_failures, strict=True):
        result = Result(
            invariant.name, invariant.position.file, invariant.position.line, Verdict.OPEN
        )
        if number is not None:
            trace = space.trace(number)
            replay(model, [step.state for step in trace])
            yield replace(result, verdict=Verdict.REFUTED, trace=_printed(model, trace))
        elif space.complete:
            yield replace(result, verdict=Verdict.CHECKED)
        else:
            yield _unfinished(result, model, space)


def _unfinished(result: Result, model: SmvModel, space: Exploration[State]) -> Result:
    if space.failure is None:
        return replace(result, message=f"{space.limit} in {model.path}")
    message = f"{model.path} is undefined at the end of this trace: {space.failure.error}"
    return replace(result, message=message, trace=_printed(model, space.failure.trace) or None)


def _printed(model: SmvModel, trace: Trace[State]) -> tuple[TraceState, ...]:
    return tuple(TraceState(str(s.label or "") or None, model.describe(s.state)) for s in trace)
