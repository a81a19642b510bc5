"""Shows that a theory has a model, by the form of its axioms.

docs/reference/trust.md gives the argument.
"""

from .admitting import doubts
from .axioms import Doubt

__all__ = ["Doubt", "doubts"]
