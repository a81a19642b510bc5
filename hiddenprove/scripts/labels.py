"""`case` patterns: which generated case one selects, and the names it gives to new constants."""

import re
from collections.abc import Callable, Iterable, Sequence

from hiddenprove.languages.proof import Command
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Theory

from .goals import Goal

_WORD = r"[\w'$-]+"


def _tokens(text: str) -> list[str]:
    """Brackets are left out: `(I, Q)` and `I, Q` select the same case."""
    return re.findall(rf"{_WORD}|[^\s()]", text)


def selects(command: Command, goal: Goal) -> bool:
    """By the whole label, or by the name of the label's operator alone."""
    if command.names and command.names[0] != goal.theorem:
        return False
    if command.text is None:
        return True
    pattern = _tokens(command.text.text)
    return pattern in (_tokens(goal.label), _tokens(goal.label)[:1])


def name_constants(
    theory: Theory,
    sorts: Sequence[Sort],
    label: Callable[[Sequence[Term]], str],
    patterns: Sequence[Command],
    taken: Iterable[Term],
    preferred: Term | None = None,
) -> tuple[Term, ...]:
    """New constants for one case, named by the first of `patterns` that fits its label."""
    taken = list(taken)
    namer = Namer(theory, [*taken, preferred] if preferred else taken)
    defaults: list[Term] = []
    for sort in sorts:
        reuse = preferred if preferred and preferred.sort is sort else None
        defaults.append(reuse if reuse and reuse not in defaults else namer.fresh(sort))
    for command in patterns:
        names = _names_in(command, _tokens(label(defaults)), defaults, theory)
        if names is not None:
            used = {constant.op.name for constant in taken}
            for name in names:
                if name in used:
                    raise InputError(
                        f"`{name}` is taken here; a case needs a new name", command.position
                    )
                used.add(name)
            return tuple(map(namer.named, names, sorts))
    return tuple(defaults)


def _names_in(
    command: Command, template: list[str], holes: Sequence[Term], theory: Theory
) -> list[str] | None:
    pattern = _tokens(command.text.text) if command.text else []
    if len(pattern) != len(template):
        return None
    names = {hole.op.name: hole.op.name for hole in holes}
    for expected, token in zip(template, pattern, strict=True):
        if expected in names and re.fullmatch(_WORD, token):
            if token in theory.signature.named or token.isdigit():
                return None
            names[expected] = token
        elif expected != token:
            return None
    return list(names.values())
