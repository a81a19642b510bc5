"""The modules and views defined so far, which the readers of all languages share."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

from hiddenprove.languages.lexer import Token
from hiddenprove.languages.notation import Notation
from hiddenprove.logic.diagnostics import Diagnostic, Position

from .builtin import builtin_modules
from .module import Module
from .views import View


class Catalogue:
    """`load` reads another file into this catalogue."""

    def __init__(self, load: Callable[[Path, Position], None]) -> None:
        self.load = load
        self.modules = builtin_modules()
        self.views: dict[str, View] = {}
        self.notations: dict[str, Notation] = {}
        self.warnings: list[Diagnostic] = []
        self.features: set[str] = set()  # what CafeOBJ files `provide`
        self.symbols: set[str] = set()  # their operators that look like comments or arrows
        self._places: dict[str, Position] = {}
        self._replacements: Counter[str] = Counter()

    def claim(self, name: Token) -> None:
        """Refuse a second definition of a name. Built-in modules but BOOL may be replaced."""
        if name.text == "BOOL":
            name.fail("BOOL is built in; give your module another name")
        if any(mark in name.text for mark in "@$"):
            name.fail(f"`{name.text}` cannot name a module or view")
        if name.text in self.notations or name.text in self.views:
            place = self._places.get(name.text)
            name.fail(f"{name.text} is already defined" + (f", at {place}" if place else ""))
        self._places[name.text] = name.position

    def key(self, name: str) -> str:
        """A key for a new module text, apart from those of the modules that it replaces."""
        if name not in self.modules:
            return name
        self._replacements[name] += 1
        return f"{name}@{self._replacements[name]}"

    def define(self, module: Module, notation: Notation) -> None:
        self.modules[module.name] = module
        self.notations[module.name] = notation
