"""The parts of a `rank` step, whose terms the notation of a module reads."""

from __future__ import annotations

from dataclasses import dataclass

from hiddenprove.languages.fragments import cut, part, pieces
from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.diagnostics import InputError


@dataclass(frozen=True)
class HelperText:
    action: Fragment
    arguments: tuple[Fragment, ...]
    condition: Fragment | None


@dataclass(frozen=True)
class RankingText:
    rank: tuple[Fragment, ...]
    pending: Fragment | None
    helpers: tuple[HelperText, ...]


def parse_ranking(text: Fragment) -> RankingText:
    """`RANK, ... [while PENDING] by ACTION(ARGUMENT, ...) [when CONDITION], ...`"""
    measure, helpers = cut(text, "by")
    if helpers is None or not helpers.text:
        raise InputError("name the helpful actions after `by`", text.position)
    measure, pending = cut(measure, "while")
    rank = pieces(measure, ",") if measure.text else []
    return RankingText(tuple(rank), pending, tuple(map(_helper, pieces(helpers, ","))))


def _helper(text: Fragment) -> HelperText:
    call, condition = cut(text, "when")
    name, bracket, _ = call.text.partition("(")
    if bracket and not call.text.endswith(")"):
        raise InputError("expected `ACTION(ARGUMENT, ...) [when CONDITION]`", call.position)
    arguments = pieces(part(call, len(name) + 1, -1), ",") if bracket else []
    return HelperText(part(call, 0, len(name)), tuple(arguments), condition)
