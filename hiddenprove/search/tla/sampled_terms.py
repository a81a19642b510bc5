"""Terms about a state, each with its TLA+ text and its value in every sampled state."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice, permutations, product

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.levels import Level, Levels
from hiddenprove.languages.tla.traversal import reachable
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.models.tla.evaluation import Fn, State, Value
from hiddenprove.models.tla.evaluation.values import ALPHABETICAL, Boolean, Text
from hiddenprove.models.tla.samples import Sample

_STATES = 1_200
_LARGEST_DOMAIN = 8
_EXPLOSIVE = ("SUBSET", "->", "\\X")


@dataclass(frozen=True)
class Column:
    """`indices` are the bound variables that it mentions."""

    text: str
    values: tuple[Value, ...]
    indices: frozenset[str] = frozenset()

    @cached_property
    def distinct(self) -> frozenset[Value]:
        return frozenset(self.values)

    def all(self, kind: type | tuple[type, ...]) -> bool:
        return all(isinstance(value, kind) for value in self.distinct)

    @property
    def is_label(self) -> bool:
        return self.all((Text, Boolean))

    @cached_property
    def elements(self) -> frozenset[Value]:
        return frozenset[Value]().union(*(v for v in self.distinct if isinstance(v, frozenset)))

    def where(self, test: Callable[[Value], bool]) -> int:
        """The rows in which the test passes, as bits."""
        bits = {value: "1" if test(value) else "0" for value in self.distinct}
        return int("".join(map(bits.__getitem__, self.values)), 2)

    def equal_to(self, wanted: Value) -> int:
        return self.where(lambda value: value == wanted)


@dataclass(frozen=True)
class BoundVariables:
    """Bound variables, which differ if they share a domain, and the terms over them."""

    indices: tuple[str, ...]
    prefix: str
    rows: list[tuple[State, tuple[Value, ...]]]
    columns: list[Column]


class Terms:
    """`named` has the value of each constant expression that a lemma may mention."""

    def __init__(self, sample: Sample) -> None:
        module = sample.model.module
        self.states = sample.some(_STATES)
        self.variables = [variable.name for variable in module.variables]
        self.counters = set(_counters(module))  # variables to which the module adds
        self.named: dict[str, Value] = {**sample.constants, **dict(_definitions(sample))}
        for name, value in list(self.named.items()):
            if isinstance(value, int) and 0 < value <= _LARGEST_DOMAIN:
                self.named[f"1..{name}"] = frozenset(range(1, value + 1))
                self.named[f"0..({name} - 1)"] = frozenset(range(value))
        taken = {*self.variables, *module.definitions, *sample.constants}
        fresh = (f"{letter}{n or ''}" for n in count() for letter in "ijk")
        self.index_names = tuple(islice((name for name in fresh if name not in taken), 2))
        self.domains = {
            name: domain
            for name, values in zip(self.variables, zip(*self.states, strict=True), strict=True)
            if (domain := _domain(Column(name, values))) is not None
        }

    def name_of(self, wanted: Value) -> str | None:
        return next((name for name, value in self.named.items() if value == wanted), None)

    def index_sets(self) -> list[frozenset[Value]]:
        domains = dict.fromkeys(self.domains.values())
        return [d for d in domains if 0 < len(d) <= _LARGEST_DOMAIN and self.name_of(d)]

    def scope(self, domain: frozenset[Value] = frozenset(), arity: int = 0) -> BoundVariables:
        names = self.index_names[:arity]
        prefix = f"\\A {', '.join(names)} \\in {self.name_of(domain)} : " if names else ""
        prefix += f"{names[0]} # {names[1]} => " if arity == 2 else ""
        rows = list(product(self.states, permutations(ALPHABETICAL[domain], arity)))
        indices = [
            Column(name, tuple(row[1][place] for row in rows), frozenset([name]))
            for place, name in enumerate(names)
        ]
        columns = list(indices)
        for place, name in enumerate(self.variables):
            whole = Column(name, tuple(row[0][place] for row in rows))
            columns += self._parts(whole, indices, depth=2)
        return BoundVariables(names, prefix, rows, columns)

    def _parts(self, column: Column, indices: Sequence[Column], depth: int) -> Iterator[Column]:
        domain = _domain(column)
        if domain is None:
            yield column
            return
        if not depth:
            return
        # A function of labels may serve several kinds of process.
        kinds = [d for d in self.index_sets() if d < domain and _has_labels(column)]
        rest = domain.difference(*kinds)
        keys = [index for index in indices if index.distinct in (kinds or [domain])]
        if rest != domain or all(isinstance(key, Text) for key in domain):
            own = [key for key in ALPHABETICAL[rest] if isinstance(key, int | Text)]
            keys += [Column(repr(key), (key,) * len(column.values)) for key in own]
        for key in keys:
            pairs = zip(column.values, key.values, strict=True)
            values = tuple(whole[at] for whole, at in pairs if isinstance(whole, Fn))
            part = Column(f"{column.text}[{key.text}]", values, column.indices | key.indices)
            yield from self._parts(part, indices, depth - 1)


def _domain(column: Column) -> frozenset[Value] | None:
    """The domain that all the values have, if they are functions."""
    domains = {value.domain.set if isinstance(value, Fn) else None for value in column.distinct}
    return domains.pop() if len(domains) == 1 else None


def _has_labels(column: Column) -> bool:
    return all(
        isinstance(f, Fn) and all(isinstance(v, Text) for v in f.row) for f in column.distinct
    )


def _counters(module: s.Module) -> Iterator[str]:
    for expr in reachable(*(definition.body for definition in module.definitions.values())):
        if isinstance(expr, s.Builtin) and expr.name in ("+", "-"):
            operand = expr.arguments[0]
            while isinstance(operand, s.Builtin) and operand.name == "apply":
                operand = operand.arguments[0]
            if isinstance(operand, s.Apply) and isinstance(operand.symbol, s.Variable):
                yield operand.symbol.name


def _definitions(sample: Sample) -> Iterator[tuple[str, Value]]:
    level = Levels()
    for name, definition in sample.model.module.definitions.items():
        large = any(
            isinstance(part, s.Builtin) and part.name in _EXPLOSIVE
            for part in reachable(definition.body)
        )
        if not definition.parameters and not large and level(definition.body) == Level.CONSTANT:
            with suppress(InputError):
                if not isinstance(value := sample.model.evaluate(name), Boolean):
                    yield name, value
