"""Cutting a file into statements, whose closing periods are optional at the end of a line."""

import re
from collections.abc import Iterator, Sequence

from hiddenprove.languages.lexer import CLOSERS, OPENERS, Token
from hiddenprove.languages.suggestions import unknown

NUMBERED = "("
HEADERS = ("spec", "spec!", "spec*")
IMPORTS = ("pr", "protecting", "inc", "including", "ex", "extending", "us", "using")
SORTS = ("sort", "sorts", "hidden", "subsort", "subsorts", "[", "*")
OPERATORS = ("op", "ops", "bop", "bops", "pred", "preds", "bpred", "bpreds")
VARIABLES = ("var", "vars")
EQUATIONS = ("eq", "ceq", "cq", "beq", "bceq", "cbeq")
AXIOMS = (*EQUATIONS, NUMBERED, "forall")
KEYWORDS = (*HEADERS, "end", "load", "view", *IMPORTS, *SORTS, *OPERATORS, *VARIABLES, *AXIOMS)
_WORDS = frozenset(KEYWORDS) - {NUMBERED, "[", "*", "forall"}
SYSTEMS = ("data", "state", "observe", "action", "fair", "strongly")
DECLARATIONS = (*SORTS, *OPERATORS, *VARIABLES, "data")
ACTIONS = ("action", "fair", "strongly")
_CONTINUING = (":", "->", "<", ",", "+", "{", "[")


def statements(tokens: Sequence[Token]) -> Iterator[Sequence[Token]]:
    """Each without its closing period."""
    place = 0
    while place < len(tokens):
        keyword = tokens[place]
        if keyword.text not in (*KEYWORDS, *SYSTEMS):
            keyword.fail(unknown("keyword", keyword.text, [*sorted(_WORDS), *SYSTEMS]))
        end = _end(tokens, place)
        while keyword.text in ACTIONS and begins_update(tokens, end + 1):
            end = _end(tokens, place, end + 1)
        yield tokens[place:end]
        place = end + (_text(tokens, end) == ".")


def _text(tokens: Sequence[Token], place: int) -> str:
    return tokens[place].text if place < len(tokens) else ""


def begins_line(tokens: Sequence[Token], place: int) -> bool:
    if place >= len(tokens):
        return True
    token = tokens[place]
    return token.source.text.find("\n", tokens[place - 1].end, token.start) >= 0


def _begins_statement(tokens: Sequence[Token], place: int) -> bool:
    text, following = _text(tokens, place), _text(tokens, place + 1)
    if text == NUMBERED:
        return bool(re.match(r"\d", following)) and _text(tokens, place + 2) == ")"
    if text == "*":
        return following == "[" and tokens[place].touches(tokens[place + 1])
    if text == "end":
        return following in (".", *HEADERS) or begins_line(tokens, place + 1)
    # `pred(N)` on a line of its own is a term.
    call = following == "(" and tokens[place].touches(tokens[place + 1])
    return text in _WORDS and (not call or text in IMPORTS or text in EQUATIONS)


def _begins_system_statement(tokens: Sequence[Token], place: int) -> bool:
    """These words are not reserved, so what follows them decides."""
    words = " ".join(token.text for token in tokens[place : place + 3])
    if re.match(r"state \w", words):
        return _text(tokens, place + 2) == "." or begins_line(tokens, place + 2)
    return bool(
        re.match(r"data \w\S* ?=|observe \w\S* ?[(:]|(strongly )?(fair )?action\b(?! [^\w])", words)
    )


def begins_update(tokens: Sequence[Token], place: int) -> bool:
    if ":=" in _text(tokens, place)[1:]:
        return True
    place += 1
    depth = 0
    while place < len(tokens) and (depth or tokens[place].text == "("):
        depth += (tokens[place].text == "(") - (tokens[place].text == ")")
        place += 1
    return _text(tokens, place).startswith(":=")


def _end(tokens: Sequence[Token], first: int, start: int = 0) -> int:
    keyword = tokens[first]
    if keyword.text == "end":
        return first + 1
    opened = [keyword] if keyword.text in OPENERS else []
    in_binder = keyword.text == "forall"
    # Elsewhere, a period within a line may be an operator.
    plain = keyword.text not in (*AXIOMS, *OPERATORS)
    for place in range(start or first + 1, len(tokens)):
        token, new_line = tokens[place], begins_line(tokens, place)
        if keyword.text == "load":
            if new_line or (token.text == "." and _ends_at_period(tokens, place)):
                return place
            continue
        if token.text == "." and in_binder:
            in_binder = False
        elif token.text == "." and (plain or _ends_at_period(tokens, place)):
            break
        elif not opened and _ends_before(tokens, place, keyword, new_line):
            return place
        elif token.text in OPENERS:
            opened.append(token)
        elif token.text in CLOSERS and opened:
            opened.pop()
        elif token.text == "forall" or (token.text == "exists" and _text(tokens, place + 1) != "("):
            in_binder = keyword.text in (*AXIOMS, *SYSTEMS)
        elif token.text == "·":
            in_binder = False
    else:
        place = len(tokens)
    if opened:
        opened[-1].fail(f"this `{opened[-1].text}` is never closed")
    return place


def _ends_at_period(tokens: Sequence[Token], place: int) -> bool:
    begins = begins_line, _begins_statement, _begins_system_statement
    return any(test(tokens, place + 1) for test in begins)


def _ends_before(tokens: Sequence[Token], place: int, keyword: Token, new_line: bool) -> bool:
    token, previous = tokens[place], tokens[place - 1]
    if not new_line:
        self_closing = keyword.text in (*HEADERS, "[", "*")
        return self_closing and previous is not keyword and token.text in _WORDS
    outdented = token.position.column <= keyword.position.column
    if _begins_system_statement(tokens, place) and (outdented or keyword.text in SYSTEMS):
        return True
    if keyword.text in (*AXIOMS, *SYSTEMS):
        # Indented, `inc(N)` is a term and no import.
        call = _text(tokens, place + 1) == "(" and token.position.column > keyword.position.column
        return _begins_statement(tokens, place) and not (
            call or (keyword.text in ACTIONS and begins_update(tokens, place))
        )
    if _begins_statement(tokens, place):
        return True
    if token.text == "[":
        return not (keyword.text in OPERATORS and _text(tokens, place + 1)[:1].islower())
    # A declaration goes on only where it plainly does; else a misspelt keyword would be a name.
    if token.text in _CONTINUING or previous.text in _CONTINUING or previous is keyword:
        return False
    return keyword.text in HEADERS or token.position.column <= keyword.position.column
