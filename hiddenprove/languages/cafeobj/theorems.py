"""The sentences of `.proof` files, over the words and groupings of a CafeOBJ module."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from hiddenprove.languages.lexer import STRING, Lexer
from hiddenprove.languages.mixfix.forms import HOLE, Form
from hiddenprove.languages.mixfix.grammar import Dialect
from hiddenprove.languages.mixfix.printer import Printer
from hiddenprove.languages.spec import syntax as spec
from hiddenprove.languages.spec.notation import SpecNotation
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature

from .printing import CafePrinter
from .syntax import AND_ALSO, DIALECT, OR_ELSE

_ALONE = r"()\[\]{},;≈∀∧∨¬→↔≠"
_SPELLINGS = {"∀": "forall", "∧": "/\\", "∨": "\\/", "¬": "not", "→": "->", "↔": "<->", "≠": "!="}
_LEXER = Lexer(rf"{STRING}|(?:[^\s{_ALONE}.]|\.(?![\s(]|$))+|\S", _SPELLINGS)


def _forms(signature: Signature) -> Iterator[Form]:
    yield from (form for form in spec.DIALECT.extra_forms(signature) if not form.transparent)
    for shape, role in ((AND_ALSO, Role.AND), (OR_ELSE, Role.OR)):
        parts = HOLE, shape.name[1:-1], HOLE
        yield Form(shape.name, parts, shape.precedence, "right", (signature.roles[role],))


class TheoremNotation(SpecNotation):
    dialect: Dialect = replace(
        DIALECT, lexer=_LEXER, aliases=spec.DIALECT.aliases, extra_forms=_forms
    )

    @cached_property
    def _printer(self) -> Printer:
        return CafePrinter(self._grammar)
