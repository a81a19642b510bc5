from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import PROJECT, Figure, hiddenprove

PUBLIC_SNARK = PROJECT.parent / "shared/corpus/hyper/hyperqb/2_snark"


def figures(scratch: Path) -> Iterator[Figure]:
    yield Figure(
        "`check proofs/snark.proof`", hiddenprove("check", "--no-cache", "proofs/snark.proof")
    )
    for name in ("snark1", "snark2") if PUBLIC_SNARK.is_dir() else ():
        files = (f"{name}.hq", f"{name}_M1_concurrent.smv", f"{name}_M2_sequential.smv")
        command = hiddenprove("explore", *files, folder=PUBLIC_SNARK, exit_code=1)
        yield Figure(f"`explore` on HyperQB's {name}", command)
