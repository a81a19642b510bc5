"""Which operators of a theory build values, and which sorts have elements of their own."""

from __future__ import annotations

from hiddenprove.logic.corecursion import corecursive
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Rank, Term, subterms
from hiddenprove.logic.theory import Theory


class Vocabulary:
    """A value is a literal, an element of an open sort, or a *builder* applied to values.

    Constructors are builders, and so are operators into a hidden sort that has none. Unless
    `finite`, so are the operators without equations that act as a sort's constructors. A `lazy`
    builder is unfolded only when a pattern asks, so a value that holds one has other spellings.
    """

    def __init__(self, theory: Theory, finite: bool = False) -> None:
        self.theory, self.signature = theory, theory.signature
        self.equations = [s for s in theory.sentences if not s.transition]
        self.operators = [op for op in self.signature.operators() if op.role is Role.FREE]
        constructors = [op for op in self.operators if op.marked_constructor]
        # Without a base case, as for streams, constructors generate nothing.
        founded = {
            op.kind
            for op in constructors
            if op.assoc or all(sort.kind is not op.kind for sort in op.ranks[0].arguments)
        }
        self._constructors = [op for op in constructors if op.kind in founded or not op.kind.hidden]
        self._matched = {
            part.op
            for sentence in self.equations
            if sentence.left.op.role is Role.FREE
            for part in subterms(*sentence.left.args)
        }
        # An action may have equations for when it does nothing, and still build states.
        self._defined = {
            s.left.op for s in self.equations if not s.conditions or s.left.op not in self._matched
        }
        self.builders = dict.fromkeys(op for op in self.operators if self._builds(op, finite))
        self.lazy = corecursive(self.equations).intersection(self.builders)

    def ranks(self, sort: Sort) -> list[tuple[Op, Rank]]:
        """The ways to build a value of this sort."""
        return [(op, rank) for op in self.builders for rank in op.ranks if rank.result <= sort]

    def is_generated(self, sort: Sort) -> bool:
        return any(rank.result <= sort for op in self._constructors for rank in op.ranks)

    def is_open(self, sort: Sort) -> bool:
        """Whether the sort has elements that no operator names."""
        if any(upper.declaration.builtin for upper in sort.above) or sort is sort.kind:
            return False
        if any(lower is not sort and lower <= sort for lower in sort.kind.members):
            return False
        ranks = [rank for _, rank in self.ranks(sort)]
        if self.is_generated(sort):
            # A loose sort with one constant singles out an element, such as an intruder.
            # Under a greater sort, it is a null value.
            lone = len(ranks) == 1 and not ranks[0].arguments and sort.above == {sort, sort.kind}
            return lone and not sort.declaration.tight
        if sort.hidden:
            return True
        bases = [rank for rank in ranks if not any(sort <= a for a in rank.arguments)]
        return not (sort.declaration.tight and bases and len(ranks) > 1)

    def is_pattern(self, term: Term) -> bool:
        """Whether a value tells what the term's variables stand for."""
        op = term.op
        if term.ground or term.is_variable:
            return True
        if op.role is Role.ADD:
            return offset(term) is not None
        if op.assoc or op.comm or op.identity is not None:
            return all(
                part.is_variable or part.op in self.builders or part.op.role is Role.LITERAL
                for part in subterms(term)
            )
        builds = op in self.builders or op.role is Role.SUCCESSOR
        return builds and all(map(self.is_pattern, term.args))

    def _builds(self, op: Op, finite: bool) -> bool:
        if op.marked_constructor:
            return True
        results = [rank.result for rank in op.ranks]
        if any(
            self.is_generated(sort) or any(upper.declaration.builtin for upper in sort.above)
            for sort in results
        ):
            return False
        if op.kind.hidden:
            return True
        if op in self._defined or (finite and not results[0].declaration.tight):
            return False
        home = results[0].declaration
        native = home.tight and home.module == op.declaration.module
        return native or op in self._matched or not op.ranks[0].arguments


def offset(term: Term) -> tuple[Term, int] | None:
    """(N, k), if the term is a variable N plus an integer k."""
    if term.op.role is Role.ADD and len(term.args) == 2:
        for unknown, number in (term.args, term.args[::-1]):
            if unknown.is_variable and isinstance(number.op.value, int):
                return unknown, number.op.value
    return None
