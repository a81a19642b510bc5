"""Writes an expression as TLA+ text that reads back in its module."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.traversal import call
from hiddenprove.models.tla.evaluation.values import Known, show, text

Names = Mapping[s.Symbol, str]

_PREFIXES = {"~": "~", "-.": "-", "SUBSET": "SUBSET ", "UNION": "UNION ", "DOMAIN": "DOMAIN "}
_DENIALS = {"=": "#", "\\in": "\\notin"}
_LOOSE = {"=>": 1, "<=>": 1, "/\\": 2, "\\/": 2}
_RELATIONS = ("=", "#", "\\in", "\\notin", "\\subseteq", "<", "<=", ">", ">=")
_OPEN, _RELATION, _SUM, _PRODUCT, _CLOSED = 0, 3, 4, 5, 6  # how tightly a text binds


class Unwritable(Exception):
    """No text is made for this form."""


class Wording:
    def __init__(self, module: s.Module) -> None:
        self._module = module
        symbols = (*module.constants, *module.variables)
        self._taken = {*module.definitions, *(symbol.name for symbol in symbols)}

    def __call__(self, expr: s.Expr, names: Names | None = None) -> str:
        return self._text(expr, names or {})[0]

    def _operand(self, expr: s.Expr, names: Names, least: int) -> str:
        written, binding = self._text(expr, names)
        return written if binding >= least else f"({written})"

    def _listed(self, exprs: Sequence[s.Expr], names: Names) -> str:
        return ", ".join(self(each, names) for each in exprs)

    def _text(self, expr: s.Expr, names: Names) -> tuple[str, int]:
        match expr:
            case Known(value):
                return show(value), _SUM if isinstance(value, int) and value < 0 else _CLOSED
            case s.Literal(bool(value) | int(value)):
                return str(value).upper(), _CLOSED
            case s.Literal(str(value)):
                return show(text(value)), _CLOSED
            case s.Apply(s.Definition() as own, arguments) if self._is_hidden(own):
                return self._text(call(own, arguments), names)
            case s.Apply(symbol, arguments):
                name = names.get(symbol, symbol.name)
                return f"{name}({self._listed(arguments, names)})" if arguments else name, _CLOSED
            case s.Let(_, body) | s.Mapped(_, body):
                return self._text(body, names)
            case s.Builtin(name, arguments):
                return self._builtin(name, arguments, names)
            case s.Record(fields) | s.RecordSet(fields):
                mark = "|->" if isinstance(expr, s.Record) else ":"
                written = ", ".join(f"{name} {mark} {self(part, names)}" for name, part in fields)
                return f"[{written}]", _CLOSED
            case s.If(condition, then, otherwise):
                parts = (self(part, names) for part in (condition, then, otherwise))
                return "IF {} THEN {} ELSE {}".format(*parts), _OPEN
            case s.Forall(binders, body) | s.Exists(binders, body):
                head, inner = self._binders(binders, names)
                mark = "\\A" if isinstance(expr, s.Forall) else "\\E"
                return f"{mark} {head} : {self(body, inner)}", _OPEN
            case s.SetFilter(binder, body):
                head, inner = self._binders([binder], names)
                return f"{{{head} : {self(body, inner)}}}", _CLOSED
            case s.SetMap(binders, body):
                head, inner = self._binders(binders, names)
                return f"{{{self._operand(body, inner, _SUM)} : {head}}}", _CLOSED
        raise Unwritable

    def _is_hidden(self, definition: s.Definition) -> bool:
        if self._module.definitions.get(definition.name) is definition and not definition.leading:
            return False
        if definition.recursive:
            raise Unwritable
        return True

    def _builtin(self, name: str, operands: Sequence[s.Expr], names: Names) -> tuple[str, int]:
        match name, operands:
            case "~", [s.Builtin("=" | "\\in" as denied, sides)]:
                return self._builtin(_DENIALS[denied], sides, names)
            case "apply", [whole, s.Literal(str(field))] if field.isidentifier():
                return f"{self._operand(whole, names, _CLOSED)}.{field}", _CLOSED
            case "apply", [whole, key]:
                return f"{self._operand(whole, names, _CLOSED)}[{self(key, names)}]", _CLOSED
            case "{}" | "<<>>", _:
                half = len(name) // 2
                return f"{name[:half]}{self._listed(operands, names)}{name[half:]}", _CLOSED
            case "->", [source, target]:
                return f"[{self(source, names)} -> {self(target, names)}]", _CLOSED
            case _, [operand] if name in _PREFIXES:
                binding = _RELATION if name == "~" else _SUM
                return _PREFIXES[name] + self._operand(operand, names, _CLOSED), binding
            case _ if name.isidentifier():
                return f"{name}({self._listed(operands, names)})" if operands else name, _CLOSED
            case _, [operand]:
                return self._text(operand, names)
        binding = _LOOSE.get(name, _RELATION if name in _RELATIONS else _SUM + (name == "*"))
        least = _CLOSED if binding == _SUM and name != "+" else binding + 1
        return f" {name} ".join(self._operand(each, names, least) for each in operands), binding

    def _binders(self, binders: Sequence[s.Binder], names: Names) -> tuple[str, Names]:
        inner, groups = dict(names), list[tuple[str, str]]()
        for binder in binders:
            if binder.domain is None:
                raise Unwritable
            for variable in binder.variables:
                free = (n for n in _names(variable.name) if n not in self._taken)
                inner[variable] = next(name for name in free if name not in inner.values())
            own = ", ".join(inner[variable] for variable in binder.variables)
            domain = self._operand(binder.domain, names, _SUM)
            if binder.is_tuple:
                groups.append((f"<<{own}>>", domain))
            elif groups and groups[-1][1] == domain and not groups[-1][0].startswith("<"):
                groups[-1] = f"{groups[-1][0]}, {own}", domain
            else:
                groups.append((own, domain))
        return ", ".join(f"{own} \\in {domain}" for own, domain in groups), inner


def _names(wanted: str) -> Iterator[str]:
    yield wanted
    yield from (f"{wanted}{number}" for number in count(2))
