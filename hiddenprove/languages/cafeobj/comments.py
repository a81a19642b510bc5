"""The comments of CafeOBJ and of CafeInMaude."""

import re

from hiddenprove.languages.lexer import Source
from hiddenprove.languages.typography import ARROWS, respelled
from hiddenprove.logic.diagnostics import Position

from . import keywords
from .syntax import STRING

_START = re.compile(
    rf"(?=[-*\"#])(?<![^\s()\[\]{{}},;.])(?:{STRING}|(?P<block>(?:---|\*\*\*)\(|#\|)|(?:--|\*\*)(?!_).*)"
)
_DECLARATION = re.compile(r"(?<!\S)b?(?:op|pred)s?\s[^\n:]*:")
_SYMBOL = re.compile(r"_ ?((?:--|\*\*)[^\s_]*) ?_")
_WITHOUT_TERMS = keywords.ALL - keywords.AXIOMS - keywords.EVALUATIONS.keys() - {"let"}
_PARENTHESIS = re.compile(r"[()]")
_VISIBLE = re.compile(r"[^\n]")
_PROSE = re.compile(rf"^[ \t]*{STRING}|^eof\s[\s\S]*", re.M)
_SPELLINGS = {"→": "->", "⇒": "=>", "≤": "<=", "≥": ">=", "≠": "=/=", "≔": ":="}
_SPELLINGS |= {other: _SPELLINGS[usual] for other, usual in ARROWS.items() if usual in _SPELLINGS}


class CafeSource(Source):
    """`text` has its comments blanked. One that never ends is left for the scanner to report."""

    def __init__(self, original: str, origin: Position, symbols: set[str]) -> None:
        """`symbols` gains the words of operators that look like comments or pasted symbols."""
        if not original.isascii():
            for line in _DECLARATION.findall(_blanked(original, symbols)):
                symbols.update(_SPELLINGS.keys() & line)
            pasted = {symbol: text for symbol, text in _SPELLINGS.items() if symbol not in symbols}
            original = respelled(original, pasted)
        if _SYMBOL.search(original):
            for line in _DECLARATION.findall(original):
                symbols.update(_SYMBOL.findall(line))
        super().__init__(_blanked(original, symbols), origin)
        self.original = original


def code_only(text: str, file: str) -> str:
    """Without comments, strings that stand for comments, and whatever follows `eof`."""
    code = CafeSource(text, Position(file), set()).text
    return _PROSE.sub(lambda prose: _VISIBLE.sub(" ", prose[0]), code)


def _blanked(text: str, symbols: set[str]) -> str:
    pieces, done = [], 0
    while found := _START.search(text, done):
        start, end = found.span()
        if symbols and (word := found[0].split()[0]) in symbols and _is_in_term(text, start):
            end = start + len(word)
            pieces.append(text[done:end])
        elif found["block"]:
            end = _block_end(text, end, found["block"])
            if not end:
                break
            pieces += [text[done:start], _VISIBLE.sub(" ", text[start:end])]
        else:
            pieces += [text[done:start], found[0] if text[start] == '"' else " " * (end - start)]
        done = end
    return "".join([*pieces, text[done:]])


def _is_in_term(text: str, place: int) -> bool:
    """Whether what precedes on the line is an unfinished term, or an operator's first place."""
    words = text[text.rfind("\n", 0, place) + 1 : place].split()
    if not words or words[-1] in (".", "{", "}"):
        return False
    return words[-1].endswith("_") or words[0] not in _WITHOUT_TERMS


def _block_end(text: str, start: int, opener: str) -> int:
    """0 if the comment is never closed."""
    if opener == "#|":
        closer = text.find("|#", start)
        return closer + 2 if closer >= 0 else 0
    depth = 1
    for found in _PARENTHESIS.finditer(text, start):
        depth += 1 if found[0] == "(" else -1
        if not depth:
            return found.end()
    return 0
