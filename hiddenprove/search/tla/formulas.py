"""Builds the expressions of conjectures: atoms, clauses over them, and types."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.traversal import substitute
from hiddenprove.logic.diagnostics import Position
from hiddenprove.models.tla.evaluation.values import Known, Text, Value
from hiddenprove.models.tla.symbolic import kinds as k
from hiddenprove.search.learning.clauses import Clause, OneOf, Placeholder, Signed, Witnessed

NOWHERE = Position("", 0, 0)


class Atom(NamedTuple):
    """The meaning of a relation: a formula about the state and some bound variables."""

    parameters: tuple[s.Bound, ...]
    formula: s.Expr


def op(name: str, *operands: s.Expr) -> s.Expr:
    return s.Builtin(name, operands, at=NOWHERE)


def joined(name: str, operands: Sequence[s.Expr]) -> s.Expr:
    return operands[0] if len(operands) == 1 else op(name, *operands)


def use(symbol: s.Symbol) -> s.Expr:
    return s.Apply(symbol, at=NOWHERE)


def known(value: Value) -> s.Expr:
    return (
        s.Literal(value.name, at=NOWHERE) if isinstance(value, Text) else Known(value, at=NOWHERE)
    )


def assembled(fields: Sequence[tuple[Value, s.Expr]], is_set: bool = False) -> s.Expr:
    """A record or a tuple; or the set of them."""
    named = tuple((key.name, part) for key, part in fields if isinstance(key, Text))
    if named:
        return (s.RecordSet if is_set else s.Record)(named, at=NOWHERE)
    return op("\\X" if is_set else "<<>>", *(part for _, part in fields))


class Formulas:
    """`domains` has the set that each sort stands for."""

    def __init__(self, domains: Mapping[str, s.Expr]) -> None:
        self._domains = domains

    def of_clause(self, clause: Clause) -> s.Expr:
        clause = clause.flattened()
        binders, names = self._bound(sorted(clause.variables))
        premises = [self._atom(one, names) for one in clause.never if one.positive]
        denied = [self._atom(one, names) for one in clause.never if not one.positive]
        body = joined("\\/", denied) if denied else op("~", premises.pop())
        if premises:
            body = op("=>", joined("/\\", premises), body)
        return s.Forall(binders, body, at=NOWHERE) if binders else body

    def _bound(
        self, variables: Sequence[Placeholder]
    ) -> tuple[tuple[s.Binder, ...], dict[Placeholder, s.Expr]]:
        initials = (next(filter(str.isalpha, each.sort + "i")).lower() for each in variables)
        bound = [s.Bound(initial, NOWHERE) for initial in initials]
        pairs = list(zip(variables, bound, strict=True))
        binders = tuple(s.Binder((own,), self._domains[each.sort]) for each, own in pairs)
        return binders, {each: use(own) for each, own in pairs}

    def _atom(self, literal: Signed, names: Mapping[Placeholder, s.Expr]) -> s.Expr:
        """Without the literal's sign."""
        arguments = [names[each] for each in literal.arguments]
        match literal.relation.meaning:
            case Atom(parameters, formula):
                return substitute(formula, dict(zip(parameters, arguments, strict=True)))
            case Witnessed(parameters, bound, body):
                binders, inner = self._bound(bound)
                inner.update(zip(parameters, arguments, strict=True))
                atoms = ((self._atom(one, inner), one.positive) for one in body)
                parts = [atom if positive else op("~", atom) for atom, positive in atoms]
                return s.Exists(binders, joined("/\\", parts), at=NOWHERE)
            case OneOf(members):
                return one_of([self._atom(literal._replace(relation=m), names) for m in members])
        return op("=", *arguments)


def one_of(tests: Sequence[s.Expr]) -> s.Expr:
    """`t \\in {a, b}` for `t = a` and `t = b`."""
    sides = [test.arguments for test in tests if isinstance(test, s.Builtin) and test.name == "="]
    if len(tests) == 1 or len(sides) < len(tests):
        return joined("\\/", tests)
    return op("\\in", sides[0][0], op("{}", *(label for _, label in sides)))


def typings(term: s.Expr, kind: k.Kind) -> Iterator[s.Expr]:
    """That a term is of its kind; and less than that, in case it cannot be proved."""
    for naturals in ("", "Nat", "Int"):
        if (whole := _extent(kind, naturals)) is not None:
            inner = _extent(kind.element, naturals) if isinstance(kind, k.SetOf) else None
            yield op("\\subseteq", term, inner) if inner else op("\\in", term, whole)
    if isinstance(kind, k.FunctionOf) and kind.is_total and (keys := _extent(kind.key, "Nat")):
        yield op("=", op("DOMAIN", term), keys)


def _least_number(kind: k.Kind) -> int | None:
    """If all its values are numbers."""
    constants = (each.constant if isinstance(each, k.Exactly) else None for each in k.options(kind))
    values = [each.value if isinstance(each, Known) else None for each in constants]
    numbers = [value for value in values if isinstance(value, int)]
    return min(numbers) if numbers and len(numbers) == len(values) else None


def _extent(kind: k.Kind, naturals: str) -> s.Expr | None:
    """`naturals` names the set for numbers; if it is empty, those that are few are listed."""

    def of(parts: Sequence[k.Kind]) -> list[s.Expr]:
        found = [extent for part in parts if (extent := _extent(part, naturals))]
        return found if len(found) == len(parts) else []

    match kind:
        case k.Within(domain):
            return domain
        case k.Numbers(low):
            return op((naturals or "Nat") if low >= 0 else "Int")
        case k.Exactly() | k.AnyOf() if naturals and (least := _least_number(kind)) is not None:
            return _extent(k.Numbers(least, least), naturals)
        case k.SetOf(element) if inner := of([element]):
            return op("SUBSET", *inner)
        case k.SequenceOf(element) if inner := of([element]):
            return op("Seq", *inner)
        case k.FunctionOf(key, result, True) if inner := of([key, result]):
            return op("->", *inner)
        case k.RecordOf(fields) if len(inner := of([part for _, part in fields])) > 1 or (
            inner and isinstance(fields[0][0], Text)
        ):
            keys = (key for key, _ in fields)
            return assembled(list(zip(keys, inner, strict=True)), is_set=True)
        case k.Exactly() | k.AnyOf():
            constants = [o.constant for o in k.options(kind) if isinstance(o, k.Exactly)]
            others = [option for option in k.options(kind) if not isinstance(option, k.Exactly)]
            listed = [op("{}", *constants)] if constants or not others else []
            return joined("\\cup", [*of(others), *listed]) if of(others) or not others else None
    return None
