"""The job of `translate`."""

from collections.abc import Sequence
from pathlib import Path

from hiddenprove.batch.recorder import Recorder
from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Fragment
from hiddenprove.languages.source import read_source
from hiddenprove.languages.spec.translation import with_equations
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.config import read_config
from hiddenprove.languages.tla.levels import Level
from hiddenprove.languages.tla.reader import TlaModule
from hiddenprove.languages.tla.translation.draft import prelude
from hiddenprove.languages.tla.translation.nodes import BOOL
from hiddenprove.languages.tla.translation.properties import invariant
from hiddenprove.languages.tla.translation.system import TranslatedSystem
from hiddenprove.languages.tla.traversal import reachable
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position


def translate_file(
    recorder: Recorder,
    path: Path,
    spec: str | None = None,
    invariants: Sequence[str] = (),
    config: Path | None = None,
) -> str:
    if path.suffix.lower() != ".spec":
        return _translate_tla(recorder, path, spec, invariants, config)
    if spec or invariants or config:
        raise InputError("--spec, --invariant and --config are for TLA+", Position(str(path)))
    library = Library()
    library.load(path)
    recorder.add(*library.warnings)
    return with_equations(read_source(path), str(path), library.notations)


def _translate_tla(
    recorder: Recorder, path: Path, spec: str | None, invariants: Sequence[str], config: Path | None
) -> str:
    """`.spec` text. Where no invariant is named, it has every state predicate of the module."""
    warnings: list[Diagnostic] = []
    place = Position(str(path))
    loaded = TlaModule(path, read_config(config) if config else None, warnings)
    specification = Fragment(loaded.specification(spec), place)
    system = loaded.system(specification)
    for name in invariants or _predicates(loaded.system(specification), warnings):
        formula = loaded.module.formula(name, place)
        system.draft.comment(name)
        invariant(system, name, formula)
    recorder.add(*warnings)
    return f"{prelude()}\n{system.text()}"


def _predicates(scratch: TranslatedSystem, warnings: list[Diagnostic]) -> list[str]:
    translator, found = scratch.translator, []
    initial = scratch.behaviour.init
    used = (part.symbol for part in reachable(initial) if isinstance(part, s.Apply))
    initial_name = next(used, None)
    for name, definition in scratch.module.definitions.items():
        is_state = not definition.parameters and translator.level(definition.body) == Level.STATE
        if is_state and definition is not initial_name:
            try:
                body = translator.node(definition.body, scratch.context)
                found += [name] if body.sort == BOOL else []
            except InputError as error:
                message = f"`{name}` is left out: {error.diagnostic.message}"
                warnings.append(Diagnostic("warning", message, error.diagnostic.position))
    return found
