"""Where a quantifier inside a term begins and ends."""

from collections.abc import Callable, Iterator, Sequence

from hiddenprove.languages.lexer import CLOSERS, OPENERS, Token

BINDER_ENDS = (".", "·")
_KEYWORDS = ("forall", "exists")


def quantified_spans(
    tokens: Sequence[Token], is_declared: Callable[[Token], bool]
) -> Iterator[tuple[int, int]]:
    """The outermost quantifiers. A module may have an operator that is spelt like one."""
    in_call = [False]
    place = 0
    while place < len(tokens):
        token = tokens[place]
        if token.text in _KEYWORDS and (token.end - token.start == 1 or not is_declared(token)):
            start, place = place, _end(tokens, place, in_call[-1])
            yield start, place
            continue
        if token.text in OPENERS:
            before = tokens[place - 1]
            in_call.append(place > 0 and before.touches(token) and before.text[-1].isalnum())
        elif token.text in CLOSERS and len(in_call) > 1:
            in_call.pop()
        place += 1


def _end(tokens: Sequence[Token], start: int, in_call: bool) -> int:
    """A body reaches as far to the right as it can, but takes in no condition of the sentence."""
    depth, in_binder = 0, False
    unclosed_ifs: list[int] = []
    for place in range(start, len(tokens)):
        text = tokens[place].text
        depth += (text in OPENERS) - (text in CLOSERS)
        if depth > 0:
            continue
        if text in _KEYWORDS or text in BINDER_ENDS:
            in_binder = text in _KEYWORDS
        ends_branch = text in ("then", "else", "fi") and not unclosed_ifs
        if depth < 0 or ends_branch or (text == "," and in_call and not in_binder):
            return place
        if text == "if":
            unclosed_ifs.append(place)
        elif text == "fi":
            unclosed_ifs.pop()
    return unclosed_ifs[0] if unclosed_ifs else len(tokens)
