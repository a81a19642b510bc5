"""What a name in a text refers to, in that text or in the files that it loads."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path

from .clauses import language_of
from .outlines import Kind, Outline, Word

Outlines = Callable[[Path], Outline | None]  # None for a file that cannot be read


class Names:
    """`files` has the text's own outline last, after those of all that it loads."""

    def __init__(self, own: Outline, outlines: Outlines) -> None:
        self.own, self._outlines = own, outlines
        self.files: list[Outline] = []
        self._add(own, {own.path})

    def _add(self, file: Outline, seen: set[Path]) -> None:
        for load in file.loads:
            if (loaded := self.loaded(load)) and loaded.path not in seen:
                seen.add(loaded.path)
                self._add(loaded, seen)
        self.files.append(file)

    def loaded(self, load: Word) -> Outline | None:
        stem = os.path.normpath(Path(load.token.position.file).parent / load.text)
        found = (self._outlines(Path(stem + suffix)) for suffix in ("", ".cafe", ".mod"))
        return next(filter(None, found), None)

    @cached_property
    def _declared(self) -> dict[Hashable, dict[str, list[Word]]]:
        """By where they are known: in a block, in a scope, or everywhere."""
        found: dict[Hashable, dict[str, list[Word]]] = {}
        for word in (word for file in self.files for word in file.words if word.declares):
            home: Hashable = None if word.kind in (Kind.MODULE, Kind.THEOREM) else word.scope
            if word.is_local or word.clause[0].text == "have":
                home = word.token.source, word.block
            found.setdefault(home, {}).setdefault(word.text, []).append(word)
        return found

    @cached_property
    def _imported(self) -> dict[str, list[str]]:
        """For each scope, itself and all those beneath it."""
        direct = {scope: named for file in self.files for scope, named in file.imports.items()}
        found = {scope: [scope] for scope in direct}
        for reached in found.values():
            for scope in reached:
                reached += [n for n in direct[scope] if n in direct and n not in reached]
        return found

    def declarations(self, word: Word) -> list[Word]:
        """Several, if it names an overloaded operator."""
        if not word.declares and word.kind not in (None, Kind.MODULE, Kind.SORT):
            return []
        visible = [each for each in self.visible(word, word.text) if word.kind in (None, each.kind)]
        binders = [each for each in visible if each.is_local]
        if binders:
            earlier = [each for each in binders if each.token.start <= word.token.start]
            return (earlier or binders)[-1:]
        variables = [each for each in visible if each.kind is Kind.VARIABLE]
        operators = [each for each in visible if each.kind is Kind.OPERATOR]
        return variables[-1:] or operators or visible[:1]

    def visible(self, at: Word, text: str | None = None) -> Iterator[Word]:
        """The declarations that a name beside this word could refer to, the farthest first."""
        own = at.scope, at.module
        scopes = self._imported.get(at.scope, [at.scope])[::-1]
        for home in (*scopes, None, (at.token.source, at.block)):
            named = self._declared.get(home, {})
            for each in chain(*named.values()) if text is None else named.get(text, ()):
                # A module's variables are not imported with it.
                if each.kind is not Kind.VARIABLE or each.is_local or each.scope in own:
                    yield each

    def kind(self, word: Word) -> Kind | None:
        if word.kind is not None:
            return word.kind
        language = language_of(self.own.path)
        declared = next((each.kind for each in self.declarations(word)), None)
        return declared or (Kind.KEYWORD if language and word.text in language.inner else None)
