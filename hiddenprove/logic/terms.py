"""Operators and hash-consed terms.

Terms are kept canonical modulo `assoc`, `comm` and `id:`, so `is` decides equality modulo those
attributes. Terms hash by address: iterate over dicts and tuples of them, never over sets, or runs
stop being repeatable.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple
from zlib import crc32

from .declarations import OpDecl, Role
from .sorts import Sort, join, least

if TYPE_CHECKING:
    from .quantifiers import Binder

Value = int | Fraction | str


class Rank(NamedTuple):
    arguments: tuple[Sort, ...]
    result: Sort
    declaration: OpDecl


class Op:
    """All the ranks that share a name, kinds and equational attributes.

    `value` is a literal's value, or the sort that a sort test asks for.
    """

    __slots__ = (
        "assoc", "binder", "comm", "declaration", "identity", "key", "kind", "name", "ranks",
        "role", "sorts", "terms", "value",
    )  # fmt: skip

    def __init__(self, ranks: Sequence[Rank], value: Value | Sort | None = None) -> None:
        self.ranks = tuple(ranks)
        self.declaration = declaration = ranks[0].declaration
        self.name = declaration.name
        self.role = declaration.role
        self.assoc = declaration.assoc
        self.comm = declaration.comm
        self.identity: Term | None = None
        self.kind = ranks[0].result.kind
        self.value = value
        self.binder: Binder | None = None
        self.key = crc32(f"{self.name} {self.role.name} {ranks[0].result.name}".encode())
        self.terms: dict[tuple[Term, ...], Term] = {}
        self.sorts: dict[tuple[Sort, ...], Sort] = {}

    def __call__(self, *arguments: Term) -> Term:
        """The canonical term. The caller answers for the number and kinds of the arguments."""
        term = self.terms.get(arguments)
        if term is not None:
            return term
        if self.assoc:
            flat: list[Term] = []
            for argument in arguments:
                if argument.op is self:
                    flat += argument.args
                else:
                    flat.append(argument)
            arguments = tuple(flat)
        if self.identity is not None:
            arguments = tuple([a for a in arguments if a is not self.identity])
            if not arguments:
                return self.identity
        if len(arguments) == 1 and (self.assoc or self.identity is not None):
            return arguments[0]
        if self.comm:
            arguments = tuple(sorted(arguments, key=_KEY))
        term = self.terms.get(arguments)
        if term is None:
            term = self.terms[arguments] = Term(self, arguments)
        return term

    @property
    def marked_constructor(self) -> bool:
        """Whether it is declared a constructor at any rank."""
        return any(rank.declaration.constructor for rank in self.ranks)

    def result_sort(self, sorts: tuple[Sort, ...]) -> Sort:
        """The least sort of an application to arguments of these sorts; the kind if ill-sorted."""
        if self.assoc and len(sorts) > 2:
            result = sorts[-1]
            absorbed = None  # a sort that is known to leave `result` as it is
            for sort in sorts[-2::-1]:
                if sort is not absorbed:
                    wider = self.result_sort((sort, result))
                    absorbed, result = sort if wider is result else None, wider
            return result
        known = self.sorts.get(sorts)
        if known is None:
            known = self.sorts[sorts] = self._least_result(sorts)
        return known

    def _least_result(self, sorts: tuple[Sort, ...]) -> Sort:
        orders = (sorts, sorts[::-1]) if self.comm else (sorts,)
        fitting = [
            rank.result
            for rank in self.ranks
            if any(all(map(Sort.__le__, order, rank.arguments)) for order in orders)
        ]
        if fitting and self.role is Role.IF:
            return join(sorts[1], sorts[2])
        return least([*fitting, self.kind])

    def __repr__(self) -> str:
        return self.name


class Term:
    """Made only by calling an `Op`. `key` is a structural hash that is the same in every run."""

    __slots__ = ("args", "ground", "key", "op", "sort")

    def __init__(self, op: Op, args: tuple[Term, ...]) -> None:
        self.op = op
        self.args = args
        sorts, keys, ground = [], [op.key], op.role is not _VARIABLE
        for argument in args:
            sorts.append(argument.sort)
            keys.append(argument.key)
            ground = ground and argument.ground
        self.sort: Sort = op.result_sort(tuple(sorts))
        self.key: int = hash(tuple(keys))
        self.ground: bool = ground

    @property
    def is_variable(self) -> bool:
        return self.op.role is Role.VARIABLE

    def __repr__(self) -> str:
        return self.op.name + (f"({', '.join(map(repr, self.args))})" if self.args else "")


_KEY = attrgetter("key")
_VARIABLE = Role.VARIABLE
Substitution = Mapping[Term, Term]


def variable(name: str, sort: Sort) -> Term:
    """The variable of this name and sort. In a proof, a free variable is a fresh constant."""
    term = sort.variables.get(name)
    if term is None:
        declaration = OpDecl(name, (), sort.declaration, Role.VARIABLE)
        term = sort.variables[name] = Op([Rank((), sort, declaration)])()
    return term


def subterms(*terms: Term) -> Iterator[Term]:
    """Each distinct subterm once, arguments before the terms that hold them, at any depth."""
    seen: set[Term] = set()
    stack = [(term, False) for term in reversed(terms)]
    while stack:
        term, expanded = stack.pop()
        if expanded:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            stack += [(argument, False) for argument in reversed(term.args)]


def variables(*terms: Term) -> tuple[Term, ...]:
    return tuple(term for term in subterms(*terms) if term.op.role is Role.VARIABLE)


def rebuild(term: Term, build: Callable[[Term, list[Term]], Term]) -> Term:
    """Map bottom-up: `build` gets each subterm and its already mapped arguments."""
    images: dict[Term, Term] = {}
    for subterm in subterms(term):
        images[subterm] = build(subterm, [images[argument] for argument in subterm.args])
    return images[term]


def substitute(term: Term, substitution: Substitution) -> Term:
    """Replace the keys of `substitution`, all at once."""
    return rebuild(term, lambda old, args: substitution.get(old) or old.op(*args))


def size(term: Term) -> int:
    return 1 + sum(map(size, term.args))
