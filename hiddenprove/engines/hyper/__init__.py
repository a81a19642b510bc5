"""Decides HyperLTL over the infinite traces of finite models."""

from .deciding import Decision, LeadingTraces, decide
from .models import KripkeStructure

__all__ = ["Decision", "KripkeStructure", "LeadingTraces", "decide"]
