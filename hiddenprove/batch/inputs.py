"""The files that a piece of work read or looked for, and whether they have changed since."""

import hashlib
import os
import stat
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import FrameType
from typing import Any

from hiddenprove.languages.source import MAX_FILE_BYTES

# For each path as the readers spelled it: the hash of its bytes, or one of the two words below.
Inputs = Mapping[str, str]
MISSING = "missing"
UNREADABLE = "unreadable"

_PATH_MODULES = ("pathlib", "genericpath", "posixpath", "ntpath")
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_stat = os.stat
_one_recording = threading.RLock()


def state_of(path: str) -> str:
    try:
        status = _stat(path)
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
    """Fills a dictionary with each path that this package asks about inside the block.

    `read_source` and every search for a file go through `os.stat`, so listening there needs no
    list of the ways in which each language names its files.
    """
    inputs: dict[str, str] = {}
    thread = threading.get_ident()

    def listening(path: Any, *arguments: Any, **options: Any) -> os.stat_result:
        if threading.get_ident() == thread and _is_ours(sys._getframe(1)):
            name = os.fspath(path)
            if name not in inputs and not name.startswith(_PACKAGE):
                inputs[name] = state_of(name)
        return before(path, *arguments, **options)

    with _one_recording:
        before, os.stat = os.stat, listening
        try:
            yield inputs
        finally:
            os.stat = before


def _is_ours(frame: FrameType | None) -> bool:
    """`resolve` is left out: it only gives a second name to a file that is read anyway."""
    while frame and frame.f_code.co_name != "resolve":
        package = frame.f_globals.get("__package__") or frame.f_globals.get("__name__", "")
        nested = frame.f_globals is globals()  # an inner recording passes the call on
        if not (nested or package.startswith(_PATH_MODULES)):
            return frame.f_code.co_filename.startswith(_PACKAGE)
        frame = frame.f_back
    return False
