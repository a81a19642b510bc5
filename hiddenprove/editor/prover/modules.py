"""What there is to say of a file of modules: errors, conflicts, and the outcome of its passages."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path

from hiddenprove.admission import inspect
from hiddenprove.batch.recorder import Finding, Recorder
from hiddenprove.editor.messages import Explanation, Gravity, Remark, Reply
from hiddenprove.editor.text.outlines import Kind, Outline, outline
from hiddenprove.editor.text.places import CAFEOBJ, as_read
from hiddenprove.interactive.words import operator_words
from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.source import read_source
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.scores.audit.verdicts import audit
from hiddenprove.scores.passages.score import Score
from hiddenprove.scores.running.interpreter import Interpreter

from .remarks import of_diagnostic, of_result
from .repairs import repair_offers


def review_modules(path: Path, tell: Callable[[Reply], None]) -> None:
    text = as_read(read_source(path), path)
    library, recorder = Library(), Recorder(lambda finding: tell(_reply(finding, path)))
    with recorder.guard():
        library.load(path)
    is_whole = not recorder.report.exit_code
    file = outline(text, path)
    for name, place in _headers(file):
        if name in library.notations:
            with recorder.guard(place):
                tell(_admission(library.notations[name], place, file, text))
    recorder.add(*library.warnings)
    if is_whole and path.suffix.lower() in CAFEOBJ:
        with recorder.guard():
            _run(path, recorder)


def _headers(file: Outline) -> Iterator[tuple[str, Position]]:
    declared = (word for word in file.words if word.declares and word.kind is Kind.MODULE)
    return ((word.text, word.token.position) for word in declared)


def _admission(notation: Notation, place: Position, file: Outline, text: str) -> Reply:
    findings, theory = inspect(notation), notation.theory
    remarks = list(map(of_diagnostic, findings.warnings))
    if findings.inconsistency is not None:
        message = f"inconsistent: {theory.name}\n{findings.inconsistency.message}"
        remarks.append(Remark(Gravity.ERROR, message, place, Verdict.INCONSISTENT))
    elif findings.conflict:
        remarks.append(Remark(Gravity.WARNING, findings.conflict, place))
    for caveat in (each for each in findings.caveats if each.file == place.file):
        at = Position(caveat.file, caveat.line)
        remarks.append(Remark(Gravity.WARNING, f"caveat: {caveat.message}", at, caveat.kind))
    offers = repair_offers(notation, findings, place, file, text)
    return Reply(tuple(remarks), offers=tuple(offers), words={theory.name: operator_words(theory)})


def _run(path: Path, recorder: Recorder) -> None:
    """As `run` would; and then as `audit` would, if the file has a score."""
    interpreter = Interpreter(lambda line: None)
    for finding in interpreter.read(path):
        recorder.add(finding)
    recorder.add(*interpreter.finish())
    if recorder.report.reductions and recorder.report.exit_code != 2:
        score = Score()
        findings = [*score.read(path), *audit(score)]
        if any(isinstance(finding, Result) for finding in findings):
            recorder.add(*findings)


def _reply(finding: Finding, path: Path) -> Reply:
    if isinstance(finding, Diagnostic):
        return Reply((of_diagnostic(finding),))
    if isinstance(finding, Result):
        return Reply(tuple(of_result(finding)))
    said = Explanation(finding.line, f"{finding.term} : {finding.sort}")
    return Reply(explanations=(said,) if finding.file == str(path) else ())
