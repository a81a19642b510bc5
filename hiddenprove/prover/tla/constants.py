"""Small values for the constants that no configuration fixes."""

from collections.abc import Iterator
from itertools import combinations, islice, product

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.evaluation import FALSE, TRUE, Model, Value, model_value
from hiddenprove.languages.tla.traversal import reachable
from hiddenprove.logic.diagnostics import InputError

_TRIES = 300
_ARITHMETIC = ("+", "-", "*", "<", "<=", ">", ">=", "..", "%", "\\div", "^")
_OF_SETS = ("\\cup", "\\cap", "\\", "\\subseteq", "SUBSET", "->", "\\X", "Cardinality", "Seq")


def instances(module: s.Module, size: int) -> Iterator[tuple[Model, dict[str, Value]]]:
    """Models that satisfy every assumption, the likeliest first."""
    if any(constant.arity for constant in module.constants):
        return
    numbers, sets = _uses(module)
    carriers = {
        constant: frozenset(model_value(f"{constant.name}{n + 1}") for n in range(size))
        for constant in module.constants
    }
    options = []
    for constant in module.constants:
        families = [_majorities(carriers[c]) for c in module.constants if c in sets - {constant}]
        as_number: list[Value] = [size, size + 1, 1, 0]
        as_set: list[Value] = [carriers[constant], frozenset(range(1, size + 1)), *families]
        other: list[Value] = [model_value(constant.name), size, TRUE, FALSE, *as_set]
        options.append(as_number if constant in numbers else as_set if constant in sets else other)
    ranked = islice(product(*(list(enumerate(values)) for values in options)), 100 * _TRIES)
    for choice in sorted(ranked, key=lambda choice: sum(rank for rank, _ in choice))[:_TRIES]:
        values = {c.name: value for c, (_, value) in zip(module.constants, choice, strict=True)}
        model = Model(module, values)
        try:
            if all(model.truth(a.body) for a in module.assumptions if not a.instantiated):
                yield model, values
        except InputError:
            continue


def _majorities(carrier: frozenset[Value]) -> Value:
    return frozenset(map(frozenset, combinations(carrier, len(carrier) // 2 + 1)))


def _uses(module: s.Module) -> tuple[set[s.Symbol], set[s.Symbol]]:
    """The symbols that are used as numbers, and those that are used as sets."""
    roots = [definition.body for definition in module.definitions.values()]
    roots += [assumption.body for assumption in module.assumptions]
    numbers: list[s.Expr | None] = []
    sets: list[s.Expr | None] = []
    for expr in reachable(*roots):
        match expr:
            case s.Builtin("\\in", (element, s.Builtin("Nat" | "Int" | ".."))):
                numbers.append(element)
            case s.Builtin("\\in", (_, collection)):
                sets.append(collection)
            case s.Builtin(name, arguments):
                numbers += arguments if name in _ARITHMETIC else ()
                sets += arguments if name in _OF_SETS else ()
            case s.Forall(binders) | s.Exists(binders) | s.Function(binders) | s.SetMap(binders):
                sets += [binder.domain for binder in binders]
            case s.RecordSet(fields):
                sets += [part for _, part in fields]
    return _symbols(numbers), _symbols(sets)


def _symbols(exprs: list[s.Expr | None]) -> set[s.Symbol]:
    return {expr.symbol for expr in exprs if isinstance(expr, s.Apply)}
