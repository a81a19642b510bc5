"""The job of `check`."""

from collections.abc import Sequence
from pathlib import Path

from hiddenprove.batch.files import find_files
from hiddenprove.batch.jobs import Request
from hiddenprove.batch.recorder import Recorder

from .batching import Batch, Settings


def check_proofs(
    recorder: Recorder,
    paths: Sequence[Path],
    settings: Settings,
    inputs: dict[str, str] | None = None,
) -> None:
    """`inputs`, if given, is filled with all the files on which the results depend."""
    requests = [Request("check", (str(file),)) for file in find_files(recorder, paths, ".proof")]
    batch = Batch(recorder, requests, settings, inputs)
    batch.run()
    if recorder.report.exit_code != 2:
        for pattern in batch.schedule.unmatched:
            recorder.error(f"no theorem or finite check has a name like `{pattern}`")
    recorder.require_results("nothing to check: no theorem is stated", paths)
