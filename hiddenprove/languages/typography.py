"""What word processors and papers make of plain characters. Strings are left as they are."""

import re
from collections.abc import Mapping

# The usual spelling of each arrow, and the others. One character stands for one, so columns stay.
ARROWS = {
    other: usual
    for usual, others in {"→": "⟶➔➝", "←": "⟵", "↔": "⟷", "⇒": "⟹", "⇔": "⟺", "↦": "⟼"}.items()
    for other in others
}
_SPACES = "\v\f\x85\xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_INVISIBLE = "\xad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
_LAYOUT = str.maketrans({**dict.fromkeys(_SPACES, " "), **dict.fromkeys(_INVISIBLE, "")})
_MARKS = str.maketrans(
    {
        **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-"),
        **dict.fromkeys("‘’′", "'"),
        **{"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "⩽": "≤", "⩾": "≥"},
    }
)
_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_STRING_OR_RUN = re.compile(rf'{_STRING}|[^"]+')
_PIECE = re.compile(rf'{_STRING}|[“”„](?P<quoted>[^"“”„\n]*+)[“”"]|[^"“”„]+')
_NAMES_FILE = re.compile(r"\s*(?:load|input|in)\s")
# Where no minus sign can stand, a long dash is what became of the `--` of a comment.
_COMMENT_DASH = re.compile(r"(?:^ *|(?<=\s\. ))\u2014(?=\s|$)")


def plain_characters(text: str) -> str:
    """Plain spaces, dashes, quotes and letters. The names of files keep their dashes."""
    if text.isascii() and "\f" not in text and "\v" not in text:
        return text
    return "\n".join(map(_plain_line, text.split("\n")))


def _plain_line(line: str) -> str:
    names_file = _NAMES_FILE.match(line)

    def plain(piece: re.Match[str]) -> str:
        if piece["quoted"] is not None:
            return f'"{piece["quoted"]}"'
        if piece[0][0] == '"':
            return piece[0]
        text = piece[0].translate(_LAYOUT)
        if names_file:
            return text
        if piece.start() == 0:
            text = _COMMENT_DASH.sub(lambda dash: dash[0][:-1] + "--", text)
        return text.translate(_MARKS)

    return _PIECE.sub(plain, line.lstrip("\f"))  # a page break takes no column


def respelled(text: str, spellings: Mapping[str, str]) -> str:
    """`text` with other spellings for some characters."""
    if text.isascii():
        return text
    table = str.maketrans(dict(spellings))
    return _STRING_OR_RUN.sub(lambda p: p[0] if p[0][0] == '"' else p[0].translate(table), text)
