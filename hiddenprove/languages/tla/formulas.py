"""Reading an expression that stands outside a module, with the module's names in scope."""

from __future__ import annotations

import re
from collections.abc import Iterable, MutableMapping
from pathlib import Path
from typing import TYPE_CHECKING

from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.diagnostics import InputError, Position

from . import syntax as s
from .modules import read_beside
from .operators import STANDARD
from .scopes import Meaning, ModuleInstance, Primitive
from .trees import ParsedFile, field, parts

if TYPE_CHECKING:
    from tree_sitter import Node

_OPENING = "---- MODULE M ----\nformula ==\n"


class _Excerpt(ParsedFile):
    """A module whose one definition is the fragment. Its positions are the fragment's."""

    def __init__(self, fragment: Fragment) -> None:
        self._fragment = fragment
        indented = " " * max(fragment.position.column - 1, 0) + fragment.text
        try:
            super().__init__(Path(fragment.position.file), text=f"{_OPENING}{indented}\n====")
        except InputError as error:
            message = re.sub("`===+`", "the end", error.diagnostic.message)
            raise InputError(message, self._placed(error.diagnostic.position)) from None

    def position(self, node: Node) -> Position:
        return self._placed(super().position(node))

    def _placed(self, inside: Position | None) -> Position:
        origin = self._fragment.position
        row = (inside.line if inside else 0) - 1 - _OPENING.count("\n")
        if inside and origin.line and 0 <= row <= self._fragment.text.count("\n"):
            return Position(origin.file, origin.line + row, inside.column)
        return origin


def read_expression(module: s.Module, fragment: Fragment, bound: Iterable[s.Bound] = ()) -> s.Expr:
    """The operators of all the standard modules may be used."""
    source = _Excerpt(fragment)
    units = [unit for node in source.modules for unit in parts(node)]
    if [unit.type for unit in units[3:]] != ["operator_definition", "double_line"]:
        raise InputError("expected one TLA+ expression", fragment.position)
    return read_beside(module, source, field(units[3], "definition"), _names(module, bound))


def is_new_name(module: s.Module, text: str, bound: Iterable[s.Bound]) -> bool:
    return text.isidentifier() and text not in ("TRUE", "FALSE", *_names(module, bound))


def _names(module: s.Module, bound: Iterable[s.Bound]) -> dict[str, Meaning]:
    names: dict[str, Meaning] = {
        name: Primitive(name, arities)
        for operators in STANDARD.values()
        for name, arities in operators.items()
    }
    names.update({symbol.name: symbol for symbol in (*module.constants, *module.variables)})
    for name, definition in module.definitions.items():
        _enter(names, name.split("!"), definition)
    return names | {symbol.name: symbol for symbol in bound}


def _enter(names: MutableMapping[str, Meaning], path: list[str], definition: s.Definition) -> None:
    if len(path) == 1:
        names[path[0]] = definition
    elif len(path) == 2 or not definition.leading:
        leading = definition.parameters[: definition.leading]
        if isinstance(
            instance := names.setdefault(path[0], ModuleInstance(leading, {})), ModuleInstance
        ):
            _enter(instance.names, path[1:], definition)
