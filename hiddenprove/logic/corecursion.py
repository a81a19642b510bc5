"""Operators that build a hidden state from themselves, as in `ones = 1 & ones`."""

from collections.abc import Iterable

from .declarations import Role
from .terms import Op, Term, subterms
from .theory import Sentence


def corecursive(sentences: Iterable[Sentence]) -> set[Op]:
    calls: dict[Op, list[Op]] = {}
    for sentence in sentences:
        op = sentence.left.op
        if _defines_a_state(op) and not sentence.transition and op not in _ops(*sentence.left.args):
            calls.setdefault(op, []).extend(_ops(sentence.right))
    for reached in calls.values():
        for called in reached:
            reached += [op for op in calls.get(called, ()) if op not in reached]
    return {op for op, reached in calls.items() if op in reached}


def _defines_a_state(op: Op) -> bool:
    special = any(rank.declaration.behavioural or rank.declaration.constructor for rank in op.ranks)
    lawful = op.assoc or op.comm or op.identity is not None
    return op.role is Role.FREE and op.kind.hidden and not (special or lawful)


def _ops(*terms: Term) -> list[Op]:
    return list(dict.fromkeys(part.op for part in subterms(*terms)))
