"""How a certificate names a theory and its parts. Soundness does not rest on the digest."""

import hashlib
import json
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Rank, Term, subterms
from hiddenprove.logic.theory import Theory


@lru_cache(maxsize=4)
def digest(theory: Theory) -> str:
    """A hash of the sorts, ranks, attributes and axioms, whatever their order and place."""
    parts = [
        *_term_hashes([claim.formula for claim in theory.axioms]),
        *_declarations(theory.signature),
    ]
    return "sha256:" + _hash([sorted({json.dumps(part) for part in parts})])


def sort_entry(sort: Sort) -> list[Any]:
    """A kind goes by one of its members, since an importing theory may give it another name."""
    named = min(sort.members or [sort], key=lambda member: (member.name, member.declaration.module))
    return [named.name, named.declaration.module, sort is sort.kind]


def op_entry(op: Op) -> list[str]:
    return [op.name, op.declaration.module]


def rank_entry(rank: Rank, entry: Callable[[Sort], Any]) -> list[Any]:
    return [entry(sort) for sort in (*rank.arguments, rank.result)]


def _term_hashes(terms: list[Term]) -> list[str]:
    hashes: dict[Term, str] = {}
    for term in subterms(*terms):
        arguments = [hashes[argument] for argument in term.args]
        if term.op.comm:
            arguments.sort()
        ranks = sorted(rank_entry(rank, sort_entry) for rank in term.op.ranks)
        hashes[term] = _hash([op_entry(term.op), term.op.role.name, ranks, arguments])
    return [hashes[term] for term in terms]


def _declarations(signature: Signature) -> Iterator[list[Any]]:
    for own, sort in signature.sorts.items():
        above = sorted(sort_entry(upper) for upper in sort.above)
        yield [own.name, own.module, own.hidden, own.tight, own.builtin, above]
    for op in signature.operators():
        laws = [op.role.name, op.assoc, op.comm, op.identity and op.identity.op.name]
        for rank in op.ranks:
            marks = rank.declaration
            attributes = [marks.idem, marks.constructor, marks.behavioural, marks.dimensions]
            yield [op_entry(op), rank_entry(rank, sort_entry), laws, attributes]


def _hash(parts: list[Any]) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
