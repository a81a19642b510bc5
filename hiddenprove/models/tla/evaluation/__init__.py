"""Finite instances of TLA+ modules, compiled to Python."""

from .model import BehaviourSystem, State, TlaModel
from .program import AssertionFailed
from .values import (
    FALSE,
    TRUE,
    Fn,
    Known,
    Symbol,
    Value,
    function,
    model_value,
    record,
    sequence,
    show,
    text,
)

__all__ = [
    "FALSE",
    "TRUE",
    "AssertionFailed",
    "BehaviourSystem",
    "Fn",
    "Known",
    "State",
    "Symbol",
    "TlaModel",
    "Value",
    "function",
    "model_value",
    "record",
    "sequence",
    "show",
    "text",
]
