from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Figure, hiddenprove


def figures(scratch: Path) -> Iterator[Figure]:
    for file in ("proofs/backpressure.proof", "proofs/backpressure-any-size.proof"):
        yield Figure(f"`check {file}`", hiddenprove("check", "--no-cache", file))
