"""Terms as CafeOBJ reads and prints them."""

from __future__ import annotations

from collections.abc import Mapping

from hiddenprove.languages.mixfix.forms import HOLE, Form
from hiddenprove.languages.mixfix.grammar import RELATION, Grammar
from hiddenprove.languages.mixfix.printer import Layout, Printer
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

MAX_SYMBOLS = 5_000_000
_DIFFERENT = Form("_=/=_", (HOLE, "=/=", HOLE), RELATION)


class CafePrinter(Printer):
    """Brackets every nested mixfix term, so that no difference in precedence can matter.

    Unless `qualified`, namesakes are not told apart. If `declared` is given, the variables that it
    lacks show their sorts.
    """

    def __init__(
        self, grammar: Grammar, qualified: bool = True, declared: Mapping[str, Term] | None = None
    ) -> None:
        super().__init__(grammar, explicit=True)
        self._qualified = qualified
        self._declared = declared

    def operand(self, term: Term) -> str:
        """Text that can stand beside any operator."""
        layout = self.layout(term)
        return f"({layout.text})" if layout.form or term.op.role is Role.IF else layout.text

    def result(self, term: Term, at: Position) -> str:
        """Terms share their parts, so a small one can have an enormous text."""
        layout = self.layout(term)
        if layout.size > MAX_SYMBOLS:
            raise InputError(f"the result has over {MAX_SYMBOLS:,} symbols, too many to print", at)
        return layout.text

    def sort(self, sort: Sort) -> str:
        """An error sort is named after all the greatest sorts beneath it."""
        tops = [member for member in sort.members if len(member.above) == 2]
        show = self._grammar.sorts.show
        return "?" + "+".join(map(show, tops)) if tops else show(sort)

    def _namesakes(self, op: Op) -> list[Op]:
        return super()._namesakes(op) if self._qualified else []

    def _spaced(self, previous: str, part: str) -> bool:
        return part != ","

    def _layout(self, term: Term, layouts: dict[Term, Layout]) -> Layout:
        declared = self._declared
        if term.is_variable and declared is not None and declared.get(term.op.name) is not term:
            text = f"{term.op.name}:{self._grammar.sorts.show(term.sort)}"
            return Layout((text,), text)
        if term.op.role is Role.NOT and term.args[0].op.role is Role.SAME:
            return self._mixfix(_DIFFERENT, [layouts[side] for side in term.args[0].args])
        return super()._layout(term, layouts)
