"""Results that a job makes itself, without the prover."""

from hiddenprove.logic.results import Result, Verdict
from hiddenprove.scripts.statements import Statement


def outcome(
    statement: Statement, verdict: Verdict, message: str = "", assumes: tuple[str, ...] = ()
) -> Result:
    place = statement.position
    return Result(statement.name, place.file, place.line, verdict, statement.text, message, assumes)
