"""Finds the case splits and instances that close a goal, and returns them as certificate steps."""

from .choices import Choice
from .search import CaseSearch, Extent, Stuck, Tableau

__all__ = ["CaseSearch", "Choice", "Extent", "Stuck", "Tableau"]
