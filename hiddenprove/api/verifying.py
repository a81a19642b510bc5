"""The job of `verify`. It imports no engine: the parsers and the kernel are all it trusts."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from hiddenprove.batch.certificates import SUFFIX, load_certificate
from hiddenprove.batch.files import find_files
from hiddenprove.batch.recorder import Recorder
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.format import decode, replay
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.logic.theory import Claim
from hiddenprove.prover.results import Result, Verdict
from hiddenprove.prover.statements import Development, Statement

from .outcomes import outcome


def verify_certificates(recorder: Recorder, paths: Sequence[Path]) -> None:
    load_source = lru_cache(maxsize=8)(Development)
    for path in find_files(recorder, paths, SUFFIX):
        place = Position(str(path))
        with recorder.guard(place):
            saved = load_certificate(path)
            if not saved.source.is_file():
                raise InputError(f"its source file {saved.source} is missing", place)
            development = load_source(saved.source)
            recorder.add(*development.warnings)
            if saved.theorem not in development.statements:
                raise InputError(f"{saved.source} states no theorem {saved.theorem}", place)
            recorder.add(_judge(development.statements[saved.theorem], saved.proof, path))
    recorder.require_results("nothing to verify", paths)


def _judge(statement: Statement, proof: object, path: Path) -> Result:
    theory = statement.notation.theory
    try:
        theorem = replay(theory, decode(theory, proof)).get(statement.name)
        if theorem is None or theorem.claim != Claim.closed(statement.formula):
            raise Rejected(f"it proves something other than {statement.name} as now stated")
    except Rejected as error:
        return outcome(statement, Verdict.OPEN, f"{path} is rejected: {error}")
    assumes = tuple(sorted(theorem.assumes))
    if theorem.proved:
        return outcome(statement, Verdict.PROVED, assumes=assumes)
    return outcome(statement, Verdict.OPEN, "it rests on an admitted lemma", assumes)
