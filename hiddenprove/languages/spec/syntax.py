"""The words of `.spec`, and the forms that it adds to every module's own."""

import re
from collections.abc import Iterator, Sequence

from hiddenprove.languages.lexer import CLOSERS, OPENERS, STRING, Lexer, Token
from hiddenprove.languages.mixfix.forms import HOLE, Form, Meaning
from hiddenprove.languages.mixfix.grammar import RELATION, Dialect, relation
from hiddenprove.languages.mixfix.parser import TermParser
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term

AT = "@_"
_SPELLINGS = {
    "∀": "forall",
    "∃": "exists",
    "∧": "/\\",
    "∨": "\\/",
    "¬": "not",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
    "≔": ":=",
    "∷": "::",
    **dict.fromkeys("→⟶⇒⟹➔➝", "->"),
    **dict.fromkeys("↔⟷⇔⟺", "<->"),
}
_ALONE = r"()\[\]{},≈⟦⟧" + "".join(_SPELLINGS)
# A word does not take in a closing period, nor `@_` unless as part of an operator's name.
_WORD = rf"(?:[^\s{_ALONE}.@]|\.(?![\s∀¬@(]|$)|@(?!_)|(?<=_)@)+"
LEXER = Lexer(rf"{STRING}|{AT}|{_WORD}|\S", _SPELLINGS)
_MAX_RUN_TOGETHER = 40


def _forms(signature: Signature) -> Iterator[Form]:
    def agreement(sorts: tuple[Sort, ...]) -> Meaning | None:
        fits = sorts[0].kind is sorts[1].kind and sorts[0].kind.hidden
        return Meaning(signature.agree, signature.bool) if fits else None

    def unequal(left: Term, right: Term) -> Term:
        return signature.negation(signature.equal(left, right))

    def fixed(sorts: tuple[Sort, ...]) -> Meaning:
        return Meaning(None, sorts[1])

    yield relation(signature, "!=", unequal)
    yield Form("_≈_", (HOLE, "≈", HOLE), RELATION, fallback=agreement)
    yield Form("@", (AT, "{", HOLE, "}", HOLE), 0, fallback=fixed, transparent=True)


DIALECT = Dialect(
    LEXER,
    aliases={Role.AND: "_/\\_", Role.OR: "_\\/_", Role.IMPLIES: "_->_", Role.IFF: "_<->_"},
    extra_forms=_forms,
)


def term_tokens(tokens: Sequence[Token], parser: TermParser) -> list[Token]:
    """Separate words that were run together (`N+1`), and put braces round each `@`'s index."""
    words = [piece for token in tokens for piece in _separated(token, parser)]
    result: list[Token] = []
    closing: list[int] = []
    for place, token in enumerate(words):
        result.append(token)
        if token.text == AT and place + 1 < len(words) and words[place + 1].text != "{":
            result.append(token._replace(text="{"))
            closing.append(_index_end(words, place + 1, parser))
        while closing and closing[-1] <= place:
            closing.pop()
            result.append(token._replace(text="}"))
    return result


def _index_end(words: Sequence[Token], first: int, parser: TermParser) -> int:
    """An index without braces is a word, a call or a parenthesised term."""
    name, following = words[first], words[first + 1 : first + 2]
    if following and following[0].text == "(" and name.touches(following[0]):
        first += name.text in parser.grammar.calls and name.text not in parser.variables
    depth = 0
    for place in range(first, len(words)):
        depth += (words[place].text in OPENERS) - (words[place].text in CLOSERS)
        if depth <= 0:
            return place
    return first


def _separated(token: Token, parser: TermParser) -> list[Token]:
    """Cut an unknown word between letters and symbols, if that leaves known words only."""
    if token.text.isalnum() or len(token.text) == 1 or parser.knows(token):
        return [token]
    runs = token.pieces(re.findall(r"[\w'#$]+|.", token.text))
    pieces: list[Token] = []
    while runs and len(runs) <= _MAX_RUN_TOGETHER:
        for count in range(len(runs), 0, -1):
            piece = runs[0]._replace(
                text="".join(run.text for run in runs[:count]), end=runs[count - 1].end
            )
            # In `N-1`, the minus is an operator and no part of the numeral.
            if pieces and pieces[-1].text[-1].isalnum() and re.match(r"-\d", piece.text):
                continue
            is_sort = pieces and pieces[-1].text == "::" and parser.grammar.sorts.find(piece.text)
            if is_sort or piece.text == "::" or parser.knows(piece):
                break
        else:
            break
        pieces.append(piece)
        runs = runs[count:]
    return [token] if runs else pieces
