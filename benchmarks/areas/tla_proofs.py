"""Published invariants with TLAPS proofs, for arbitrary constants. They are read from ../shared."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import PROJECT, Figure, hiddenprove

LISTINGS = ("corpus/tla/inductive.json", "models/proofs.json")


def figures(scratch: Path) -> Iterator[Figure]:
    for listing in filter(Path.exists, (PROJECT.parent / "shared" / name for name in LISTINGS)):
        for case in json.loads(listing.read_text("utf-8")):
            if "expect" in case:
                continue
            words = ["prove", "--no-cache", case["module"], "--spec", case["spec"]]
            words += ["--invariant", case["invariant"]]
            for hint in filter(None, [case["inductive"], *case["relative_to"]]):
                words += ["--using", hint]
            command = hiddenprove(*words, folder=listing.parent)
            yield Figure(f"`prove` {case['name']}", command)
