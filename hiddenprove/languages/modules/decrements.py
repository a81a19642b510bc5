"""Equations that recur on `N - 1`, restated for `N + 1`.

A difference is an integer, so an operator on the naturals does not apply to it as it stands.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Term, substitute, subterms, variables
from hiddenprove.logic.theory import Sentence


def counted_up(signature: Signature, sentences: Sequence[Sentence]) -> Iterator[Sentence]:
    """The instances at `N + k`, with `N` for `(N + k) - k`. They follow from the sentences."""
    for sentence in sentences:
        if sentence.transition or sentence.otherwise:
            continue
        terms = sentence.left, sentence.right, *sentence.conditions
        calls = (t for t in subterms(*terms) if t.op.role is Role.FREE and t.sort is t.op.kind)
        for difference in dict.fromkeys(argument for call in calls for argument in call.args):
            if _is_decrement(signature, difference, variables(sentence.left)):
                number, step = difference.args
                shift = {difference: number, number: signature.roles[Role.ADD](number, step)}
                left, right, *conditions = (substitute(term, shift) for term in terms)
                yield replace(
                    sentence, left=left, right=right, conditions=tuple(conditions), label=""
                )


def _is_decrement(signature: Signature, term: Term, unknowns: Sequence[Term]) -> bool:
    if term.op.role is not Role.SUBTRACT:
        return False
    number, step = term.args
    natural = number in unknowns and number.sort is signature.builtin["Nat"]
    return natural and isinstance(step.op.value, int) and step.op.value > 0
