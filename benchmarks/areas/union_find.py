from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Figure, hiddenprove


def figures(scratch: Path) -> Iterator[Figure]:
    command = hiddenprove("check", "--no-cache", "proofs/union-find.proof")
    yield Figure("`check proofs/union-find.proof`", command)
