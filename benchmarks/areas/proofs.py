from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Figure, hiddenprove


def figures(scratch: Path) -> Iterator[Figure]:
    for file in ("proofs/qlock.proof", "proofs/qlock-tutorial.proof"):
        yield Figure(
            f"`check {file}`", hiddenprove("check", "--no-cache", file), seconds=1.5, megabytes=200
        )
