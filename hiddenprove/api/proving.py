"""The job of `prove`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hiddenprove.batch.files import find_files, write_atomically
from hiddenprove.batch.jobs import Request
from hiddenprove.batch.recorder import Recorder
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Verdict

from .batching import Batch, Settings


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


def prove_files(recorder: Recorder, asked: Request, force: bool, settings: Settings) -> None:
    """Decide the theorems of `.proof` files, or what `asked` names in a module."""
    output = Path(asked.output) if asked.output else None
    require_writable(output, force)
    requests = _requests(recorder, asked)
    if output is not None and len(requests) > 1:
        raise InputError("-o writes the proofs of one file, and several are given")
    # One search gains nothing from a process of its own.
    batch = Batch(recorder, requests, settings if requests[1:] else replace(settings, jobs=None))
    batch.run()
    recorder.require_results("nothing to prove: no theorem is stated", [*map(Path, asked.files)])
    if output is not None and recorder.report.results:
        _write(recorder, batch.schedule.texts(), output, force)


def _requests(recorder: Recorder, asked: Request) -> list[Request]:
    paths = list(map(Path, asked.files))
    if any(path.suffix.lower() == ".tla" for path in paths):
        if len(paths) > 1 or asked.module:
            raise InputError("a .tla file is given alone, and without --module")
        return [asked]
    if asked.spec or asked.config or asked.properties or asked.variant:
        raise InputError("--spec, --config, --property and --variant need a .tla file")
    if asked.module and asked.invariants and paths:
        return [asked]
    if asked.module or asked.invariants or asked.using:
        raise InputError("give files with both --module and --invariant, or .proof files alone")
    for path in paths:
        if path.is_file() and path.suffix.lower() != ".proof":
            message = "give a .proof file, or name what to prove with --module and --invariant"
            raise InputError(message, Position(str(path)))
    return [replace(asked, files=(str(file),)) for file in find_files(recorder, paths, ".proof")]


def _write(recorder: Recorder, texts: Sequence[str], output: Path, force: bool) -> None:
    results = recorder.report.results
    if texts and any(result.verdict is Verdict.PROVED for result in results):
        require_writable(output, force)
        write_atomically(output, texts[0])
    else:
        message = "nothing is proved, so this file is not written"
        recorder.add(Diagnostic("note", message, Position(str(output))))
