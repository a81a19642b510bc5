"""Runs the `explore` line of a `.proof` file, and sums its findings up in one result."""

from collections.abc import Sequence
from dataclasses import replace

from hiddenprove.batch.recorder import Recorder
from hiddenprove.engines.exploration import Limits
from hiddenprove.languages.source import file_exists
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.scripts.statements import FiniteCheck, unknown_name

from .exploring import explore_files


def run_finite_check(
    recorder: Recorder, check: FiniteCheck, limits: Limits | None = None
) -> Result:
    """The search's diagnostics go to `recorder`, and an error leaves the check `open`."""
    search = Recorder()
    deciding = None
    with search.guard(check.position):
        _require_files(check)
        explore_files(search, check.files, check.config, limits or Limits(), sought=check.refutes)
        if search.report.exit_code != 2:
            deciding = _deciding(check, search.report.results)
    recorder.add(*search.report.diagnostics)
    if deciding is None:
        stopped = Result("", "", 0, Verdict.OPEN, message="an error stopped the search")
        deciding = next((r for r in search.report.results if r.verdict is Verdict.OPEN), stopped)
    place = check.position
    return replace(
        deciding, name=check.name, file=place.file, line=place.line, statement=check.text
    )


def read_models(check: FiniteCheck) -> None:
    """Read the files that the search would, with those that they include, and search nothing."""
    _require_files(check)
    if check.config:
        from hiddenprove.languages.tla.config import read_config
        from hiddenprove.languages.tla.modules import load_module

        load_module(check.files[0], read_config(check.config))
    else:
        from hiddenprove.languages.smv.syntax import SmvProgram

        for file in check.files:
            if file.suffix.lower() == ".smv":
                SmvProgram().read(file)


def _require_files(check: FiniteCheck) -> None:
    for file in (*check.files, *filter(None, [check.config])):
        if not file_exists(file):
            raise InputError(f"there is no file {file}")


def _deciding(check: FiniteCheck, results: Sequence[Result]) -> Result:
    """The result that settles the check, with the check's verdict."""
    if not results:
        raise InputError("the search has nothing to check")
    if check.refutes is None:
        for verdict in (Verdict.REFUTED, Verdict.INCONSISTENT, Verdict.OPEN):
            for result in results:
                if result.verdict is verdict:
                    return _headed(result, verdict, f"`{result.name}` is {verdict}")
        assumes = tuple(dict.fromkeys(name for result in results for name in result.assumes))
        remarks = dict.fromkeys(r.message for r in results if r.message and not r.trace)
        return Result("", "", 0, Verdict.CHECKED, message="; ".join(remarks), assumes=assumes)
    named = next((result for result in results if result.name == check.refutes), None)
    if named is None:
        raise unknown_name("property", check.refutes, [r.name for r in results], check.position)
    if named.verdict is Verdict.REFUTED:
        return _headed(named, Verdict.CHECKED, f"`{named.name}` is refuted, as expected")
    if named.verdict is Verdict.CHECKED:
        return _headed(named, Verdict.REFUTED, f"`{named.name}` should be refuted, but it holds")
    return _headed(named, Verdict.OPEN, f"`{named.name}` is not decided")


def _headed(result: Result, verdict: Verdict, heading: str) -> Result:
    message = f"{heading}: {result.message}" if result.message else heading
    return replace(result, verdict=verdict, message=message)
