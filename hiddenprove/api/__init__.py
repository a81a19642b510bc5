"""One function for each command. Each returns a `Report`, in which bad input is a diagnostic.

The work is done by a job in a module of this package, which the command line runs too.
With `strict`, a theorem that is proved only with caveats is `open`. `library` names folders
and `.jar` files with TLA+ modules.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path

from hiddenprove.batch.recorder import Recorder
from hiddenprove.languages.module_path import using_module_path, with_library
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.results import Report

AnyPath = str | PathLike[str]
AnyPaths = AnyPath | Sequence[AnyPath]


def audit(
    *files: AnyPath,
    strict: bool = False,
    fill: bool = False,
    jobs: int | None = None,
    timeout: float | None = None,
    cache: bool = False,
    scheduler: str | None = None,
) -> Report:
    """Decide whether the passages of a CafeOBJ score, read in order, add up to a proof."""
    from .auditing import audit_score
    from .batching import Settings

    settings = Settings(jobs=jobs, timeout=timeout, cache=cache, scheduler=scheduler)
    return _run(
        lambda recorder: audit_score(recorder, _paths(files), fill, settings),
        strict,
        jobs=jobs,
        timeout=timeout,
    )


def check(
    *paths: AnyPath,
    only: Sequence[str] = (),
    jobs: int | None = None,
    timeout: float | None = None,
    cache: bool = False,
    scheduler: str | None = None,
    certificates: AnyPath | None = None,
    strict: bool = False,
    library: AnyPaths = (),
) -> Report:
    """Replay the proofs in `.proof` files and folders.

    Without `jobs`, `timeout` or `scheduler`, all the work is done in the calling process.
    """
    from .batching import Settings
    from .checking import check_proofs

    settings = Settings(_path(certificates), _names(only), jobs, timeout, cache, scheduler)
    return _run(
        lambda recorder: check_proofs(recorder, _paths(paths), settings),
        strict,
        library,
        jobs=jobs,
        timeout=timeout,
    )


def explore(
    *paths: AnyPath,
    config: AnyPath | None = None,
    timeout: float | None = None,
    max_states: int | None = None,
    module: str | None = None,
    invariants: Sequence[str] = (),
    sizes: int | Mapping[str, int] | None = None,
    values: Mapping[str, str | int] | None = None,
    library: AnyPaths = (),
) -> Report:
    """Search a finite model: a `.tla` module, `.smv` models after any `.hq` formula, or an
    instance of an equational `module` or of the modules in a `.proof` file."""
    from hiddenprove.engines.exploration import Limits

    from .exploring import ModuleOptions, explore_files

    by_sort = {"": sizes} if isinstance(sizes, int) else sizes or {}
    texts = {term: str(value) for term, value in (values or {}).items()}
    options = ModuleOptions(module, _names(invariants), by_sort, texts)

    def job(recorder: Recorder) -> None:
        limits = Limits(max_states, timeout)
        explore_files(recorder, _paths(paths), _path(config), limits, options=options)

    return _run(job, library=library, timeout=timeout, max_states=max_states)


def export(
    *files: AnyPath,
    module: str | None = None,
    invariants: Sequence[str] = (),
    using: Sequence[str] = (),
    timeout: float | None = None,
    strict: bool = False,
    library: AnyPaths = (),
) -> Report:
    """Give a classical CafeOBJ score as the report's `text`, if everything is proved."""
    from .exporting import export_score

    def job(recorder: Recorder) -> None:
        def keep(score: str) -> None:
            recorder.report.text = score

        alone = len(files) == 1 and not (module or invariants or using)
        if not (alone or (files and module and invariants)):
            raise InputError("give files with both `module` and `invariants`, or one .proof file")
        export_score(
            recorder, _paths(files), keep, module, _names(invariants), _names(using), timeout
        )

    return _run(job, strict, library, timeout=timeout)


def prove(
    *files: AnyPath,
    module: str | None = None,
    invariants: Sequence[str] = (),
    using: Sequence[str] = (),
    spec: str | None = None,
    config: AnyPath | None = None,
    properties: Sequence[str] = (),
    variant: str | None = None,
    timeout: float | None = None,
    output: AnyPath | None = None,
    force: bool = False,
    strict: bool = False,
    library: AnyPaths = (),
    jobs: int | None = None,
    cache: bool = False,
    scheduler: str | None = None,
) -> Report:
    """Decide the theorems of `.proof` files, or the `invariants` of a `module` or a `.tla` file."""
    from hiddenprove.batch.jobs import Request

    from .batching import Settings
    from .proving import prove_files

    asked = Request(
        "prove",
        tuple(map(str, _paths(files))),
        module,
        tuple(_names(invariants)),
        tuple(_names(using)),
        spec,
        None if config is None else str(Path(config)),
        tuple(_names(properties)),
        variant,
        None if output is None else str(Path(output)),
    )
    settings = Settings(jobs=jobs, cache=cache, scheduler=scheduler, total_time=timeout)
    return _run(
        lambda recorder: prove_files(recorder, asked, force, settings),
        strict,
        library,
        jobs=jobs,
        timeout=timeout,
    )


def run(*files: AnyPath, strict: bool = False) -> Report:
    """Execute CafeOBJ files in order. What `show`, `parse` and `exec` would print is dropped."""
    from .running import run_scripts

    return _run(lambda recorder: run_scripts(recorder, _paths(files), lambda line: None), strict)


def translate(
    file: AnyPath,
    /,
    *,
    spec: str | None = None,
    invariants: Sequence[str] = (),
    config: AnyPath | None = None,
    library: AnyPaths = (),
) -> Report:
    """Give a TLA+ module or a `.spec` file in equations, as the report's `text`."""
    from .translating import translate_file

    def job(recorder: Recorder) -> None:
        names = _names(invariants)
        recorder.report.text = translate_file(recorder, Path(file), spec, names, _path(config))

    return _run(job, library=library)


def verify(*paths: AnyPath, strict: bool = False, library: AnyPaths = ()) -> Report:
    """Recheck `.cert` files and folders against their source files, with no search for proofs."""
    from .verifying import verify_certificates

    return _run(lambda recorder: verify_certificates(recorder, _paths(paths)), strict, library)


def _run(
    job: Callable[[Recorder], None],
    strict: bool = False,
    library: AnyPaths = (),
    **limits: float | None,
) -> Report:
    def checked(recorder: Recorder) -> None:
        for name, limit in limits.items():
            if limit is not None and not 0 < limit < math.inf:
                raise InputError(f"`{name}` needs a positive number")
        places = [library] if isinstance(library, str | PathLike) else library
        with using_module_path(with_library(places)):
            job(recorder)

    return Recorder(strict=strict).run(checked)


def _path(path: AnyPath | None) -> Path | None:
    return None if path is None else Path(path)


def _paths(paths: Sequence[AnyPath]) -> list[Path]:
    return list(map(Path, paths))


def _names(names: Sequence[str]) -> list[str]:
    """One string is one name, not a sequence of letters."""
    return [names] if isinstance(names, str) else list(names)
