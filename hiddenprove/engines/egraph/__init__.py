"""Finds the case splits and instances that close a goal, and returns them as certificate steps."""

from .choices import Choice
from .search import Extent, Search, Stuck, Tableau

__all__ = ["Choice", "Extent", "Search", "Stuck", "Tableau"]
