"""Exhaustive search of finite transition systems."""

from .cycles import Lasso, components, lasso_through, shortest_path
from .limits import Limits, Progress, StateMeter
from .search import Checks, Exploration, Step, Trace, UndefinedState, explore

__all__ = [
    "Checks",
    "Exploration",
    "Lasso",
    "Limits",
    "Progress",
    "StateMeter",
    "Step",
    "Trace",
    "UndefinedState",
    "components",
    "explore",
    "lasso_through",
    "shortest_path",
]
