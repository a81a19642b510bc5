"""Users' text on a terminal: it can neither move the cursor nor pass for a line of the report."""

import re
import unicodedata

# Control characters, line separators, bidirectional overrides and lone surrogates.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def escape(text: str) -> str:
    """`text` as one line."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text.replace("\t", "    "))


def hang(prefix: str, text: str) -> list[str]:
    """`prefix` and then `text`, whose further lines start under its first."""
    first, *rest = map(escape, text.split("\n"))
    return [prefix + first, *(" " * len(prefix) + line for line in rest)]


def width(text: str) -> int:
    """The columns that escaped text takes."""
    if text.isascii():
        return len(text)
    spacing = (character for character in text if not unicodedata.combining(character))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)


def pad(text: str, columns: int) -> str:
    return text + " " * (columns - width(text))
