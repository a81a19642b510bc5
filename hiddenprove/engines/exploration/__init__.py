"""Exhaustive search of finite transition systems."""

from .cycles import Lasso, components, lasso_through, shortest_path
from .limits import Limits, Meter, Progress
from .search import Checks, Exploration, Failure, Step, Trace, explore

__all__ = [
    "Checks",
    "Exploration",
    "Failure",
    "Lasso",
    "Limits",
    "Meter",
    "Progress",
    "Step",
    "Trace",
    "components",
    "explore",
    "lasso_through",
    "shortest_path",
]
