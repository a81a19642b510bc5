"""Results of earlier runs. An entry that is damaged, or cannot be read or written, is a miss."""

import hashlib
import os
import re
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from hiddenprove.logic.diagnostics import InputError

from .codec import digest, dump, load
from .files import write_atomically

FOLDER_VARIABLE = "HIDDENPROVE_CACHE"
KEPT_DAYS = 30
_DAY = 24 * 3600
_ENTRY = re.compile(r"[0-9a-f]{64}\.json")
_SOLVERS = re.compile(r"(egglog|lark|sympy|z3_solver|tree_sitter\w*)-.*\.dist-info")
_Value = TypeVar("_Value")


def cache_folder() -> Path:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("hiddenprove", appauthor=False)


def tool_digest() -> str:
    """The whole source, which holds the version and may change without it."""
    top, total = Path(__file__).parents[1], hashlib.sha256()
    for folder, folders, files in os.walk(top):
        folders[:] = sorted(name for name in folders if name != "__pycache__")
        for name in sorted(name for name in files if not name.startswith(".")):
            with suppress(OSError), open(os.path.join(folder, name), "rb") as file:
                total.update(name.encode() + file.read())
    return total.hexdigest()


def _solver_versions() -> list[str]:
    """By the names of their folders, since `importlib.metadata` is slow to import."""
    found: set[str] = set()
    for folder in sys.path:
        with suppress(OSError):
            found.update(filter(_SOLVERS.fullmatch, os.listdir(folder)))
    return sorted(found)


class Cache:
    """Each entry is a line with a checksum and a line of JSON. No `folder` means no cache."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._tool = digest(tool_digest(), _solver_versions()) if folder else ""
        self._swept = False

    def get(self, shape: type[_Value], key: str) -> _Value | None:
        if self._folder is None:
            return None
        path = self._path(self._folder, key)
        try:
            checksum, _, body = path.read_bytes().partition(b"\n")
            value = load(shape, body) if checksum.decode() == _checksum(path, body) else None
        except (OSError, ValueError, TypeError, LookupError, RecursionError):
            return None
        with suppress(OSError):
            os.utime(path)
        return value

    def put(self, key: str, value: object) -> None:
        if self._folder is None:
            return
        path, body = self._path(self._folder, key), dump(value) + "\n"
        with suppress(InputError, OSError):
            write_atomically(path, f"{_checksum(path, body.encode())}\n{body}", durable=False)
            if not self._swept:
                self._swept = True
                _sweep(self._folder)

    def _path(self, folder: Path, key: str) -> Path:
        return folder / f"{digest(self._tool, key)}.json"


def _checksum(path: Path, body: bytes) -> str:
    """It covers the name too, so that one entry cannot stand in for another."""
    return '"' + hashlib.sha256(path.name.encode() + body).hexdigest() + '"'


def _sweep(folder: Path) -> None:
    """At most once a day, delete the entries that have gone unused."""
    stamp, now = folder / ".swept", time.time()
    if stamp.exists() and now - stamp.stat().st_mtime < _DAY:
        return
    stamp.touch()
    for path in folder.iterdir():
        if _ENTRY.fullmatch(path.name) and now - path.stat().st_mtime > KEPT_DAYS * _DAY:
            path.unlink(missing_ok=True)
