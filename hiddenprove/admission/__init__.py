"""Whether the axioms of a theory have a model, and what contradicts them if not."""

from .contradictions import Inconsistency
from .findings import Findings, inspect

__all__ = ["Findings", "Inconsistency", "inspect"]
