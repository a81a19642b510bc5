"""Looks for values of the unspecified terms under which constraints hold in a finite model."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, product
from math import prod

from hiddenprove.kernel.closure import VALUES
from hiddenprove.logic import arithmetic
from hiddenprove.logic.declarations import CONNECTIVES, EQUALITIES, Role
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, variable

from .accepted import Accepted
from .axioms import Axiom
from .obligations import Obligations
from .unification import Binding

_SIZES = (3, 4)
_MOST_INSTANCES = 20_000
_MOST_STEPS = 200_000
_STEPS_PER_MATCH = 30
_SMALL_NUMBERS = (0, 1, 2, 3, 4, -1)
_SMALL_TERMS = 6

_Case = tuple[Term, Binding]


class _Unchosen(Exception):
    def __init__(self, term: Term) -> None:
        super().__init__()
        self.term = term


class _Unevaluated(Exception):
    """The term's value is beyond this evaluator."""


class _GaveUp(Exception):
    """The search has taken too many steps."""


def is_finite(axiom: Axiom, accepted: Accepted) -> bool:
    """Whether all the values of its variables can be listed."""
    model = _Model(accepted, _SIZES[0], ())
    return all(model.carrier(unknown.sort) is not None for unknown in axiom.variables)


def has_finite_model(axioms: Sequence[Axiom], accepted: Accepted) -> bool:
    """Every instance of every axiom is evaluated. A loose sort has three elements, or four."""
    literals = [
        t for axiom in axioms for t in deep_subterms(*axiom.terms) if t.op.role is Role.LITERAL
    ]
    for size in _SIZES:
        model, cases = _Model(accepted, size, literals), list[_Case]()
        for axiom in axioms:
            carriers = [model.carrier(unknown.sort) or [] for unknown in axiom.variables]
            if not 0 < prod(map(len, carriers)) <= _MOST_INSTANCES:
                return False
            formula = axiom.formula(accepted.signature)
            rows = product(*carriers)
            cases += [(formula, dict(zip(axiom.variables, row, strict=True))) for row in rows]
        with suppress(_GaveUp, RecursionError), accepted.work:
            if model.satisfies(cases, {}):
                return True
            continue
        return False
    return False


class _Model:
    """The accepted definitions compute what they can. `chosen` has the other values."""

    def __init__(self, accepted: Accepted, size: int, literals: Sequence[Term]) -> None:
        self._accepted, self._size, self._literals = accepted, size, literals
        self._values, self._signature = accepted.values, accepted.signature
        self._matcher = Obligations(self._values, accepted.unifier)
        self._carriers: dict[Sort, list[Term] | None] = {}
        self._chosen: dict[Term, Term] = {}
        self._steps = 0

    def carrier(self, sort: Sort) -> list[Term] | None:
        """All the elements of a sort; None if there are infinitely many."""
        if sort not in self._carriers:
            self._carriers[sort] = None  # which it stays, if it is part of its own elements
            self._carriers[sort] = self._listed(sort)
        return self._carriers[sort]

    def _listed(self, sort: Sort) -> list[Term] | None:
        signature, values = self._signature, self._values
        if sort is signature.bool:
            return [signature.false, signature.true]
        builtin = any(upper.declaration.builtin for upper in sort.above)
        if builtin or sort is sort.kind or sort.kind in values.coinductive:
            return None
        found: list[Term] = []
        for lower in (s for s in sort.kind.members if s <= sort and s is not sort):
            if (part := self.carrier(lower)) is None:
                return None
            found += part
        for op, rank in ((o, r) for o in values.builders for r in o.ranks if r.result is sort):
            parts = [self.carrier(argument) or [] for argument in rank.arguments]
            if not values.builds_freely(op) or not 0 < prod(map(len, parts)) <= _MOST_INSTANCES:
                return None
            found += [op(*arguments) for arguments in product(*parts)]
        found = list(dict.fromkeys(found))
        # A proof that takes the named elements of such a sort for all has a caveat of its own.
        named = not any(value.args for value in found) and (
            not sort.declaration.tight or len(found) == 1
        )
        if values.is_loose(sort) or named:
            found += [variable(f"{sort.name}·{n}", sort) for n in range(len(found), self._size)]
        return found

    def satisfies(self, cases: Sequence[_Case], waiting: dict[Term, list[_Case]]) -> bool:
        """`waiting` has the undecided cases, each under the term whose value it needs."""
        waiting = dict(waiting)
        for case in cases:
            try:
                if self._value(*case) is not self._signature.true:
                    return False
            except _Unchosen as needed:
                waiting[needed.term] = [*waiting.get(needed.term, ()), case]
            except _Unevaluated:
                return False
        if not waiting:
            return True
        term = max(waiting, key=lambda each: len(waiting[each]))
        blocked = waiting.pop(term)
        for value in self._candidates(term.sort, 2):
            self._chosen[term] = value
            if self.satisfies(blocked, waiting):
                return True
        self._chosen.pop(term, None)
        return False

    def _candidates(self, sort: Sort, depth: int) -> list[Term]:
        if (whole := self.carrier(sort)) is not None:
            return whole
        numbers = [literal.op.value for literal in self._literals]
        near = [n + d for n in numbers if isinstance(n, int) for d in (0, 1, -1)]
        found = list(self._literals)
        for number in (*_SMALL_NUMBERS, *near):
            with suppress(KeyError):
                found.append(self._signature.literal(number))
        for lower in (s for s in sort.kind.members if s <= sort and s is not sort):
            found += self.carrier(lower) or []
        for op in (op for op in self._values.builders if self._values.builds_freely(op)):
            for rank in (r for r in op.ranks if r.result <= sort and (depth or not r.arguments)):
                parts = [self._candidates(argument, depth - 1) for argument in rank.arguments]
                found += [op(*arguments) for arguments in islice(product(*parts), _SMALL_TERMS)]
        return [value for value in dict.fromkeys(found) if value.sort <= sort]

    def _value(self, term: Term, values: Binding) -> Term:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise _GaveUp
        op, role = term.op, term.op.role
        true, false = self._signature.true, self._signature.false
        if role is Role.VARIABLE:
            return values[term]
        if role in VALUES:
            return term
        if role is Role.IF:
            return self._value(term.args[1 if self._holds(term.args[0], values) else 2], values)
        if role in CONNECTIVES:
            return true if self._connective(term, values) else false
        arguments = [self._value(argument, values) for argument in term.args]
        if role in EQUALITIES:
            return true if arguments[0] is arguments[1] else false
        if role is Role.EXISTS and op.binder:
            own, carrier = op.binder, self.carrier(op.binder.bound.sort)
            given = own.given(arguments)
            if carrier is None or given is None:
                raise _Unevaluated
            found = any(self._holds(own.body, {**given, own.bound: value}) for value in carrier)
            return true if found else false
        if role is Role.MEMBER:
            return true if op.value in arguments[0].sort.above else false
        if role is Role.FREE and op not in self._values.observers:
            return self._applied(op(*arguments))
        known = role in arithmetic.OPERATIONS and arithmetic.evaluate(
            self._signature, op, arguments
        )
        if not known:
            raise _Unevaluated
        return known

    def _holds(self, formula: Term, values: Binding) -> bool:
        value = self._value(formula, values)
        if value.sort is not self._signature.bool:
            raise _Unevaluated
        return value is self._signature.true

    def _connective(self, formula: Term, values: Binding) -> bool:
        truths = (self._holds(part, values) for part in formula.args)
        match formula.op.role:
            case Role.AND:
                return all(truths)
            case Role.OR:
                return any(truths)
            case Role.IMPLIES:
                return not next(truths) or next(truths)
            case role:
                return sum(truths) % 2 == (role is Role.XOR)

    def _applied(self, term: Term) -> Term:
        op, values = term.op, self._values
        if op.role is not Role.FREE:  # an identity has vanished, and left one value
            return term
        definitions = self._accepted.definitions.get(op, ())
        if term.sort is op.kind or op.kind in values.coinductive or op in values.unordered:
            raise _Unevaluated
        if any(definition.undetermined for definition in definitions):
            raise _Unevaluated
        if op in values.idempotent and len(set(term.args)) < len(term.args):
            return self._applied(op(*dict.fromkeys(term.args)))
        self._accepted.work.renewed()
        self._steps += _STEPS_PER_MATCH * len(definitions)
        for definition, found in self._matcher.instances(term, definitions):
            axiom = definition.axiom
            if all(self._holds(condition, found) for condition in axiom.conditions):
                return self._value(axiom.right, found)
        if op in values.builders:
            return term
        if term not in self._chosen:
            raise _Unchosen(term)
        return self._chosen[term]
