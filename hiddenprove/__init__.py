"""A hidden-algebra equational prover. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hiddenprove.api import audit, check, explore, export, prove, run, translate, verify
    from hiddenprove.logic.diagnostics import Diagnostic, Position
    from hiddenprove.logic.results import (
        Caveat,
        CaveatKind,
        OpenCase,
        ProofNode,
        Reduction,
        Report,
        Result,
        TraceState,
        Verdict,
    )

__version__ = "0.1.0"
__all__ = [
    "Caveat",
    "CaveatKind",
    "Diagnostic",
    "OpenCase",
    "Position",
    "ProofNode",
    "Reduction",
    "Report",
    "Result",
    "TraceState",
    "Verdict",
    "audit",
    "check",
    "explore",
    "export",
    "prove",
    "run",
    "translate",
    "verify",
]
_DEFINING_MODULES = ("logic.diagnostics", "logic.results", "api")


def __getattr__(name: str) -> object:
    """Import on first use, so that `--help` pays for none of it."""
    if name in __all__:
        for defining in _DEFINING_MODULES:
            if hasattr(module := import_module(f"{__name__}.{defining}"), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
