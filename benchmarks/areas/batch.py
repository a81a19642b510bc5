import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.measure import PROJECT, Command, Figure, hiddenprove, measure

COPIES = 2  # enough for one worker to need more than 20 s


def figures(scratch: Path) -> Iterator[Figure]:
    cached = _with_cache(hiddenprove("check", "proofs"), scratch / "cache")
    measure(cached, runs=1)
    yield Figure("`check proofs/` again, unchanged", cached)

    # Jobs of different folders are not merged, and without the cache each copy is proved afresh.
    copies = [scratch / f"copy-{number}" / "proofs" for number in range(COPIES)]
    for copy in copies:
        shutil.copytree(PROJECT / "proofs", copy)
        shutil.copytree(PROJECT / "specs", copy.with_name("specs"))
    one, two = (hiddenprove("check", "--no-cache", "-j", jobs, *copies) for jobs in "12")
    name = f"`check --jobs 2` on {COPIES} copies of `proofs/`"
    yield Figure(name, two, peer=replace(one, tool="`--jobs 1`"))


def _with_cache(command: Command, folder: Path) -> Command:
    return replace(command, words=("env", f"HIDDENPROVE_CACHE={folder}", *command.words))
