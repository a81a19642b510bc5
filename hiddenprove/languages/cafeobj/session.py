"""One CafeOBJ environment: it keeps the definitions, and yields the commands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from hiddenprove.languages.lexer import Token, cut, outermost
from hiddenprove.languages.modules.catalogue import Catalogue
from hiddenprove.languages.modules.module import Module
from hiddenprove.languages.source import (
    file_exists,
    read_source,
    require_load_depth,
    with_extension,
)
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position

from . import keywords, prelude
from .commands import Citp, Command, Evaluation, Passage, Setting, Show
from .definitions import defined_name, read_module, read_named_view
from .expressions import CafeImportReader
from .extension import Extension
from .history import History, Written
from .notation import CafeNotation
from .scopes import Base, Scope
from .statements import CafeStatement, statements

DEFINITIONS = keywords.MODULES | {"make", "view"}
_SUFFIXES = ("", ".cafe", ".mod")


@dataclass
class _Open:
    """A passage being read. `extension` is None once an error has spoilt it."""

    position: Position
    extension: Extension | None = None
    evaluations: list[Evaluation] = field(default_factory=list)


class Session:
    """Texts may be fed one at a time.

    An error in a command is yielded as a diagnostic, and ends that command or its passage.
    An error in a definition, or in the shape of a statement, is raised.
    """

    def __init__(self, catalogue: Catalogue | None = None) -> None:
        self.catalogue = catalogue or Catalogue(lambda path, at: None)
        self._expressions = CafeImportReader(
            self.module, self.catalogue.views, self.catalogue.warnings
        )
        self.history = History(self.catalogue)
        self._bases: dict[tuple[str, ...], Base] = {}
        self._selected: Extension | None = None
        self._open: _Open | None = None
        self._reading: list[Path] = []

    @property
    def scope(self) -> Scope | None:
        """That of the open passage, or else of the selected module."""
        extension = self._open.extension if self._open else self._selected
        return extension.scope if extension else None

    def module(self, name: Token) -> Module:
        if name.text in self.catalogue.notations:
            return self.catalogue.modules[name.text]
        if name.text in prelude.NAMES:
            return prelude.standard_module(name.text)
        if name.text in ("FOPL-CLAUSE", "FOPL-BASIC"):
            name.fail(f"{name.text}: PigNose is unsupported")
        if name.text in ("FLOAT", "CHARACTER", "META-LEVEL"):
            name.fail(f"the built-in module {name.text} is unsupported")
        name.fail(unknown("module", name.text, [*self.catalogue.notations, *prelude.NAMES]))

    def read(self, path: Path, at: Position | None = None) -> Iterator[Command]:
        text = read_source(path, at)
        if path.resolve() in self._reading:
            raise InputError(f"files read each other in a cycle, through {path.name}", at)
        require_load_depth(len(self._reading), at)
        self._reading.append(path.resolve())
        try:
            yield from self.feed(text, Position(str(path)))
        finally:
            self._reading.pop()

    def feed(self, text: str, origin: Position) -> Iterator[Command]:
        """Raises `Unfinished` if the text ends inside a statement."""
        for statement in statements(text, origin, self.catalogue.symbols):
            word = statement.keyword.text
            if word in DEFINITIONS or word == "provide":
                self.define(statement)
            elif word in keywords.INPUTS:
                if path := self.input_file(statement):
                    yield from self.read(path, statement.position)
            else:
                try:
                    yield from self._perform(statement)
                except InputError as error:
                    if self._open and word in keywords.DECLARATIONS:
                        self._open.extension = None
                    yield error.diagnostic

    def finish(self) -> Iterator[Command]:
        """End a passage that the input left open."""
        if self._open:
            yield Diagnostic("warning", "this `open` has no `close`", self._open.position)
            yield from self._close()

    def define(self, statement: CafeStatement) -> None:
        """Take in a `mod`, `make`, `view` or `provide`.

        One that only repeats an earlier one, as when a file is read twice, changes nothing.
        """
        catalogue = self.catalogue
        name, _ = defined_name(statement)
        if statement.keyword.text == "provide":
            catalogue.features.add(name.text)
            return
        written = self.history.written(name.text, statement)
        if (earlier := self.history.latest.get(name.text)) and written.repeats(earlier):
            return
        if statement.keyword.text == "view":
            catalogue.views[name.text] = read_named_view(statement, self._expressions)
            self._bases.clear()
        else:
            module = read_module(statement, catalogue.key(name.text), self._expressions)
            if name.text in catalogue.notations:
                message = f"{name.text} is redefined; modules that import it keep the earlier one"
                catalogue.warnings.append(Diagnostic("warning", message, name.position))
            self.register(module, name.position, written)
        self.history.latest[name.text] = written

    def embed(self, statement: CafeStatement, module: Module) -> None:
        """Let the name in `:embed ... as NAME` stand for `module`, with no unchecked goal added."""
        *words, name = [statement.keyword, *statement.tokens()]
        if words and words[-1].text == "as":
            self.register(replace(module, name=name.text), name.position)

    def named_module(self, statement: CafeStatement) -> Module:
        """The module that an `open` or a `select` names."""
        return self._extension(statement).opened.module

    def register(self, module: Module, at: Position, written: Written | None = None) -> None:
        texts = [written] if written else []
        self.catalogue.define(module, CafeNotation(module, at, self.catalogue.warnings, texts))
        if written is None:  # no text gives this module, so it is like no other
            self.history.latest[module.name] = Written(module.name, None, ())
        self._bases.clear()

    def input_file(self, statement: CafeStatement) -> Path | None:
        """The file that an `in` or `require` asks for; None if there is no need to read it."""
        keyword = statement.keyword
        words = statement.text.strip().removesuffix(" .").strip()
        if not words:
            keyword.fail(f"expected a file after `{keyword.text}`")
        if keyword.text == "require":
            feature, *file = words.split(maxsplit=1)
            if feature in self.catalogue.features:
                return None
            words = file[0] if file else feature.replace("::", "/")
        folder, name = Path(keyword.position.file).parent, words.strip('"')
        for path in (with_extension(folder / name, suffix) for suffix in _SUFFIXES):
            if file_exists(path):
                return path
        if name.upper().replace("_", "-") in prelude.NAMES:
            return None
        keyword.fail(f"cannot find {name}, {name}.cafe or {name}.mod in {folder}")

    def _perform(self, statement: CafeStatement) -> Iterator[Command]:
        keyword, word = statement.keyword, statement.keyword.text
        if word == "open":
            yield from self.finish()
            self._open = _Open(keyword.position)
            self._open.extension = self._extension(statement)
        elif word == "close":
            if self._open is None:
                yield Diagnostic("warning", "no module is open", keyword.position)
            yield from self._close()
        elif self._open and self._open.extension is None:
            return
        elif word in keywords.DECLARATIONS:
            extension = self._open.extension if self._open else self._selected
            if extension is None or not (self._open or word == "let" or word in keywords.VARIABLES):
                keyword.fail(f"`{word}` must stand in a module, or between `open` and `close`")
            extension.declare(statement)
        elif word in keywords.EVALUATIONS:
            yield self._evaluation(statement)
        elif word == "select":
            self._selected = self._extension(statement)
        elif word not in keywords.HARMLESS:
            yield self._other(statement)

    def _other(self, statement: CafeStatement) -> Command:
        word, position = statement.keyword.text, statement.position
        words = tuple(statement.text.strip().removesuffix(" .").split())
        if word[0] == ":" or (word in keywords.SHOWS and words[:1] == ("proof",)):
            return Citp(statement, self.scope)
        if word == "set":
            if len(words) < 2:
                statement.keyword.fail("expected a switch and its value after `set`")
            return Setting(position, " ".join(words[:-1]), words[-1])
        if word not in keywords.SHOWS:
            return Diagnostic("warning", f"`{word}` is unsupported, and is passed over", position)
        if words and (words[-1] in self.catalogue.notations or words[-1] in prelude.NAMES):
            name = statement.keyword._replace(text=words[-1])
            return Show(position, words[:-1], self._base([name], name).scope)
        return Show(position, words, self.scope)

    def _close(self) -> Iterator[Passage]:
        passage, self._open = self._open, None
        if passage and passage.extension:
            module, scope = passage.extension.opened.module, passage.extension.scope
            yield Passage(passage.position, module, scope, tuple(passage.evaluations))

    def _extension(self, statement: CafeStatement) -> Extension:
        if statement.text.strip():
            return Extension(self._base(statement.tokens(), statement.keyword), self._expressions)
        if self._selected is None:
            statement.keyword.fail(f"expected a module after `{statement.keyword.text}`")
        return Extension(self._selected.opened, self._expressions)

    def _base(self, tokens: Sequence[Token], before: Token) -> Base:
        key = tuple(token.text for token in tokens)
        if key not in self._bases:
            self._bases[key] = Base(self._expressions.whole(tokens, before))
        return self._bases[key]

    def _evaluation(self, statement: CafeStatement) -> Evaluation:
        keyword, scope = statement.keyword, self.scope
        mode = keywords.EVALUATIONS[keyword.text]
        if statement.text.split(maxsplit=1)[:1] == ["in"]:
            tokens = statement.tokens()
            if colons := outermost(tokens, *(t.text for t in tokens if t.text.endswith(":"))):
                at = colons[0] + 1
                scope = self._base(cut(tokens[1:at], ":$")[:-1], keyword).scope
                term = scope.reader().subject(statement, tokens[at:])
                return Evaluation(keyword.position, mode, scope, term)
        if scope is None:
            keyword.fail(f"no module is selected; write `{keyword.text} in MODULE : TERM .`")
        evaluation = Evaluation(keyword.position, mode, scope, scope.subject(statement))
        if self._open:
            self._open.evaluations.append(evaluation)
        if self._open and self._open.extension:
            self._open.extension.settle()
        return evaluation
