"""The job of `explore`."""

from collections.abc import Callable, Sequence
from pathlib import Path

from hiddenprove.batch.recorder import Recorder
from hiddenprove.engines.exploration import Limits, Meter, Progress
from hiddenprove.languages.source import file_exists, with_extension
from hiddenprove.logic.diagnostics import InputError, Position


def explore_files(
    recorder: Recorder,
    paths: Sequence[Path],
    config: Path | None,
    limits: Limits,
    progress: Callable[[Progress], None] | None = None,
    sought: str | None = None,
) -> None:
    """Violations of other properties do not end the search for one of `sought`."""
    if not paths:
        raise InputError("nothing to explore: no file is given")
    first, kind = paths[0], paths[0].suffix.lower()
    if kind in (".hq", ".smv"):
        if config:
            raise InputError("only a .tla module takes a configuration", Position(str(config)))
        from .exploring_hyper import explore_hyper

        explore_hyper(recorder, paths, limits, progress)
    elif kind != ".tla":
        raise InputError("expected a .tla, .hq or .smv file", Position(str(first)))
    elif paths[1:]:
        message = "a .tla module is explored alone; name its configuration with --config"
        raise InputError(message, Position(str(paths[1])))
    else:
        explore_tla(recorder, first, config, limits, progress, sought)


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
    report = check_instance(module, config or beside, Meter(limits, progress), sought)
    recorder.report.states = report.states
    recorder.add(*report.results, *report.diagnostics)
