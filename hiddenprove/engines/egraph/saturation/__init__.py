"""Undirected equational reasoning: closes a case by saturating an e-graph."""

from .saturation import Budget, Saturation, saturate

__all__ = ["Budget", "Saturation", "saturate"]
