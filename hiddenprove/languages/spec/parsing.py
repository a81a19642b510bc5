"""Reads each statement by `spec.lark`, once its words are cut where its kind needs no blanks."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NoReturn

from hiddenprove.languages.lexer import Source, Token, cut, outermost, strip_comments
from hiddenprove.languages.spec.collections import COLLECTIONS
from hiddenprove.languages.statements import END, Lexeme, Misfit, Phrase, StatementGrammar, mark
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import Position

from . import statements as layout
from .collections import joined_sorts
from .syntax import LEXER

_GRAMMAR = StatementGrammar(Path(__file__).with_name("spec.lark"), "statement")
_MAPS = ("sort", "op", "bop")
_LONGEST_START = 5  # tokens in `(1) eq [`
_Items = Sequence[Token | Lexeme]


def parse_statements(text: str, file: str) -> Iterator[Phrase]:
    tokens = LEXER.tokens(Source(strip_comments(text), Position(file)))
    for words in layout.statements(tokens):
        items = [*_marked(words), mark(END, words[-1])]
        yield _GRAMMAR.parse("statement", [items], _refuse).nodes()[0]


def _marked(words: Sequence[Token]) -> _Items:
    keyword = words[0].text
    if keyword in (*layout.HEADERS, "view", *layout.IMPORTS):
        return _with_maps(cut(words, "::"))
    words = joined_sorts(words, anywhere=keyword in layout.DECLARATIONS)
    if keyword in layout.OPERATORS:
        return _with_rank(words)
    if keyword in layout.SORTS:
        return cut(words, "<")
    if keyword in layout.VARIABLES:
        return cut(words, ":")
    if keyword == "data":
        return cut(words, "[=|]")
    if keyword in layout.ACTIONS:
        return _with_updates(cut(words, ":+=?"))
    if keyword in layout.AXIOMS:
        return _with_run(words)
    return cut(words, ":+=?") if keyword == "observe" else words


def _attributes_start(words: Sequence[Token]) -> int:
    """Where the brackets that end a statement open; or its length, if it ends in none."""
    openers = outermost(words, "[", "{") if words[-1].text in ("]", "}") else []
    return openers[-1] if openers else len(words)


def _with_run(words: Sequence[Token]) -> _Items:
    """What lies after any number and label, and before any attributes, can only be the sentence."""
    texts = [word.text for word in words]
    labelled = "[" in texts[:_LONGEST_START] and "]" in texts
    start = _LONGEST_START + (texts.index("]") if labelled else 0)
    end = _attributes_start(words)
    if start >= end:
        return words
    return [*words[:start], Lexeme("SENTENCE", words[start], words[start + 1 : end]), *words[end:]]


def _with_maps(words: Sequence[Token]) -> _Items:
    items: list[Token | Lexeme] = []
    mapping_sorts = False
    for word, before, after in zip(words, [None, *words], [*words[1:], None], strict=False):
        mapping_sorts = word.text == "sort" if word.text in (*_MAPS, "}") else mapping_sorts
        maps = (after and after.text in (*_MAPS, "}")) or (before and before.text == "*")
        if word.text == "{" and maps:
            items.append(Lexeme("_OPEN_MAPS", word))
        else:
            items += cut([word], "->") if mapping_sorts else [word]
    return items


def _with_rank(words: Sequence[Token]) -> _Items:
    """The colons of `id:` and `prec:` come after the rank's."""
    end = _attributes_start(words)
    for place in reversed(range(1, end)):
        name, colon, rank = words[place].text.rpartition(":")
        if colon:
            pieces = words[place].pieces([name, colon, rank])
            at = bool(name)
            return [
                *words[:place],
                *pieces[:at],
                Lexeme("_RANK", pieces[at]),
                *cut([*pieces[at + 1 :], *words[place + 1 : end]], "->"),
                *cut(words[end:], "(?<=^id):|(?<=^prec):"),
            ]
    words[0].fail(f"expected `:` and a rank after the name in this `{words[0].text}`")


def _with_updates(words: Sequence[Token]) -> _Items:
    items: list[Token | Lexeme] = []
    first = True
    for place, word in enumerate(words):
        after_period = place > 0 and words[place - 1].text == "."
        begins = after_period or (place > 0 and layout.begins_line(words, place))
        # With no guard, the first update may follow the parameters on their line.
        first = first and word.text not in ("when", ":=")
        if (
            begins or (first and place > 1 and words[place - 1].text == ")")
        ) and layout.begins_update(words, place):
            items[len(items) - after_period :] = [mark("_UPDATE", words[place - 1])]
        items.append(word)
    return items


def _refuse(misfit: Misfit) -> NoReturn:
    found = misfit.found
    if isinstance(found, Token):
        if "ctor" in misfit.literals:
            found.fail(unknown("attribute", found.text, filter(str.isalpha, misfit.literals)))
        before = misfit.statement[misfit.statement.index(found) - 1].text
        if before in COLLECTIONS and found.text in ("{", "[", "(", "<"):
            found.fail(f"write `{before}{{...}}`, with braces and no blank before them")
        if found.text == "if" and "when" in misfit.literals:
            found.fail("a guard begins with `when`")
        if (before, found.text) == ("(", ")") and "a parameter" in misfit.classes:
            found.fail("leave out the parentheses where there is no parameter")
    misfit.fail()
