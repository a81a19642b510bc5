"""What the names in an expression stand for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hiddenprove.languages.tla import syntax as s
from hiddenprove.logic.diagnostics import InputError

from .nodes import Node

State = Callable[[s.Variable], Node]


class Closure(NamedTuple):
    """An argument or a LET definition. It is translated where it is used, perhaps primed."""

    parameters: tuple[s.Bound, ...]
    body: s.Expr
    names: Mapping[s.Symbol, Node | Closure]


@dataclass(frozen=True)
class Context:
    now: State | None = None
    next: State | None = None
    names: Mapping[s.Symbol, Node | Closure] = field(default_factory=dict)

    def binding(self, names: Mapping[s.Symbol, Node | Closure]) -> Context:
        return replace(self, names={**self.names, **names})

    def primed(self, expr: s.Expr) -> Context:
        if self.next is None:
            raise InputError("a prime has no meaning here", expr.at)
        return Context(self.next, None, self.names)

    def let(self, definitions: tuple[s.Definition, ...]) -> Context:
        names = dict(self.names)
        names.update({d: Closure(d.parameters, d.body, names) for d in definitions})
        return replace(self, names=names)

    def opened(self, expr: s.Expr) -> tuple[s.Expr, Context] | None:
        """What a LET, a parameter or a use of a definition stands for."""
        if isinstance(expr, s.Let):
            return expr.body, self.let(expr.definitions)
        if not isinstance(expr, s.Apply):
            return None
        meaning = self.names.get(expr.symbol)
        if meaning is None and isinstance(expr.symbol, s.Definition):
            meaning = Closure(expr.symbol.parameters, expr.symbol.body, {})
        if not isinstance(meaning, Closure):
            return None
        passed = zip(meaning.parameters, map(self._closure, expr.arguments), strict=True)
        return meaning.body, replace(self, names={**meaning.names, **dict(passed)})

    def _closure(self, argument: s.Expr) -> Closure:
        if isinstance(argument, s.Lambda):
            return Closure(argument.parameters, argument.body, self.names)
        return Closure((), argument, self.names)
