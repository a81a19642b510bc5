"""Reading source files as people save them.

Readers reach the disk only through `read_source` and `file_exists`. The cache learns from these
what a result depends on, so a file that was looked for in another way could leave it stale.
"""

import os
import re
import stat
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from pathlib import Path
from types import MappingProxyType

from hiddenprove.logic.diagnostics import InputError, Position

from .decoding import Guesses, decode, plain_ends
from .typography import plain_characters

MAX_FILE_BYTES = 64 * 2**20
MAX_LOAD_DEPTH = 100
MAX_DIGITS = 4_000  # Python reads no integer above 4,300 digits
_MAX_ESCAPED_QUOTES = 500  # in a string that never ends, a lexer starts again at each one

_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
# By extension: the module whose `code_only` blanks all but the code of a text.
_COMMENTS = {
    ".cafe": "cafeobj.comments",
    ".mod": "cafeobj.comments",
    "": "cafeobj.comments",
    ".tla": "tla.trees",
    ".cfg": "tla.config",
    ".smv": "smv.expressions",
    ".hq": "smv.expressions",
}
_observers: ContextVar[tuple[Callable[[Path], None], ...]] = ContextVar("observers", default=())
_buffers: ContextVar[Mapping[str, str]] = ContextVar("buffers", default=MappingProxyType({}))


@contextmanager
def using_buffers(texts: Mapping[str, str]) -> Iterator[None]:
    """Inside the block, the files at these paths have these texts, whatever the disk holds."""
    token = _buffers.set({os.path.realpath(path): text for path, text in texts.items()})
    try:
        yield
    finally:
        _buffers.reset(token)


def buffered(path: Path) -> bytes | None:
    texts = _buffers.get()
    text = texts.get(os.path.realpath(path)) if texts and "\0" not in str(path) else None
    return None if text is None else text.encode(errors="replace")


@contextmanager
def observing_files(observer: Callable[[Path], None]) -> Iterator[None]:
    """Inside the block, `observer` hears of each file just before it is read or looked for."""
    token = _observers.set((*_observers.get(), observer))
    try:
        yield
    finally:
        _observers.reset(token)


def _announce(path: Path) -> None:
    for observer in _observers.get():
        observer(path)


def file_exists(path: Path) -> bool:
    _announce(path)
    return os.path.isfile(path) or buffered(path) is not None


def read_source(path: Path, at: Position | None = None) -> str:
    """The text of a file, in plain characters. `at` is the place that asked for it."""
    place = at or Position(str(path))
    return as_text(read_bytes(path, place), path, place)


def as_text(data: bytes, path: Path, place: Position) -> str:
    decoded, guesses = decode(data)
    if _CONTROL.search(decoded):
        raise InputError(f"{path} is a binary file, not text", place)
    _refuse_many_escaped_quotes(decoded, path)
    text = plain_text(decoded)
    # An empty configuration is the usual way to check only a module's assumptions.
    if not text.strip() and path.suffix.lower() != ".cfg":
        raise InputError(f"{path} is empty", place)
    if guesses:
        _refuse_guessed_code(text, guesses, path)
    return text


def read_bytes(path: Path, place: Position) -> bytes:
    _announce(path)
    if (unsaved := buffered(path)) is not None:
        return unsaved
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"cannot read {path}: it is not a file", place)
        if status.st_size > MAX_FILE_BYTES:
            raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB", place)
        return path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot read {path}: {cause.lower()}", place) from None


def plain_text(text: str) -> str:
    return plain_characters(plain_ends(text).rstrip("\x1a"))


def with_extension(stem: Path, extension: str) -> Path:
    """The file that `stem` implies, whose extension may be in capitals. It need not exist."""
    spellings = (extension, extension.upper(), extension.title())
    paths = [Path(f"{stem}{spelling}") for spelling in spellings]
    return next(filter(file_exists, paths), paths[0])


def require_load_depth(open_files: int, at: Position | None) -> None:
    if open_files >= MAX_LOAD_DEPTH:
        raise InputError(f"files are nested deeper than the limit of {MAX_LOAD_DEPTH}", at)


def _refuse_many_escaped_quotes(text: str, path: Path) -> None:
    if text.count('\\"') <= _MAX_ESCAPED_QUOTES:
        return
    for number, line in enumerate(plain_ends(text).split("\n"), 1):
        if line.count('\\"') > _MAX_ESCAPED_QUOTES:
            message = f"this line has more than the limit of {_MAX_ESCAPED_QUOTES} escaped quotes"
            raise InputError(message, Position(str(path), number))


def _refuse_guessed_code(text: str, guesses: Guesses, path: Path) -> None:
    """A wrong guess at an encoding does no harm in a comment. In a name or string it might."""
    home = import_module(f"{__package__}.{_COMMENTS.get(path.suffix.lower(), 'lexer')}")
    for number, line in enumerate(home.code_only(text, str(path)).split("\n"), 1):
        for column, character in enumerate(line if number in guesses else "", 1):
            if character in guesses[number]:
                raise InputError(
                    f"the encoding of this character is unknown (it may be `{character}`); "
                    "save the file as UTF-8",
                    Position(str(path), number, column),
                )
