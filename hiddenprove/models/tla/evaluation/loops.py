"""Expressions that walk through sets, each as a Python function with `for` loops."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from hiddenprove.languages.tla import syntax as s

from . import templates
from .environments import Dependence, Env, StateView
from .membership import by_domain
from .program import loop
from .values import SEQUENCES

if TYPE_CHECKING:
    from .compiler import Compiler

_MAX_BINDERS = 12  # Python refuses 20 nested loops


class Loops:
    def __init__(self, compiler: Compiler) -> None:
        self.compiler = compiler
        self.program = compiler.program
        self.scopes = compiler.scopes

    def elements(self, expr: s.Expr, env: Env, view: StateView) -> str:
        """Code that iterates over a set, in order."""
        if self.scopes.reach(expr, env) != Dependence.NOTHING:
            return self.listed(expr, env, view)
        return self.compiler.cached(
            ("elements", self.scopes.identity(expr, env, view)),
            lambda: self.program.once(f"tuple({self.listed(expr, env, view)})"),
        )

    def listed(self, expr: s.Expr, env: Env, view: StateView) -> str:
        compiler = self.compiler
        opened, inner = self.scopes.opened(expr, env)
        match opened:
            case s.Builtin("->", sides):
                source, target = (self._range_or_value(side, inner, view) for side in sides)
                return self.program.site(f"functions(ORDER, {source}, {target})", opened.at)
            case s.Builtin(name) if name in templates.ELEMENTS:
                return compiler.template(templates.ELEMENTS[name], opened, inner, view)
            case s.Builtin("\\X", factors):
                domain, parts = SEQUENCES[len(factors)], list(factors)
            case s.RecordSet(fields):
                domain, parts = by_domain(fields)
            case _:
                return self.program.site(f"ORDER[{compiler.value(expr, env, view)}]", expr.at)
        sets = compiler.row(parts, inner, view)
        code = f"products(ORDER, {self.program.constant(domain)}, {sets})"
        return self.program.site(code, opened.at)

    def _range_or_value(self, expr: s.Expr, env: Env, view: StateView) -> str:
        match self.scopes.opened(expr, env)[0]:
            case s.Builtin(".."):
                return self.listed(expr, env, view)
        return self.compiler.value(expr, env, view)

    def header(self, binder: s.Binder, env: Env, view: StateView) -> tuple[str, str]:
        """A `for` line, and the name that it binds."""
        name, first = self.program.fresh(), binder.variables[0]
        if binder.domain is not None:
            return loop(name, self.elements(binder.domain, env, view)), name
        message = (
            f"`{first.name}` ranges over no set; the configuration can give its definition a value"
        )
        return loop(name, self.program.failure(message, first.at)), name

    def compile(self, expr: s.Expr, env: Env, view: StateView) -> str:
        compiler = self.compiler
        match expr:
            case s.Forall(binders, body) | s.Exists(binders, body):
                if len(binders) > _MAX_BINDERS:
                    rest = type(expr)(binders[_MAX_BINDERS:], body, at=expr.at)
                    binders, body = binders[:_MAX_BINDERS], rest
                lines, _, inner = self._nest(binders, env, view)
                found = isinstance(expr, s.Exists)
                test = ("" if found else "not ") + compiler.test(body, inner, view)
                lines += [" " * len(lines) + f"if {test}: return {found}", f"return {not found}"]
            case s.Choose(binder, body):
                lines, (name,), inner = self._nest([binder], env, view)
                failure = self.program.failure("no element satisfies this CHOOSE", expr.at)
                lines += [f" if {compiler.test(body, inner, view)}: return {name}", failure]
            case s.SetFilter(binder, body):
                lines, (name,), inner = self._nest([binder], env, view)
                keep = f" if {compiler.test(body, inner, view)}: found.append({name})"
                lines = ["found = []", *lines, keep, "return frozenset(found)"]
            case s.SetMap(binders, body) if len(binders) <= _MAX_BINDERS:
                lines, _, inner = self._nest(binders, env, view)
                add = " " * len(lines) + f"found.append({compiler.value(body, inner, view)})"
                lines = ["found = []", *lines, add, "return frozenset(found)"]
            case s.Function(binders, body):
                name = self.program.fresh()
                points = compiler.value(_domain(expr), env, view)
                value = compiler.value(body, self._bind_point(binders, name, env), view)
                domain = self.program.site(f"DOMAINS[{points}]", expr.at)
                lines = [f"domain, found = {domain}, []", loop(name, "domain.points")]
                lines += [f" found.append({value})", "return domain[tuple(found)]"]
            case _:
                return self.program.failure("this set has too many bound variables", expr.at)
        return self.program.unit(lines=lines, remembers=True).call()

    def at_point(self, function: s.Function, point: str, env: Env, view: StateView) -> str:
        inside = self.compiler.member.test(point, _domain(function), env, view, function.at)
        value = self.compiler.value(
            function.body, self._bind_point(function.binders, point, env), view
        )
        return f"({value} if {inside} else outside({point}))"

    def sifted(self, expr: s.Builtin, env: Env, view: StateView) -> str:
        """An intersection or difference, one side of which need not be listed."""
        left, right = expr.arguments
        if expr.name == "\\cap" and self._is_symbolic(left, env) > self._is_symbolic(right, env):
            left, right = right, left
        if not self._is_symbolic(right, env):
            operation = "frozenset.__and__" if expr.name == "\\cap" else "frozenset.__sub__"
            sides = (self.compiler.value(side, env, view) for side in (left, right))
            return self.program.site(f"combine({operation}, {', '.join(sides)})", expr.at)
        element = s.Bound("element", expr.at)
        test = s.Builtin("\\in", (s.Apply(element, at=expr.at), right), at=expr.at)
        keep = test if expr.name == "\\cap" else s.Builtin("~", (test,), at=expr.at)
        return self.compile(s.SetFilter(s.Binder((element,), left), keep, at=expr.at), env, view)

    def _is_symbolic(self, expr: s.Expr, env: Env) -> int:
        """2 for a set that is infinite by its form, and 1 for one that may be huge."""
        expr, env = self.scopes.opened(expr, env)
        match expr:
            case s.Builtin(name) if name in templates.INFINITE:
                return 2
            case s.Builtin("SUBSET" | "->" | "\\X", parts):
                return max(1, *(self._is_symbolic(part, env) for part in parts))
            case s.RecordSet(fields):
                return max(1, *(self._is_symbolic(part, env) for _, part in fields))
            case s.Builtin("\\cup", parts):
                return max(self._is_symbolic(part, env) for part in parts)
            case s.Builtin("\\", (base, _)) | s.SetFilter(s.Binder(_, s.Expr() as base)):
                return 2 * (self._is_symbolic(base, env) == 2)
        return 0

    def _nest(
        self, binders: Sequence[s.Binder], env: Env, view: StateView
    ) -> tuple[list[str], list[str], Env]:
        lines: list[str] = []
        names, inner = [], env
        for binder in binders:
            line, name = self.header(binder, env, view)
            lines.append(" " * len(lines) + line)
            names.append(name)
            inner = self.compiler.bind(binder, name, inner)
        return lines, names, inner

    def _bind_point(self, binders: Sequence[s.Binder], point: str, env: Env) -> Env:
        for place, binder in enumerate(binders):
            env = self.compiler.bind(binder, f"{point}.row[{place}]" if binders[1:] else point, env)
        return env


def _domain(function: s.Function) -> s.Expr:
    sets = tuple(binder.domain for binder in function.binders if binder.domain)
    return s.Builtin("\\X", sets, at=function.at) if sets[1:] else sets[0]
