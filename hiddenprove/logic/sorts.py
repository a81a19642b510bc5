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


class SortOrder:
    """A subsort order that can grow. It stays transitively closed."""

    def __init__(
        self, declarations: Iterable[SortDecl], subsorts: Iterable[tuple[SortDecl, SortDecl]]
    ) -> None:
        self._sorts: dict[SortDecl, Sort] = {}
        self._groups: dict[Sort, list[Sort]] = {}
        for declaration in declarations:
            self.add_sort(declaration)
        for lower, upper in subsorts:
            self.add_subsort(lower, upper)

    def add_sort(self, declaration: SortDecl) -> None:
        sort = self._sorts.setdefault(declaration, Sort(declaration))
        self._groups.setdefault(sort, [sort])

    def add_subsort(self, below: SortDecl, above: SortDecl) -> None:
        lower, upper, groups = self._sorts[below], self._sorts[above], self._groups
        if groups[lower] is not groups[upper]:
            merged = groups[lower] + groups[upper]
            groups.update(dict.fromkeys(merged, merged))
        for sort in groups[lower]:
            if sort.kind is not sort:  # the group may have a new top
                sort.above.remove(sort.kind)
                sort.kind = sort
        for sort in groups[lower]:
            if sort <= lower:
                sort.above |= upper.above

    def with_kinds(self) -> dict[SortDecl, Sort]:
        """The sorts, once each group has its kind."""
        for first, group in self._groups.items():
            if first.kind is first:
                top = min(group, key=lambda sort: len(sort.above)).declaration
                hidden = any(sort.hidden for sort in group)
                kind = Sort(SortDecl(f"?{top.name}", top.module, hidden))
                kind.members = tuple(group)
                for sort in group:
                    sort.kind = kind
                    sort.above.add(kind)
        return self._sorts


def order_sorts(
    declarations: Iterable[SortDecl], subsorts: Iterable[tuple[SortDecl, SortDecl]]
) -> dict[SortDecl, Sort]:
    """Make the sorts, close the (lower, upper) pairs transitively, and add the kinds."""
    return SortOrder(declarations, subsorts).with_kinds()
