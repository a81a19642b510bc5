"""Small instances of a theory: samples that discard conjectures, and counterexamples."""

from .refutation import Counterexample, refute
from .samples import Samples
from .tables import Table

__all__ = ["Counterexample", "Samples", "Table", "refute"]
