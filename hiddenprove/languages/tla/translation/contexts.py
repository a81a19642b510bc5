"""What the names in an expression stand for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.traversal import reachable
from hiddenprove.logic.diagnostics import InputError

from .nodes import Node

State = Callable[[s.Variable], Node]


class Postponed(NamedTuple):
    """An argument or a LET definition. It is translated where it is used, perhaps primed."""

    parameters: tuple[s.Bound, ...]
    body: s.Expr
    names: Mapping[s.Symbol, Node | Postponed]


@dataclass(frozen=True)
class Context:
    now: State | None = None
    next: State | None = None
    names: Mapping[s.Symbol, Node | Postponed] = field(default_factory=dict)
    unrolled: bool = False  # within the body of a RECURSIVE operator

    def binding(self, names: Mapping[s.Symbol, Node | Postponed]) -> Context:
        return replace(self, names={**self.names, **names})

    def primed(self, expr: s.Expr) -> Context:
        if self.next is None:
            raise InputError("a prime has no meaning here", expr.at)
        return replace(self, now=self.next, next=None)

    def let(self, definitions: tuple[s.Definition, ...]) -> Context:
        names = dict(self.names)
        names.update({d: Postponed(d.parameters, d.body, names) for d in definitions})
        return replace(self, names=names)

    def opened(self, expr: s.Expr) -> tuple[s.Expr, Context] | None:
        """What a LET, a parameter or a use of a definition stands for."""
        if isinstance(expr, s.Let):
            return expr.body, self.let(expr.definitions)
        if not isinstance(expr, s.Apply) or is_recursive_function(expr.symbol):
            return None
        meaning = self.names.get(expr.symbol)
        if meaning is None and isinstance(expr.symbol, s.Definition):
            meaning = Postponed(expr.symbol.parameters, expr.symbol.body, {})
        if not isinstance(meaning, Postponed):
            return None
        passed = zip(meaning.parameters, map(self._closure, expr.arguments), strict=True)
        names = dict([*meaning.names.items(), *passed])
        is_recursive = isinstance(expr.symbol, s.Definition) and expr.symbol.recursive
        return meaning.body, replace(self, names=names, unrolled=self.unrolled or is_recursive)

    def reachable(self, expr: s.Expr) -> Iterator[s.Expr]:
        """Its parts, and those of the definitions and arguments that it uses."""
        seen, pending = set(), [(expr, self.names)]
        for root, names in pending:
            for part in reachable(root):
                yield part
                meaning = names.get(part.symbol) if isinstance(part, s.Apply) else None
                if isinstance(meaning, Postponed) and id(meaning) not in seen:
                    seen.add(id(meaning))
                    pending.append((meaning.body, meaning.names))

    def _closure(self, argument: s.Expr) -> Postponed:
        if isinstance(argument, s.Lambda):
            return Postponed(argument.parameters, argument.body, self.names)
        return Postponed((), argument, self.names)


def is_recursive_function(symbol: s.Symbol) -> bool:
    match symbol:
        case s.Definition(recursive=True, parameters=(), body=s.Function()):
            return True
    return False
