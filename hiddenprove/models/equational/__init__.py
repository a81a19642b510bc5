"""Small instances of a theory: samples that discard conjectures, and counterexamples."""

from .confirmation import Counterexample
from .refutation import refute
from .samples import Samples
from .tables import Table

__all__ = ["Counterexample", "Samples", "Table", "refute"]
