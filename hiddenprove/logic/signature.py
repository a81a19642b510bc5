"""A signature: the sorts and operators of one flattened module."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING
from zlib import crc32

from .declarations import BOOL, BOOLEAN_OPERATORS, OpDecl, Role, SortDecl
from .sorts import Sort, order_sorts
from .terms import Op, Rank, Term, Value

if TYPE_CHECKING:
    from .quantifiers import Binder

UNDECLARED = "#"
DEPTH = SortDecl("Depth", "#")
VIEW = SortDecl("View", "#")
_DEPTH_OPERATORS = (
    OpDecl("#unbounded", (), DEPTH, Role.UNBOUNDED),
    OpDecl("#deeper", (DEPTH,), DEPTH, Role.DEEPER),
)


class Signature:
    """Always holds the Booleans. Terms belong to the signature whose operators made them.

    The ranks of the `merging` modules overload one another as if one module had declared them.
    """

    def __init__(
        self,
        sorts: Iterable[SortDecl] = (),
        subsorts: Iterable[tuple[SortDecl, SortDecl]] = (),
        operators: Iterable[OpDecl] = (),
        merging: Iterable[str] = (),
    ) -> None:
        self._merging = frozenset(merging)
        self.subsorts = tuple(dict.fromkeys(subsorts))
        self.sorts = order_sorts([BOOL, DEPTH, VIEW, *sorts], self.subsorts)
        self.builtin = {d.builtin: sort for d, sort in self.sorts.items() if d.builtin}
        self.bool, self.depth = self.sorts[BOOL], self.sorts[DEPTH]
        self.ops: dict[OpDecl, Op] = {}
        self.named: dict[str, tuple[Op, ...]] = {}
        self.roles: dict[Role, Op] = {}
        self._generic: dict[tuple[Role, Sort], Op] = {}
        self._literals: dict[tuple[Value, Sort], Term] = {}
        self._families: dict[tuple[Rank, ...], Op] = {}
        self.predicates: dict[tuple[str, tuple[Sort, ...]], Op] = {}
        self.binders: dict[tuple[Term, ...], Binder] = {}
        self._declare([*BOOLEAN_OPERATORS, *_DEPTH_OPERATORS, *operators])
        self.true, self.false = self.roles[Role.TRUE](), self.roles[Role.FALSE]()
        self._bool_is_top = all(sort <= self.bool for sort in self.bool.kind.members)

    def extended(self, operators: Sequence[OpDecl]) -> Signature | None:
        """A larger signature that shares this one's terms; None if an operator gains a rank."""
        added = [declaration for declaration in operators if declaration not in self.ops]
        for rank in map(self._rank, added):
            namesakes = self.named.get(rank.declaration.name, ())
            if any(_kinds(op.ranks[0]) == _kinds(rank) for op in namesakes):
                return None
        larger = copy.copy(self)
        larger.ops, larger.named, larger.roles = dict(self.ops), dict(self.named), dict(self.roles)
        larger._declare(added)
        return larger

    def redeclared(self, operators: Iterable[OpDecl]) -> Signature:
        """The same sorts with other operators. It shares no term with this one."""
        return Signature(self.sorts, self.subsorts, operators, self._merging)

    def operators(self) -> list[Op]:
        return [op for namesakes in self.named.values() for op in namesakes]

    def sort(self, declaration: SortDecl) -> Sort:
        """The declared sort, or for `?S` the kind of `S`."""
        sort = self.sorts.get(declaration)
        if sort is not None:
            return sort
        for member, sort in self.sorts.items():
            if (f"?{member.name}", member.module) == (declaration.name, declaration.module):
                return sort.kind
        raise KeyError(declaration)

    def _rank(self, declaration: OpDecl) -> Rank:
        arguments = tuple(map(self.sort, declaration.arguments))
        return Rank(arguments, self.sort(declaration.result), declaration)

    def _declare(self, declarations: Iterable[OpDecl]) -> None:
        overloads: dict[object, list[Rank]] = {}
        for rank in map(self._rank, dict.fromkeys(declarations)):
            own = rank.declaration
            key = own.name, own.module in self._merging or own.module, own.dimensions, _kinds(rank)
            overloads.setdefault(key, []).append(rank)
        added = [self._op(family) for ranks in overloads.values() for family in _families(ranks)]
        for op in added:
            self.named[op.name] = (*self.named.get(op.name, ()), op)
            self.ops.update({rank.declaration: op for rank in op.ranks})
            if op.role not in (Role.FREE, Role.NATIVE):
                self.roles.setdefault(op.role, op)
        for op in added:
            identity = op.declaration.identity
            if isinstance(identity, OpDecl):
                op.identity = self.ops[identity]()
            elif identity is not None:
                op.identity = self.literal(identity)

    def _op(self, ranks: list[Rank]) -> Op:
        """Extensions that declare the same operator share it, and so share their terms."""
        op = self._families.get(tuple(ranks))
        if op is None:
            op = self._families[tuple(ranks)] = Op(ranks)
            # Namesakes need different keys, or `comm` could not order them.
            op.key = crc32(op.declaration.module.encode(), op.key)
        return op

    def predicate(self, shape: OpDecl, sorts: Iterable[Sort]) -> Op:
        """The native Boolean operator like `shape`, on the kinds of `sorts`. None declares it."""
        kinds = tuple([sort.kind for sort in sorts])
        op = self.predicates.get((shape.name, kinds))
        if op is None:
            arguments = tuple(kind.declaration for kind in kinds)
            declaration = replace(shape, arguments=arguments, role=Role.NATIVE, module=UNDECLARED)
            op = self.predicates[shape.name, kinds] = Op([Rank(kinds, self.bool, declaration)])
        return op

    def literal(self, value: Value, builtin: str = "") -> Term:
        """A number, a string, or with `builtin="Id"` a quoted identifier.

        Raises KeyError if the signature lacks the literal's sort.
        """
        if isinstance(value, Fraction) and value.denominator == 1:
            value = value.numerator
        sort = self.builtin[builtin or literal_sort(value)]
        term = self._literals.get((value, sort))
        if term is None:
            declaration = OpDecl(_spelling(value), (), sort.declaration, Role.LITERAL)
            term = self._literals[value, sort] = Op([Rank((), sort, declaration)], value)()
        return term

    def generic(self, role: Role, sort: Sort) -> Op:
        """An operator that every kind has, such as EQUAL, IF or VIEW; or a sort's MEMBER."""
        key = role, sort if role is Role.MEMBER else sort.kind
        op = self._generic.get(key)
        if op is None:
            op = self._generic[key] = self._make_generic(role, sort)
        return op

    def _make_generic(self, role: Role, sort: Sort) -> Op:
        kind = sort.kind
        name, arguments, result = {
            Role.EQUAL: ("_=_", (kind, kind), self.bool),
            Role.MATCH: ("_:=_", (kind, kind), self.bool),
            Role.SAME: ("_==_", (kind, kind), self.bool),
            Role.MEMBER: (f"_:: {sort.name}", (kind,), self.bool),
            Role.IF: ("if_then_else_fi", (self.bool, kind, kind), kind),
            Role.VIEW: ("#view", (self.depth, kind), self.sorts[VIEW]),
            Role.LEADS_TO: ("#leads-to", (kind, self.bool, self.bool, self.bool), self.bool),
            Role.WEAKLY_FAIR: ("#fair", (kind, kind, self.bool, self.bool), self.bool),
            Role.STRONGLY_FAIR: ("#strongly-fair", (kind, kind, self.bool, self.bool), self.bool),
        }[role]
        declaration = OpDecl(
            name,
            tuple(argument.declaration for argument in arguments),
            result.declaration,
            role,
            comm=role is Role.EQUAL,
            precedence=51 if result is self.bool else None,
        )
        return Op([Rank(arguments, result, declaration)], sort if role is Role.MEMBER else None)

    def is_formula(self, term: Term) -> bool:
        """Whether the term is certainly `true` or `false`."""
        return term.sort <= self.bool or (self._bool_is_top and term.sort is self.bool.kind)

    def holds(self, term: Term) -> Term:
        """The formula that says a term of Bool's kind is `true`."""
        return term if self.is_formula(term) else self.equal(term, self.true)

    def equal(self, left: Term, right: Term) -> Term:
        return self.generic(Role.EQUAL, left.sort)(left, right)

    def member(self, term: Term, sort: Sort) -> Term:
        return self.generic(Role.MEMBER, sort)(term)

    def negation(self, formula: Term) -> Term:
        return self.roles[Role.NOT](formula)

    def implication(self, premises: Sequence[Term], conclusion: Term) -> Term:
        """Nested to the right, which keeps the premises in their order."""
        for premise in reversed(premises):
            conclusion = self.roles[Role.IMPLIES](premise, conclusion)
        return conclusion

    def agree(self, left: Term, right: Term, depth: Term | None = None) -> Term:
        """No experiment tells two states apart; or none of at most `depth` steps."""
        depth = depth or self.roles[Role.UNBOUNDED]()
        view = self.generic(Role.VIEW, left.sort)
        return self.equal(view(depth, left), view(depth, right))


def literal_sort(value: Value) -> str:
    """The standard name of the least built-in sort that holds `value`."""
    if isinstance(value, str):
        return "String"
    if value.denominator != 1:
        return "NzRat"
    return "NzNat" if value > 0 else "NzInt" if value else "Zero"


def _spelling(value: Value) -> str:
    if isinstance(value, str):
        return value
    # `str` refuses integers of more than 4,300 digits.
    numerator = str(Decimal(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{Decimal(value.denominator)}"


def _kinds(rank: Rank) -> tuple[Sort, ...]:
    return tuple(sort.kind for sort in (*rank.arguments, rank.result))


def _laws(rank: Rank) -> tuple[object, ...]:
    declaration = rank.declaration
    role = declaration.role is not Role.FREE and declaration.role
    identity = declaration.identity
    unit = identity.name if isinstance(identity, OpDecl) else identity
    return role, declaration.assoc, declaration.comm, declaration.idem, unit is not None and (unit,)


def _families(ranks: list[Rank]) -> Iterable[list[Rank]]:
    """Group overloads by their laws. A rank inherits the laws of a wider one, never the reverse."""
    families: dict[object, list[Rank]] = {}
    for rank in sorted(ranks, key=lambda rank: -sum(map(bool, _laws(rank)))):
        wider = (
            laws
            for laws, family in families.items()
            if any(all(map(Sort.__le__, rank.arguments, other.arguments)) for other in family)
            and all(
                not own or own == law
                for own, law in zip(_laws(rank), _laws(family[0]), strict=True)
            )
        )
        families.setdefault(next(wider, _laws(rank)), []).append(rank)
    return families.values()
