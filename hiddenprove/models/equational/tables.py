"""The truth of formulas under a fixed list of assignments, as bit sets."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_

from hiddenprove.kernel.behaviour import agreement
from hiddenprove.logic.arithmetic import OPERATIONS
from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Term

from .evaluation import Assignment, Undetermined
from .instance import FiniteInstance

Row = tuple[FiniteInstance, Assignment]
Truth = tuple[int, int]


class Table:
    """Bit n stands for `rows[n]`; `everything` has the bit of every row."""

    def __init__(self, signature: Signature, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.everything = (1 << len(rows)) - 1
        self._signature = signature
        self._instances = [instance for instance, _ in rows]
        self._columns: dict[Term, list[Term | None]] = {}
        self._truths: dict[Term, Truth] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def truth(self, formula: Term) -> Truth:
        """The rows in which the formula is true, and those in which it is false."""
        found = self._truths.get(formula)
        if found is None:
            found = self._truths[formula] = self._truth(formula)
        return found

    def column(self, term: Term) -> list[Term | None]:
        """The term's value in each row; None where it has none."""
        found = self._columns.get(term)
        if found is None:
            op = term.op
            if term.args and (op.role is Role.FREE or op.role in OPERATIONS):
                cells = zip(
                    self._instances, zip(*map(self.column, term.args), strict=True), strict=True
                )
                found = [i.cells.get((op, given)) or _apply(i, op, given) for i, given in cells]
            else:
                found = [instance.value(term, assignment) for instance, assignment in self.rows]
            self._columns[term] = found
        return found

    def _truth(self, formula: Term) -> Truth:
        role = formula.op.role
        if role is Role.NOT:
            true, false = self.truth(formula.args[0])
            return false, true
        if role in (Role.AND, Role.OR, Role.IMPLIES):
            parts = [self.truth(part) for part in formula.args]
            if role is Role.IMPLIES:
                parts[0] = parts[0][1], parts[0][0]
            trues, falses = zip(*parts, strict=True)
            if role is Role.AND:
                return reduce(and_, trues), reduce(or_, falses)
            return reduce(or_, trues), reduce(and_, falses)
        if role in EQUALITIES and agreement(formula) is None:
            pairs = zip(*map(self.column, formula.args), strict=True)
            marks = ["?" if a is None or b is None else "t" if a is b else "f" for a, b in pairs]
        else:
            yes = self._signature.true
            marks = ["?" if v is None else "t" if v is yes else "f" for v in self.column(formula)]
        text = "?" + "".join(reversed(marks))
        return int(text.translate(_TRUE_BITS), 2), int(text.translate(_FALSE_BITS), 2)


_TRUE_BITS, _FALSE_BITS = str.maketrans("tf?", "100"), str.maketrans("tf?", "010")


def _apply(instance: FiniteInstance, op: Op, arguments: tuple[Term | None, ...]) -> Term | None:
    known = tuple(filter(None, arguments))
    try:
        return instance.apply(op, known) if len(known) == len(arguments) else None
    except Undetermined:
        return None
