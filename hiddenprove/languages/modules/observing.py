"""Definitions that would unfold for ever, restated so that they unfold when observed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hiddenprove.kernel.behaviour import observers
from hiddenprove.kernel.constructors import placeholders
from hiddenprove.logic.corecursion import corecursive
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.theory import Sentence


def when_observed(signature: Signature, sentences: Sequence[Sentence]) -> Iterator[Sentence]:
    """`ones = 1 & ones` becomes `nonexec`, and is followed by each observation of both sides."""
    endless = corecursive(sentences)
    for sentence in sentences:
        left, right = sentence.left, sentence.right
        found = observers(signature, left.sort.kind) if left.op in endless else []
        if not found or sentence.transition or not all(a.is_variable for a in left.args):
            yield sentence
            continue
        yield replace(sentence, nonexec=True)
        for observer in found:
            values = placeholders(observer.parameters)
            yield replace(
                sentence, left=observer(left, values), right=observer(right, values), label=""
            )
