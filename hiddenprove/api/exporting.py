"""The job of `export`."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from hiddenprove.batch.files import write_atomically
from hiddenprove.batch.jobs import Job, Kind, Request, Task
from hiddenprove.batch.recorder import Recorder
from hiddenprove.kernel.format import Derivation
from hiddenprove.languages.cafeobj.notation import CafeNotation
from hiddenprove.languages.notation import Notation
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.report.progress import progress_line
from hiddenprove.scores.audit.verdicts import audit
from hiddenprove.scores.export.obligations import NoForm
from hiddenprove.scores.export.scores import score_text
from hiddenprove.scores.passages.score import Score
from hiddenprove.scripts.replay import Replay
from hiddenprove.scripts.statements import Development

from .prove_tasks import SearchedFiles

_Proofs = dict[Notation, dict[tuple[str, ...], Derivation]]
_SPECIFICATIONS = (".cafe", ".mod")


def export_score(
    recorder: Recorder,
    paths: Sequence[Path],
    write: Callable[[str], None],
    module: str | None = None,
    invariants: Sequence[str] = (),
    using: Sequence[str] = (),
    timeout: float | None = None,
    output: Path | None = None,
    force: bool = False,
) -> None:
    """The score goes to `output`, or else to `write`; but only if it is whole."""
    _require_writable(output, force, paths)
    if module:
        proofs, files = _searched(recorder, paths, module, invariants, using, timeout)
    else:
        proofs, files = _replayed(recorder, paths[0])
    if recorder.report.exit_code:
        recorder.add(Diagnostic("note", "not everything is proved, so no score is written"))
        return
    try:
        text = _score(proofs, [file for file in files if file.suffix.lower() in _SPECIFICATIONS])
    except NoForm as cause:
        message = f"no score is written, since a step has no form as a passage: {cause}"
        recorder.add(Result("export", str(paths[0]), 0, Verdict.OPEN, message=message))
        return
    if output is None:
        write(text)
    else:
        _require_writable(output, force, files)
        write_atomically(output, text)


def _searched(
    recorder: Recorder,
    paths: Sequence[Path],
    module: str,
    invariants: Sequence[str],
    using: Sequence[str],
    timeout: float | None,
) -> tuple[_Proofs, list[Path]]:
    request = Request("prove", tuple(map(str, paths)), module, tuple(invariants), tuple(using))
    task = Task(Job(Kind.SEARCH, "", "", Position(request.file)), request)
    limit, files = Budget(seconds=timeout), SearchedFiles(recorder, task)
    with limit, progress_line("export") as show:
        files.perform(recorder, task, lambda answer: show(answer.news))
    session = files.session
    recorder.add(*map(session.result, files.names))
    proved = filter(session.is_proved, files.names)
    steps = {own.names: own for name in proved for own in session.derivations(name)}
    return {files.library.module(module): steps}, list(files.library.files)


def _replayed(recorder: Recorder, path: Path) -> tuple[_Proofs, list[Path]]:
    if path.suffix.lower() != ".proof":
        message = "give a .proof file, or name what to export with --module and --invariant"
        raise InputError(message, Position(str(path)))
    development = Development(path)
    replay = Replay(development)
    proofs: _Proofs = {}
    for statement in development.own:
        recorder.add(replay.check(statement.name))
        derivations = replay.outcome(statement.name, statement.position).derivations
        proofs.setdefault(statement.notation, {}).update({d.names: d for d in derivations})
    recorder.add(*development.warnings, *replay.warnings)
    recorder.require_results("nothing to export: no theorem is stated", [path])
    return proofs, development.files


def _score(proofs: _Proofs, files: Sequence[Path]) -> str:
    """Each module's passages are read back and audited, so a faulty score is never given out."""
    parts = []
    for notation, derivations in proofs.items():
        if not isinstance(notation, CafeNotation):
            raise InputError(f"{notation.theory.name} is no CafeOBJ module, so it has no score")
        score = Score()
        for file in files:
            score.load(file)
        text = score_text(notation, list(derivations.values()), score.catalogue.modules)
        findings = [*score.feed(text, Position("the score")), *audit(score)]
        results = [finding for finding in findings if isinstance(finding, Result)]
        errors = [
            f.message for f in findings if isinstance(f, Diagnostic) and f.severity == "error"
        ]
        errors += [f"{r.name}: {case.reason}" for r in results for case in r.open_cases]
        if errors or not results or any(r.verdict is not Verdict.PROVED for r in results):
            raise NoForm(errors[0] if errors else "`audit` does not accept the passages")
        parts.append(text)
    names = " ".join(", ".join(file.name for file in files).split())
    return "\n".join([f"-- Read this score after {names}. Every `red` gives true.\n", *parts])


def _require_writable(output: Path | None, force: bool, inputs: Sequence[Path]) -> None:
    if output is None:
        return
    place = Position(str(output))
    if output.is_dir():
        raise InputError("this is a folder; -o needs the name of a file", place)
    if os.path.realpath(output) in map(os.path.realpath, inputs):
        raise InputError("the score is made from this file, so -o cannot replace it", place)
    if os.path.lexists(output) and not force:
        raise InputError("this file exists; give --force to replace it", place)
