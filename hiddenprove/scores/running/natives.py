"""The operators of CafeOBJ that no equation defines."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from hiddenprove.engines.rewriting import Native, Rewriter
from hiddenprove.languages.cafeobj.syntax import (
    AND_ALSO,
    GATHERERS,
    OR_ELSE,
    SAME_ATTRIBUTES,
    SAME_BEHAVIOUR,
    THEN,
)
from hiddenprove.logic.declarations import OpDecl
from hiddenprove.logic.terms import Term

from .hidden import same_attributes, same_behaviour

_MAX_STRING = 10_000_000


def _connective(decisive: bool) -> Native:
    """The strategy has reduced the left side, and comes back after reducing the right."""

    def step(rewriter: Rewriter, term: Term) -> Term | None:
        true, false = rewriter.signature.true, rewriter.signature.false
        absorbing, neutral = (true, false) if decisive else (false, true)
        left, right = term.args
        if absorbing in term.args:
            return absorbing
        if left is neutral:
            return right
        return left if right is neutral or (left is right and not decisive) else None

    return step


def _gathered(shape: OpDecl) -> Native:
    def step(rewriter: Rewriter, term: Term) -> Term:
        signature = rewriter.signature
        connective = signature.predicate(shape, (signature.bool, signature.bool))
        return reduce(lambda rest, first: connective(first, rest), reversed(term.args))

    return step


def _on_literals(function: Callable[..., Any], builtin: str = "") -> Native:
    """`function` gives None where it is undefined."""

    def step(rewriter: Rewriter, term: Term) -> Term | None:
        values = [argument.op.value for argument in term.args]
        if None in values or term.sort is term.op.kind:
            return None
        result, signature = function(*values), rewriter.signature
        if isinstance(result, bool):
            return signature.true if result else signature.false
        return None if result is None else signature.literal(result, builtin)

    return step


def _substring(text: str, start: int, end: int | None = None) -> str | None:
    end = len(text) if end is None else end
    return text[start:end] if start <= end <= len(text) else None


NATIVES: dict[str, Native] = {
    AND_ALSO.name: _connective(False),
    THEN.name: _connective(False),
    OR_ELSE.name: _connective(True),
    GATHERERS[":m-and"].name: _gathered(AND_ALSO),
    GATHERERS[":m-or"].name: _gathered(OR_ELSE),
    SAME_ATTRIBUTES.name: same_attributes,
    SAME_BEHAVIOUR.name: same_behaviour,
    "_divides_": _on_literals(lambda divisor, number: number % divisor == 0),
    "_++_": _on_literals(lambda a, b: a + b if len(a) + len(b) <= _MAX_STRING else None),
    "length": _on_literals(len),
    "substring": _on_literals(_substring),
    "rsubstring": _on_literals(lambda text, end: _substring(text, 0, end)),
    "upcase": _on_literals(str.upper),
    "downcase": _on_literals(str.lower),
    "string=": _on_literals(operator.eq),
    "string<": _on_literals(operator.lt),
    "string<=": _on_literals(operator.le),
    "string>": _on_literals(operator.gt),
    "string>=": _on_literals(operator.ge),
    "string": _on_literals(str),
    "qid": _on_literals(str, "Id"),
}
