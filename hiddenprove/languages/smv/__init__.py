"""SMV models, and the HyperLTL formulas of `.hq` files."""

from .formulas import FormulaFile, TraceView
from .model import SmvModel, State

__all__ = ["FormulaFile", "SmvModel", "State", "TraceView"]
