"""The ways in which constructors build the elements of a sort."""

from collections.abc import Sequence
from dataclasses import dataclass

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Rank, Term, substitute, variable

from .certificate import Rejected


@dataclass(frozen=True)
class Shape:
    """A pattern over `holes`. The holes at the `smaller` indices carry induction hypotheses."""

    pattern: Term
    holes: tuple[Term, ...] = ()
    smaller: tuple[int, ...] = ()

    def fill(self, fresh: Sequence[Term]) -> Term:
        return substitute(self.pattern, dict(zip(self.holes, fresh, strict=True)))


def placeholders(sorts: Sequence[Sort], start: int = 0) -> tuple[Term, ...]:
    """Variables under names that the checker refuses for new constants."""
    return tuple(variable(f"#{n}", sort) for n, sort in enumerate(sorts, start))


def shapes(signature: Signature, sort: Sort, from_right: bool = False) -> list[Shape]:
    """Patterns that cover `sort`. Associative products are taken apart one element at a time.

    An extra shape only adds a case to prove, and a missing one would be unsound. So whatever is in
    doubt becomes a shape of its own.
    """
    if sort is signature.builtin.get("Nat") and Role.ADD in signature.roles:
        return _natural_numbers(signature, sort)
    ranks = _constructor_ranks(signature, sort)
    declared = [rank.result for _, rank in ranks if rank.declaration.constructor]
    opaque = _opaque_subsorts(sort, declared)
    # What a constructor builds inside an opaque subsort is covered by that subsort's one shape.
    constructors = dict.fromkeys(
        (op, rank.arguments)
        for op, rank in ranks
        if not any(rank.result <= lower for lower in opaque)
    )
    if not constructors or not _is_generated(sort, declared):
        raise Rejected(f"sort {sort.name} has no constructors")
    product = next((op for op, args in constructors if op.assoc and args == (sort, sort)), None)
    found = [_any_element(lower) for lower in opaque]
    for op, arguments in constructors:
        recursive = tuple(place for place, argument in enumerate(arguments) if argument <= sort)
        if op is not product or len(recursive) != 2:
            holes = placeholders(arguments)
            found.append(Shape(op(*holes), holes, recursive))
    if product is not None:
        found = _sequences(found, product, sort, from_right)
    # Induction would prove anything of such a sort, although every sort is inhabited.
    if all(shape.smaller for shape in found):
        raise Rejected(f"the constructors of sort {sort.name} have no base case")
    return found


def _natural_numbers(signature: Signature, sort: Sort) -> list[Shape]:
    holes = placeholders([sort])
    successor = signature.roles[Role.ADD](holes[0], signature.literal(1))
    return [Shape(signature.literal(0)), Shape(successor, holes, (0,))]


def _any_element(sort: Sort) -> Shape:
    holes = placeholders([sort])
    return Shape(holes[0], holes)


def _is_generated(sort: Sort, declared: list[Sort]) -> bool:
    """Kinds hold error terms, and numbers and strings hold literals, which nothing constructs."""
    if sort is sort.kind or sort.declaration.builtin not in ("", "Bool"):
        return False
    # A sort with no constructor of its own may be a union of subsorts, but not a copy of one.
    return sort in declared or len(_greatest(_subsorts(sort))) > 1


def _constructor_ranks(signature: Signature, sort: Sort) -> list[tuple[Op, Rank]]:
    """Every rank of an operator that is a constructor at any rank, so that none is missed."""
    return [
        (op, rank)
        for op in signature.operators()
        if op.kind is sort.kind and op.marked_constructor
        for rank in op.ranks
        if rank.result <= sort
    ]


def _subsorts(sort: Sort) -> list[Sort]:
    return [lower for lower in sort.kind.members if lower <= sort and lower is not sort]


def _greatest(sorts: Sequence[Sort]) -> list[Sort]:
    return [low for low in sorts if not any(low <= s and not s <= low for s in sorts)]


def _opaque_subsorts(sort: Sort, results: list[Sort]) -> list[Sort]:
    """The greatest subsorts that may hold elements which no constructor builds."""
    opaque = [
        lower
        for lower in _subsorts(sort)
        if lower not in results
        or not lower.declaration.tight
        or lower.declaration.builtin
        or lower.declaration.module != sort.declaration.module
    ]
    return _greatest(opaque)


def _sequences(elements: list[Shape], product: Op, sort: Sort, from_right: bool) -> list[Shape]:
    """The empty or one-element sequences, and an element joined to a shorter sequence.

    By associativity, any product is a flat row of elements, and can be bracketed from either end.
    """
    identity = product.identity
    has_empty = identity is not None and identity.sort <= sort
    found = [Shape(identity)] if identity is not None and has_empty else list(elements)
    for element in elements:
        if element.pattern is not identity:
            count = len(element.holes)
            (rest,) = placeholders([sort], count)
            parts = (rest, element.pattern) if from_right else (element.pattern, rest)
            found.append(Shape(product(*parts), (*element.holes, rest), (*element.smaller, count)))
    return found
