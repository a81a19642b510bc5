"""The job of `check`."""

from collections.abc import Sequence
from pathlib import Path

from hiddenprove.batch.certificates import save_certificate
from hiddenprove.batch.files import find_files
from hiddenprove.batch.recorder import Recorder
from hiddenprove.logic.diagnostics import Position
from hiddenprove.prover.replay import Replay
from hiddenprove.prover.results import Verdict
from hiddenprove.prover.statements import Development, FiniteCheck

from .outcomes import outcome


def check_proofs(recorder: Recorder, paths: Sequence[Path], certificates: Path | None) -> None:
    for path in find_files(recorder, paths, ".proof"):
        with recorder.guard(Position(str(path))):
            _check_file(recorder, path, certificates)
    recorder.require_results("nothing to check: no theorem is stated", paths)


def _check_file(recorder: Recorder, path: Path, certificates: Path | None) -> None:
    development = Development(path)
    recorder.add(*development.warnings)
    replay = Replay(development)
    for statement in development.entries:
        if isinstance(statement, FiniteCheck):
            from .finite_checks import run_finite_check

            recorder.add(run_finite_check(recorder, statement))
            continue
        result = outcome(statement, Verdict.OPEN, "an error stopped the proof")
        with recorder.guard(statement.position):
            result = replay.check(statement.name)
        recorder.add(*replay.warnings, result)
        if certificates is not None and result.certificate is not None:
            with recorder.guard(statement.position):
                save_certificate(certificates, path, statement.name, result.certificate)
