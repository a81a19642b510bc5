"""Looks for an interpretation of constraints in the numbers, for those with no finite model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice, permutations, product

from hiddenprove.kernel.certificate import Leaf, Rejected
from hiddenprove.kernel.checker import certify
from hiddenprove.kernel.closure import Closure
from hiddenprove.kernel.constructors import placeholders
from hiddenprove.languages.modules.builtin import builtin_modules
from hiddenprove.logic.arithmetic import OPERATIONS
from hiddenprove.logic.declarations import CONNECTIVES, EQUALITIES, Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, rebuild, substitute, subterms, variable, variables
from hiddenprove.logic.theory import Theory

from .accepted import Accepted
from .axioms import Axiom, ops_in

_MOST_TESTS = 6000
_SAMPLES = 40
_SAMPLED_NUMBERS = (0, 1, 2, -1, 5)


class _NoImage(Exception):
    """A sort or an operator has no counterpart among the integers."""


def has_numeric_model(axioms: Sequence[Axiom], accepted: Accepted) -> bool:
    """Each loose sort is read as `Nat`, and each operator as a small arithmetic term.

    The definitions of those operators must hold too. The kernel has Z3 check the result.
    """
    ops = accepted.cone(op for axiom in axioms for op in axiom.ops)
    defining = [d.axiom for op in ops for d in accepted.definitions.get(op, ())]
    formulas = [axiom.formula(accepted.signature) for axiom in (*axioms, *defining)]
    try:
        return _Interpretation(accepted, formulas).complete(list(ops))
    except _NoImage:
        return False


class _Interpretation:
    def __init__(self, accepted: Accepted, formulas: Sequence[Term]) -> None:
        self._accepted, self._formulas = accepted, formulas
        self._numbers = builtin_modules()["INT"].signature
        self._meanings: dict[Op, tuple[tuple[Term, ...], Term]] = {}
        self._tests = 0
        written = (term.op.value for term in subterms(*formulas))
        near = [n + d for n in written if isinstance(n, int) for d in (0, 1)]
        self._constants = list(map(self._numbers.literal, dict.fromkeys([0, 1, 2, *near])))

    def complete(self, ops: list[Op]) -> bool:
        """Whether the meanings so far extend to `ops`."""
        if not ops:
            return all(self._is_valid(self._image(formula)) for formula in self._formulas)
        op, *later = ops
        due = [f for f in self._formulas if op in (own := ops_in([f])) and {*own}.isdisjoint(later)]
        for meaning in self._candidates(op, later):
            self._meanings[op] = meaning
            if all(self._passes_samples(self._image(f)) for f in due) and self.complete(later):
                return True
        return False

    def _sort(self, sort: Sort) -> Sort:
        values = self._accepted.values
        if found := self._numbers.builtin.get(sort.declaration.builtin):
            return found
        built = any(op.ranks[0].arguments for op in values.builders if op.kind is sort.kind)
        if not values.is_loose(sort) or len(sort.kind.members) > 1 or built or sort.hidden:
            raise _NoImage
        return self._numbers.builtin["Nat"]

    def _candidates(self, op: Op, later: Sequence[Op]) -> Iterator[tuple[tuple[Term, ...], Term]]:
        if len(op.ranks) > 1 or op.role is not Role.FREE:
            raise _NoImage
        parameters = placeholders([self._sort(sort) for sort in op.ranks[0].arguments])
        result, builders = self._sort(op.ranks[0].result), self._accepted.values.builders
        # The model takes the constants that build values to differ.
        rivals = [o for o in self._meanings if o in builders and o is not op and o not in later]
        taken = [self._meanings[o][1] for o in rivals if op in builders and o.kind is op.kind]
        swap = dict(zip(parameters, parameters[::-1], strict=True))
        for body in self._bodies([p for p in parameters if p.sort is not self._numbers.bool]):
            symmetry = self._numbers.equal(body, substitute(body, swap))
            fits = body.sort <= result and body not in taken
            if fits and (not op.comm or self._is_valid(symmetry)):
                yield parameters, body

    def _bodies(self, parameters: Sequence[Term]) -> Iterator[Term]:
        numbers, roles = self._numbers, self._numbers.roles
        add, one = roles[Role.ADD], numbers.literal(1)
        yield from (*self._constants, numbers.true, numbers.false, *parameters)
        for x in parameters:
            yield from (
                add(x, one),
                add(x, x),
                add(x, x, one),
                numbers.equal(x, numbers.literal(0)),
            )
            yield numbers.generic(Role.IF, x.sort)(
                roles[Role.LESS](x, one), numbers.literal(0), roles[Role.DISTANCE](x, one)
            )
        for x, y in combinations(parameters, 2):
            yield from (add(x, y), add(x, y, one), roles[Role.MULTIPLY](x, y), numbers.equal(x, y))
        for x, y in permutations(parameters, 2):
            yield from (roles[Role.LESS](x, y), roles[Role.AT_MOST](x, y))
            for chosen in ((x, y), (y, x)):
                yield numbers.generic(Role.IF, x.sort)(roles[Role.LESS](x, y), *chosen)

    def _image(self, formula: Term) -> Term:
        numbers = self._numbers

        def build(old: Term, arguments: list[Term]) -> Term:
            role = old.op.role
            if role is Role.VARIABLE:
                return variable(f"{old.op.name}:{old.sort.name}", self._sort(old.sort))
            if role is Role.FREE and old.sort is not old.op.kind:
                parameters, body = self._meanings[old.op]
                return substitute(body, dict(zip(parameters, arguments, strict=True)))
            if isinstance(old.op.value, int):
                return numbers.literal(old.op.value)
            if role in EQUALITIES:
                return numbers.equal(*arguments)
            if role is Role.IF:
                return numbers.generic(role, arguments[1].sort)(*arguments)
            logical = role in CONNECTIVES or role in (Role.TRUE, Role.FALSE)
            computed = role in OPERATIONS and role in numbers.roles and old.sort is not old.op.kind
            if logical or computed:
                return numbers.roles[role](*arguments)
            raise _NoImage

        return rebuild(formula, build)

    def _passes_samples(self, formula: Term) -> bool:
        numbers, unknowns = self._numbers, variables(formula)
        pool = [*map(numbers.literal, _SAMPLED_NUMBERS), numbers.true, numbers.false]
        rows = product(*([v for v in pool if v.sort <= unknown.sort] for unknown in unknowns))
        for row in islice(rows, _SAMPLES):
            self._tests += 1
            if self._tests > _MOST_TESTS:
                raise _NoImage
            closure = Closure(numbers)
            closure.assume(substitute(formula, dict(zip(unknowns, row, strict=True))))
            if closure.contradictory:
                return False
        return True

    def _is_valid(self, formula: Term) -> bool:
        self._tests += _SAMPLES
        with suppress(Rejected):
            return bool(certify(Theory("", self._numbers), [formula], Leaf(oracle="Z3")))
        return False
