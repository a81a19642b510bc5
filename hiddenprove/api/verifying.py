"""The job of `verify`. No proof is searched for, but the axioms are inspected as in `check`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from hiddenprove.admission import inspect
from hiddenprove.batch.certificates import SUFFIX, load_certificate
from hiddenprove.batch.files import find_files
from hiddenprove.batch.recorder import Recorder
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.format import decode, replay
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.logic.theory import Claim
from hiddenprove.scripts.caveats import judged
from hiddenprove.scripts.statements import Development, Statement
from hiddenprove.scripts.workspace import Workspace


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
    theory, place = statement.notation.theory, statement.position
    result = Result(statement.name, place.file, place.line, Verdict.OPEN, statement.text)
    try:
        derivations = decode(theory, proof)
        theorem = replay(theory, derivations).get(statement.name)
        if theorem is None or theorem.claim != Claim.closed(statement.formula):
            raise Rejected(f"it proves something other than {statement.name} as now stated")
    except Rejected as error:
        return replace(result, message=f"{path} is rejected: {error}")
    message = "" if theorem.proved else "it rests on an admitted lemma"
    result = replace(result, message=message, assumes=tuple(sorted(theorem.assumes)))
    space = Workspace(statement.notation)
    return judged(result, space, inspect(space.notation), theorem, derivations)
