"""Terms and formulas as SMT-LIB text, in which every name is generated.

Each kind becomes its greatest sort, so only well-sorted terms are written, and only a variable of
a greatest sort is quantified. An operator is an unknown function unless it is a connective, `=`,
`if`, or linear or polynomial arithmetic on integers.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from hiddenprove.kernel.certificate import Rejected
from hiddenprove.logic.declarations import OpDecl, Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Rank, Term, subterms, variables

from .triggers import inner_triggers
from .unfolding import Binding, Unfolder, Unfoldings, instance

_INTERPRETED = {
    Role.TRUE: "true", Role.FALSE: "false", Role.NOT: "not", Role.AND: "and", Role.OR: "or",
    Role.XOR: "xor", Role.IMPLIES: "=>", Role.IFF: "=", Role.EQUAL: "=", Role.IF: "ite",
    Role.ADD: "+", Role.SUBTRACT: "-", Role.NEGATE: "-", Role.MULTIPLY: "*",
    Role.LESS: "<", Role.AT_MOST: "<=", Role.GREATER: ">", Role.AT_LEAST: ">=",
}  # fmt: skip
_INNER_WEIGHT = 2
_LONG = 40  # characters, beyond which a term without bound variables is written once


class QueryText(NamedTuple):
    """Axioms about the `live` operators may matter to `text`."""

    text: str
    live: frozenset[Op] = frozenset()


def joined(head: str, parts: Sequence[QueryText]) -> QueryText:
    text = f"({head} {' '.join(part.text for part in parts)})" if parts else head
    return QueryText(text, frozenset[Op]().union(*(part.live for part in parts)))


class Writer:
    """Names go by order of first use within a query, so `Problem.query` numbers them last."""

    def __init__(self, rules: Unfoldings, true: frozenset[Term]) -> None:
        self.rules, self.unfold = rules, Unfolder(rules, true)
        self.declarations: dict[str, str] = {}
        self._names: dict[object, str] = {}
        self._bound: dict[Term, str] = {}
        self.term, self.formula = cache(self._term), cache(self._formula)
        self._variable, self.is_closed = cache(self._new_variable), cache(self._is_closed)

    def _new_variable(self, depth: int, sort: Sort) -> Term:
        """A variable that no certificate can name, so that it captures nothing."""
        if not all(member <= sort for member in sort.kind.members) or sort is sort.kind:
            raise Rejected(f"Z3 is not asked about all values of sort {sort.name}")
        declaration = OpDecl(f"#{depth}", (), sort.declaration, Role.VARIABLE)
        bound = Op([Rank((), sort, declaration)])()
        self._bound[bound] = f"x{depth}"
        return bound

    def binding(self, general: Iterable[Term], depth: int) -> Binding:
        """New variables for a quantifier that has `depth` variables bound around it."""
        return {v: self._variable(n, v.sort) for n, v in enumerate(general, depth)}

    def _carrier(self, sort: Sort) -> str:
        members, signature = sort.kind.members, self.rules.signature
        if members == (signature.bool,):
            return "Bool"
        integers = signature.builtin.get("Int")
        if sort is not sort.kind and integers and all(member <= integers for member in members):
            return "Int"
        if members != (sort,) or sort.declaration.builtin:
            raise Rejected(f"Z3 is not asked quantified questions about sort {sort.name}")
        return self._names.setdefault(sort, f"@U{len(self._names)}@")

    def _declared(self, key: object, term: Term, arguments: Sequence[Term]) -> str:
        if key not in self._names:
            domain = " ".join(self._carrier(argument.sort) for argument in arguments)
            rank = f"({domain}) {self._carrier(term.sort)}"
            name = self._names[key] = f"@f{len(self._names)}@"
            self.declarations[name] = f"(declare-fun {name} {rank})"
        return self._names[key]

    def _term(self, term: Term) -> QueryText:
        op, carrier = term.op, self._carrier(term.sort)
        if term in self._bound:
            return QueryText(self._bound[term])
        if op.role is Role.LITERAL and isinstance(op.value, int):
            return QueryText(op.name if op.value >= 0 else f"(- {op.name[1:]})")
        parts = [self.term(argument) for argument in term.args]
        if op.role in _INTERPRETED:
            text = joined(_INTERPRETED[op.role], parts)
        else:
            text = joined(self._declared((op, len(parts)), term, term.args), parts)
            text = text._replace(live=text.live | {op})
        # A trigger may hold a constant, but no `if` or sum.
        is_opaque = op.role in _INTERPRETED and carrier != "Bool"
        if not (is_opaque or len(text.text) > _LONG) or not self.is_closed(term):
            return text
        name = self._declared(term, term, ())
        if is_opaque:
            self.declarations[name] += f"(assert (= {name} {text.text}))\n"
        else:
            self.declarations[name] = f"(define-fun {name} () {carrier} {text.text})\n"
        return QueryText(name, text.live)

    def _is_closed(self, term: Term) -> bool:
        return term not in self._bound and all(map(self.is_closed, term.args))

    def _formula(self, formula: Term, sign: bool, depth: int) -> QueryText:
        """Says that an unfolded formula has the value `sign`."""
        if (cases := self.alternatives(formula, sign)) is not None:
            conjunctions = [[self.formula(*part, depth) for part in case] for case in cases]
            return connected("or", [connected("and", parts) for parts in conjunctions])
        atom = self.term(formula)
        implied = [self.for_all(f, b, depth) for f, b in self.rules.implied(formula, sign)]
        if implied:
            arguments = joined("", [self.term(argument) for argument in formula.args])
            atom = atom._replace(live=arguments.live)
        return connected("and", [atom if sign else joined("not", [atom]), *implied])

    def alternatives(self, formula: Term, sign: bool) -> list[list[tuple[Term, bool]]] | None:
        """A connective's value as a disjunction of conjunctions about its arguments."""
        role, parts = formula.op.role, formula.args
        if role in (Role.TRUE, Role.FALSE):
            return [[]] if sign == (role is Role.TRUE) else []
        if role is Role.NOT:
            return [[(parts[0], not sign)]]
        if role in (Role.AND, Role.OR, Role.IMPLIES):
            signed = [(part, sign) for part in parts]
            signed[0] = parts[0], sign != (role is Role.IMPLIES)
            return [signed] if sign == (role is Role.AND) else [[part] for part in signed]
        if role is Role.IF:
            return [[(parts[0], True), (parts[1], sign)], [(parts[0], False), (parts[2], sign)]]
        if role in (Role.IFF, Role.EQUAL) and self._carrier(parts[0].sort) == "Bool":
            return [[(parts[0], first), (parts[1], first == sign)] for first in (True, False)]
        return None

    def for_all(
        self, formula: Term, values: Binding, depth: int, fixed: Sequence[Term] = ()
    ) -> QueryText:
        """`formula` at `values`, for all values of its other variables but the `fixed` ones."""
        general = [v for v in variables(formula) if v not in values and v not in fixed]
        binding = self.binding(general, depth)
        body = self.unfold(instance(formula, values | binding))
        text = self.formula(body, True, depth + len(binding))
        bound = list(binding.values())
        triggers = inner_triggers(body, bound, self._can_match) if bound else []
        return self.quantified(bound, text, triggers, _INNER_WEIGHT)

    def _can_match(self, term: Term) -> bool:
        return not any(
            part.op.role in _INTERPRETED
            and (self._carrier(part.sort) == "Bool" or not self.is_closed(part))
            for part in subterms(term)
        )

    def quantified(
        self,
        bound: Sequence[Term],
        body: QueryText,
        triggers: Sequence[Sequence[Term]],
        weight: int,
    ) -> QueryText:
        if not bound:
            return body
        binder = "".join(f"({self._bound[v]} {self._carrier(v.sort)})" for v in bound)
        patterns = [joined(":pattern", [joined("", list(map(self.term, t)))]) for t in triggers]
        hints = [p._replace(text=p.text[1:-1], live=frozenset()) for p in patterns]
        return joined(
            f"forall ({binder})", [joined("!", [body, QueryText(f":weight {weight}"), *hints])]
        )


def connected(connective: str, parts: Sequence[QueryText]) -> QueryText:
    unit, zero = ("true", "false") if connective == "and" else ("false", "true")
    parts = [part for part in parts if part.text != unit]
    if any(part.text == zero for part in parts):
        return QueryText(zero)
    return joined(connective, parts) if len(parts) > 1 else parts[0] if parts else QueryText(unit)
