"""Finds the case splits and instances that close a goal, and returns them as certificate steps."""

from .choices import Choice
from .effort import Budget
from .search import Search, Stuck, Tableau

__all__ = ["Budget", "Choice", "Search", "Stuck", "Tableau"]
