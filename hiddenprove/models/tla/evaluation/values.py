"""Values: `int`, `frozenset`, `Atom` and `Fn`.

Atoms and functions are interned, so a state hashes and compares without looking inside them. None
of them is a Python `bool` or `str`: `TRUE` differs from 1, and a misused value raises an error.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from hiddenprove.languages.tla.syntax import Expr

Value: TypeAlias = "int | frozenset[Value] | Symbol | Fn"
K = TypeVar("K")
V = TypeVar("V")

_CACHE_SIZE = 1 << 18


class Undefined(Exception):
    """An expression has no value that a finite search could rely on."""


class Memo(dict[K, V]):
    """A function that remembers its results. It is called by indexing, which is fastest."""

    __slots__ = ("compute", "size")

    def __init__(self, compute: Callable[[K], V], size: int | None = _CACHE_SIZE) -> None:
        self.compute, self.size = compute, size

    def __missing__(self, key: K) -> V:
        if len(self) == self.size:
            self.clear()
        value = self[key] = self.compute(key)
        return value


class Symbol:
    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name

    def __repr__(self) -> str:
        return show(self)


class Boolean(Symbol):
    __slots__ = ()


class Text(Symbol):
    __slots__ = ()

    @property
    def domain(self) -> Domain:
        """A string is a sequence, though TLA+ does not say what its characters are."""
        return SEQUENCES[len(self.name)]


class ModelAtom(Symbol):
    __slots__ = ()


class Fn(dict[Value, Value]):
    """Any function, record or sequence. `row` has the values in the order of `domain.points`, and
    only a sequence has it as `elements` too. Use `items()`: `for` refuses it, as it is no set."""

    __slots__ = ("domain", "elements", "row")
    domain: Domain
    row: tuple[Value, ...]
    elements: tuple[Value, ...]
    __hash__ = object.__hash__  # type: ignore[assignment]

    def __missing__(self, key: Value) -> Value:
        raise Undefined(f"{brief(key)} is outside the domain of {brief(self)}")

    def __repr__(self) -> str:
        return show(self)


for _method in ("eq", "ne", "lt", "le", "gt", "ge", "iter"):
    setattr(Fn, f"__{_method}__", getattr(object, f"__{_method}__", None))


class Domain(dict[tuple[Value, ...], Fn]):
    """The functions on one set, by their rows."""

    __slots__ = ("index", "is_sequence", "points", "set")

    def __init__(self, points: frozenset[Value]) -> None:
        self.set = points
        self.points = ALPHABETICAL[points]
        self.index = {point: place for place, point in enumerate(self.points)}
        self.is_sequence = self.points == tuple(range(1, len(points) + 1))

    def __missing__(self, row: tuple[Value, ...]) -> Fn:
        made = Fn(zip(self.points, row, strict=True))
        made.domain, made.row = self, row
        if self.is_sequence:
            made.elements = row
        self[row] = made
        return made


class ElementOrder(Memo[Any, tuple[Value, ...]]):
    """Gives a set's elements in TLC's order, in which strings come as they do in `words`."""

    __slots__ = ("keys_of", "ranks")

    def __init__(self, words: Iterable[str] = ()) -> None:
        super().__init__(lambda value: tuple(sorted(as_set(value), key=self.keys_of.__getitem__)))
        self.ranks = {word: rank for rank, word in enumerate(words)}
        self.keys_of: Memo[Value, tuple[object, ...]] = Memo(self._key)

    def _key(self, value: Value) -> tuple[object, ...]:
        keys = self.keys_of
        if isinstance(value, int):
            return 2, value
        if isinstance(value, Boolean):
            return 1, value is TRUE
        if isinstance(value, Symbol):
            rank = self.ranks.get(value.name, len(self.ranks))
            return 3 if isinstance(value, Text) else 0, rank, value.name
        if isinstance(value, Fn):
            return 4, len(value), *((keys[p], keys[value[p]]) for p in self[value.domain.set])
        return 5, len(value), *sorted(map(keys.__getitem__, value))


@dataclass(frozen=True, eq=False)
class Known(Expr):
    """A value in the place of an expression."""

    value: Value


TRUE, FALSE = Boolean("TRUE"), Boolean("FALSE")
ALPHABETICAL = ElementOrder()
DOMAINS: Memo[Any, Domain] = Memo(Domain, None)
SEQUENCES: Memo[int, Domain] = Memo(lambda n: DOMAINS[frozenset(range(1, n + 1))], None)
text: Callable[[str], Text] = Memo(Text, None).__getitem__
model_value: Callable[[str], ModelAtom] = Memo(ModelAtom, None).__getitem__


def function(pairs: Mapping[Value, Value]) -> Fn:
    domain = DOMAINS[frozenset(pairs.keys())]
    return domain[tuple([pairs[point] for point in domain.points])]


def record(fields: Mapping[str, Value]) -> Fn:
    return function({text(name): value for name, value in fields.items()})


def sequence(elements: Iterable[Value]) -> Fn:
    row = tuple(elements)
    return SEQUENCES[len(row)][row]


def as_set(value: Value) -> frozenset[Value]:
    if type(value) is not frozenset:
        raise Undefined(f"expected a set, found {brief(value)}")
    return value


def show(value: Value) -> str:
    """In TLA+ syntax."""
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Text):
        escapes = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r", "\f": "\\f"}
        return '"' + "".join(escapes.get(letter, letter) for letter in value.name) + '"'
    if isinstance(value, Symbol):
        return value.name
    if isinstance(value, frozenset):
        return "{" + ", ".join(map(show, ALPHABETICAL[value])) + "}"
    if value.domain.is_sequence:
        return "<<" + ", ".join(map(show, value.row)) + ">>"
    names = [point.name if isinstance(point, Text) else "" for point in value.domain.points]
    if all(re.fullmatch(r"\w*[A-Za-z]\w*", name, re.ASCII) for name in names):
        fields = (f"{name} |-> {show(part)}" for name, part in zip(names, value.row, strict=True))
        return "[" + ", ".join(fields) + "]"
    return (
        "(" + " @@ ".join(f"{show(point)} :> {show(part)}" for point, part in value.items()) + ")"
    )


def brief(value: Value) -> str:
    shown = show(value)
    return shown if len(shown) <= 200 else shown[:197] + "..."
