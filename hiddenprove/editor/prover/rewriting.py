"""Carries out a code action on a proof, as the repl would."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from difflib import SequenceMatcher

from hiddenprove.editor.messages import Order, Replacement, Reply, Rewrite
from hiddenprove.interactive.attempts import advance, take_up
from hiddenprove.interactive.scripts import proof_text
from hiddenprove.languages.lexer import strip_comments
from hiddenprove.languages.proof import parse_steps
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.results import Verdict
from hiddenprove.search.document import Document, Section
from hiddenprove.search.session import SearchDriver

from .drafts import ProofDraft
from .remarks import of_result


def carry_out(draft: ProofDraft, order: Order, progress: Callable[[str], None]) -> Reply:
    if order.theorem not in draft.document.theorems:
        raise InputError(f"{order.theorem} cannot be read any more")
    if order.rewrite is Rewrite.PROVE:
        return _search(draft, order.theorem, progress)
    work = draft.work({})
    attempt = take_up(work, order.theorem)
    if attempt.warnings or (order.step and order.address not in attempt.cases.open):
        raise InputError("the proof has changed since this action was offered")
    if order.step:
        work, _ = advance(work, attempt, {order.address: parse_steps(order.step, "<step>")[0]})
    else:
        work = work.with_proof(attempt.name, proof_text(attempt.cases))
    return Reply(replacements=tuple(_replacements(draft, work.document)))


def _search(draft: ProofDraft, name: str, progress: Callable[[str], None]) -> Reply:
    development = draft.development
    session = SearchDriver(
        development.statements, draft.document, development.library.module, draft.path
    )
    session.progress = progress
    for lemma in (each for each in development.own if each.proof and each.name != name):
        session.glance(lemma.name)
    result = session.decide(name)
    if result.verdict is not Verdict.PROVED:
        return Reply(remarks=(next(of_result(result)),))
    return Reply(replacements=tuple(_replacements(draft, session.document)))


def _replacements(draft: ProofDraft, document: Document) -> Iterator[Replacement]:
    """New lemmas go before the next theorem that was there, and before its comments."""
    lemmas = ""
    for passage in (each for each in document.passages if each.name):
        if passage.name not in draft.document.theorems:
            lemmas += f"\n{_text(passage)}\n"
            continue
        old = draft.document.passage(passage.name)
        if lemmas or old.proof != passage.proof:
            line = draft.development.statements[old.name].position.line
            comments = old.comments if old.comments + old.statement in draft.text else ""
            gap = "\n" if lemmas and not comments.startswith("\n") else ""
            proof = _with_comments(old.proof, passage.proof)
            new = f"{lemmas}{gap}{comments}{old.statement}\n{proof}".rstrip()
            yield Replacement(comments + _text(old), new, line)
        lemmas = ""


def _text(passage: Section) -> str:
    return "\n".join(filter(None, [passage.statement, passage.proof]))


def _with_comments(old: str, new: str) -> str:
    """The `new` proof, with each comment of the `old` one at or near its step."""
    before, after, lines = old.split("\n"), new.split("\n"), list[str]()
    code = strip_comments(old).split("\n")
    comments = [line[len(kept.rstrip()) :] for line, kept in zip(before, code, strict=True)]
    matcher = SequenceMatcher(None, [s.strip() for s in code], [s.strip() for s in after], False)
    for tag, start, end, first, last in matcher.get_opcodes():
        if tag == "equal":
            lines += map(str.__add__, after[first:last], comments[start:end])
        else:
            lines += [f"  {each.strip()}" for each in comments[start:end] if each.strip()]
            lines += after[first:last]
    return "\n".join(lines)
