"""Waits for a save. It polls, which works alike on every platform, editor and network drive."""

import time
from collections.abc import Sequence
from pathlib import Path

from .files import find_files
from .inputs import Inputs, state_of
from .recorder import Recorder

_POLL_SECONDS = 0.2


def proof_files(paths: Sequence[Path]) -> list[Path]:
    return find_files(Recorder(), paths, ".proof")


def wait_for_change(paths: Sequence[Path], files: Sequence[Path], inputs: Inputs) -> None:
    """Returns once `paths` hold other proof `files` or an input differs, and saving has ended."""
    checked = previous = (list(files), dict(inputs))
    while True:
        time.sleep(_POLL_SECONDS)
        current = (proof_files(paths), {path: state_of(path) for path in inputs})
        if current == previous != checked:
            return
        previous = current
