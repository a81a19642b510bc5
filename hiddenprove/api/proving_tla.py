"""The job of `prove` for a TLA+ module."""

from collections.abc import Sequence
from pathlib import Path

from hiddenprove.batch.files import write_atomically
from hiddenprove.batch.recorder import Recorder
from hiddenprove.languages.tla.behaviours import split_conjuncts
from hiddenprove.languages.tla.config import read_config
from hiddenprove.languages.tla.levels import Level, Levels
from hiddenprove.languages.tla.reader import TlaModule
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.search.tla.search import Question, Search


def prove_tla(
    recorder: Recorder,
    path: Path,
    spec: str | None = None,
    invariants: Sequence[str] = (),
    using: Sequence[str] = (),
    config: Path | None = None,
    properties: Sequence[str] = (),
    variant: str | None = None,
    timeout: float | None = None,
    output: Path | None = None,
) -> None:
    """Where no invariant or property is named, those of the configuration are meant."""
    budget, warnings = Budget(seconds=timeout), list[Diagnostic]()
    loaded = TlaModule(path, read_config(config) if config else None, warnings)
    if loaded.config and not (invariants or properties):
        invariants = [word.text for word in loaded.config.invariants]
        properties = [word.text for word in loaded.config.properties]
    if not (invariants or properties):
        raise InputError("nothing to prove: give --invariant or --property", Position(str(path)))
    if variant and not properties:
        raise InputError("--variant needs a --property", Position(str(path)))
    goals = [_invariant(loaded, name) for name in dict.fromkeys(invariants)]
    goals += [_property(loaded, name, variant) for name in dict.fromkeys(properties)]
    hints = [_invariant(loaded, name) for name in dict.fromkeys(using)]
    loads = [path, config] if config else [path]
    search = Search(loaded, loads, (output or path).parent, loaded.specification(spec))
    try:
        with budget:
            search.run(goals, hints)
    finally:
        recorder.add(*warnings, *search.diagnostics)
    for goal in goals:
        late = Result(
            goal.name, goal.at.file, goal.at.line, Verdict.OPEN, message="the time ran out"
        )
        recorder.add(search.results.get(goal.name, late))
    if output is not None and search.text:
        write_atomically(output, search.text)


def _invariant(loaded: TlaModule, name: str) -> Question:
    formula = loaded.module.formula(name, Position(str(loaded.path)))
    if Levels()(formula) > Level.STATE:
        raise InputError(f"`{name}` is no state predicate; give it with --property", formula.at)
    return Question(name, f"[]{name}", formula.at, formula)


def _property(loaded: TlaModule, name: str, variant: str | None) -> Question:
    formula = loaded.module.formula(name, Position(str(loaded.path)))
    found = split_conjuncts(formula)
    if len(found.always) == 1 and not (found.initial or found.steps or found.temporal):
        return Question(name, name, formula.at, found.always[0])
    measure = f" by variant {' '.join(variant.split())}" if variant and found.temporal else ""
    return Question(name, name + measure, formula.at)
