"""Names the likeliest cause of a doubt about an axiom with nominals: a forgotten `@`."""

from collections.abc import Iterator, Sequence

from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.terms import Substitution, subterms, variables
from hiddenprove.logic.theory import Sentence

from .construction import Doubt


def forgotten_nominals(doubts: Sequence[Doubt]) -> list[Diagnostic]:
    involved = (each for d in doubts for suspicion in d.suspicions for each in suspicion.instances)
    return list(dict.fromkeys(said for each in involved for said in _unfixed(*each)))


def _unfixed(sentence: Sentence, overlapping: Substitution) -> Iterator[Diagnostic]:
    """A dimension that no `@` fixes is a variable. On one side only, it is seldom meant."""
    left, rest = variables(sentence.left), variables(sentence.right, *sentence.conditions)
    for unknown in (v for v in (*left, *rest) if v.op.name == f"#{v.sort.name}"):
        named = any(other.sort is unknown.sort and other is not unknown for other in (*left, *rest))
        covers_others = not overlapping.get(unknown, unknown).is_variable
        if unknown not in left:
            where, consequence = "the right side or a condition", "the left side does not say which"
        elif unknown not in rest and (named or covers_others):
            where, consequence = "the left side", "nothing else in the axiom depends on it"
        else:
            continue
        parts = subterms(sentence.left, sentence.right, *sentence.conditions)
        operator = next(part.op.name for part in parts if unknown in part.args)
        message = (
            f"no `@` fixes the {unknown.sort.name} of `{operator}` in {where}, so the axiom speaks "
            f"of every {unknown.sort.name}, and {consequence}; is an `@` missing?"
        )
        yield Diagnostic("warning", message, sentence.position)
