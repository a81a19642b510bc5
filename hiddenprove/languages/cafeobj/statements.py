"""Cutting CafeOBJ text into statements, which needs no knowledge of any module."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, NoReturn

from hiddenprove.languages.lexer import CLOSERS, OPENERS, Token
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import InputError, Position

from . import keywords
from .comments import CafeSource
from .syntax import STRING, TRAILING, WORD

_WORD = re.compile(WORD)
_STRING = re.compile(STRING)
_PERIOD = re.compile(rf"(?=[\".])(?<![^\s()\[\]{{}},;])(?:{STRING}|\.(?![^\s\]}}\[]))|(?<=\")\.")
_LINE_END = re.compile(r"[^\S\n]*(?:\n|\Z)")
_LINE_START = re.compile(rf"\n\s*({WORD})")
_SORT = r"[^\s()\[\]{},;]+"
_PLAIN_RANK = re.compile(rf"[^\n:\"]+:[^\n:(){{}}\"]*->[ \t]*{_SORT}(?=\s+\.\s)")
# CafeInMaude needs no period after an axiom's attributes.
_TO_ATTRIBUTES = re.compile(
    rf"(?:[^.{{}}\"]++|\.(?=\w))*+\{{\s*(?:{'|'.join(TRAILING)})\b"
    rf"(?:{STRING}|[^\"{{}}])*+\}}(?!\s*\.)(?=[^\S\n]*\n)"
)
_TO_PERIOD = {*keywords.AXIOMS, *keywords.EVALUATIONS, *keywords.SKIPPED_TO_PERIOD, "let"}
_TO_LINE_END = {
    *keywords.INPUTS, *keywords.SHOWS, *keywords.HARMLESS, *keywords.SKIPPED_LINES,
    "set", "provide",
}  # fmt: skip
_CITP_TO_PERIOD = {":red", ":exec", ":bred"}
_AFTER_RANK = keywords.ALL - keywords.ENDS | {"", ".", "{", "}", "eof"}
_MAX_BLOCKS = 20


class Unfinished(InputError):
    """The text ends inside a statement, so more text could complete it."""


class CafeStatement(NamedTuple):
    """`text` follows the keyword, without the closing period. Only a module has a `body`."""

    keyword: Token
    text: str
    body: tuple[CafeStatement, ...] = ()

    @property
    def position(self) -> Position:
        return self.keyword.position

    def tokens(self) -> list[Token]:
        source, start = self.keyword.source, self.keyword.end
        found = _WORD.finditer(source.text, start, start + len(self.text))
        return [Token(word[0], word.start(), word.end(), source) for word in found]

    def check_period(self, is_known: Callable[[Token], bool] = lambda token: False) -> None:
        """Fail if the statement seems to have run on into the next one."""
        source, start = self.keyword.source, self.keyword.end
        for found in _LINE_START.finditer(source.text, start, start + len(self.text)):
            word = Token(found[1], *found.span(1), source)
            if word.text in keywords.ALL and word.text not in keywords.SORTS and not is_known(word):
                self.lacks_period(found.start())

    def lacks_period(self, before: int, error: type[InputError] = InputError) -> NoReturn:
        source = self.keyword.source
        end = len(source.text[:before].rstrip())
        message = f"missing period: this `{self.keyword.text}` must end with ` .`"
        rest = source.original[end:].partition("\n")[0] if isinstance(source, CafeSource) else ""
        if source.text[end - 1] == ".":
            message += ", with a space before the period"
        elif rest.strip().startswith(("--", "**")):
            message += ", before the comment"
        raise error(message, source.position(end))


def statements(text: str, origin: Position, symbols: set[str]) -> Iterator[CafeStatement]:
    """The statements up to `eof`. Each is cut only when it is asked for."""
    scanner = _Scanner(CafeSource(text, origin, symbols))
    while (keyword := scanner.keyword()) and keyword.text not in keywords.ENDS:
        yield scanner.statement(keyword)


class _Scanner:
    def __init__(self, source: CafeSource) -> None:
        self._source = source
        self._text = source.text
        self._place = 0

    def _peek(self, ahead: int = 0) -> str:
        place, word = self._place, ""
        for _ in range(ahead + 1):
            found = _WORD.search(self._text, place)
            if found is None:
                return ""
            place, word = found.end(), found[0]
        return word

    def _next(self) -> Token | None:
        found = _WORD.search(self._text, self._place)
        if found is None:
            return None
        self._place = found.end()
        return Token(found[0], found.start(), self._place, self._source)

    def _take(self, keyword: Token) -> Token:
        token = self._next()
        if token is None:
            raise Unfinished(f"the text ends inside this `{keyword.text}`", keyword.position)
        return token

    def keyword(self) -> Token | None:
        """Passes over stray periods, and over strings, which are comments here."""
        while token := self._next():
            if token.text != "." and not (token.text[0] == '"' and _STRING.fullmatch(token.text)):
                return token
        return None

    def statement(self, keyword: Token) -> CafeStatement:
        word = keyword.text
        if word in keywords.AXIOMS and (ended := _TO_ATTRIBUTES.match(self._text, self._place)):
            self._place = ended.end()
            return self._so_far(keyword)
        if word in _TO_PERIOD or word in _CITP_TO_PERIOD:
            return self._to_period(keyword)
        if word in keywords.OPERATORS:
            self._operator(keyword)
        elif word in ("open", "select"):
            self._expression(keyword)
        elif word in keywords.MODULES:
            self._until(keyword, "{")
            header = self._so_far(keyword)
            return header._replace(body=tuple(self._block(keyword, 0)))
        elif word in keywords.VARIABLES:
            self._colon(keyword)
        elif word == "[":
            self._close(keyword)
        elif word == "*" and self._peek() == "[":
            self._close(self._take(keyword))
            if self._take(keyword).text != "*":
                keyword.fail("hidden sorts are declared between `*[` and `]*`")
        elif word in keywords.IMPORTS or word in ("view", "make"):
            self._until(keyword, "{" if word == "view" else "(")
            self._close(self._take(keyword))
        elif word in _TO_LINE_END or word[0] == ":":
            self._lines(keyword)
        elif word != "close":
            _refuse(keyword)
        return self._so_far(keyword)

    def _so_far(self, keyword: Token) -> CafeStatement:
        return CafeStatement(keyword, self._text[keyword.end : self._place])

    def _to_period(self, keyword: Token) -> CafeStatement:
        text, start = self._text, keyword.end
        for found in _PERIOD.finditer(text, start):
            if found[0] != ".":
                continue
            statement = CafeStatement(keyword, text[start : found.start()])
            bare = _STRING.sub("", statement.text) if '"' in statement.text else statement.text
            if bare.count("}") > bare.count("{"):
                break
            # Within parentheses a period may be an operator.
            if bare.count("(") <= bare.count(")") or _LINE_END.match(text, found.end()):
                self._place = found.end()
                return statement
        statement = CafeStatement(keyword, text[start:])
        depth = 0
        for token in statement.tokens():
            depth += (token.text == "{") - (token.text == "}")
            if depth < 0:
                statement._replace(text=text[start : token.start]).check_period()
                statement.lacks_period(token.start)
        statement.check_period()
        statement.lacks_period(len(text), Unfinished)

    def _close(self, opener: Token) -> None:
        """Move past the bracket that closes `opener`."""
        depth = 1
        while depth:
            token = self._next()
            if token is None:
                raise Unfinished(f"this `{opener.text}` is never closed", opener.position)
            depth += (token.text in OPENERS) - (token.text in CLOSERS)

    def _until(self, keyword: Token, opener: str) -> None:
        while self._peek() != opener:
            token = self._take(keyword)
            if token.text in OPENERS:
                self._close(token)
            elif token.text in (".", "}"):
                token.fail(f"expected `{opener}` in this `{keyword.text}`")

    def _block(self, keyword: Token, depth: int) -> Iterator[CafeStatement]:
        opener = self._take(keyword)
        if opener.text != "{" or depth > _MAX_BLOCKS:
            opener.fail(f"expected declarations in braces after `{keyword.text}`")
        while (inner := self.keyword()) and inner.text != "}":
            if inner.text in keywords.BLOCKS:
                yield from self._block(inner, depth + 1)
            elif inner.text in keywords.DECLARATIONS:
                yield self.statement(inner)
            elif inner.text in keywords.ALL:
                inner.fail(f"`{inner.text}` cannot stand in a module; is a `}}` missing before it?")
            else:
                _refuse(inner)
        if inner is None:
            raise Unfinished("this `{` is never closed", opener.position)

    def _colon(self, keyword: Token) -> None:
        """Move past names, a colon and a sort."""
        while ":" not in (token := self._take(keyword)).text:
            if token.text in (".", "}"):
                keyword.fail(f"expected `:` and a sort in this `{keyword.text}`")
        if token.text.endswith(":"):
            self._take(keyword)

    def _operator(self, keyword: Token) -> None:
        predicate = "d" in keyword.text
        if not predicate and (plain := _PLAIN_RANK.match(self._text, self._place)):
            self._place = plain.end()
            return
        while not is_colon(word := self._take(keyword).text, self._peek()):
            if word == "(":
                self._close(keyword._replace(text="("))
            elif self._at_line_end() and self._peek() in _AFTER_RANK:
                keyword.fail(f"expected `:` and a rank in this `{keyword.text}`")
        if predicate:
            while self._peek() not in _AFTER_RANK and not self._peek().startswith((":", '"')):
                self._next()
        else:
            while "->" not in word:
                if self._peek() in ("", ".", "{", "}", *keywords.OPERATORS, *keywords.AXIOMS):
                    keyword.fail(f"expected `->` and a result sort in this `{keyword.text}`")
                word = self._take(keyword).text
            if word.endswith("->"):
                self._take(keyword)
        if self._peek() == "{":
            self._close(self._take(keyword))

    def _expression(self, keyword: Token) -> None:
        """A module expression shows where it ends, so its period is optional."""
        operand = self._peek() not in ("", ".")
        while operand or (word := self._peek()) in ("(", "{", "+", "*"):
            if not operand and word == "*" and self._peek(1) != "{":
                return
            token = self._take(keyword)
            if token.text in OPENERS:
                self._close(token)
            operand = token.text == "+"

    def _at_line_end(self) -> bool:
        return bool(_LINE_END.match(self._text, self._place))

    def _lines(self, keyword: Token) -> None:
        """To the end of the line on which all brackets are closed."""
        going_on = ("{", "(", "by", "=", ":ctf", ":csp") if keyword.text[0] == ":" else ()
        word = keyword.text
        while not self._at_line_end() or self._peek() in going_on or word in going_on[2:]:
            token = self._take(keyword)
            word = token.text
            if word in OPENERS:
                self._close(token)


def is_colon(word: str, following: str) -> bool:
    """Whether this word of an operator declaration holds the colon that ends the name."""
    if ":" not in word or following.startswith(("_", ":")) or following in ("]", "}", ","):
        return False
    return "_" not in word.rpartition(":")[2]


def _refuse(word: Token) -> NoReturn:
    if word.text in keywords.UNSUPPORTED:
        word.fail(f"`{word.text}`: {keywords.UNSUPPORTED[word.text]} unsupported")
    if word.text in ("***", "---") or word.text.startswith(("#|", '"')):
        raise Unfinished("this comment is never closed", word.position)
    if word.text in CLOSERS:
        word.fail(f"this `{word.text}` closes nothing")
    word.fail(unknown("keyword", word.text, sorted(keywords.ALL)))
