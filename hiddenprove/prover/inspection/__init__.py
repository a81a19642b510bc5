"""Checks of a specification itself, made before any proof."""

from .contradictions import Inconsistency
from .findings import Findings, inspect

__all__ = ["Findings", "Inconsistency", "inspect"]
