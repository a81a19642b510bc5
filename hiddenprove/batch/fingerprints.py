"""Digests of what a proof depends on. They leave out comments, layout and other modules."""

from collections.abc import Sequence
from dataclasses import fields

from hiddenprove.kernel import digests
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.proof import Command
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms
from hiddenprove.logic.theory import Sentence
from hiddenprove.scripts.statements import Statement

from .codec import digest

_TERM_FIELDS = ("left", "right", "conditions")
_SENTENCE_FLAGS = [f.name for f in fields(Sentence) if f.name not in (*_TERM_FIELDS, "position")]


def module_digest(notation: Notation) -> str:
    """The kernel's digest covers the meaning; the rest, what steers a search or its wording."""
    theory = notation.theory
    signature = theory.signature
    return digest(
        digests.digest(theory),
        type(notation).__name__,
        theory.name,
        repr([*signature.sorts, *signature.subsorts]),
        repr([[rank.declaration for rank in op.ranks] for op in signature.operators()]),
        [(name, _sort(variable.sort)) for name, variable in theory.variables.items()],
        _terms([term for s in theory.sentences for term in (s.left, s.right, *s.conditions)]),
        [
            (len(sentence.conditions), repr([getattr(sentence, f) for f in _SENTENCE_FLAGS]))
            for sentence in theory.sentences
        ],
    )


def layout_digest(notation: Notation) -> str:
    return digest([sentence.position for sentence in notation.theory.sentences])


def statement_digest(statement: Statement, module: str) -> str:
    proof = None if statement.proof is None else _steps(statement.proof)
    return digest(module, statement.name, statement.text, _terms([statement.formula]), proof)


def _steps(block: Sequence[Command]) -> list[object]:
    return [(command.source.text, _steps(command.block)) for command in block]


def _terms(terms: Sequence[Term]) -> list[object]:
    """A table, since shared subterms could make a tree exponentially large."""
    rows: dict[Term, int] = {}
    ops: dict[Op, int] = {}
    table = []
    for term in subterms(*terms):
        rows[term] = len(rows)
        table.append([ops.setdefault(term.op, len(ops)), *(rows[a] for a in term.args)])
    return [list(map(_op, ops)), table, [rows[term] for term in terms]]


def _op(op: Op) -> list[object]:
    rank = op.ranks[0]
    value = _sort(op.value) if isinstance(op.value, Sort) else None
    if op.binder:
        return [op.role.name, _terms([op.binder.body, op.binder.bound, *op.binder.parameters])]
    sorts = [_sort(sort) for sort in (*rank.arguments, rank.result)]
    return [op.name, op.role.name, op.declaration.module, sorts, value]


def _sort(sort: Sort) -> tuple[str, str]:
    return sort.name, sort.declaration.module
