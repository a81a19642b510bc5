"""Walking expressions, and substituting in them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from .syntax import Apply, Binder, Bound, Builtin, Definition, Expr, Lambda, Let, Symbol


def children(expr: Expr) -> list[Expr]:
    """The direct subexpressions: domains and the bodies of a LET's definitions among them."""
    if isinstance(expr, Apply | Builtin):
        return list(expr.arguments)
    own = [d.body for d in expr.definitions] if isinstance(expr, Let) else []
    return [*own, *_expressions(vars(expr).values())]


def _expressions(items: Iterable[object]) -> Iterator[Expr]:
    for item in items:
        if isinstance(item, Expr):
            yield item
        elif isinstance(item, Binder) and item.domain:
            yield item.domain
        elif isinstance(item, tuple):
            yield from _expressions(item)


def reachable(*roots: Expr) -> Iterator[Expr]:
    """Every node of the roots and of the definitions that they use, once."""
    seen: set[Expr] = set()
    pending = list(reversed(roots))
    while pending:
        if (expr := pending.pop()) not in seen:
            seen.add(expr)
            yield expr
            if isinstance(expr, Apply) and isinstance(expr.symbol, Definition):
                pending.append(expr.symbol.body)
            pending += reversed([expr.body] if isinstance(expr, Let) else children(expr))


def substitute(expr: Expr, values: Mapping[Symbol, Expr]) -> Expr:
    """Replace symbols; one that takes arguments is replaced by a `Lambda`.

    Whatever `expr` binds is renamed, since a value may come from another copy of `expr`.
    """
    copies: dict[Symbol, Symbol] = {}

    def visit(item: Any) -> Any:
        match item:
            case tuple():
                return tuple(map(visit, item))
            case Bound():
                copies[item] = replace(item)
                return copies[item]
            case Apply(symbol, arguments):
                if symbol not in values:
                    return Apply(copies.get(symbol, symbol), visit(arguments), at=item.at)
                value = values[symbol]
                return call(value, visit(arguments)) if isinstance(value, Lambda) else value
            case Let(definitions, body):
                own = tuple(replace(definition) for definition in definitions)
                copies.update(zip(definitions, own, strict=True))
                for copy in own:
                    copy.parameters = visit(copy.parameters)
                    copy.body = visit(copy.body)
                return Let(own, visit(body), at=item.at)
            case Expr() | Binder():
                return replace(item, **{f.name: visit(getattr(item, f.name)) for f in fields(item)})
        return item

    return visit(expr) if values else expr


def call(operator: Lambda | Definition, arguments: Iterable[Expr]) -> Expr:
    """The operator's body, for these arguments."""
    return substitute(operator.body, dict(zip(operator.parameters, arguments, strict=True)))
