"""The job of `prove`."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hiddenprove.batch.files import find_files, write_atomically
from hiddenprove.batch.recorder import Recorder
from hiddenprove.kernel.format import Derivation
from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.source import read_source
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Verdict
from hiddenprove.report.progress import progress_line
from hiddenprove.scripts.statements import Development
from hiddenprove.search.document import Document
from hiddenprove.search.named import invariant_session
from hiddenprove.search.session import Session

from .outcomes import outcome


@dataclass(frozen=True)
class ProvedInvariants:
    """`derivations` prove the invariants and their lemmas, each after those that it cites."""

    notation: Notation
    derivations: tuple[Derivation, ...]
    document: Document
    files: tuple[Path, ...]


def require_writable(output: Path | None, force: bool) -> None:
    """Asked before a search, so that its result is not lost, and again before writing."""
    if output is None:
        return
    place = Position(str(output))
    if output.is_dir():
        raise InputError("this is a folder; -o needs the name of a file", place)
    if output.suffix.lower() != ".proof":
        raise InputError("`check` reads only files whose name ends in .proof", place)
    if os.path.lexists(output) and not force:
        raise InputError("this file exists; give --force to replace it", place)


def prove_files(
    recorder: Recorder,
    paths: Sequence[Path],
    module: str | None,
    invariants: Sequence[str],
    using: Sequence[str],
    timeout: float | None,
    output: Path | None,
    force: bool,
) -> None:
    if module and invariants and paths:
        prove_invariants(recorder, paths, module, invariants, using, timeout, output, force)
    elif module or invariants or using:
        raise InputError("give files with both --module and --invariant, or .proof files alone")
    else:
        prove_theorems(recorder, paths, timeout, output, force)


def prove_theorems(
    recorder: Recorder,
    paths: Sequence[Path],
    timeout: float | None = None,
    output: Path | None = None,
    force: bool = False,
) -> None:
    """Decide the theorems that `.proof` files state."""
    budget = Budget(seconds=timeout)
    require_writable(output, force)
    for path in paths:
        if path.is_file() and path.suffix.lower() != ".proof":
            message = "give a .proof file, or name what to prove with --module and --invariant"
            raise InputError(message, Position(str(path)))
    files = find_files(recorder, paths, ".proof")
    if output is not None and len(files) > 1:
        raise InputError("-o writes the proofs of one file, and several are given")
    for path in files:
        with recorder.guard(Position(str(path))):
            development = Development(path)
            recorder.add(*development.warnings)
            loaded = [file for file in development.files if file.resolve() != path.resolve()]
            _require_unloaded(output, loaded)
            document = Document.parse(read_source(path, None), path)
            session = Session(development.statements, document)
            names = [statement.name for statement in development.own]
            _decide(recorder, session, names, budget)
            _write(recorder, session.document, output, force)
    recorder.require_results("nothing to prove: no theorem is stated", paths)


def prove_invariants(
    recorder: Recorder,
    paths: Sequence[Path],
    module: str,
    invariants: Sequence[str],
    using: Sequence[str] = (),
    timeout: float | None = None,
    output: Path | None = None,
    force: bool = False,
) -> ProvedInvariants:
    """Decide Boolean operators of `module`, for all their arguments."""
    budget, library = Budget(seconds=timeout), Library()
    require_writable(output, force)
    try:
        for path in paths:
            library.load(path)
        session = invariant_session(library, paths, module, invariants, using)
    finally:
        recorder.add(*library.warnings)
    _decide(recorder, session, list(dict.fromkeys(invariants)), budget)
    dropped = [name for name in using if name not in invariants and not session.is_proved(name)]
    for name in dropped:
        if name in session.doubts:
            message = f"{name} is left out: {session.doubts[name]}"
            recorder.add(Diagnostic("warning", message, session.statement(name).position))
    document = session.document.without(dropped)
    _write(recorder, document, output, force)
    steps = {d.names: d for n in invariants if session.is_proved(n) for d in session.derivations(n)}
    return ProvedInvariants(
        library.module(module), tuple(steps.values()), document, tuple(library.files)
    )


def _require_unloaded(output: Path | None, loaded: Sequence[Path]) -> None:
    if output is not None and output.resolve() in [file.resolve() for file in loaded]:
        raise InputError(
            "the proofs load this file, so -o cannot replace it", Position(str(output))
        )


def _decide(recorder: Recorder, session: Session, names: Sequence[str], budget: Budget) -> None:
    for name in names:
        statement = session.statement(name)
        result = outcome(statement, Verdict.OPEN, "an error stopped the search")
        with recorder.guard(statement.position), progress_line(name) as progress:
            result = session.decide(name, progress, budget)
        recorder.add(*session.warnings, result)


def _write(recorder: Recorder, document: Document, output: Path | None, force: bool) -> None:
    if output is None:
        return
    if not any(result.verdict is Verdict.PROVED for result in recorder.report.results):
        message = "nothing is proved, so this file is not written"
        recorder.add(Diagnostic("note", message, Position(str(output))))
        return
    require_writable(output, force)
    write_atomically(output, document.text(output.parent))
