"""The job of `explore` for equational modules."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from hiddenprove.admission import inspect
from hiddenprove.batch.recorder import Recorder
from hiddenprove.engines.exploration import StateMeter
from hiddenprove.engines.quantified import names_triggers
from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Notation
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.logic.theory import Theory
from hiddenprove.models.equational.bounds import Bounds, bounded_instance, divided
from hiddenprove.models.equational.checking import Judgement, check_formulas
from hiddenprove.models.equational.graphs import DEADLOCK
from hiddenprove.scripts.statements import Development, Statement
from hiddenprove.search.named import invariant_statement


def explore_module(
    recorder: Recorder,
    paths: Sequence[Path],
    module: str | None,
    invariants: Sequence[str],
    bounds: Bounds,
    meter: StateMeter,
) -> None:
    """Without `module`, the last one that the files define. Without `invariants`, deadlock."""
    library = Library()
    try:
        for path in paths:
            library.load(path)
    finally:
        recorder.add(*library.warnings)
    place = Position(str(paths[-1]))
    if not (module or library.module_names):
        raise InputError("nothing to explore: no module is defined", place)
    notation = library.module(module or library.module_names[-1], place)
    stated = {name: invariant_statement(notation, name, place) for name in invariants}
    (bounds,) = divided(bounds, [notation])
    results = _judged(recorder, notation, stated, bounds, meter)
    if not results:
        message = f"{notation.theory.name} has no actions; state theorems in a .proof file"
        raise InputError(f"nothing to explore: {message}", place)
    recorder.add(*(_placed(result, name, stated.get(name), place) for name, result in results))


def explore_theorems(recorder: Recorder, path: Path, bounds: Bounds, meter: StateMeter) -> None:
    """Judge what a `.proof` file states, whatever proofs it gives."""
    development = Development(path)
    recorder.add(*development.warnings)
    groups: dict[Theory, dict[str, Statement]] = {}
    for statement in development.own:
        if names_triggers(statement.notation.theory):
            message = "this theorem is about TLA+: explore the .tla file, with --config"
            raise InputError(message, statement.position)
        groups.setdefault(statement.notation.theory, {})[statement.name] = statement
    notations = [next(iter(group.values())).notation for group in groups.values()]
    results: dict[str, Result] = {}
    for group, notation, own in zip(
        groups.values(), notations, divided(bounds, notations), strict=True
    ):
        results.update(_judged(recorder, notation, group, own, meter))
    recorder.add(*(_placed(results[s.name], s.name, s, s.position) for s in development.own))
    recorder.require_results("nothing to explore: no theorem is stated", [path])


def _judged(
    recorder: Recorder,
    notation: Notation,
    stated: Mapping[str, Statement],
    bounds: Bounds,
    meter: StateMeter,
) -> list[tuple[str, Result]]:
    findings = inspect(notation)
    recorder.add(*findings.warnings)
    verdict, message = Verdict.OPEN, findings.conflict
    if findings.inconsistency is not None:
        verdict, message = Verdict.INCONSISTENT, findings.inconsistency.message
    judgement = Judgement({})
    formulas = {name: statement.formula for name, statement in stated.items()}
    if not message:
        with meter:
            instance = bounded_instance(notation, bounds)
        if meter.stopped:
            message = str(meter.stopped)
        else:
            judgement = check_formulas(notation, instance, formulas, meter)
    if message:
        return [(n, Result(n, "", 0, verdict, message=message)) for n in stated or [DEADLOCK]]
    if judgement.states is not None:
        recorder.report.states = (recorder.report.states or 0) + judgement.states
    return [(name, judgement.results[name]) for name in stated or judgement.results]


def _placed(result: Result, name: str, statement: Statement | None, place: Position) -> Result:
    place, text = (statement.position, statement.text) if statement else (place, "")
    return replace(result, name=name, file=place.file, line=place.line, statement=text)
