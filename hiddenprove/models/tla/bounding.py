"""An action with its choices among all numbers cut down to a few. Its steps are real ones."""

from dataclasses import replace

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.traversal import reachable

_RANGES = {"Nat": (0, 4), "Int": (-2, 4)}


def bounded(expr: s.Expr) -> s.Expr:
    """Implies `expr`. It is `expr` itself if that chooses from no infinite set."""
    if not any(isinstance(e, s.Builtin) and e.name in _RANGES for e in reachable(expr)):
        return expr
    match expr:
        case s.Builtin("/\\" | "\\/", parts):
            return replace(expr, arguments=tuple(map(bounded, parts)))
        case s.Builtin("\\in", (s.Builtin("'") | s.Apply(s.Variable()) as target, domain)):
            return replace(expr, arguments=(target, finite_part(domain)))
        case s.Exists(binders, body):
            return replace(expr, binders=tuple(map(_binder, binders)), body=bounded(body))
        case s.If(_, then, otherwise):
            return replace(expr, then=bounded(then), otherwise=bounded(otherwise))
        case s.Let(_, body):
            return replace(expr, body=bounded(body))
        case s.Apply(s.Definition(recursive=False, local=False) as definition):
            return replace(expr, symbol=replace(definition, body=bounded(definition.body)))
    return expr


def _binder(binder: s.Binder) -> s.Binder:
    return replace(binder, domain=binder.domain and finite_part(binder.domain))


def finite_part(expr: s.Expr) -> s.Expr:
    """A subset, with a few numbers in the place of all."""
    match expr:
        case s.Builtin("Nat" | "Int" as name):
            ends = tuple(s.Literal(end, at=expr.at) for end in _RANGES[name])
            return s.Builtin("..", ends, at=expr.at)
        case s.Builtin("\\cup" | "\\X" | "SUBSET", parts):
            return replace(expr, arguments=tuple(map(finite_part, parts)))
        case s.Builtin("\\", (whole, removed)):
            return replace(expr, arguments=(finite_part(whole), removed))
        case s.Builtin("->", (domain, results)):
            return replace(expr, arguments=(domain, finite_part(results)))
        case s.SetFilter(binder):
            return replace(expr, binder=_binder(binder))
        case s.RecordSet(fields):
            return replace(expr, fields=tuple((name, finite_part(part)) for name, part in fields))
        case s.Apply(s.Definition(recursive=False, local=False) as definition):
            return replace(expr, symbol=replace(definition, body=finite_part(definition.body)))
    return expr
