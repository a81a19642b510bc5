"""Loading a `.tla` file for proofs. It is translated together with the theorems stated about it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from hiddenprove.languages.modules.catalogue import Catalogue
from hiddenprove.languages.modules.module import Module
from hiddenprove.languages.notation import Fragment, Translated
from hiddenprove.languages.spec.reader import read_spec
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position

from .behaviours import decompose
from .config import Config, read_config
from .formulas import read_expression
from .modules import load_module
from .translation.draft import prelude
from .translation.notation import TranslationNotation
from .translation.properties import obligation
from .translation.system import TranslatedSystem

_THEOREM = re.compile(
    r"(?P<spec>.+?)(?:=>|⇒|⟹)(?P<formula>.+?)(?:\sby\s+variant\s(?P<variant>.+))?", re.S
)


def read_tla(text: str, file: str, catalogue: Catalogue) -> None:
    loaded = TlaModule(Path(file), None, catalogue.warnings)
    name = loaded.module.name
    if name in catalogue.notations:
        raise InputError(f"{name} is already defined", loaded.module.at)
    catalogue.notations[name] = loaded


def read_cfg(text: str, file: str, catalogue: Catalogue) -> None:
    """A configuration fixes the constants of the TLA+ module that was loaded last."""
    modules = [known for known in catalogue.notations.values() if isinstance(known, TlaModule)]
    if not modules:
        raise InputError("load a .tla file before its configuration", Position(file))
    last = modules[-1]
    if last.config and not last.has_theorems:  # its theorems would all get the later one
        earlier = Path(last.config.at.file).name
        message = f"{last.module.name} has {earlier} already; use one .proof file for each"
        raise InputError(f"{message} configuration", Position(file))
    fixed = TlaModule(last.path, read_config(Path(file)), catalogue.warnings)
    catalogue.notations[fixed.module.name] = fixed


class TlaModule(TranslationNotation):
    """As a `Notation`, this is the translation of `Spec`."""

    def __init__(self, path: Path, config: Config | None, warnings: list[Diagnostic]) -> None:
        super().__init__(lambda: notation_of(self.system(Fragment("Spec", Position(str(path))))))
        self.path, self.config, self._warnings = path, config, warnings
        self.module = load_module(path, config)
        warnings += [warning for warning in self.module.warnings if warning not in warnings]
        self._systems: dict[str, TranslatedSystem] = {}
        self.has_theorems = False

    def specification(self, name: str | None) -> str:
        """The formula with this name; or else the configuration's, or `Spec`."""
        config, place = self.config, Position(str(self.path))
        if not name and config and config.init and config.next and not config.specification:
            variables = ", ".join(variable.name for variable in self.module.variables)
            return f"{config.init.text} /\\ [][{config.next.text}]_<<{variables}>>"
        name = name or (config.specification.text if config and config.specification else "Spec")
        self.module.formula(name, place)
        return name

    def system(self, specification: Fragment) -> TranslatedSystem:
        """A new translation, about which nothing is stated yet."""
        system = TranslatedSystem(
            self.module, decompose(read_expression(self.module, specification)), self.config
        )
        self._warnings += [warning for warning in system.warnings if warning not in self._warnings]
        return system

    def translate(
        self, theorems: Sequence[tuple[str, Fragment]], alone: bool = False
    ) -> list[Translated]:
        """Unless `alone`, the theory also holds what was stated about a specification before."""
        systems = {} if alone else self._systems
        stated = []
        for name, sentence in theorems:
            if not alone:
                self.has_theorems = True
            specification, formula, variant = theorem_parts(sentence)
            key = specification.text.strip()
            system = systems[key] = systems.get(key) or self.system(specification)
            measure = read_expression(self.module, variant) if variant else None
            node = obligation(system, name, read_expression(self.module, formula), measure)
            stated.append((system, Fragment(system.draft.text_of(node), sentence.position)))
        for system in dict(stated):
            self._warnings += [w for w in system.warnings if w not in self._warnings]
        notations = {system: notation_of(system) for system in dict(stated)}
        found = []
        for (_, sentence), (system, text) in zip(theorems, stated, strict=True):
            notation = notations[system]
            term = notation.condition(text, {})
            notation.theorems[sentence.text, sentence.position.column] = term
            found.append(Translated(notation, term))
        return found


def notation_of(system: TranslatedSystem) -> TranslationNotation:
    """Proofs are about the very text that `translate` prints."""
    catalogue = Catalogue(_load_nothing)
    catalogue.modules.update(_values())
    read_spec(system.text(), f"<translation of {system.module.name}>", catalogue)
    return TranslationNotation(lambda: catalogue.notations[system.name], system)


@cache
def _values() -> dict[str, Module]:
    catalogue = Catalogue(_load_nothing)
    read_spec(prelude(), "<the values of TLA+>", catalogue)
    return catalogue.modules


def _load_nothing(path: Path, at: Position) -> None:
    raise InputError("a translation loads no file", at)


def theorem_parts(sentence: Fragment) -> tuple[Fragment, Fragment, Fragment | None]:
    found = _THEOREM.fullmatch(sentence.text)
    if found is None:
        message = "a theorem about a TLA+ module has the form `Spec => []Invariant`"
        raise InputError(message, sentence.position)

    def part(group: str) -> Fragment:
        before, at = sentence.text[: found.start(group)], sentence.position
        rows = before.count("\n")
        column = len(before) - before.rfind("\n") + (0 if rows else at.column - 1)
        return Fragment(
            found[group], replace(at, line=at.line + rows, column=column) if at.line else at
        )

    return part("spec"), part("formula"), part("variant") if found["variant"] else None
