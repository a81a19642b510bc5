"""What an open constant might be, judging by how the module uses it and what it assumes of it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, combinations, cycle, islice, product
from typing import NamedTuple

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import unfolded
from hiddenprove.languages.tla.traversal import reachable
from hiddenprove.logic.diagnostics import InputError

from .evaluation import FALSE, TRUE, TlaModel, Value, model_value, show
from .evaluation.values import Known, function, record, sequence, text

_MEMBERS = 6
_LARGEST_CARRIER = 16
_ARITHMETIC = ("+", "-", "*", "<", "<=", ">", ">=", "..", "%", "\\div", "^")
_OF_SETS = ("\\cup", "\\cap", "\\", "\\subseteq", "SUBSET", "->", "\\X", "Cardinality", "Seq")


class SymbolicConstant(NamedTuple):
    """An operator, or a set that may be too large to list."""

    meaning: s.Lambda
    text: str


class Limit(NamedTuple):
    """An assumption `c \\in other`, `c \\subseteq other` or `c = other`, or one turned round."""

    relation: str
    other: s.Expr


def _limits(constant: s.Constant, conjuncts: Sequence[s.Expr]) -> Iterator[Limit]:
    for conjunct in conjuncts:
        match conjunct:
            case s.Builtin("\\in" | "\\subseteq" | "=" as name, (left, right)):
                if _is(left, constant) and constant not in constants_in(right):
                    yield Limit(name, right)
                elif name != "\\in" and _is(right, constant) and constant not in constants_in(left):
                    yield Limit("=" if name == "=" else "\\supseteq", left)


def constants_in(expr: s.Expr) -> frozenset[s.Constant]:
    used = (part.symbol for part in reachable(expr) if isinstance(part, s.Apply))
    return frozenset(symbol for symbol in used if isinstance(symbol, s.Constant))


def _is(expr: s.Expr, constant: s.Constant) -> bool:
    return isinstance(expr, s.Apply) and expr.symbol is constant and not expr.arguments


class Candidates:
    def __init__(self, module: s.Module, conjuncts: Sequence[s.Expr], size: int) -> None:
        self._module, self._size = module, size
        self._numbers, self._sets, self._tests = _uses(module)
        self.limits = {
            constant: list(_limits(constant, conjuncts)) for constant in module.constants
        }
        literals = (part.value for part in reachable(*conjuncts) if isinstance(part, s.Literal))
        self._written = list(dict.fromkeys(value for value in literals if type(value) is int))

    def of(
        self, constant: s.Constant, known: Mapping[str, Value], model: TlaModel
    ) -> Iterator[Value | SymbolicConstant]:
        """The likeliest first. `model` has the constants that are settled; `known` their values."""
        if constant.arity:
            yield from self._operators(constant, known)
            return
        yield from self._usual(constant)
        for relation, other in self.limits[constant]:
            with suppress(InputError):
                if relation == "\\in":
                    yield from self._members(other, model)
                elif relation == "\\subseteq":
                    yield from self._members(s.Builtin("SUBSET", (other,), at=other.at), model)
                else:
                    yield model.evaluate(other)
        yield from self._numerals(known)
        yield from self._collections(constant, known)
        for relation, other in self.limits[constant]:
            if relation != "\\in" and not constants_in(other):
                yield SymbolicConstant(
                    s.Lambda((), other, at=other.at), f"the set in line {other.at.line}"
                )
        for name in ("Nat", "Int"):
            yield SymbolicConstant(
                s.Lambda((), s.Builtin(name, at=constant.at), at=constant.at), name
            )

    def _usual(self, constant: s.Constant) -> list[Value]:
        size = self._size
        if constant in self._numbers:
            return [size, size + 1, 1, 0]
        if constant in self._tests:
            return [TRUE, FALSE]
        others = [c for c in self._module.constants if c in self._sets and c is not constant]
        sets: list[Value] = [_carrier(constant, size), frozenset(range(1, size + 1))]
        sets += [_majorities(_carrier(other, size)) for other in others]
        atoms: list[Value] = [model_value(constant.name), size, TRUE, FALSE]
        return sets if constant in self._sets else [*atoms, *sets]

    def _numerals(self, known: Mapping[str, Value]) -> list[int]:
        settled = [value for value in known.values() if isinstance(value, int)]
        sizes = [len(value) for value in known.values() if isinstance(value, frozenset)]
        near = [n + step for n in (*settled, *sizes, *self._written) for step in (0, 1, -1)]
        multiples = [k * n + step for n in settled for k in (2, 3) for step in (0, 1)]
        return [*range(2 * self._size + 2), *near, *multiples, sum(settled) + 1, -1]

    def _collections(self, constant: s.Constant, known: Mapping[str, Value]) -> Iterator[Value]:
        for size in sorted({n for n in self._numerals(known) if 0 <= n <= _LARGEST_CARRIER}):
            yield _carrier(constant, size)
        yield frozenset(range(self._size))
        sets = [value for value in known.values() if isinstance(value, frozenset)]
        for whole in sets:
            yield whole
            yield frozenset([whole])
            if len(whole) <= _MEMBERS:
                yield _majorities(whole)
        yield frozenset(chain(*sets))
        yield frozenset(value for value in known.values() if not isinstance(value, frozenset))

    def _members(self, collection: s.Expr, model: TlaModel) -> list[Value]:
        """A few values that are likely to be in the set, which may be infinite."""

        def some(part: s.Expr) -> list[Value]:
            return self._members(part, model)[:_MEMBERS]

        def rows(parts: Sequence[s.Expr]) -> Iterator[tuple[Value, ...]]:
            return islice(product(*map(some, parts)), _MEMBERS**2)

        match unfolded(collection):
            case s.Builtin("Nat" | "Int"):
                return [*range(1, _MEMBERS), 0]
            case s.Builtin("STRING"):
                return [text(letter) for letter in "abc"]
            case s.Builtin("SUBSET", (base,)):
                elements = some(base)
                sizes = range(len(elements), -1, -1)
                return [frozenset(part) for n in sizes for part in combinations(elements, n)]
            case s.Builtin("Seq", (base,)):
                elements = some(base)
                return [sequence(elements[:n]) for n in range(len(elements), -1, -1)]
            case s.Builtin("->", (source, target)):
                points, results = _listed(source, model), some(target)
                patterns = [results, results[1:] + results[:1], *([each] for each in results)]
                return [function(dict(zip(points, cycle(pattern)))) for pattern in patterns]
            case s.Builtin("\\X", factors):
                return list(map(sequence, rows(factors)))
            case s.RecordSet(fields):
                names, parts = zip(*fields, strict=True)
                return [record(dict(zip(names, row, strict=True))) for row in rows(parts)]
            case s.Builtin("\\cup" | "\\cap", parts):
                return [value for part in parts for value in some(part)]
            case s.Builtin("\\", (base, _)) | s.SetFilter(s.Binder(_, s.Expr() as base)):
                return self._members(base, model)
        return list(_listed(collection, model)[: _MEMBERS**2])

    def _operators(
        self, constant: s.Constant, known: Mapping[str, Value]
    ) -> Iterator[SymbolicConstant]:
        """Comparisons, projections and constant operators."""
        at = constant.at
        parameters = tuple(s.Bound(f"x{n + 1}", at) for n in range(constant.arity))
        arguments = tuple(s.Apply(parameter, at=at) for parameter in parameters)
        results: list[Value] = [TRUE, FALSE, 1, 0, frozenset()]
        for value in known.values():
            results.append(value)
            results += sorted(value, key=show)[:1] if isinstance(value, frozenset) else ()
        bodies: list[tuple[s.Expr, str]] = [(Known(value, at=at), show(value)) for value in results]
        bodies += [(argument, argument.symbol.name) for argument in arguments]
        for name in ("=", "<", "<=", "+") if constant.arity == 2 else ():
            bodies.append((s.Builtin(name, arguments, at=at), f"x1 {name} x2"))
        head = ", ".join(parameter.name for parameter in parameters)
        for body, written in bodies:
            yield SymbolicConstant(s.Lambda(parameters, body, at=at), f"LAMBDA {head} : {written}")


def _listed(collection: s.Expr, model: TlaModel) -> tuple[Value, ...]:
    value = model.evaluate(collection)
    return model.order[value] if isinstance(value, frozenset) else ()


def _carrier(constant: s.Constant, size: int) -> frozenset[Value]:
    return frozenset(model_value(f"{constant.name}{n + 1}") for n in range(size))


def _majorities(carrier: frozenset[Value]) -> Value:
    return frozenset(map(frozenset, combinations(carrier, len(carrier) // 2 + 1)))


def _uses(module: s.Module) -> tuple[set[s.Symbol], set[s.Symbol], set[s.Symbol]]:
    """The symbols that are used as numbers, as sets, and as truth values."""
    roots = [definition.body for definition in module.definitions.values()]
    roots += [assumption.body for assumption in module.assumptions]
    numbers: list[s.Expr | None] = []
    sets: list[s.Expr | None] = []
    tests: list[s.Expr | None] = []
    for expr in reachable(*roots):
        match expr:
            case s.If(condition):
                tests.append(condition)
            case s.Builtin("\\in", (element, s.Builtin("Nat" | "Int" | ".."))):
                numbers.append(element)
            case s.Builtin("\\in", (_, collection)):
                sets.append(collection)
            case s.Builtin(name, arguments):
                numbers += arguments if name in _ARITHMETIC else ()
                sets += arguments if name in _OF_SETS else ()
                tests += arguments if name in ("/\\", "\\/", "~", "=>") else ()
            case s.Forall(binders) | s.Exists(binders) | s.Function(binders) | s.SetMap(binders):
                sets += [binder.domain for binder in binders]
            case s.RecordSet(fields):
                sets += [part for _, part in fields]
    return _symbols(numbers), _symbols(sets), _symbols(tests)


def _symbols(exprs: list[s.Expr | None]) -> set[s.Symbol]:
    return {expr.symbol for expr in exprs if isinstance(expr, s.Apply)}
