"""Limits on nesting, checked before the grammar runs.

Its scanner keeps the open bulleted lists and proofs in a buffer of fixed size, and kills the
process when that overflows. So these counts may err only on the high side.
"""

import re

from hiddenprove.logic.diagnostics import InputError, Position

MAX_NESTING = 1_000
_MAX_LISTS = 150
_MAX_PROOFS = 50
_MAX_LINE = 50_000  # the scanner counts columns anew at each word
_TOKEN = re.compile(
    r'"(?:[^"\\]|\\.)*+"|/\\|\\/|\\\w+|\w+|<<|>>|\[\]|\([-+./]\)|\(\\X\)|<(?:\d+|[+*])>|\S'
)
_BULLETS = frozenset(["/\\", "\\/", "∧", "∨"])
_OPENERS = frozenset([*"([{⟨", "<<"])
_CLOSERS = frozenset([*")]}⟩", ">>"])
_BEFORE_EXPRESSION = re.compile(
    "IF|THEN|ELSE|IN|CASE|ENABLED|UNCHANGED|SUBSET|UNION|DOMAIN|ASSUME|ASSUMPTION|AXIOM|THEOREM"
    "|LEMMA|PROPOSITION|COROLLARY|PROVE|SUFFICES|HAVE|WITNESS|BY|USE|HIDE|ONLY"
)


def too_deep(what: str, limit: int, at: Position) -> InputError:
    return InputError(f"{what} are nested deeper than the limit of {limit:,}", at)


def refuse_deep_nesting(code: str, file: str) -> None:
    """`code` has no comments and no tabs."""
    columns: list[int] = []  # of the open lists
    levels: set[str] = set()  # of numbered proof steps
    brackets = unnumbered = 0
    previous = ""
    for number, line in enumerate(code.split("\n"), 1):
        if len(line.strip()) > _MAX_LINE:
            message = f"this line is longer than the limit of {_MAX_LINE:,} characters"
            raise InputError(message, Position(file, number))
        if line.strip():
            indent = len(line) - len(line.lstrip())
            columns = [column for column in columns if column <= indent]
        for token in _TOKEN.finditer(line):
            word = token[0]
            brackets = max(0, brackets + (word in _OPENERS) - (word in _CLOSERS))
            if word in _BULLETS and not _ends_operand(previous) and token.start() not in columns:
                columns.append(token.start())
            elif word == "<+>" or (word, previous) == ("<*>", "PROOF"):
                unnumbered += 1
            elif word == "QED":
                unnumbered = max(0, unnumbered - 1)
            elif word[0] == "<" and word[1:-1].isdigit():
                levels.add(word)
            if brackets > MAX_NESTING:
                raise too_deep("brackets", MAX_NESTING, Position(file, number))
            if len(columns) > _MAX_LISTS:
                raise too_deep("lists", _MAX_LISTS, Position(file, number))
            if len(levels) + unnumbered > _MAX_PROOFS:
                raise too_deep("proofs", _MAX_PROOFS, Position(file, number))
            previous = word


def _ends_operand(word: str) -> bool:
    is_name = word[:1].isalnum() and not _BEFORE_EXPRESSION.fullmatch(word)
    return is_name or word in _CLOSERS or word.startswith(("'", '"'))
