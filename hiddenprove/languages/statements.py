"""Reads statements by a lark grammar in which no word is reserved.

A language's layout cuts its text into statements and those into tokens. A token may then fit
several terminals: `from` is a keyword, a name or part of a term. It takes the first of them with
which its statement can be read to the end, and literals come first.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from .grammars import load_grammar
from .lexer import Token
from .suggestions import nearest

if TYPE_CHECKING:
    from lark import Lark
    from lark.parsers.lalr_interactive_parser import InteractiveParser

END = "_END"
_MOST_LISTED = 4


class Lexeme(NamedTuple):
    """A token, and the terminal that it is read as. The layout's marks are leaves with no text.

    A layout may hand over the `rest` of a run with its first token, which spares parsing each.
    """

    type: str
    token: Token
    rest: Sequence[Token] = ()


def mark(terminal: str, at: Token) -> Lexeme:
    return Lexeme(terminal, at._replace(text=""))


@dataclass(eq=False)
class Phrase:
    """What one rule of the grammar has read."""

    rule: str
    children: list[Phrase | Lexeme]

    def nodes(self, *rules: str) -> list[Phrase]:
        """The children that `rules` have read; without `rules`, all that are no tokens."""
        found = [child for child in self.children if isinstance(child, Phrase)]
        return [node for node in found if node.rule in rules] if rules else found

    def tokens(self, terminal: str) -> list[Token]:
        return [c.token for c in self.children if isinstance(c, Lexeme) and c.type == terminal]

    def token(self, terminal: str) -> Token:
        return self.tokens(terminal)[0]

    def words(self, *rules: str) -> list[Token]:
        """Every token under the children that `rules` have read, or under this node."""
        words: list[Token] = []
        pending: list[Phrase | Lexeme] = [*reversed(self.nodes(*rules))] if rules else [self]
        while pending:
            part = pending.pop()
            if isinstance(part, Phrase):
                pending += reversed(part.children)
            elif part.token.text:
                words += (part.token, *part.rest)
        return words

    @property
    def first(self) -> Token:
        part = self.children[0]
        while isinstance(part, Phrase):
            part = part.children[0]
        return part.token

    @property
    def end(self) -> Token:
        """The place of the statement's last token."""
        return self.token(END)


@dataclass(frozen=True)
class Misfit:
    """Where a statement leaves the grammar. `found` is a mark if it ends too soon."""

    statement: Sequence[Token]
    found: Token | Lexeme
    literals: Sequence[str]
    classes: Sequence[str]
    may_end: bool

    def fail(self) -> NoReturn:
        choices = [*self.classes, *(f"`{literal}`" for literal in self.literals)]
        expected = choices[0] if choices else ""
        if 1 < len(choices) <= _MOST_LISTED:
            expected = f"{', '.join(choices[:-1])} or {choices[-1]}"
        if isinstance(self.found, Lexeme):
            at = self.found.token
            at.fail(f"expected {expected} after `{at.source.text[at.start : at.end]}`")
        word = self.found.text
        hint = nearest(word, filter(str.isalpha, self.literals))
        if self.may_end:
            self.found.fail(f"unexpected `{word[:80]}`{hint}")
        self.found.fail(f"expected {expected}, not `{word[:80]}`{hint}")


class StatementGrammar:
    """A `.lark` file. Errors call a terminal by its name: `RESULT_SORT` is "a result sort"."""

    def __init__(self, path: Path, *starts: str) -> None:
        self._path, self._starts = path, starts

    @cached_property
    def _lark(self) -> Lark:
        return load_grammar(
            self._path, start=self._starts, lexer="basic", keep_all_tokens=True, tree_class=Phrase
        )

    @cached_property
    def _literals(self) -> dict[str, str]:
        return {t.pattern.value: t.name for t in self._lark.terminals if t.pattern.type == "str"}

    @cached_property
    def _classes(self) -> dict[str, re.Pattern[str]]:
        ordered = sorted(self._lark.terminals, key=lambda terminal: -terminal.priority)
        return {t.name: re.compile(t.pattern.value) for t in ordered if t.pattern.type == "re"}

    def parse(
        self,
        start: str,
        statements: Iterable[Sequence[Token | Lexeme]],
        refuse: Callable[[Misfit], NoReturn] = Misfit.fail,
    ) -> Phrase:
        """The last statement must leave the grammar complete."""
        builder, scout = (self._lark.parse_interactive(start=start) for _ in range(2))
        scout.parser_state.parse_conf.callbacks = {}  # it goes back, which a growing tree cannot
        for statement in statements:
            scout, leaves = self._classify(scout, statement, refuse)
            for leaf in leaves:
                _takes(builder, leaf)
        tree: Phrase = builder.feed_eof()
        return tree

    def _classify(
        self,
        scout: InteractiveParser,
        statement: Sequence[Token | Lexeme],
        refuse: Callable[[Misfit], NoReturn],
    ) -> tuple[InteractiveParser, list[Lexeme]]:
        """Depth first. No place is tried twice in one state, which keeps the search linear."""
        start = _copy(scout)
        leaves: list[Lexeme] = []
        untried: list[tuple[int, InteractiveParser, Lexeme]] = []
        seen: set[tuple[int, ...]] = set()
        blamed, its_merit = list[Lexeme](), (False, -1)
        while (place := len(leaves)) < len(statement):
            options = self._readings(scout, statement[place])
            if len(options) > 1:
                state = (place, *scout.parser_state.state_stack)
                options = [] if state in seen else options
                seen.add(state)
                untried += [(place, _copy(scout), leaf) for leaf in reversed(options[1:])]
            leaf = options[0] if options else None
            while leaf is None or not _takes(scout, leaf):
                # A run of tokens takes in anything, so how far it gets says little.
                merit = not (leaves and self._is_run(leaves[-1].type)), len(leaves)
                if merit > its_merit:
                    blamed, its_merit = leaves.copy(), merit
                if not untried:
                    refuse(self._misfit(start, statement, blamed))
                place, scout, leaf = untried.pop()
                del leaves[place:]
            leaves.append(leaf)
        return scout, leaves

    def _readings(self, parser: InteractiveParser, item: Token | Lexeme) -> list[Lexeme]:
        if isinstance(item, Lexeme):
            return [item]
        choices, literal = parser.choices(), self._literals.get(item.text, "")
        classes = [name for name in self._classes if name in choices]
        fitting = [name for name in classes if self._classes[name].fullmatch(item.text)]
        return [Lexeme(name, item) for name in (literal, *fitting) if name in choices]

    def _is_run(self, terminal: str) -> bool:
        return terminal in self._classes and bool(self._classes[terminal].fullmatch(","))

    def _misfit(
        self, parser: InteractiveParser, statement: Sequence[Token | Lexeme], read: Sequence[Lexeme]
    ) -> Misfit:
        for leaf in read:
            _takes(parser, leaf)
        expected = parser.accepts()
        # More of the same would be no cure.
        classes = [n for n in self._classes if n in expected and not (read and n == read[-1].type)]
        names = [name.lower().replace("_", " ") for name in classes]
        return Misfit(
            [item for item in statement if isinstance(item, Token)],
            statement[len(read)],
            sorted(text for text, name in self._literals.items() if name in expected),
            [f"{'an' if name[0] in 'aeiou' else 'a'} {name}" for name in names],
            END in expected,
        )


def _copy(parser: InteractiveParser) -> InteractiveParser:
    return type(parser)(parser.parser, parser.parser_state.copy(False), parser.lexer_thread)


def _takes(parser: InteractiveParser, leaf: Any) -> bool:
    """lark looks only at the `type` of what it is fed."""
    try:
        parser.feed_token(leaf)
    except _refusal():
        return False
    return True


def _refusal() -> type[Exception]:
    from lark import UnexpectedToken

    return UnexpectedToken
