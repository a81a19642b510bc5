"""Reading source files as people save them."""

import codecs
import re
import stat
from pathlib import Path

from hiddenprove.logic.diagnostics import InputError, Position

MAX_FILE_BYTES = 64 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = re.compile("[\v\f\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_source(path: Path, at: Position | None = None) -> str:
    """The text of a file, with plain spaces and line ends. `at` is the place that asked for it."""
    place = at or Position(str(path))
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"cannot read {path}: it is not a file", place)
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot read {path}: {cause.lower()}", place) from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB", place)
    text = plain_text(_decode(data))
    if _CONTROL.search(text):
        raise InputError(f"{path} is a binary file, not text", place)
    if not text.strip():
        raise InputError(f"{path} is empty", place)
    return text


def plain_text(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return _INVISIBLE.sub("", _SPACES.sub(" ", text))


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # UTF-16 without a mark: mostly ASCII, so every other byte is zero.
    for high_bytes, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        if high_bytes.count(0) * 2 > len(high_bytes):
            return data.decode(encoding, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Line by line, so that one pasted comment does not spoil the symbols on other lines.
        return "".join(map(_decode_line, data.splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError as error:
        if not line[: error.start].isascii() and re.search(rb"--|\*", line[: error.start]):
            return line.decode(errors="replace")
    for encoding in ("euc-jp", "cp932"):
        try:
            text = line.decode(encoding)
        except UnicodeDecodeError:
            continue
        # Latin-1 can pass for Japanese by accident, but seldom yields kana or a symbol.
        if re.search("[\u2190-\u22ff\u3000-\u30ff]", text):
            return text
    return line.decode("cp1252", "replace")
