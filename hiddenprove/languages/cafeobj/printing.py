"""Terms as CafeOBJ reads and prints them."""

from __future__ import annotations

from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.mixfix.printer import Layout, Printer
from hiddenprove.logic.terms import Op, Term


class CafePrinter(Printer):
    """Brackets every nested mixfix term, so that no difference in precedence can matter.

    Unless `qualified`, namesakes are not told apart. With `typed`, variables show their sorts.
    """

    def __init__(self, grammar: Grammar, qualified: bool = True, typed: bool = False) -> None:
        super().__init__(grammar, explicit=True)
        self._qualified = qualified
        self._typed = typed

    def _namesakes(self, op: Op) -> list[Op]:
        return super()._namesakes(op) if self._qualified else []

    def _application(self, term: Term, children: list[Layout]) -> Layout:
        if term.is_variable and self._typed:
            text = f"{term.op.name}:{self._grammar.sorts.show(term.sort)}"
            return Layout((text,), text)
        return super()._application(term, children)
