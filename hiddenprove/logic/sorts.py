"""The subsort order of one signature."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from .declarations import SortDecl

if TYPE_CHECKING:
    from .terms import Term


class Sort:
    """A sort of one signature, compared by identity.

    Each connected group of sorts has a `kind`: the error sort `?S` above them all, which is the
    sort of ill-sorted terms. Only a kind has `members`.
    """

    __slots__ = ("above", "declaration", "hidden", "kind", "members", "name", "variables")

    def __init__(self, declaration: SortDecl) -> None:
        self.declaration = declaration
        self.name = declaration.name
        self.hidden = declaration.hidden
        self.kind = self
        self.above = {self}
        self.members: tuple[Sort, ...] = ()
        self.variables: dict[str, Term] = {}

    def __le__(self, other: Sort) -> bool:
        return other in self.above

    def __repr__(self) -> str:
        return self.name


def least(sorts: Sequence[Sort]) -> Sort:
    """A minimal one of `sorts`; the first, where several are."""
    best = sorts[0]
    for sort in sorts:
        if sort <= best:
            best = sort
    return best


def join(first: Sort, second: Sort) -> Sort:
    """A minimal sort above two sorts of one kind."""
    common = [sort for sort in first.kind.members if first <= sort and second <= sort]
    return least([*common, first.kind])


def order_sorts(
    declarations: Iterable[SortDecl], subsorts: Iterable[tuple[SortDecl, SortDecl]]
) -> dict[SortDecl, Sort]:
    """Make the sorts, close the (lower, upper) pairs transitively, and add the kinds."""
    sorts = {declaration: Sort(declaration) for declaration in declarations}
    groups = {sort: [sort] for sort in sorts.values()}
    for lower, upper in ((sorts[a], sorts[b]) for a, b in subsorts):
        if groups[lower] is not groups[upper]:
            merged = groups[lower] + groups[upper]
            groups.update(dict.fromkeys(merged, merged))
        for sort in groups[lower]:
            if sort <= lower:
                sort.above |= upper.above
    for first, group in groups.items():
        if first.kind is first:
            top = min(group, key=lambda sort: len(sort.above)).declaration
            hidden = any(sort.hidden for sort in group)
            kind = Sort(SortDecl(f"?{top.name}", top.module, hidden))
            kind.members = tuple(group)
            for sort in group:
                sort.kind = kind
                sort.above.add(kind)
    return sorts
