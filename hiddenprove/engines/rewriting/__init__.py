"""The directed rewriter: normal forms modulo `assoc`, `comm`, `id:` and `idem`."""

from .budget import BudgetExceeded
from .options import Native, Options, Trace
from .rewriter import Rewriter, matches
from .transitions import TransitionStep

__all__ = ["BudgetExceeded", "Native", "Options", "Rewriter", "Trace", "TransitionStep", "matches"]
