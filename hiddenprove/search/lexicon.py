"""The operators of a theory that conjectures are made of, sorted by the part that they play."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import permutations

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.constructors import Shape, shapes
from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.declarations import LIBRARY, Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.states import is_state_sort
from hiddenprove.logic.terms import Op, Term, size, substitute, subterms, variables
from hiddenprove.scripts.workspace import Workspace

from .orders import Order, recognised


class Lexicon:
    def __init__(self, space: Workspace) -> None:
        self.theory, self.signature, self._space = space.theory, space.signature, space
        self.abbreviations = space.tableau.abbreviations
        self._shapes: dict[Sort, list[Shape]] = {}

    def shapes(self, sort: Sort) -> list[Shape]:
        if sort not in self._shapes:
            try:
                self._shapes[sort] = shapes(self.signature, sort)
            except Rejected:
                self._shapes[sort] = []
        return self._shapes[sort]

    def state_of(self, formula: Term) -> Term | None:
        """The one variable that ranges over reachable states, if there is just one."""
        found = [
            unknown
            for unknown in variables(formula)
            if is_state_sort(self.signature, unknown.sort)
            and (cases := self.shapes(unknown.sort))
            and all(len(case.smaller) < 2 for case in cases)
        ]
        return found[0] if len(found) == 1 else None

    def may_induct(self, sort: Sort, theorem: Term) -> bool:
        """Unasked, a loose sort is followed only if it is the theorem's state, not its data."""
        if sort.declaration.tight or sort.declaration.builtin or sort.hidden:
            return True
        for other in dict.fromkeys(part.sort for part in subterms(theorem)):
            if other.kind is sort.kind:
                continue
            if is_state_sort(self.signature, other) and not is_state_sort(self.signature, sort):
                return False
            if sort.kind in self._held_by(other) and other.kind not in self._held_by(sort):
                return False
        return True

    def _held_by(self, sort: Sort) -> list[Sort]:
        """The kinds of the values that its constructors hold, at any depth."""
        held = [sort]
        for outer in held:
            holes = (hole.sort for case in self.shapes(outer) for hole in case.holes)
            held += [inner for inner in dict.fromkeys(holes) if inner not in held]
        return [inner.kind for inner in held]

    def labels(self, sort: Sort) -> list[Term]:
        """The constants of a sort that has several, and no other values."""
        cases = self.shapes(sort)
        finite = len(cases) > 1 and not any(case.holes for case in cases)
        return [case.pattern for case in cases] if finite else []

    def any_label(self, tests: Sequence[Term]) -> Term:
        """That one of these tests of a term's label passes; or none of the others, if fewer."""
        signature, either = self.signature, self.signature.roles[Role.OR]
        term = next(side for side in tests[0].args if not side.ground)
        every = (signature.equal(term, label) for label in self.labels(term.sort))
        others = [test for test in every if test not in tests]
        if 0 < len(others) < len(tests) and term.sort.declaration.tight:
            return signature.negation(either(*others))
        return either(*tests)

    def is_shorthand(self, op: Op) -> bool:
        """A named guard or invariant: its definition says the same in smaller parts."""
        lefts = self.equations.get(op, [])
        if len(lefts) != 1 or op not in self.abbreviations:
            return False
        return tuple(argument.sort for argument in lefts[0].args) == op.ranks[0].arguments

    @cached_property
    def equations(self) -> dict[Op, list[Term]]:
        """The left sides of each operator's axioms."""
        found: dict[Op, list[Term]] = {}
        for sentence in self.theory.axioms.values():
            found.setdefault(sentence.left.op, []).append(sentence.left)
        return found

    @cached_property
    def relations(self) -> list[Op]:
        """Predicates of two data values, such as an order or membership."""
        return [
            op
            for op in self.signature.operators()
            if op.kind is self.signature.bool.kind
            and (op.role is Role.LESS or (op.role is Role.FREE and not self.is_shorthand(op)))
            and len(sorts := op.ranks[0].arguments) == 2
            and not any(is_state_sort(self.signature, sort) for sort in sorts)
            and not op.comm
            and op.declaration.module != LIBRARY
        ]

    @cached_property
    def memberships(self) -> list[Op]:
        """`in` for each collection, which a lemma may need though the model never says it."""
        return [
            op for op in self.signature.named.get("_in_", ()) if op.declaration.module == LIBRARY
        ]

    @cached_property
    def orders(self) -> list[Order]:
        """The relations that compare numbers which the specification builds for itself."""
        found = (
            recognised(self._space, op, sort, self.shapes(sort))
            for op in self.relations
            if op.role is Role.FREE
            for sort, other in (rank.arguments for rank in op.ranks)
            if sort is other
        )
        return [order for order in found if order is not None]

    def is_number(self, term: Term) -> bool:
        return is_number(term) or any(term.sort <= order.sort for order in self.orders)

    def comparisons(self, terms: Sequence[Term]) -> Iterator[Term]:
        """The relations between two of the terms."""
        for left, right in permutations(terms, 2):
            for op in self.relations:
                if any(
                    left.sort <= r.arguments[0] and right.sort <= r.arguments[1] for r in op.ranks
                ):
                    yield op(left, right)

    def reached_from(self, *terms: Term) -> list[Op]:
        """The operators of the terms, and those that their definitions call."""
        reached = list(dict.fromkeys(t.op for t in subterms(*terms) if not t.is_variable))
        for op in reached:
            if op.role is Role.FREE and not is_constructor(op):
                reached += [called for called in self._calls.get(op, ()) if called not in reached]
        return reached

    @cached_property
    def _calls(self) -> dict[Op, dict[Op, None]]:
        calls: dict[Op, dict[Op, None]] = {}
        for sentence in self.theory.axioms.values():
            left = sentence.left
            observed = left.op.declaration.behavioural and left.args
            heads = [t.op for t in subterms(left) if t.sort.kind.hidden] if observed else []
            parts = subterms(left, sentence.right, *sentence.conditions)
            called = dict.fromkeys(part.op for part in parts if not part.is_variable)
            for head in [op for op in heads if not op.declaration.behavioural] or [left.op]:
                calls.setdefault(head, {}).update(called)
        return calls

    def denial(self, literals: Sequence[tuple[Term, bool]], kept: Sequence[Term] = ()) -> Term:
        """That the atoms do not all have these truth values, as an implication, labels first."""
        signature = self.signature

        def order(literal: tuple[Term, bool]) -> tuple[bool, int]:
            labels = (part.ground and self.labels(part.sort) for part in subterms(literal[0]))
            return not any(labels), size(literal[0])

        ordered = sorted(literals, key=order)
        premises = [signature.holds(atom) for atom, truth in ordered if truth]
        denied = [signature.holds(atom) for atom, truth in ordered if not truth]
        if not denied:
            denied = [signature.negation(premises.pop())]
        return self.tidied(signature.implication(premises, signature.roles[Role.OR](*denied)), kept)

    def renaming(self, unknowns: Sequence[Term], kept: Sequence[Term] = ()) -> dict[Term, Term]:
        """The module's own names for the variables, in order."""
        namer = Namer(self.theory, kept)
        return {unknown: namer.fresh(unknown.sort) for unknown in unknowns if unknown not in kept}

    def tidied(self, formula: Term, kept: Sequence[Term] = ()) -> Term:
        return substitute(formula, self.renaming(variables(formula), kept))


def grows(term: Term) -> bool:
    """Whether it holds an operator that can be piled up, such as a successor or `get`."""
    return growth(term) > 0


def growth(term: Term) -> int:
    """How high such operators are piled in it."""
    if term.ground or not term.args:
        return 0
    piled = not _is_boolean(term) and any(
        argument.sort.kind is term.sort.kind and not (argument.is_variable and len(term.args) > 1)
        for argument in term.args
    )
    return piled + max(map(growth, term.args))


def _is_boolean(term: Term) -> bool:
    return any(sort.declaration.builtin == "Bool" for sort in term.sort.kind.members)
