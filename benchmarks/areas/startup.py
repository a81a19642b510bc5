import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Command, Figure, hiddenprove


def figures(scratch: Path) -> Iterator[Figure]:
    idle = Command("Python alone", (sys.executable, "-c", "pass"))
    yield Figure("`--help`", hiddenprove("--help"), peer=idle)
