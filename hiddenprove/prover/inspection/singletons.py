"""Tight sorts with one element, in a module that speaks of several."""

from collections.abc import Iterator

from hiddenprove.engines.tableau.choices import DataSorts
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import subterms
from hiddenprove.logic.theory import Sentence, Theory
from hiddenprove.prover.models.evaluation import EQUALITIES


def singletons(theory: Theory) -> Iterator[Diagnostic]:
    """Proofs split such a sort unasked. If its one principal is the intruder, they say nothing."""
    data = DataSorts(theory.signature)
    for sort in theory.signature.sorts.values():
        cases = data.shapes(sort)
        if len(cases) != 1 or cases[0].holes:
            continue
        sentence = next((s for s in theory.axioms.values() if _tells_apart(s, sort)), None)
        if sentence is not None:
            only = cases[0].pattern.op.name
            message = (
                f"every {sort.name} equals `{only}`, the only constructor of this tight sort, and "
                f"proofs may use that; to allow other values, do not mark `{only}` as a constructor"
            )
            yield Diagnostic("warning", message, sentence.position)


def _tells_apart(sentence: Sentence, sort: Sort) -> bool:
    """Whether it has two variables of the sort, or compares two of its values."""
    parts = list(subterms(sentence.left, sentence.right, *sentence.conditions))
    compared = (part.args for part in parts if part.op.role in EQUALITIES)
    return sum(part.is_variable and part.sort is sort for part in parts) > 1 or any(
        one is not other and one.sort is other.sort is sort for one, other in compared
    )
