"""The text that each module and view was read from, and the definitions that it names."""

from __future__ import annotations

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from hiddenprove.languages.lexer import cut
from hiddenprove.languages.modules.catalogue import Catalogue

from . import keywords
from .statements import CafeStatement


@dataclass(frozen=True, eq=False)
class Written:
    """A `mod`, `make` or `view`. `sources` are the definitions that its words then named."""

    name: str
    statement: CafeStatement | None
    sources: tuple[Written, ...]

    def repeats(self, earlier: Written) -> bool:
        """Whether it has the same words, and they mean the same."""
        alike = _words(self.statement) == _words(earlier.statement)
        return alike and self.sources == earlier.sources


class History:
    """The latest definition of each name. All sessions on one catalogue share it."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.latest = _LATEST.setdefault(catalogue, {})

    def written(self, name: str, statement: CafeStatement) -> Written:
        imports = (inner for inner in statement.body if inner.keyword.text in keywords.IMPORTS)
        tokens = (token for own in (statement, *imports) for token in own.tokens())
        words = [token.text for token in cut(tokens, "::")][1:]  # the first is its own name
        sources = tuple(self.latest[word] for word in words if word in self.latest)
        return Written(name, statement, sources)


_LATEST: WeakKeyDictionary[Catalogue, dict[str, Written]] = WeakKeyDictionary()


def _words(statement: CafeStatement | None) -> list[tuple[str, str]]:
    parts = (statement, *statement.body) if statement else ()
    return [(own.keyword.text, own.text.strip()) for own in parts]
