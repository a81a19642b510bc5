"""What an action makes of the state, with new inputs for whatever it is free to choose."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from hiddenprove.engines.circuits.gates import OFF, ON, Gate
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.levels import Level

from .expressions import Evaluator, Scope, Syntax
from .values import NoCircuit, Subset, Symbolic, Table


class Outcome(NamedTuple):
    enabled: Gate
    after: Mapping[s.Symbol, Symbolic]


def disjuncts(action: s.Expr, syntax: Syntax, name: str = "Next") -> Iterator[tuple[str, s.Expr]]:
    """Each with the name of the nearest definition around it."""
    if (inner := syntax.inside(action)) is not None:
        name = action.symbol.name if isinstance(action, s.Apply) else name
        yield from disjuncts(inner, syntax, name)
    elif isinstance(action, s.Builtin) and action.name == "\\/":
        yield from (each for part in action.arguments for each in disjuncts(part, syntax, name))
    elif isinstance(action, s.Exists):
        yield from ((n, replace(action, body=b)) for n, b in disjuncts(action.body, syntax, name))
    else:
        yield name, action


class Actions:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator, self._syntax = evaluator, evaluator.syntax
        self._circuit, self._algebra = evaluator.circuit, evaluator.algebra

    def outcome(self, action: s.Expr, scope: Scope) -> Outcome:
        evaluator = self._evaluator
        match action := self._syntax.opened(action):
            case _ if self._syntax.level(action) < Level.ACTION:
                pass
            case s.Builtin("/\\", parts):
                return self._in_turn(parts, scope)
            case s.Builtin("\\/", parts):
                chosen = self._circuit.selection(len(parts))
                return self._one_of(zip(chosen, parts, strict=True), scope)
            case s.If() | s.Case():
                return self._one_of(evaluator.arms(action, scope), scope)
            case s.Exists(binders, body):
                gates = []
                for binder in binders:
                    valid, value = self._any_in(binder.domain, scope)
                    if binder.is_tuple:
                        places = range(1, len(binder.variables) + 1)
                        value = Table({n: self._algebra.applied(value, n) for n in places})
                    scope = scope.binding(binder, value)
                    gates.append(valid)
                enabled, after = self.outcome(body, scope)
                return Outcome(self._circuit.all([*gates, enabled]), after)
            case s.Builtin("UNCHANGED", (body,)):
                if isinstance(body := self._syntax.opened(body), s.Builtin) and body.name == "<<>>":
                    parts = tuple(replace(action, arguments=(part,)) for part in body.arguments)
                    return self._in_turn(parts, scope)
                if variable := self._unassigned(body, scope):
                    return Outcome(ON, {**scope.after, variable: scope.now[variable]})
            case s.Builtin("=" | "\\in" as name, (left, right)):
                if variable := self._unassigned(self._unprimed(left), scope):
                    valid, value = (
                        (ON, evaluator.value(right, scope))
                        if name == "="
                        else self._any_in(right, scope)
                    )
                    return Outcome(valid, {**scope.after, variable: value})
        return Outcome(evaluator.truth(action, scope), scope.after)

    def _unprimed(self, expr: s.Expr) -> s.Expr | None:
        expr = self._syntax.opened(expr)
        return expr.arguments[0] if isinstance(expr, s.Builtin) and expr.name == "'" else None

    def _unassigned(self, expr: s.Expr | None, scope: Scope) -> s.Variable | None:
        match expr and self._syntax.opened(expr):
            case s.Apply(s.Variable() as variable) if variable not in scope.after:
                return variable
        return None

    def _in_turn(self, parts: Sequence[s.Expr], scope: Scope) -> Outcome:
        enabled = ON
        for part in parts:
            if enabled != OFF:
                own, after = self.outcome(part, scope)
                enabled, scope = self._circuit.both(enabled, own), scope._replace(after=after)
        return Outcome(enabled, scope.after)

    def _one_of(self, branches: Iterator[tuple[Gate, s.Expr]], scope: Scope) -> Outcome:
        outcomes = [(gate, self.outcome(branch, scope)) for gate, branch in branches]
        outcomes = [(gate, outcome) for gate, outcome in outcomes if outcome.enabled != OFF]
        after = {
            variable: self._algebra.merged((g, o.after[variable]) for g, o in outcomes)
            for variable in (outcomes[0][1].after if outcomes else ())
            if all(variable in outcome.after for _, outcome in outcomes)
        }
        enabled = self._circuit.any(self._circuit.both(g, o.enabled) for g, o in outcomes)
        return Outcome(enabled, after)

    def _any_in(self, whole: s.Expr | None, scope: Scope) -> tuple[Gate, Symbolic]:
        """A value that new inputs choose, and whether it is in the set."""
        circuit, members = self._circuit, self._evaluator.members
        match whole and self._syntax.opened(whole):
            case s.Builtin("SUBSET", (base,)):
                each = members(base, scope).items()
                return ON, Subset({m: circuit.both(gate, circuit.input()) for m, gate in each})
            case s.Builtin("->", (source, target)):
                if {*members(source, scope).values()} - {ON}:
                    raise NoCircuit
                results = {key: self._any_in(target, scope) for key in members(source, scope)}
                valid = circuit.all(gate for gate, _ in results.values())
                return valid, Table({key: value for key, (_, value) in results.items()})
        options = members(whole, scope)
        picked = list(zip(options, circuit.selection(len(options)), strict=True))
        valid = circuit.any(circuit.both(gate, options[value]) for value, gate in picked)
        return valid, self._algebra.choice(picked)
