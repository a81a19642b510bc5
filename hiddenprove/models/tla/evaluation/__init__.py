"""Finite instances of TLA+ modules, compiled to Python."""

from .model import Model, State, System
from .program import AssertionFailed
from .values import (
    FALSE,
    TRUE,
    Atom,
    Fn,
    Known,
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
    "Atom",
    "Fn",
    "Known",
    "Model",
    "State",
    "System",
    "Value",
    "function",
    "model_value",
    "record",
    "sequence",
    "show",
    "text",
]
