"""What compiled code calls. An argument of the wrong kind may raise `TypeError` or
`AttributeError`, which the caller turns into a message about the operator."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cmp_to_key, lru_cache
from itertools import chain, combinations, permutations, product
from typing import Any, NoReturn

from hiddenprove.logic.arithmetic import MAX_NUMERAL_BITS

from .values import (
    DOMAINS,
    FALSE,
    SEQUENCES,
    TRUE,
    Domain,
    ElementOrder,
    Fn,
    ModelAtom,
    Text,
    Undefined,
    Value,
    as_set,
    brief,
    function,
    model_value,
    sequence,
    show,
    text,
)

MAX_SET_SIZE = 20_000_000
_MAX_JOINED = 1_000_000
Set = frozenset[Value]


class Incomparable(Undefined):
    """TLA+ does not say whether, for example, a number can equal a string."""


class Violation(Exception):
    """Of an `Assert`."""


def fail(message: str) -> NoReturn:
    raise Undefined(message)


def outside(point: Value) -> NoReturn:
    raise Undefined(f"{brief(point)} is outside the domain of this function")


def stranger(whole: Value) -> Value:
    return model_value(f"(CHOOSE v : v \\notin {show(as_set(whole))})")


def violate(message: Value) -> NoReturn:
    raise Violation(message.name if isinstance(message, Text) else show(message))


def truth(value: Value) -> bool:
    if value is not TRUE and value is not FALSE:
        raise Undefined(f"expected TRUE or FALSE, found {brief(value)}")
    return value is TRUE


def equal(left: Value, right: Value) -> bool:
    if left == right:
        return True
    if (type(left) is type(right) and type(left) not in (Fn, frozenset)) or _differ(left, right):
        return False
    raise Incomparable(f"cannot compare {brief(left)} with {brief(right)}")


@lru_cache(1 << 16)
def _differ(left: Any, right: Any) -> bool:
    """For values that are not the same: is that more than a difference in kind?"""
    kind = type(left)
    if kind is not type(right):
        return kind is ModelAtom or type(right) is ModelAtom
    if kind is Fn:
        if left.domain is not right.domain:
            return len(left) != len(right) or _differ(left.domain.set, right.domain.set)
        for one, other in zip(left.row, right.row, strict=True):
            if one != other and _differ(one, other):
                return True
        return False
    if kind is frozenset and len(left) == len(right):
        return any(_differ(one, other) for one in left - right for other in right - left)
    return True


def contains(elements: Value, value: Value) -> bool | None:
    """`None` is false, from a set without elements of the value's kind, such as `{}`."""
    if type(elements) is not frozenset:
        raise Undefined(f"expected a set, found {brief(elements)}")
    if value in elements:
        return True
    kind, verdict = type(value), None
    for element in elements:
        if kind is ModelAtom or (type(element) is kind and _differ(value, element)):
            return False
        verdict = verdict or type(element) is not ModelAtom
    if verdict:
        raise Incomparable(f"cannot compare {brief(value)} with the elements of {brief(elements)}")
    return None


def in_union(*parts: Callable[[], bool | None]) -> bool | None:
    """A union may mix kinds, as long as one part is of the kind that is asked about."""
    clash, verdict = None, None
    for part in parts:
        try:
            if found := part():
                return True
            verdict = verdict if found is None else False
        except Incomparable as error:
            clash = error
    if clash and verdict is None:
        raise clash
    return verdict


def is_a(value: Value, kind: type, description: str) -> bool:
    if type(value) is not kind and type(value) is not ModelAtom:
        raise Incomparable(f"cannot compare {brief(value)} with {description}")
    return type(value) is kind


def combine(operation: Callable[[Set, Set], Set], left: Value, right: Value) -> Set:
    """An intersection or difference, which asks whether elements of one set are in the other."""
    one, other = as_set(left), as_set(right)
    if one and other and not any(a == b or _differ(a, b) for a in one for b in other):
        raise Incomparable(f"cannot compare the elements of {brief(one)} and {brief(other)}")
    return operation(one, other)


def big_union(sets: Value) -> Set:
    return frozenset().union(*map(as_set, as_set(sets)))


def _limited(size: int) -> None:
    if size > MAX_SET_SIZE:
        raise Undefined(f"this set has more than {MAX_SET_SIZE:,} elements: too many to list")


def span(low: int, high: int) -> range:
    _limited(high - low)
    return range(low, high + 1)


def subsets(order: ElementOrder, base: Value) -> Iterator[Value]:
    elements = order[base]
    _limited(2 ** len(elements))
    sizes = range(len(elements) + 1)
    return map(frozenset, chain.from_iterable(combinations(elements, size) for size in sizes))


def functions(
    order: ElementOrder, source: "Value | range", target: "Value | range"
) -> Iterator[Value]:
    """A range is counted before it is made into a set, which could take long."""
    points, images = (s if isinstance(s, range) else as_set(s) for s in (source, target))
    _limited(len(images) ** min(len(points), 64))
    return products(order, DOMAINS[frozenset(points)], [frozenset(images)] * len(points))


def products(order: ElementOrder, domain: Domain, sets: Sequence[Value]) -> Iterator[Value]:
    """The functions that take each point of `domain` into its own set."""
    sizes = sorted(len(as_set(factor)) for factor in sets)
    _limited(math.prod(sizes[:1] + sizes[1:][-64:]))  # the whole product could be huge itself
    points = order[domain.set]
    rows: Iterable[tuple[Value, ...]] = product(*(order[sets[domain.index[p]]] for p in points))
    if points != domain.points:
        places = [points.index(point) for point in domain.points]
        rows = (tuple([row[place] for place in places]) for row in rows)
    return map(domain.__getitem__, rows)


def bijections(base: Value) -> Set:
    domain = DOMAINS[base]
    _limited(math.factorial(min(len(domain.points), 20)))
    return frozenset(map(domain.__getitem__, permutations(domain.points)))


def put(old: Fn, point: Value, value: Value) -> Fn:
    domain, row = old.domain, [*old.row]
    row[domain.index[point]] = value
    return domain[tuple(row)]


def merge(first: Fn, second: Fn) -> Fn:
    return function(dict([*second.items(), *first.items()]))


def unpack(value: Value, length: int) -> tuple[Value, ...]:
    if type(value) is not Fn or value.domain is not SEQUENCES[length]:
        raise Undefined(f"expected a tuple of {length} elements, found {brief(value)}")
    return value.row


def length(value: Fn | Text) -> int:
    return len(value.name if type(value) is Text else value.elements)  # type: ignore[union-attr]


def head(value: Fn) -> Value:
    return value.elements[0] if value.elements else fail("the empty sequence has no Head")


def tail(value: Fn | Text) -> Value:
    return cut(value, 2, length(value) or fail("the empty sequence has no Tail"))


def append(value: Fn, last: Value) -> Fn:
    row = (*value.elements, last)
    return SEQUENCES[len(row)][row]


def concatenate(left: Any, right: Any) -> Value:
    if length(left) + length(right) > _MAX_JOINED:
        raise Undefined(f"this sequence is longer than the limit of {_MAX_JOINED:,}")
    if type(left) is type(right) is Text:
        return text(left.name + right.name)
    return sequence(left.elements + right.elements)


def cut(value: Fn | Text, first: int, last: int) -> Value:
    size = length(value)
    if +first > last:
        first, last = 1, 0
    elif first < 1 or last > size:
        raise Undefined(f"{first}..{last} is outside the domain of {brief(value)}")
    if isinstance(value, Text):
        return text(value.name[first - 1 : last])
    return sequence(value.elements[first - 1 : last])


def select(value: Fn, keep: Callable[[Value], bool]) -> Fn:
    return sequence(filter(keep, value.elements))


def sort(value: Fn, precedes: Callable[[Value, Value], bool]) -> Fn:
    key = cmp_to_key(lambda one, other: -1 if precedes(one, other) else 0)  # type: ignore[arg-type]
    return sequence(sorted(value.elements, key=key))


def multiply(left: int, right: int) -> int:
    result = left * right
    return result if result.bit_length() <= MAX_NUMERAL_BITS else fail("this product is too large")


def noted(divisor: int, note: Callable[[int], object]) -> int:
    if divisor < 0:
        note(divisor)
    return divisor


def divide(dividend: int, divisor: int) -> int:
    return dividend // divisor if divisor != 0 else fail("division by zero")


def remainder(dividend: int, divisor: int) -> int:
    return dividend % divisor if divisor > 0 else fail(f"`%` needs a positive divisor: {divisor}")


def power(base: int, exponent: int) -> int:
    if exponent < 0 or base == exponent == 0:
        raise Undefined(f"{brief(base)}^{exponent} is undefined")
    if abs(base) > 1 and exponent > MAX_NUMERAL_BITS / math.log2(abs(base)):
        raise Undefined(f"{brief(base)}^{brief(exponent)} is too large")
    return int(base**exponent)


def to_string(value: Value) -> Text:
    return text(show(value))
