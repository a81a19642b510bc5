"""The language of `.proof` files. Terms stay text here: they are read in the case they apply to."""

from .reader import assignments, parse_proof_file, parse_steps
from .syntax import Command, ProofFile, StatedCheck, StatedTheorem

__all__ = [
    "Command",
    "ProofFile",
    "StatedCheck",
    "StatedTheorem",
    "assignments",
    "parse_proof_file",
    "parse_steps",
]
