"""The job of `explore`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hiddenprove.batch.recorder import Recorder
from hiddenprove.engines.exploration import Limits, Progress, StateMeter
from hiddenprove.languages.source import file_exists, with_extension
from hiddenprove.logic.diagnostics import InputError, Position

_EQUATIONAL = (".spec", ".cafe", ".mod", ".proof")


@dataclass(frozen=True)
class ModuleOptions:
    """For equational input. In `sizes`, the empty name stands for each open sort."""

    module: str | None = None
    invariants: Sequence[str] = ()
    sizes: Mapping[str, int] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)


def explore_files(
    recorder: Recorder,
    paths: Sequence[Path],
    config: Path | None,
    limits: Limits,
    progress: Callable[[Progress], None] | None = None,
    sought: str | None = None,
    options: ModuleOptions | None = None,
) -> None:
    """Violations of other properties do not end the search for one of `sought`."""
    if not paths:
        raise InputError("nothing to explore: no file is given")
    first, kind = paths[0], paths[0].suffix.lower()
    if config and kind in (".hq", ".smv", *_EQUATIONAL):
        raise InputError("only a .tla module takes a configuration", Position(str(config)))
    if kind in _EQUATIONAL:
        _explore_equations(
            recorder, paths, options or ModuleOptions(), StateMeter(limits, progress)
        )
    elif options and any(vars(options).values()):
        message = "--module, --invariant, --size and --set are for .spec, CafeOBJ and .proof files"
        raise InputError(message, Position(str(first)))
    elif kind in (".hq", ".smv"):
        from .exploring_hyper import explore_hyper

        explore_hyper(recorder, paths, limits, progress)
    elif kind != ".tla":
        raise InputError(
            "expected a .tla, .hq, .smv, .spec, .cafe or .proof file", Position(str(first))
        )
    elif paths[1:]:
        message = "a .tla module is explored alone; name its configuration with --config"
        raise InputError(message, Position(str(paths[1])))
    else:
        explore_tla(recorder, first, config, limits, progress, sought)


def _explore_equations(
    recorder: Recorder, paths: Sequence[Path], options: ModuleOptions, meter: StateMeter
) -> None:
    from hiddenprove.models.equational.bounds import DEFAULT_SIZE, Bounds

    from .exploring_modules import explore_module, explore_theorems

    if any(size < 1 for size in options.sizes.values()):
        raise InputError("a size is a positive number")
    named = {name.replace(" ", ""): size for name, size in options.sizes.items() if name}
    bounds = Bounds(options.sizes.get("", DEFAULT_SIZE), named, options.values)
    if all(path.suffix.lower() != ".proof" for path in paths):
        explore_module(recorder, paths, options.module, options.invariants, bounds, meter)
    elif paths[1:] or options.module or options.invariants:
        raise InputError("a .proof file is explored alone, without --module or --invariant")
    else:
        explore_theorems(recorder, paths[0], bounds, meter)


def explore_tla(
    recorder: Recorder,
    module: Path,
    config: Path | None = None,
    limits: Limits | None = None,
    progress: Callable[[Progress], None] | None = None,
    sought: str | None = None,
) -> None:
    """Without `config`, the module's own `.cfg` file is used."""
    from hiddenprove.models.tla.checking import check_instance

    if not file_exists(module):
        raise InputError("no such file", Position(str(module)))
    beside = with_extension(module.with_suffix(""), ".cfg")
    if config is None and not file_exists(beside):
        message = f"there is no {beside.name} beside this module; name a file with --config"
        raise InputError(message, Position(str(module)))
    report = check_instance(module, config or beside, StateMeter(limits, progress), sought)
    recorder.report.states = report.states
    recorder.add(*report.results, *report.diagnostics)
