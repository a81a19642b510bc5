"""What symbols and variables stand for at one place in the generated code.

Arguments and LET definitions are closures, compiled where they are used: TLA+ passes by name.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.levels import Level, Levels
from hiddenprove.languages.tla.traversal import children
from hiddenprove.logic.diagnostics import InputError

from .community import OVERRIDDEN

# The Python name of each variable: empty while it has no value; `m...` if it may hold `None`.
Frame = tuple[str, ...]
_MAX_UNFOLDINGS = 10_000


class Dependence(IntEnum):
    """What the value of an expression depends on."""

    NOTHING = 0
    BOUND = 1
    STATE = 2
    STEP = 3


@dataclass(frozen=True)
class StateView:
    """Within ENABLED, `next` has one more place for each of `mapped`."""

    now: Frame = ()
    next: Frame | None = None
    mapped: tuple[s.Variable, ...] = ()
    is_primed: bool = False

    def primed(self) -> StateView:
        return StateView(self.next or (), None, self.mapped, True)


@dataclass(eq=False)
class Held:
    """A value that some cheap code gives."""

    code: str
    reach: Dependence = Dependence.BOUND


@dataclass(eq=False)
class Deferred:
    parameters: tuple[s.Bound, ...]
    body: s.Expr
    env: Env
    reach: Dependence = Dependence.NOTHING


Env = Mapping[s.Symbol, Held | Deferred]


class Environments:
    def __init__(self, operators: Mapping[str, s.Lambda]) -> None:
        self._operators = operators
        self._overrides: dict[s.Definition, s.Expr] = {}
        self.level = Levels()
        self._free: dict[s.Expr, tuple[s.Symbol, ...]] = {}

    def free(self, expr: s.Expr) -> tuple[s.Symbol, ...]:
        """The parameters, bound variables and LET definitions that `expr` takes from around it."""
        if expr not in self._free:
            used = dict.fromkeys(symbol for part in children(expr) for symbol in self.free(part))
            if isinstance(expr, s.Apply) and _is_local(expr.symbol):
                used[expr.symbol] = None
            own = _introduced(expr)
            self._free[expr] = tuple(symbol for symbol in used if symbol not in own)
        return self._free[expr]

    def reach(self, expr: s.Expr, env: Env) -> Dependence:
        level = min(self.level(expr), Level.ACTION)
        around = (env[symbol].reach for symbol in self.free(expr) if symbol in env)
        return max([Dependence(level + 1 if level else 0), *around])

    def identity(self, expr: s.Expr, env: Env, view: StateView) -> Hashable:
        """The same for uses of `expr` that compile to the same code."""
        bindings = tuple(env.get(symbol) for symbol in self.free(expr))
        return expr, bindings, self.narrowed(view, self.reach(expr, env))

    @staticmethod
    def narrowed(view: StateView, reach: Dependence) -> StateView:
        return (
            StateView()
            if reach < Dependence.STATE
            else view
            if reach > Dependence.STATE
            else replace(view, next=None)
        )

    def closure(self, argument: s.Expr, env: Env) -> Held | Deferred:
        parameters: tuple[s.Bound, ...] = ()
        body = argument
        if isinstance(argument, s.Lambda):
            parameters, body = argument.parameters, argument.body
        if isinstance(body, s.Apply) and isinstance(body.symbol, s.Bound):
            passed = [a.symbol if isinstance(a, s.Apply) else None for a in body.arguments]
            if passed == list(parameters):
                return env[body.symbol]
        return Deferred(parameters, body, env, self.reach(argument, env))

    def let(self, definitions: Sequence[s.Definition], env: Env) -> Env:
        inner = dict(env)
        least = Dependence.NOTHING
        if any(definition.recursive for definition in definitions):  # they may look ahead
            least = max(
                self.reach(s.Lambda(d.parameters, d.body, at=d.at), env) for d in definitions
            )
        for d in definitions:
            reach = self.reach(s.Lambda(d.parameters, d.body, at=d.at), inner)
            inner[d] = Deferred(d.parameters, d.body, inner, max(least, reach))
        return inner

    def operator(self, symbol: s.Symbol, env: Env) -> Deferred | None:
        if isinstance(symbol, s.Definition) and not symbol.local:
            return Deferred(symbol.parameters, self._body(symbol), {})
        if isinstance(symbol, s.Constant) and (given := self._operators.get(symbol.name)):
            return Deferred(given.parameters, given.body, {})
        binding = env.get(symbol)
        return binding if isinstance(binding, Deferred) else None

    def _body(self, definition: s.Definition) -> s.Expr:
        """A configuration that replaces a definition leaves a mere call in its place."""
        name, at = definition.name.rpartition("!")[2], definition.at
        _, arity = OVERRIDDEN.get((definition.module, name), ("", -1))
        if arity != len(definition.parameters) or isinstance(definition.body, s.Apply):
            return definition.body
        arguments = tuple(s.Apply(parameter, at=at) for parameter in definition.parameters)
        return self._overrides.setdefault(definition, s.Builtin(name, arguments, at=at))

    def step_in(self, expr: s.Expr, env: Env) -> tuple[s.Expr, Env] | None:
        """The body of a LET, or of the operator that `expr` applies unless that is recursive."""
        if isinstance(expr, s.Let):
            return expr.body, self.let(expr.definitions, env)
        if not isinstance(expr, s.Apply) or is_recursive_operator(expr.symbol):
            return None
        if (operator := self.operator(expr.symbol, env)) is None:
            return None
        arguments = (self.closure(argument, env) for argument in expr.arguments)
        bindings = dict(zip(operator.parameters, arguments, strict=True))
        return operator.body, {**operator.env, **bindings}  # type: ignore[dict-item]

    def opened(self, expr: s.Expr, env: Env) -> tuple[s.Expr, Env]:
        for _ in range(_MAX_UNFOLDINGS):
            if (inside := self.step_in(expr, env)) is None:
                return expr, env
            expr, env = inside
        raise InputError("this definition is circular", expr.at)


def holding(env: Env, symbols: Iterable[s.Symbol], names: Iterable[str]) -> Env:
    return {**env, **dict(zip(symbols, map(Held, names), strict=True))}


def is_recursive_operator(symbol: s.Symbol) -> bool:
    if not isinstance(symbol, s.Definition) or not symbol.recursive:
        return False
    return len(symbol.parameters) > symbol.leading or not isinstance(symbol.body, s.Function)


def _is_local(symbol: s.Symbol) -> bool:
    return isinstance(symbol, s.Bound) or (isinstance(symbol, s.Definition) and symbol.local)


def _introduced(expr: s.Expr) -> Sequence[s.Symbol]:
    match expr:
        case s.Forall(binders) | s.Exists(binders) | s.SetMap(binders) | s.Function(binders):
            return [variable for binder in binders for variable in binder.variables]
        case s.Choose(binder) | s.SetFilter(binder):
            return binder.variables
        case s.Lambda(parameters):
            return parameters
        case s.Except():
            return [expr.old]
        case s.Let(definitions):
            return [*definitions, *(p for d in definitions for p in d.parameters)]
    return ()
