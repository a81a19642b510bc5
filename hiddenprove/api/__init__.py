"""One function for each command. Each returns a `Report`, in which bad input is a diagnostic.

The work is done by a job in a module of this package, which the command line runs too.
"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from hiddenprove.batch.recorder import Recorder
from hiddenprove.prover.results import Report

AnyPath = str | PathLike[str]


def check(*paths: AnyPath, certificates: AnyPath | None = None) -> Report:
    """Replay the proofs in `.proof` files and folders, saving certificates in a folder if given."""
    from .checking import Settings, check_proofs

    s = Settings(None if certificates is None else Path(certificates))
    return Recorder().run(lambda recorder: check_proofs(recorder, list(map(Path, paths)), s))


def explore(
    *paths: AnyPath,
    config: AnyPath | None = None,
    timeout: float | None = None,
    max_states: int | None = None,
) -> Report:
    """Search a finite model: a `.tla` module, or `.smv` models after any `.hq` formula."""
    from hiddenprove.engines.exploration import Limits

    from .exploring import explore_files

    files, limits = list(map(Path, paths)), Limits(max_states, timeout)
    settings = None if config is None else Path(config)
    return Recorder().run(lambda recorder: explore_files(recorder, files, settings, limits))


def prove(
    *files: AnyPath,
    module: str | None = None,
    invariants: Sequence[str] = (),
    using: Sequence[str] = (),
    timeout: float | None = None,
    output: AnyPath | None = None,
    force: bool = False,
) -> Report:
    """Decide the theorems of `.proof` files, or the `invariants` of a `module` in the files."""
    from .proving import prove_files

    paths, target = list(map(Path, files)), None if output is None else Path(output)
    return Recorder().run(
        lambda recorder: prove_files(
            recorder, paths, module, invariants, using, timeout, target, force
        )
    )


def run(*files: AnyPath) -> Report:
    """Execute CafeOBJ files in order. What `show`, `parse` and `exec` would print is dropped."""
    from .running import run_scripts

    paths = list(map(Path, files))
    return Recorder().run(lambda recorder: run_scripts(recorder, paths, lambda line: None))


def verify(*paths: AnyPath) -> Report:
    """Recheck `.cert` files and folders against their source files, with the kernel alone."""
    from .verifying import verify_certificates

    return Recorder().run(lambda recorder: verify_certificates(recorder, list(map(Path, paths))))
