"""Other readings of a term, which let binary patterns match modulo attributes and numerals."""

from collections.abc import Container, Iterator, Sequence
from itertools import combinations

from hiddenprove.kernel.certificate import Grouping
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Term

_MAX_BAG = 5  # a longer commutative product gives up one or two of its arguments at a time


def halves(op: Op, parts: Sequence[Term]) -> Iterator[Grouping]:
    """An associative product as a product of two."""
    count = len(parts)

    def product(some: Sequence[Term]) -> Term:
        return some[0] if len(some) == 1 else op(*some)

    if count > 2:
        yield Grouping(op, tuple(parts[1:]))
    for size in range(1, count if count > 2 else 0):
        if not op.comm:
            yield Grouping(op, (product(parts[:size]), product(parts[size:])))
        elif 2 * size <= count and (size == 1 or count <= 2 * _MAX_BAG - 2 * size + 2):
            for chosen in combinations(range(count), size):
                rest = [part for n, part in enumerate(parts) if n not in chosen]
                yield Grouping(op, (product([parts[n] for n in chosen]), product(rest)))


def by_law(op: Op, values: Sequence[Term]) -> Iterator[Grouping]:
    """What a match of one of the operator's `attribute_triggers` calls for."""
    if len(values) == 3:
        a, b, c = values
        for parts in ((a, b), (op(a, b), c), (b, c), (a, op(b, c))):
            yield Grouping(op, parts)
    elif op.identity is not None:
        kinds = [sort.kind for sort in op.ranks[0].arguments]
        for parts in ((values[0], op.identity), (op.identity, values[0])):
            if [part.sort.kind for part in parts] == kinds:
                yield Grouping(op, parts)


def as_successor(signature: Signature, term: Term, matched: Container[Op]) -> Iterator[Grouping]:
    """A numeral or `n + 1` in the forms that some pattern may be looking for."""
    add, successor = signature.roles.get(Role.ADD), signature.roles.get(Role.SUCCESSOR)
    if add is None or not (add in matched or successor in matched):
        return
    value, one = term.op.value, signature.literal(1)
    if isinstance(value, int) and value > 0:
        before = signature.literal(value - 1)
    elif term.op is add and one in term.args:
        rest = list(term.args)
        rest.remove(one)
        before = rest[0] if len(rest) == 1 else add(*rest)
    else:
        return
    if successor in matched and successor is not None:
        yield Grouping(successor, (before,))
    else:
        yield Grouping(add, (before, one))
