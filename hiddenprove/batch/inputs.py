"""The files that a piece of work read or looked for, and whether they have changed since."""

import hashlib
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from hiddenprove.languages.source import MAX_FILE_BYTES, buffered, observing_files

# For each path as the readers spelled it: the hash of its bytes, or one of the two words below.
Inputs = Mapping[str, str]
MISSING = "missing"
UNREADABLE = "unreadable"

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


def state_of(path: str) -> str:
    if (unsaved := buffered(Path(path))) is not None:
        return hashlib.sha256(unsaved).hexdigest()
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return MISSING
    if not stat.S_ISREG(status.st_mode) or status.st_size > MAX_FILE_BYTES:
        return UNREADABLE
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return UNREADABLE


def unchanged(inputs: Inputs) -> bool:
    return all(state_of(path) == state for path, state in inputs.items())


@contextmanager
def recording() -> Iterator[dict[str, str]]:
    """Fills a dictionary with the state of each file when a reader first asks for it.

    The package's own files are left out, since the cache's key covers them.
    """
    inputs: dict[str, str] = {}

    def note(path: Path) -> None:
        name = str(path)
        if name not in inputs and not name.startswith(_PACKAGE):
            inputs[name] = state_of(name)

    with observing_files(note):
        yield inputs
