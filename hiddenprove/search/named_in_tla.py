"""States the invariants and properties that are named for a TLA+ module as a `.proof` file."""

from collections.abc import Sequence
from pathlib import Path

from hiddenprove.languages.notation import Claimed, Fragment
from hiddenprove.languages.tla.behaviours import split_conjuncts
from hiddenprove.languages.tla.config import read_config
from hiddenprove.languages.tla.levels import Level, Levels
from hiddenprove.languages.tla.reader import TlaModule
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.scripts.statements import Statement
from hiddenprove.search.document import Document, Section
from hiddenprove.search.session import SearchDriver


def tla_session(
    path: Path,
    spec: str | None,
    invariants: Sequence[str],
    using: Sequence[str],
    config: Path | None,
    properties: Sequence[str],
    variant: str | None,
    warnings: list[Diagnostic],
) -> tuple[SearchDriver, list[str]]:
    """With the names of its goals. Where none is named, those of the configuration are meant."""
    loaded, place = (
        TlaModule(path, read_config(config) if config else None, warnings),
        Position(str(path)),
    )
    if loaded.config and not (invariants or properties):
        invariants = [word.text for word in loaded.config.invariants]
        properties = [word.text for word in loaded.config.properties]
    if not (invariants or properties):
        raise InputError("nothing to prove: give --invariant or --property", place)
    if variant and not properties:
        raise InputError("--variant needs a --property", place)
    goals, title = list(dict.fromkeys([*invariants, *properties])), loaded.module.name
    definitions = {name: loaded.module.formula(name, place) for name in (*using, *goals)}
    formulas = {}
    for name, definition in definitions.items():
        if name not in properties:
            if Levels()(definition) > Level.STATE:
                message = f"`{name}` is no state predicate; give it with --property"
                raise InputError(message, definition.at)
            formulas[name] = f"[]{name}"
        elif name in (*invariants, *using):
            message = f"`{name}` is given both as an invariant and as a property"
            raise InputError(message, definition.at)
        elif not (temporal := split_conjuncts(definition).temporal):
            formulas[name] = name
        elif variant:
            formulas[name] = f"{name} by variant {' '.join(variant.split())}"
        else:
            message = (
                "a liveness property needs a variant: a natural number that each step lowers;"
                " or else a `rank` step in a .proof file"
            )
            raise InputError(message, temporal[0].at)
    specification = loaded.specification(spec)
    sentences = {name: f"{specification} => {formula}" for name, formula in formulas.items()}
    stated = [Claimed(name, Fragment(sentence, place)) for name, sentence in sentences.items()]
    passages = [Section(loaded=file) for file in (path, config) if file]
    statements = {}
    for (name, text), found in zip(sentences.items(), loaded.translate(stated), strict=True):
        statements[name] = Statement(
            name, definitions[name].at, found.notation, found.formula, text
        )
        keyword = "theorem" if name in goals else "lemma"
        passages.append(Section("\n", f"{keyword} {name} in {title} : {text} .", "", name, title))
    home = path.parent / f"{title}.proof"
    return SearchDriver(statements, Document(tuple(passages)), lambda name: loaded, home), goals
