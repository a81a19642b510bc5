import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.measure import PROJECT, Command, Figure, hiddenprove, measure

COPIES = 5  # enough for one worker to need more than 20 s


def figures(scratch: Path) -> Iterator[Figure]:
    cached = _with_cache(hiddenprove("check", "proofs"), scratch / "cache")
    measure(cached, runs=1)
    yield Figure("`check proofs/` again, unchanged", cached, seconds=0.5)

    # Jobs of different folders are not merged, and without the cache each copy is proved afresh.
    for copy in range(COPIES):
        for folder in ("proofs", "specs"):
            shutil.copytree(PROJECT / folder, scratch / "copies" / str(copy) / folder)
    one, two = (hiddenprove("check", "--no-cache", "-j", n, scratch / "copies") for n in "12")
    name = f"`check --jobs 2` on {COPIES} copies of `proofs/`"
    yield Figure(name, two, peer=replace(one, tool="`--jobs 1`"))


def _with_cache(command: Command, folder: Path) -> Command:
    return replace(command, words=("env", f"HIDDENPROVE_CACHE={folder}", *command.words))
