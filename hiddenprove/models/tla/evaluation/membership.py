"""Tests of membership that follow a set's form, so that it may be huge or infinite."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from hiddenprove.languages.tla import syntax as s
from hiddenprove.logic.diagnostics import Position

from .environments import Dependence, Env, Held, StateView
from .program import loop
from .values import DOMAINS, SEQUENCES, Domain, text

if TYPE_CHECKING:
    from .compiler import Compiler

_KINDS = {"int": "numbers", "Text": "strings", "frozenset": "sets", "Fn": "functions"}


class Membership:
    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler
        self.program = compiler.program
        self.scopes = compiler.scopes

    def test(
        self, element: str, collection: s.Expr, env: Env, view: StateView, at: Position
    ) -> str:
        name = self.program.fresh()
        if self.scopes.reach(collection, env) == Dependence.NOTHING:
            table = self.compiler.cached(
                ("member", at, self.scopes.identity(collection, env, view)),
                lambda: self.program.table(
                    name, self._by_form(name, collection, env, StateView(), at)
                ),
            )
            return f"{table}[{element}]"
        if element.isidentifier():
            return self._by_form(element, collection, env, view, at)
        inner = self._by_form(name, collection, env, view, at)
        return f"(({name} := {element}) is not None and {inner})"

    def test_all(
        self, elements: str, collection: s.Expr, env: Env, view: StateView, at: Position
    ) -> str:
        whole, name = self.program.fresh(), self.program.fresh()
        test = self.test(name, collection, env, view, at)
        lines = [loop(name, whole), f" if not {test}: return False", "return True"]
        return self.program.unit(whole, lines=lines, remembers=True).call(elements)

    def _by_form(
        self, x: str, collection: s.Expr, outer: Env, view: StateView, at: Position
    ) -> str:
        compiler, program = self.compiler, self.program
        expr, env = self.scopes.opened(collection, outer)

        def member(part: s.Expr, element: str = x) -> str:
            return self.test(element, part, env, view, at)

        def kind(name: str, *conditions: str) -> str:
            check = program.site(f"is_a({x}, {name}, {program.constant(_KINDS[name])})", at)
            return f"({' and '.join([check, *conditions])})"

        def shaped(domain: Domain, parts: Sequence[s.Expr]) -> str:
            tests = [member(part, f"{x}.row[{place}]") for place, part in enumerate(parts)]
            return kind("Fn", f"{x}.domain is {program.constant(domain)}", *tests)

        match expr:
            case s.Builtin("Nat"):
                return kind("int", f"{x} >= 0")
            case s.Builtin("Int" | "Real"):
                return kind("int")
            case s.Builtin("STRING"):
                return kind("Text")
            case s.Builtin("Any"):
                return "True"
            case s.Builtin("..", bounds):
                low, high = (compiler.value(bound, env, view) for bound in bounds)
                within = program.site(f"{low} <= {x} <= {high}", expr.at, "`..` needs numbers")
                return kind("int", within)
            case s.Builtin("SUBSET", (base,)):
                return kind("frozenset", self.test_all(f"ORDER[{x}]", base, env, view, at))
            case s.Builtin("Seq", (base,)):
                every = self.test_all(f"{x}.row", base, env, view, at)
                return kind("Fn", f"{x}.domain.is_sequence", every)
            case s.Builtin("->", (source, target)):
                same = f"equal({x}.domain.set, as_set({compiler.value(source, env, view)}))"
                every = self.test_all(f"{x}.row", target, env, view, at)
                return kind("Fn", program.site(same, source.at), every)
            case s.Builtin("\\X", factors):
                return shaped(SEQUENCES[len(factors)], factors)
            case s.RecordSet(fields):
                return shaped(*by_domain(fields))
            case s.Builtin("\\cup", parts) | s.Builtin("UNION", (s.Builtin("{}", parts),)):
                return f"in_union({', '.join(f'lambda: {member(part)}' for part in parts)})"
            case s.Builtin("UNION", (s.SetMap(binders, body),)):
                element = s.Bound("element", at)
                inside = s.Builtin("\\in", (s.Apply(element, at=at), body), at=at)
                return compiler.test(
                    s.Exists(binders, inside, at=at), {**env, element: Held(x)}, view
                )
            case s.Builtin("\\cap", (left, right)):
                return f"({member(left)} and {member(right)})"
            case s.Builtin("\\", (left, right)):
                return f"({member(left)} and not {member(right)})"
            case s.SetFilter(binder, body) if binder.domain:
                condition = compiler.test(body, compiler.bind(binder, x, env), view)
                return f"({member(binder.domain)} and {condition})"
            case s.Builtin("DOMAIN" | "apply", _) if part := self._selected(expr, env):
                return self.test(x, *part, view, at)
            case s.If() | s.Case():
                return compiler.choice(expr, env, view, member)
        return program.site(f"contains({compiler.value(collection, outer, view)}, {x})", at)

    def _selected(self, expr: s.Builtin, env: Env) -> tuple[s.Expr, Env] | None:
        """The domain of a function, or the field of a record, that is written out."""
        whole, inner = self.scopes.opened(expr.arguments[0], env)
        match whole, expr.arguments[1:]:
            case s.Function((s.Binder(_, s.Expr() as domain),)), ():
                return domain, inner
            case s.Record(fields), (s.Literal(str(name)),) if name in dict(fields):
                return dict(fields)[name], inner
        return None


def by_domain(fields: Sequence[tuple[str, s.Expr]]) -> tuple[Domain, list[s.Expr]]:
    """The domain of a record, and its parts in that domain's order."""
    parts = {text(name): part for name, part in fields}
    domain = DOMAINS[frozenset(parts)]
    return domain, [part for _, part in sorted(parts.items(), key=lambda p: domain.index[p[0]])]
