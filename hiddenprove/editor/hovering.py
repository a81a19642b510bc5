"""What to show for the place under the cursor."""

from __future__ import annotations

import asyncio
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from lsprotocol import types

from .background import Background
from .checking import Known
from .files import Files
from .messages import Question, Reply
from .navigation import binder_sort, declaration_text
from .text.names import Names
from .text.outlines import Kind, Word

PATIENCE_SECONDS = 3  # then an answer has what is known so far


async def settled(known: Known) -> None:
    with suppress(TimeoutError):
        await asyncio.wait_for(known.is_complete.wait(), PATIENCE_SECONDS)


async def hover(
    files: Files, known: Known, reader: Background, path: Path, at: types.Position
) -> types.Hover | None:
    """On a name, its sort and declaration. Elsewhere on a line, its cases or its verdict."""
    names = files.names(path)
    word = names.own.word_at(files.offset(path, at))
    parts: list[str] = []
    if word and names.kind(word) not in (Kind.KEYWORD, Kind.STRING):
        parts = await _about_name(files, names, reader, word)
    if not parts:
        await settled(known)
        line = files.places(path).from_editor(at.line, at.character)[0]
        verdicts = (r for r in known.remarks if r.code and r.position and r.position.line == line)
        parts = [known.explanations.get(line, ""), *(remark.message for remark in verdicts)]
    text = "\n\n".join(f"```text\n{part}\n```" for part in parts if part)
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text)) if text else None


async def _about_name(files: Files, names: Names, reader: Background, word: Word) -> list[str]:
    declared = "\n".join(dict.fromkeys(map(declaration_text, names.declarations(word))))
    replies: list[Reply] = []
    if not word.declares and names.kind(word) in (None, Kind.OPERATOR, Kind.VARIABLE, Kind.NUMBER):
        request = replace(files.request(names.own.path), question=_question(names, word))
        with suppress(TimeoutError):
            await asyncio.wait_for(reader.ask(request, replies.append), PATIENCE_SECONDS)
    sort, ranks = [each.text for reply in replies for each in reply.explanations] or ["", ""]
    return list(dict.fromkeys(filter(None, [sort, declared or ranks])))


def _question(names: Names, word: Word) -> Question:
    """The term is the word, with the arguments in brackets after it."""
    end, depth = word.token, 0
    for token in (each for each in word.clause if each.start > word.token.start):
        if not depth and not (end is word.token and token.text == "(" and end.touches(token)):
            break
        end, depth = token, depth + (token.text == "(") - (token.text == ")")
    term = " ".join(end.source.text[word.token.start : end.end].split())
    inside = (w for w in names.own.words if word.token.start <= w.token.start < end.end)
    variables = (each for own in inside for each in names.declarations(own) if each.is_local)
    binder = dict.fromkeys(f"{each.text}:{binder_sort(each)}" for each in variables)
    return Question(word.module, word.text, term, tuple(binder))
