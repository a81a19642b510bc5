"""An action as a guard and new values, over arguments that stand for its choices.

The steps of an action are exactly the values of the arguments that meet the guard. A variable that
is read before an equation gives it a value, or that gets none, is one more argument.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.levels import Level
from hiddenprove.logic.diagnostics import InputError, Position

from . import nodes as n
from .contexts import Context
from .nodes import Node

if TYPE_CHECKING:
    from .expressions import Translator

MAX_PATHS = 2_000


@dataclass
class ActionPath:
    guards: list[Node] = field(default_factory=list)
    values: dict[s.Variable, Node] = field(default_factory=dict)

    def branch(self) -> ActionPath:
        return ActionPath([], dict(self.values))


class Execution:
    """Gives values to the primed variables, or to the unprimed ones of an `initial` predicate.

    With `merging`, branches join in conditional terms, and a run leaves one path.
    """

    def __init__(self, translator: Translator, initial: bool = False, merging: bool = True) -> None:
        self._translator, self._initial, self._merging = translator, initial, merging
        self.arguments: list[Node] = []
        self._arbitrary: dict[s.Variable, Node] = {}

    def value_of(self, variable: s.Variable, path: ActionPath) -> Node:
        if variable not in path.values:
            if variable not in self._arbitrary:
                self._arbitrary[variable] = n.variable(variable.name + "'" * (not self._initial))
                self.arguments.append(self._arbitrary[variable])
            path.values[variable] = self._arbitrary[variable]
        return path.values[variable]

    def _along(self, path: ActionPath, context: Context) -> Context:
        def read(variable: s.Variable) -> Node:
            return self.value_of(variable, path)

        return replace(context, now=read) if self._initial else replace(context, next=read)

    def choose(self, binders: Sequence[s.Binder], context: Context, path: ActionPath) -> Context:
        for binder in binders:
            bound, domain, guard, context = self._translator.bind(
                binder, self._along(path, context)
            )
            self.arguments.append(bound)
            path.guards += [n.member(bound, domain) if domain else n.TRUE, guard]
        return context

    def run(self, expr: s.Expr, context: Context, path: ActionPath) -> list[ActionPath]:
        translator, context = self._translator, self._along(path, context)
        is_parameter = isinstance(expr, s.Apply) and expr.symbol in context.names
        if is_parameter or translator.level(expr) >= (
            Level.STATE if self._initial else Level.ACTION
        ):
            if opened := context.opened(expr):
                with translator.unrolling(expr):
                    return self.run(*opened, path)
            if (paths := self._structured(expr, context, path)) is not None:
                return paths
        path.guards.append(translator.formula(expr, context))
        return [path]

    def _structured(
        self, expr: s.Expr, context: Context, path: ActionPath
    ) -> list[ActionPath] | None:
        translator = self._translator
        match expr:
            case s.Builtin("/\\", parts):
                paths = [path]
                for part in parts:
                    paths = [new for old in paths for new in self.run(part, context, old)]
                    if len(paths) > MAX_PATHS:
                        raise InputError("this action has too many branches", expr.at)
                return paths
            case s.Builtin("\\/", parts):
                return self._either(parts, context, path)
            case s.Builtin("[]_", (action, kept)):
                stutter = s.Builtin("UNCHANGED", (kept,), at=expr.at)
                return self._either((action, stutter), context, path)
            case s.Builtin("<<>>_", (action, changed)):
                paths = self.run(action, context, path)
                for each in paths:
                    same = translator.unchanged(changed, self._along(each, context))
                    each.guards.append(n.negation(same))
                return paths
            case s.Exists(binders, body):
                return self.run(body, self.choose(binders, context, path), path)
            case s.If(condition, then, otherwise):
                test = translator.formula(condition, context)
                return self._first([(test, then)], otherwise, context, path)
            case s.Case(arms, other):
                tests = [(translator.formula(guard, context), action) for guard, action in arms]
                if translator.exclusive([test for test, _ in tests]):
                    return self._first(tests, other or s.Case((), None, at=expr.at), context, path)
            case s.Builtin("UNCHANGED", (kept,)):
                self._keep(kept, context, path)
                return [path]
            case s.Builtin("=" | "\\in" as relation, (left, right)):
                if variable := self._target(left, context, self._initial):
                    given = translator.value(right, context)
                    shape = given.shape if relation == "=" else given.shape[1:]
                    if self._initial:
                        translator.shapes.setdefault(variable, shape)
                    if relation == "=" and variable not in path.values:
                        path.values[variable] = given
                        return [path]
        return None

    def _target(self, expr: s.Expr, context: Context, primed: bool) -> s.Variable | None:
        match expr:
            case s.Apply(s.Variable() as variable):
                return variable if primed else None
            case s.Builtin("'", (inner,)) if not primed:
                return self._target(inner, context, True)
            case s.Apply(s.Definition(recursive=False) | s.Bound(), ()):
                opened = context.opened(expr)
                with self._translator.unrolling(expr):
                    return self._target(*opened, primed) if opened else None
        return None

    def _keep(self, expr: s.Expr, context: Context, path: ActionPath) -> None:
        match expr:
            case s.Builtin("<<>>", parts):
                for part in parts:
                    self._keep(part, context, path)
            case s.Mapped(_, value):
                self._keep(value, context, path)
            case s.Apply(s.Variable() as variable) if variable not in path.values:
                path.values[variable] = self._translator.value(expr, context)
            case _ if opened := context.opened(expr):
                with self._translator.unrolling(expr):
                    self._keep(*opened, path)
            case _:
                path.guards.append(self._translator.unchanged(expr, context))

    def _either(
        self, options: Sequence[s.Expr], context: Context, path: ActionPath
    ) -> list[ActionPath]:
        if not self._merging or len(options) == 1:
            forks = [
                (option, ActionPath(list(path.guards), dict(path.values))) for option in options
            ]
            return [new for option, fork in forks for new in self.run(option, context, fork)]
        choice = n.variable("choice", n.INT)
        self.arguments.append(choice)
        tests = [(n.identical(choice, n.numeral(k)), o) for k, o in enumerate(options[:-1], 1)]
        return self._first(tests, options[-1], context, path)

    def _first(
        self, arms: Sequence[tuple[Node, s.Expr]], other: s.Expr, context: Context, path: ActionPath
    ) -> list[ActionPath]:
        """The first arm whose test holds."""
        arms = [arm for arm in arms if arm[0] != n.FALSE]
        if not arms or arms[0][0] == n.TRUE:
            return self.run(arms[0][1] if arms else other, context, path)
        test, action = arms[0]
        taken = self.run(action, context, path.branch())
        passed = self._first(arms[1:], other, context, path.branch())
        if not self._merging:
            sides = [(test, taken), (n.negation(test), passed)]
            return [
                ActionPath([*path.guards, t, *p.guards], p.values)
                for t, side in sides
                for p in side
            ]
        (yes,), (no,) = taken, passed
        path.guards.append(n.conditional(test, n.conjunction(yes.guards), n.conjunction(no.guards)))
        for variable in {**yes.values, **no.values}:
            outcomes = self.value_of(variable, yes), self.value_of(variable, no)
            path.values[variable] = n.conditional(test, *outcomes)
        return [path]


def enabled(translator: Translator, expr: s.Enabled, context: Context) -> Node:
    if expr.mapped and any(isinstance(part, s.Mapped) for part in context.reachable(expr)):
        raise InputError("ENABLED is not supported in proofs under a refinement mapping", expr.at)
    execution = Execution(translator, merging=False)
    options = []
    for path in execution.run(expr.action, context, ActionPath()):
        guards = [part for g in path.guards for part in (g.args if g.op == "and" else [g])]
        for argument in reversed(execution.arguments):
            about = n.conjunction(guard for guard in guards if argument in guard.variables)
            guards = [guard for guard in guards if argument not in guard.variables]
            guards.append(translator.binders.exists(argument, about, expr.at, [n.EMPTY]))
        options.append(n.conjunction(guards))
    return n.disjunction(options)


@dataclass(frozen=True)
class Disjunct:
    """One disjunct of a next-state relation, with the quantifiers that lead to it."""

    name: str
    at: Position
    steps: tuple[s.Expr, ...]  # each an `Exists`, a `Let` or a use of a definition
    body: s.Expr


def parts(translator: Translator, expr: s.Expr, outer: Disjunct) -> Iterator[Disjunct]:
    """Goes down through disjunctions for as long as they lead to named actions."""

    def dispatches(expr: s.Expr) -> bool:
        match expr:
            case s.Builtin("\\/", options) | s.Builtin("/\\", (_,) as options):
                return any(map(dispatches, options))
            case s.Exists(_, body) | s.Let(_, body):
                return dispatches(body)
            case s.Apply(s.Definition(recursive=False)):
                return translator.level(expr) == Level.ACTION
        return False

    inner = replace(outer, steps=(*outer.steps, expr))
    match expr:
        case _ if not dispatches(expr) or len(outer.steps) > MAX_PATHS:
            yield replace(outer, body=expr)
        case s.Builtin(_, options):
            for option in options:
                yield from parts(translator, option, outer)
        case s.Exists(_, body) | s.Let(_, body):
            yield from parts(translator, body, inner)
        case s.Apply(s.Definition() as definition):
            named = replace(inner, name=definition.name, at=definition.at)
            yield from parts(translator, definition.body, named)
