"""From bytes to text, where a file may not say how it is encoded."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SYMBOL_IN_UTF8 = re.compile(rb"\xe2[\x80-\xaa][\x80-\xbf]")
_UNDECODED = re.compile("[\udc80-\udcff]")
# Latin-1 can pass for Japanese by accident, but seldom yields kana or a symbol.
_JAPANESE = re.compile("[\u2190-\u22ff\u3000-\u30ff]")
_UNMISTAKABLE = re.compile("[¬·\u2190-\u22ff]")

# For a line, counted from 1: the characters on it that are only a guess.
Guesses = dict[int, set[str]]


def decode(data: bytes) -> tuple[str, Guesses]:
    """The text has plain line ends."""
    if encoding := _wide_encoding(data):
        text = plain_ends(data.decode(encoding, "replace"))
        damaged = enumerate(text.split("\n"), 1) if "\ufffd" in text else ()
        return text, {number: {"\ufffd"} for number, line in damaged if "\ufffd" in line}
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    try:
        return plain_ends(data.decode()), {}
    except UnicodeDecodeError:
        pass
    # Line by line, so that a stray byte neither takes a line end nor spoils another line.
    lines: list[str] = []
    guesses: Guesses = {}
    for raw in data.splitlines():
        line = _decode_line(raw)
        guessed = {c for c in set(line) if c.encode() not in raw and not _UNMISTAKABLE.match(c)}
        for piece in plain_ends(line).split("\n"):
            lines.append(piece)
            if guessed:
                guesses[len(lines)] = guessed
    return "\n".join(lines) + "\n", guesses


def plain_ends(text: str) -> str:
    return re.sub("\r\n?|[\u2028\u2029]", "\n", text)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: an ASCII character has a zero byte, and always on the same side.
    start = data[:4096]
    odd, even = start[1::2].count(0), start[::2].count(0)
    if max(odd, even) > 1 + len(start) // 10 + 4 * min(odd, even):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_line(line: bytes) -> str:
    text = line.decode(errors="surrogateescape")
    if _UNDECODED.search(text) and not _SYMBOL_IN_UTF8.search(line):
        for encoding in ("euc-jp", "cp932"):
            try:
                japanese = line.decode(encoding).replace("\uffe2", "¬")
            except UnicodeDecodeError:
                continue
            if _JAPANESE.search(japanese):
                return japanese
    return _UNDECODED.sub(_western, text)


def _western(byte: re.Match[str]) -> str:
    return byte[0].encode(errors="surrogateescape").decode("cp1252", "replace")
