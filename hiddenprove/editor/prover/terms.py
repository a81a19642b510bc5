"""The sort of a term, and the ranks of its operator."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from hiddenprove.editor.messages import Explanation, Question, Reply
from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.diagnostics import InputError, Position

from .drafts import ProofDraft


def describe_term(path: Path, draft: ProofDraft | None, question: Question) -> Reply:
    """First the term, if it can be read by itself, and then the ranks."""
    library = draft.development.library if draft else Library()
    if draft is None:
        with suppress(InputError):  # the module may stand before the fault
            library.load(path)
    notation, sort = library.module(question.module), ""
    binder = f"forall {', '.join(question.binder)} . " if question.binder else ""
    with suppress(InputError):
        # A sentence may leave the state implicit, where a term may not.
        text = Fragment(f"{binder}({question.term}) = ({question.term})", Position("<term>"))
        sort = f"{question.term} : {notation.sentence(text, {})[0].left.sort.name}"
    ranks = [
        f"op {op.name} : {' '.join(s.name for s in rank.arguments)} -> {rank.result.name}"
        for op in notation.theory.signature.operators()
        if question.name in op.name.split("_")
        for rank in op.ranks
    ]
    return Reply(explanations=(Explanation(0, sort), Explanation(0, "\n".join(ranks))))
