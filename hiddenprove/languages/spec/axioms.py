"""The statements that state axioms: their labels and attributes."""

from collections.abc import Sequence
from dataclasses import replace

from hiddenprove.languages.lexer import Cursor, Token, outermost
from hiddenprove.logic.theory import Sentence

from .sentences import SentenceReader
from .statements import EQUATIONS, NUMBERED, SpecStatement

_FLAGS = {"nonexec": "nonexec", "owise": "otherwise", "otherwise": "otherwise"}


def read_axiom(statement: SpecStatement, reader: SentenceReader) -> Sentence:
    keyword, body = statement
    label, flags = "", set()
    if keyword.text == NUMBERED:
        cursor = Cursor(body, keyword)
        label = f"({cursor.name('the number of an axiom').text})"
        cursor.expect(")")
        cursor.accept(*EQUATIONS)
        body = cursor.until()
    elif keyword.text == "forall":
        body = [keyword, *body]
    heading, body = _heading(body)
    for word in heading:
        if flag := _FLAGS.get(word.text.lstrip(":")):
            flags.add(flag)
        elif word.text.startswith(":"):
            word.fail(f"unknown attribute `{word.text}`")
        else:
            label = label or word.text
    attributes, body = _attributes(body)
    flags |= attributes
    sentence = reader.sentence(body, keyword, equation=keyword.text in EQUATIONS)
    if keyword.text in EQUATIONS and "c" in keyword.text and not sentence.conditions:
        keyword.fail(f"`{keyword.text}` needs a condition, after `if`")
    return replace(
        sentence,
        label=label,
        nonexec="nonexec" in flags,
        otherwise="otherwise" in flags,
        behavioural=sentence.behavioural or "b" in keyword.text,
    )


def _heading(body: Sequence[Token]) -> tuple[Sequence[Token], Sequence[Token]]:
    """Take off a leading `[label]:`."""
    ends = outermost(body, "]") if body and body[0].text == "[" else []
    if ends and [token.text for token in body[ends[0] + 1 : ends[0] + 2]] == [":"]:
        return body[1 : ends[0]], body[ends[0] + 2 :]
    return (), body


def _attributes(body: Sequence[Token]) -> tuple[set[str], Sequence[Token]]:
    """Take off a trailing `[nonexec]`; other brackets belong to the term."""
    if body and body[-1].text in ("]", "}") and (starts := outermost(body, "[", "{")):
        words = [token.text for token in body[starts[-1] + 1 : -1] if token.text != ","]
        if words and all(word in _FLAGS for word in words):
            return {_FLAGS[word] for word in words}, body[: starts[-1]]
    return set(), body
