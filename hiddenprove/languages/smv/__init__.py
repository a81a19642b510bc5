"""SMV models, and the HyperLTL formulas of `.hq` files."""

from .formulas import FormulaFile, View
from .model import SmvModel, State

__all__ = ["FormulaFile", "SmvModel", "State", "View"]
