"""The value of an expression in all states at once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

from hiddenprove.engines.circuits.gates import OFF, ON, Circuit, Gate
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.levels import Level, Levels
from hiddenprove.languages.tla.traversal import call, reachable
from hiddenprove.logic.budget import spend
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.models.tla.bounding import finite_part
from hiddenprove.models.tla.evaluation.environments import Environments
from hiddenprove.models.tla.evaluation.model import TlaModel
from hiddenprove.models.tla.evaluation.values import TRUE, Value, sequence, text

from .values import Algebra, NoCircuit, Subset, Symbolic, Table, entries

_LOGICAL = ("/\\", "\\/", "~", "=>", "<=>", "=", "\\in", "\\subseteq", "UNCHANGED")


class Scope(NamedTuple):
    """`now` has the state's variables and the bound ones; `after` the primed ones known so far."""

    now: Mapping[s.Symbol, Symbolic]
    after: Mapping[s.Symbol, Symbolic] = {}

    def binding(self, binder: s.Binder, value: Symbolic) -> Scope:
        parts = entries(value) if binder.is_tuple else {1: value}
        if parts is None or len(parts) != len(binder.variables):
            raise NoCircuit
        return self.where((variable, parts[n]) for n, variable in enumerate(binder.variables, 1))

    def where(self, bound: Iterable[tuple[s.Symbol, Symbolic]]) -> Scope:
        return Scope({**self.now, **dict(bound)}, self.after)


def _finite(domain: s.Expr) -> s.Expr:
    is_infinite = any(
        isinstance(e, s.Builtin) and e.name in ("Nat", "Int") for e in reachable(domain)
    )
    return finite_part(domain) if is_infinite else domain


class Syntax:
    """What is worked out about expressions once, for all instances."""

    def __init__(self) -> None:
        self.level, self.free = Levels(), Environments({}).free
        self.finite = cache(_finite)
        self._opened: dict[s.Expr, s.Expr] = {}

    def is_closed(self, expr: s.Expr) -> bool:
        return self.level(expr) == Level.CONSTANT and not self.free(expr)

    def inside(self, expr: s.Expr) -> s.Expr | None:
        """What a LET, or the use of a definition, stands for."""
        match expr:
            case s.Apply(s.Definition(recursive=False) as definition, arguments):
                if expr not in self._opened:
                    self._opened[expr] = call(definition, arguments)
                return self._opened[expr]
            case s.Let(_, body) | s.Mapped(_, body):
                return body
        return None

    def opened(self, expr: s.Expr) -> s.Expr:
        while (inner := self.inside(expr)) is not None:
            spend()
            expr = inner
        return expr


class Evaluator:
    """What it has no rule for, `model` evaluates for each combination of the operands' values."""

    def __init__(self, model: TlaModel, circuit: Circuit, syntax: Syntax) -> None:
        self.model, self.circuit, self.syntax = model, circuit, syntax
        self.algebra = Algebra(circuit)
        self._constants: dict[s.Expr, Symbolic] = {}
        self._functions: dict[object, Callable[..., Value]] = {}

    def truth(self, expr: s.Expr, scope: Scope) -> Gate:
        circuit, algebra = self.circuit, self.algebra
        match expr := self.syntax.opened(expr):
            case s.Builtin("/\\", parts):
                return circuit.all(self.truth(part, scope) for part in parts)
            case s.Builtin("\\/", parts):
                return circuit.any(self.truth(part, scope) for part in parts)
            case s.Builtin("~", (body,)):
                return -self.truth(body, scope)
            case s.Builtin("=>", (premise, body)):
                given = self.truth(premise, scope)
                return ON if given == OFF else circuit.either(-given, self.truth(body, scope))
            case s.Builtin("<=>", (left, right)):
                return circuit.same(self.truth(left, scope), self.truth(right, scope))
            case s.Builtin("=", (left, right)):
                return algebra.equal(self.value(left, scope), self.value(right, scope))
            case s.Builtin("UNCHANGED", (body,)):
                return algebra.equal(self.value(body, scope), self._primed(body, scope))
            case s.Builtin("[]_", (action, body)):
                stays = algebra.equal(self.value(body, scope), self._primed(body, scope))
                return circuit.either(stays, self.truth(action, scope))
            case s.Builtin("\\in", (element, whole)):
                return self._is_in(self.value(element, scope), whole, scope)
            case s.Builtin("\\subseteq", (part, whole)):
                return self._is_within(self.value(part, scope), whole, scope)
            case s.Forall(binders, body):
                each = self.bindings(binders, scope)
                return circuit.all(circuit.either(-g, self.truth(body, own)) for g, own, _ in each)
            case s.Exists(binders, body):
                each = self.bindings(binders, scope)
                return circuit.any(circuit.both(g, self.truth(body, own)) for g, own, _ in each)
        return algebra.equal(self.value(expr, scope), TRUE)

    def _is_within(self, part: Symbolic, whole: s.Expr, scope: Scope) -> Gate:
        members, circuit = self.algebra.members(part).items(), self.circuit
        return circuit.all(circuit.either(-g, self._is_in(m, whole, scope)) for m, g in members)

    def _is_in(self, element: Symbolic, whole: s.Expr, scope: Scope) -> Gate:
        """Without listing the set, where its form allows."""
        circuit, algebra, table = self.circuit, self.algebra, entries(element)
        match whole := self.syntax.opened(whole):
            case s.Builtin("SUBSET", (base,)):
                return self._is_within(element, base, scope)
            case s.Builtin("\\cup", parts):
                return circuit.any(self._is_in(element, part, scope) for part in parts)
            case s.Builtin("\\", (base, out)):
                inside, removed = (self._is_in(element, part, scope) for part in (base, out))
                return circuit.both(inside, -removed)
            case s.SetFilter(s.Binder(_, s.Expr() as base, False) as binder, body):
                passes = self.truth(body, scope.binding(binder, element))
                return circuit.both(self._is_in(element, base, scope), passes)
            case s.Builtin("->", (source, target)) if table is not None:
                domain = algebra.equal(frozenset(table.keys()), self.value(source, scope))
                results = (self._is_in(part, target, scope) for part in table.values())
                return circuit.both(domain, circuit.all(results))
            case s.RecordSet(fields) if table is not None:
                if table.keys() != {text(name) for name, _ in fields}:
                    return OFF
                return circuit.all(self._is_in(table[text(n)], of, scope) for n, of in fields)
            case s.Builtin("Nat" | "Int" | "Seq" | "STRING" | "->" | "\\X") | s.RecordSet() if (
                self.syntax.is_closed(whole)
            ):
                test = self._lifted(whole, lambda x: s.Builtin("\\in", (*x, whole), at=whole.at))
                return algebra.equal(test([element]), TRUE)
        return algebra.contains(self.value(whole, scope), element)

    def bindings(
        self, binders: Sequence[s.Binder], scope: Scope
    ) -> Iterator[tuple[Gate, Scope, tuple[Value, ...]]]:
        """Values for the variables, and when they are in their domains."""
        domains = [self.members(binder.domain, scope).items() for binder in binders]
        for row in product(*domains):
            inner, values = scope, tuple(value for value, _ in row)
            for binder, value in zip(binders, values, strict=True):
                inner = inner.binding(binder, value)
            yield self.circuit.all(gate for _, gate in row), inner, values

    def members(self, whole: s.Expr | None, scope: Scope) -> Mapping[Value, Gate]:
        if whole is None:
            raise NoCircuit
        return self.algebra.members(self.value(self.syntax.finite(whole), scope))

    def value(self, expr: s.Expr, scope: Scope) -> Symbolic:
        spend()
        if isinstance(expr, s.Apply) and expr.symbol in scope.now:
            return scope.now[expr.symbol]
        if not self.syntax.is_closed(expr):
            return self._value(expr, scope)
        if expr not in self._constants:
            try:
                self._constants[expr] = self.model.evaluate(expr)
            except InputError:
                raise NoCircuit from None
        return self._constants[expr]

    def _value(self, expr: s.Expr, scope: Scope) -> Symbolic:
        algebra, both = self.algebra, self.circuit.both
        if (inner := self.syntax.inside(expr)) is not None:
            return self.value(inner, scope)
        match expr:
            case s.Builtin(name, _) if name in _LOGICAL:
                return algebra.boolean(self.truth(expr, scope))
            case s.Forall() | s.Exists():
                return algebra.boolean(self.truth(expr, scope))
            case s.Builtin("'", (body,)):
                return self._primed(body, scope)
            case s.If() | s.Case():
                return algebra.merged((g, self.value(e, scope)) for g, e in self.arms(expr, scope))
            case s.Record(fields):
                return Table({text(name): self.value(part, scope) for name, part in fields})
            case s.SetFilter(binder, body):
                each = self.bindings([binder], scope)
                kept = ((row[0], both(g, self.truth(body, own))) for g, own, row in each)
                return Subset(algebra.gathered(kept))
            case s.SetMap(binders, body):
                each = self.bindings(binders, scope)
                return self._set_of((gate, self.value(body, own)) for gate, own, _ in each)
            case s.Function(binders, body):
                rows = list(self.bindings(binders, scope))
                if all(gate == ON for gate, _, _ in rows):
                    keys = (row[0] if len(row) == 1 else sequence(row) for _, _, row in rows)
                    values = (self.value(body, own) for _, own, _ in rows)
                    return Table(dict(zip(keys, values, strict=True)))
            case s.Choose(binder, body):
                return self._chosen(binder, body, scope)
            case s.Except(whole, path):
                places = [self.value(key, scope) for key in path]
                return self._updated(self.value(whole, scope), places, expr, scope)
            case s.Builtin(name, parts) if not any(isinstance(p, s.Lambda) for p in parts):
                return self._operation(expr, name, [self.value(part, scope) for part in parts])
        return self._enumerated(expr, scope)

    def arms(self, expr: s.If | s.Case, scope: Scope) -> Iterator[tuple[Gate, s.Expr]]:
        """Each branch that may be taken, and when."""
        if isinstance(expr, s.If):
            expr = s.Case(((expr.condition, expr.then),), expr.otherwise, at=expr.at)
        none_yet = ON
        for condition, body in expr.arms:
            holds = self.truth(condition, scope)
            if (taken := self.circuit.both(none_yet, holds)) != OFF:
                yield taken, body
            none_yet = self.circuit.both(none_yet, -holds)
        if expr.other is not None and none_yet != OFF:
            yield none_yet, expr.other

    def _primed(self, body: s.Expr, scope: Scope) -> Symbolic:
        bound = {x: value for x, value in scope.now.items() if not isinstance(x, s.Variable)}
        return self.value(body, Scope({**bound, **scope.after}))

    def _set_of(self, elements: Iterator[tuple[Gate, Symbolic]]) -> Subset:
        options = ((gate, self.algebra.alternatives(each)) for gate, each in elements)
        pairs = ((v, self.circuit.both(g, own)) for g, each in options for v, own in each.items())
        return Subset(self.algebra.gathered(pairs))

    def _chosen(self, binder: s.Binder, body: s.Expr, scope: Scope) -> Symbolic:
        members, none_yet, options = self.members(binder.domain, scope), ON, []
        for value in self.model.order[frozenset(members)]:
            fits = self.circuit.both(members[value], self.truth(body, scope.binding(binder, value)))
            options.append((value, self.circuit.both(none_yet, fits)))
            none_yet = self.circuit.both(none_yet, -fits)
        return self.algebra.choice(options)

    def _updated(
        self, whole: Symbolic, path: Sequence[Symbolic], update: s.Except, scope: Scope
    ) -> Symbolic:
        algebra = self.algebra
        if not path:
            return self.value(update.value, scope.where([(update.old, whole)]))
        if (table := entries(whole)) is None:
            functions = (
                f for f in algebra.alternatives(whole).items() if entries(f[0]) is not None
            )
            return algebra.merged((g, self._updated(f, path, update, scope)) for f, g in functions)
        changed = dict(table.items())
        for key, gate in algebra.alternatives(path[0]).items():
            if key in table:
                new = self._updated(table[key], path[1:], update, scope)
                changed[key] = algebra.merged([(gate, new), (-gate, table[key])])
        return Table(changed)

    def _operation(self, expr: s.Builtin, name: str, operands: Sequence[Symbolic]) -> Symbolic:
        algebra, circuit = self.algebra, self.circuit
        match name:
            case "apply":
                return algebra.applied(*operands)
            case "<<>>":
                return Table(dict(enumerate(operands, 1)))
            case "{}":
                return self._set_of((ON, each) for each in operands)
            case "Cardinality":
                return algebra.size(*operands)
            case "IsFiniteSet":
                return TRUE
            case "DOMAIN" if (table := entries(operands[0])) is not None:
                return frozenset(table.keys())
            case "\\cup":
                pairs = (pair for each in operands for pair in algebra.members(each).items())
                return Subset(algebra.gathered(pairs))
            case "\\cap" | "\\":
                first, second = map(algebra.members, operands)
                sign = 1 if name == "\\cap" else -1
                kept = ((m, circuit.both(g, sign * second.get(m, OFF))) for m, g in first.items())
                return Subset(algebra.gathered(kept))
            case "UNION":
                sets = algebra.members(operands[0]).items()
                inner = ((m, gate) for whole, gate in sets for m in algebra.members(whole))
                return Subset(algebra.gathered(inner))
        return self._lifted((name, len(operands)), lambda x: replace(expr, arguments=x))(operands)

    def _enumerated(self, expr: s.Expr, scope: Scope) -> Symbolic:
        """For recursion, operators as arguments and the like."""
        used = (part.symbol for part in reachable(expr) if isinstance(part, s.Apply))
        symbols = [x for x in dict.fromkeys(used) if x in scope.now]
        if self.syntax.level(expr) > Level.STATE or isinstance(expr, s.Enabled):
            raise NoCircuit
        bound = [x for x in symbols if isinstance(x, s.Bound)]
        options = []
        for row, gate in self.algebra.combinations([scope.now[x] for x in symbols]):
            known = dict(zip(symbols, row, strict=True))
            state = tuple(known.get(variable, 0) for variable in self.model.module.variables)
            with suppress(InputError):
                value = self.model.evaluate(expr, state, bound={x: known[x] for x in bound})
                options.append((value, gate))
        return self.algebra.choice(options)

    def _lifted(
        self, key: object, form: Callable[[tuple[s.Expr, ...]], s.Expr]
    ) -> Callable[[Sequence[Symbolic]], Symbolic]:
        """The expression that `form` makes of some operands, as a function of their values."""

        def evaluated(operands: Sequence[Symbolic]) -> Symbolic:
            if key not in self._functions:
                at = self.model.module.at
                bound = [s.Bound(f"x{n}", at) for n in range(len(operands))]
                formula = form(tuple(s.Apply(each, at=at) for each in bound))
                self._functions[key] = self.model.function(formula, 0, bound)
            options = []
            for row, gate in self.algebra.combinations(operands):
                with suppress(InputError):
                    options.append((self._functions[key](row), gate))
            return self.algebra.choice(options)

        return evaluated
