"""Whether an expression speaks of no state, one state, a step or a behaviour."""

from enum import IntEnum

from .syntax import (
    Apply,
    Builtin,
    Definition,
    Enabled,
    Expr,
    Fairness,
    Let,
    Mapped,
    Unsupported,
    Variable,
)
from .traversal import call, children, reachable


class Level(IntEnum):
    CONSTANT = 0
    STATE = 1
    ACTION = 2
    TEMPORAL = 3


_OF_BUILTIN = {
    **dict.fromkeys(["'", "UNCHANGED", "[]_", "<<>>_", "\\cdot"], Level.ACTION),
    **dict.fromkeys(["[]", "<>", "~>", "-+->"], Level.TEMPORAL),
}


class Levels:
    """Call it on an expression. A parameter or bound variable that is free there is constant."""

    def __init__(self) -> None:
        self._known: dict[Expr, Level] = {}

    def __call__(self, expr: Expr) -> Level:
        if expr not in self._known:
            self._known[expr] = self._highest(expr)
        return self._known[expr]

    def _highest(self, root: Expr) -> Level:
        level = Level.CONSTANT
        seen: set[Expr] = set()
        pending = [root]
        while pending:
            expr = pending.pop()
            if expr in seen:
                continue
            seen.add(expr)
            if expr in self._known:
                level = max(level, self._known[expr])
                continue
            match expr:
                case Enabled():
                    level = max(level, Level.STATE)
                    continue
                case Apply(Variable()) | Mapped():
                    level = max(level, Level.STATE)
                case Apply(Definition() as definition, given) if given and _enables(definition):
                    pending.append(call(definition, given))  # an action may end up under ENABLED
                    continue
                case Apply(Definition() as definition):
                    pending.append(definition.body)
                case Builtin(name):
                    level = max(level, _OF_BUILTIN.get(name, Level.CONSTANT))
                case Fairness() | Unsupported("temporal quantification"):
                    return Level.TEMPORAL
            pending += [expr.body] if isinstance(expr, Let) else children(expr)
        return level


def _enables(definition: Definition) -> bool:
    parts = list(reachable(definition.body))
    symbols = (part.symbol for part in parts if isinstance(part, Apply))
    is_recursive = any(isinstance(each, Definition) and each.recursive for each in symbols)
    return not is_recursive and any(isinstance(part, Enabled) for part in parts)
