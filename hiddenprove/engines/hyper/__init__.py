"""Decides HyperLTL over the infinite traces of finite models."""

from .deciding import Decision, Evidence, decide
from .models import Model

__all__ = ["Decision", "Evidence", "Model", "decide"]
