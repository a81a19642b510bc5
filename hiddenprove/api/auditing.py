"""The job of `audit`."""

from collections.abc import Sequence
from pathlib import Path

from hiddenprove.batch.jobs import Request
from hiddenprove.batch.recorder import Recorder

from .batching import Batch, Settings


def audit_score(recorder: Recorder, paths: Sequence[Path], fill: bool, settings: Settings) -> None:
    """The files are read in order, into one environment."""
    requests = [Request("audit", tuple(map(str, paths)), fill=fill)] if paths else []
    Batch(recorder, requests, settings).run()
    recorder.require_results("nothing to audit: no `red` concludes an invariant", paths)
