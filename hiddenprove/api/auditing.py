"""The job of `audit`."""

from collections.abc import Sequence
from pathlib import Path

from hiddenprove.batch.recorder import Recorder
from hiddenprove.scores.audit.score import Score
from hiddenprove.scores.audit.verdicts import audit


def audit_score(recorder: Recorder, paths: Sequence[Path], fill: bool = False) -> None:
    """The files are read in order, into one environment."""
    score = Score()
    try:
        for path in paths:
            recorder.add(*score.read(path))
    finally:
        recorder.add(*score.catalogue.warnings)
    for finding in audit(score, fill):
        recorder.add(finding)
    recorder.require_results("nothing to audit: no `red` concludes an invariant", paths)
