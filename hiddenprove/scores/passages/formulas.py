"""Small questions about the formulas of a passage."""

from collections.abc import Iterator

from hiddenprove.logic.declarations import CONNECTIVES, Role
from hiddenprove.logic.terms import Term, variables

LOCAL = "%"  # starts the name of a variable that stands for one passage's constant


def is_local(term: Term) -> bool:
    return term.is_variable and term.op.name.startswith(LOCAL)


def local_constants(*terms: Term) -> list[Term]:
    return [v for v in variables(*terms) if is_local(v)]


def literal(formula: Term) -> tuple[Term, bool]:
    """The formula without its leading `not`s, and whether their number is even."""
    sign = True
    while formula.op.role is Role.NOT:
        formula, sign = formula.args[0], not sign
    return formula, sign


def atoms(formula: Term) -> Iterator[Term]:
    if formula.op.role in CONNECTIVES:
        for part in formula.args:
            yield from atoms(part)
    elif formula.op.role not in (Role.TRUE, Role.FALSE):
        yield formula
