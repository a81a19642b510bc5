"""Operators of the CommunityModules whose definitions list far more than they keep.

Each gives the value that its definition has here, where `CHOOSE` takes the first element that fits.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, permutations

from hiddenprove.logic.budget import poll

from .values import ElementOrder, Value, sequence

# By module and name: the template that stands for the operator, and its number of arguments.
OVERRIDDEN = {
    ("SequencesExt", "SetToSeq"): ("sequence(ORDER[{0}])", 1),
    ("SequencesExt", "SetToSeqs"): ("orderings(ORDER, {0})", 1),
    ("FiniteSetsExt", "kSubset"): ("subsets_of_size(ORDER, {0}, {1})", 2),
}


def orderings(order: ElementOrder, whole: Value) -> Value:
    return _gathered(map(sequence, permutations(order[whole])))


def subsets_of_size(order: ElementOrder, size: int, whole: Value) -> Value:
    return _gathered(map(frozenset, combinations(order[whole], size)) if size >= 0 else ())


def _gathered(values: Iterable[Value]) -> Value:
    found = set()
    for value in values:
        poll()
        found.add(value)
    return frozenset(found)
