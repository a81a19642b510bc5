"""TLC's configuration files."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

from hiddenprove.languages.lexer import Source
from hiddenprove.languages.source import MAX_DIGITS, read_source
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import InputError, Position

from .syntax import Builtin, Expr, Literal, ModelValue
from .traversal import children
from .trees import comment_end, unescape

_TOKEN = re.compile(r'\s+|\\\*[^\n]*|\(\*|"(?:[^"\\\n]|\\.)*"|<-|-?\d+\b|\w+(?:!\w+)*|.')
_SINGLE = {
    "SPECIFICATION": "specification", "INIT": "init", "NEXT": "next", "SYMMETRY": "symmetry",
    "VIEW": "view", "ALIAS": "alias", "POSTCONDITION": "postcondition",
}  # fmt: skip
_LISTS = {
    "INVARIANT": "invariants", "INVARIANTS": "invariants", "PROPERTY": "properties",
    "PROPERTIES": "properties", "CONSTRAINT": "constraints", "CONSTRAINTS": "constraints",
    "ACTION_CONSTRAINT": "action_constraints", "ACTION_CONSTRAINTS": "action_constraints",
}  # fmt: skip
_MAX_NESTING = 100
_KEYWORDS = {*_SINGLE, *_LISTS, "CONSTANT", "CONSTANTS", "CHECK_DEADLOCK"}


@dataclass(frozen=True)
class Word:
    text: str
    at: Position


@dataclass(frozen=True)
class Override:
    """`name = value`, or `name <- definition`; with `[module]`, for that module's `name`."""

    name: Word
    value: Expr | Word
    module: str | None = None

    @property
    def text(self) -> str:
        scope = f"[{self.module}] " if self.module else ""
        if isinstance(self.value, Word):
            return f"{self.name.text} <- {scope}{self.value.text}"
        return f"{self.name.text} = {scope}{_written(self.value)}"


def _written(value: Expr) -> str:
    match value:
        case Literal(bool(truth)):
            return str(truth).upper()
        case Literal(plain):
            return json.dumps(plain, ensure_ascii=False)
        case ModelValue(name):
            return name
    return f"{{{', '.join(map(_written, children(value)))}}}"


@dataclass
class Config:
    at: Position
    specification: Word | None = None
    init: Word | None = None
    next: Word | None = None
    symmetry: Word | None = None
    view: Word | None = None
    alias: Word | None = None
    postcondition: Word | None = None
    invariants: list[Word] = field(default_factory=list)
    properties: list[Word] = field(default_factory=list)
    constraints: list[Word] = field(default_factory=list)
    action_constraints: list[Word] = field(default_factory=list)
    overrides: list[Override] = field(default_factory=list)
    check_deadlock: bool = True
    words: list[str] = field(default_factory=list)  # its strings and model values, in order


def read_config(path: Path, at: Position | None = None) -> Config:
    return _Reader(read_source(path, at), str(path)).read()


def code_only(text: str, file: str) -> str:
    pieces, done = [], 0
    while token := _TOKEN.match(text, done):
        start, done = done, comment_end(text, done, file) if token[0] == "(*" else token.end()
        is_comment = token[0].startswith(("(*", "\\*"))
        pieces.append(re.sub(r"[^\n]", " ", text[start:done]) if is_comment else token[0])
    return "".join(pieces)


class _Reader:
    def __init__(self, text: str, file: str) -> None:
        self.config = Config(Position(file))
        self.tokens: list[Word] = []
        source = Source(code_only(text, file), Position(file))
        for token in _TOKEN.finditer(source.text):
            if not token[0].isspace():
                word = "<-" if token[0] in ("←", "⟵") else token[0]
                self.tokens.append(Word(word, source.position(token.start())))
        self.tokens.append(Word("", self.tokens[-1].at if self.tokens else self.config.at))
        self.tokens.reverse()
        self._written: dict[tuple[str, str | None], list[str]] = {}  # of each override

    def read(self) -> Config:
        config = self.config
        while (keyword := self.tokens.pop()).text:
            if keyword.text in _SINGLE:
                if getattr(config, _SINGLE[keyword.text]):
                    raise InputError(f"{keyword.text} is given twice", keyword.at)
                setattr(config, _SINGLE[keyword.text], self._name())
            elif keyword.text in _LISTS:
                while self._at_name():
                    getattr(config, _LISTS[keyword.text]).append(self._name())
            elif keyword.text in ("CONSTANT", "CONSTANTS"):
                while self._at_name():
                    config.overrides.append(self._override())
            elif keyword.text == "CHECK_DEADLOCK":
                config.check_deadlock = self._expect("TRUE", "FALSE") == "TRUE"
            else:
                raise InputError(unknown("keyword", keyword.text, _KEYWORDS), keyword.at)
        return config

    def _at_name(self) -> bool:
        text = self.tokens[-1].text
        return bool(re.match(r"\w*[^\W\d]", text)) and text not in _KEYWORDS

    def _unexpected(self, wanted: str) -> InputError:
        token = self.tokens[-1]
        found = f"`{token.text[:40]}`" if token.text else "the end of the file"
        return InputError(f"expected {wanted}, found {found}", token.at)

    def _name(self, wanted: str = "a name") -> Word:
        if not self._at_name():
            raise self._unexpected(wanted)
        return self.tokens.pop()

    def _accept(self, text: str) -> bool:
        return self.tokens[-1].text == text and bool(self.tokens.pop())

    def _expect(self, *texts: str) -> str:
        if self.tokens[-1].text not in texts:
            raise self._unexpected(" or ".join(f"`{text}`" for text in texts))
        return self.tokens.pop().text

    def _override(self) -> Override:
        name, sign, module = self._name(), self._expect("=", "<-"), None
        if self._accept("["):
            module = self._name().text
            self._expect("]")
        unread = list(self.tokens)
        value = self._value() if sign == "=" else self._name()
        written = [sign, *(word.text for word in unread[len(self.tokens) :])]
        if self._written.setdefault((name.text, module), written) != written:
            raise InputError(f"`{name.text}` is given twice, with different values", name.at)
        return Override(name, value, module)

    def _value(self, depth: int = 0) -> Expr:
        text, at = self.tokens[-1].text, self.tokens[-1].at
        if self._accept("{"):
            if depth >= _MAX_NESTING:
                raise InputError(f"sets are nested deeper than the limit of {_MAX_NESTING}", at)
            elements: list[Expr] = []
            if not self._accept("}"):
                elements.append(self._value(depth + 1))
                while self._expect(",", "}") == ",":
                    elements.append(self._value(depth + 1))
            return Builtin("{}", tuple(elements), at=at)
        if re.fullmatch(rf"-?\d{{1,{MAX_DIGITS}}}", text):
            return Literal(int(self.tokens.pop().text), at=at)
        if text in ("TRUE", "FALSE"):
            return Literal(self.tokens.pop().text == "TRUE", at=at)
        if len(text) > 1 and text[0] == '"':
            self.config.words.append(unescape(self.tokens.pop().text))
            return Literal(self.config.words[-1], at=at)
        self.config.words.append(self._name("a number, string, model value or set").text)
        return ModelValue(text, at=at)
