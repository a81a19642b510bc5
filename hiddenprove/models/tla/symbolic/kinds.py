"""The types of an untyped module, inferred from the values in sampled states."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias, TypeGuard, TypeVar

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.traversal import reachable
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.models.tla.evaluation.model import TlaModel
from hiddenprove.models.tla.evaluation.values import (
    ALPHABETICAL,
    Boolean,
    Fn,
    Known,
    ModelAtom,
    Text,
    Value,
)

from .expressions import Syntax

Kind: TypeAlias = "Within | Exactly | Numbers | SetOf | SequenceOf | FunctionOf | RecordOf | AnyOf"
Seen = Sequence[frozenset[Value]]  # the values at one place, in each instance

Written = TypeVar("Written", bound=s.Expr)

_LARGEST_DOMAIN = 12
_LABELS, _LABELS_IN_ELEMENTS = 5, 2  # numbers so few may be no more than names
_EXPLOSIVE = ("SUBSET", "->", "\\X", "Seq")


@dataclass(frozen=True)
class Within:
    """An element of a constant set that the module ranges over."""

    domain: s.Expr


@dataclass(frozen=True)
class Exactly:
    constant: s.Expr


@dataclass(frozen=True)
class Numbers:
    """Between these in the samples."""

    low: int
    high: int


@dataclass(frozen=True)
class SetOf:
    element: Kind


@dataclass(frozen=True)
class SequenceOf:
    element: Kind
    longest: int


@dataclass(frozen=True)
class FunctionOf:
    key: Kind
    result: Kind
    is_total: bool


@dataclass(frozen=True)
class RecordOf:
    """A tuple, if the keys are numbers."""

    fields: tuple[tuple[Value, Kind], ...]


@dataclass(frozen=True)
class AnyOf:
    options: tuple[Kind, ...]


def options(kind: Kind) -> tuple[Kind, ...]:
    return kind.options if isinstance(kind, AnyOf) else (kind,)


def parts(kind: Kind) -> Iterator[Kind]:
    """Itself and all that it is made of."""
    yield kind
    match kind:
        case SetOf(element) | SequenceOf(element):
            inner: Iterable[Kind] = [element]
        case FunctionOf(key, result):
            inner = [key, result]
        case RecordOf(fields):
            inner = [part for _, part in fields]
        case _:
            inner = kind.options if isinstance(kind, AnyOf) else ()
    for each in inner:
        yield from parts(each)


class Inference:
    """`domains` and `named` have constant expressions, with their values in each of `models`."""

    def __init__(self, models: Sequence[TlaModel], roots: Sequence[s.Expr], syntax: Syntax) -> None:
        self._models, module = models, models[0].module
        self._at = module.at
        symbols: list[s.Symbol] = [c for c in module.constants if not c.arity]
        symbols += [d for d in module.definitions.values() if not d.parameters]
        used = {part.symbol for part in reachable(*roots) if isinstance(part, s.Apply)}
        uses = (s.Apply(symbol, at=module.at) for symbol in symbols if symbol in used)
        cheap = (
            use
            for use in uses
            if syntax.is_closed(use)
            and not any(_is_named(part, *_EXPLOSIVE) for part in reachable(use))
        )
        self.named = self._evaluated(cheap)
        ranges = (each for expr in reachable(*roots) for each in _ranges(expr))
        given = [use for use in self.named if isinstance(use.symbol, s.Constant)]
        tested = (e.arguments[1] for e in reachable(*roots) if _is_named(e, "\\in"))
        simple = (e for e in tested if isinstance(e, s.Apply) and _may_list(e, syntax))
        families = [e for e, (own, *_) in self._evaluated(simple).items() if _has_sets(own)]
        closed = [*given, *(e for e in ranges if _may_list(e, syntax)), *families]
        found = self._evaluated(sorted(closed, key=lambda each: not isinstance(each, s.Apply)))
        first = {values: domain for domain, values in reversed(found.items())}
        self.domains: dict[s.Expr, Seen] = {
            domain: sets
            for domain, values in found.items()
            if first[values] is domain
            and len(sets := list(filter(_is_domain, values))) == len(values)
        }

    def _evaluated(self, exprs: Iterable[Written]) -> dict[Written, tuple[Value, ...]]:
        found = {}
        for expr in exprs:
            with suppress(InputError):
                found[expr] = tuple(model.evaluate(expr) for model in self._models)
        return found

    def sort_of(self, domain: s.Expr) -> s.Expr | None:
        """The largest domain that includes a constant set."""
        own = self._evaluated([domain]).get(domain, [0])
        around = (
            other
            for other, sets in self.domains.items()
            if all(isinstance(a, frozenset) and a <= b for a, b in zip(own, sets, strict=False))
        )
        return max(around, key=self._size, default=None)

    def _size(self, domain: s.Expr) -> int:
        return sum(map(len, self.domains[domain]))

    def kind(self, seen: Seen, is_element: bool = False) -> Kind:
        found: list[Kind] = []
        while (domain := self._covering(seen)) is not None:
            found.append(Within(domain))
            seen = [own - whole for own, whole in zip(seen, self.domains[domain], strict=True)]
        sets = [frozenset(v for v in own if isinstance(v, frozenset)) for own in seen]
        if any(sets):
            found.append(SetOf(self.kind([frozenset().union(*own) for own in sets], True)))
        functions = [[v for v in ALPHABETICAL[own] if isinstance(v, Fn)] for own in seen]
        found += self._of_functions(functions, is_element) if any(functions) else ()
        plain = [frozenset(v for v in own if not isinstance(v, frozenset | Fn)) for own in seen]
        found += self._of_plain(plain, _LABELS_IN_ELEMENTS if is_element else _LABELS)
        return found[0] if len(found) == 1 else AnyOf(tuple(found))

    def _covering(self, seen: Seen) -> s.Expr | None:
        """The domain that explains most of the values. Numbers and sets must fit it closely."""

        def merit(domain: s.Expr) -> tuple[int, int]:
            pairs = list(zip(seen, self.domains[domain], strict=True))
            some = next(iter(self.domains[domain][-1]))
            alike = [(frozenset(v for v in a if type(v) is type(some)), b) for a, b in pairs]
            if isinstance(some, int):
                extra = {own - whole for own, whole in alike}
                fits = len(extra) == 1 and len(extra.pop()) < 2 and all(b <= a for a, b in alike)
            else:
                fits = not isinstance(some, frozenset) or all(a <= b for a, b in alike)
            return fits * sum(len(a & b) for a, b in pairs), -self._size(domain)

        best = max(self.domains, key=merit, default=None)
        return best if best and merit(best)[0] else None

    def _of_plain(self, seen: Seen, few: int) -> Iterator[Kind]:
        for name, meanings in self.named.items():
            pairs = list(zip(meanings, seen, strict=True))
            if any(isinstance(meaning, ModelAtom) and meaning in own for meaning, own in pairs):
                yield Exactly(name)
                seen = [own - {meaning} for meaning, own in pairs]
        values = ALPHABETICAL[frozenset().union(*seen)]
        numbers = [value for value in values if isinstance(value, int)]
        varies = len({own.intersection(numbers) for own in seen}) > 1
        if varies or len(numbers) > few:
            yield Numbers(min(numbers), max(numbers))
            values = tuple(value for value in values if value not in numbers)
        yield from (Exactly(Known(value, at=self._at)) for value in values)

    def _of_functions(self, seen: Sequence[Sequence[Fn]], is_element: bool) -> Iterator[Kind]:
        every = [each for own in seen for each in own]
        domains = {each.domain.points for each in every}
        keys = [frozenset(point for each in own for point in each.domain.points) for own in seen]
        results = [frozenset(part for each in own for part in each.row) for own in seen]
        is_total = all(len({each.domain.points for each in own}) < 2 for own in seen)
        is_indexed = is_total and any(keys == sets for sets in self.domains.values())
        if all(each.domain.is_sequence for each in every):
            if not is_total and (not is_element or any(not each for each in every)):
                yield SequenceOf(self.kind(results, True), max(map(len, every)))
                return
            is_record = not is_total or (len(domains) == 1 and (is_element or not is_indexed))
        else:
            is_record = not is_indexed and all(isinstance(k, Text) for own in keys for k in own)
        if not is_record:
            yield FunctionOf(self.kind(keys, True), self.kind(results), is_total)
            return
        for shape in dict.fromkeys(map(_shape, every)):
            alike = [[each for each in own if _shape(each) == shape] for own in seen]
            columns = (([frozenset(f[key] for f in own) for own in alike], key) for key in shape[0])
            yield RecordOf(tuple((key, self.kind(own, is_element)) for own, key in columns))


def _shape(record: Fn) -> tuple[tuple[Value, ...], Value | None]:
    """Its fields, and its tag if it seems to have one."""
    tags = [part for part in record.row if isinstance(part, Text)]
    return record.domain.points, tags[0] if len(tags) == 1 else None


def _is_domain(value: Value) -> TypeGuard[frozenset[Value]]:
    if not isinstance(value, frozenset) or not 0 < len(value) <= _LARGEST_DOMAIN:
        return False
    return not any(isinstance(each, Fn | Boolean) for each in value)


def _has_sets(value: Value) -> bool:
    return isinstance(value, frozenset) and all(isinstance(each, frozenset) for each in value)


def _is_named(expr: s.Expr, *names: str) -> TypeGuard[s.Builtin]:
    return isinstance(expr, s.Builtin) and expr.name in names


def _may_list(expr: s.Expr, syntax: Syntax) -> bool:
    return syntax.is_closed(expr) and not _is_named(syntax.opened(expr), *_EXPLOSIVE)


def _ranges(expr: s.Expr) -> Iterator[s.Expr]:
    """The sets that the expression's own variables range over."""
    match expr:
        case s.Forall(binders) | s.Exists(binders) | s.Function(binders) | s.SetMap(binders):
            found = [binder.domain for binder in binders]
        case s.SetFilter(binder) | s.Choose(binder):
            found = [binder.domain]
        case s.Builtin("->" | "SUBSET" | "\\X", operands):
            found = list(operands[:1] if expr.name == "->" else operands)
        case _:
            found = []
    return filter(None, found)
