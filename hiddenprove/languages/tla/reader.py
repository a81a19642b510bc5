"""Loading a `.tla` file for proofs. It is translated together with the theorems stated about it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from hiddenprove.languages.fragments import part
from hiddenprove.languages.modules.catalogue import Catalogue
from hiddenprove.languages.modules.module import Module
from hiddenprove.languages.notation import Claimed, Fragment, Translated
from hiddenprove.languages.proof.rankings import parse_ranking
from hiddenprove.languages.spec.reader import read_spec
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.temporal import FairStep, LeadsTo
from hiddenprove.logic.terms import Term

from .behaviours import decompose, split_conjuncts
from .config import Config, read_config
from .formulas import read_expression
from .modules import load_module
from .translation import liveness
from .translation.draft import STATE_NAME, prelude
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
        self._fairness: dict[TranslatedSystem, list[liveness.FairText]] = {}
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

    def translate(self, theorems: Sequence[Claimed], alone: bool = False) -> list[Translated]:
        """Unless `alone`, the theory also holds what was stated about a specification before."""
        systems = {} if alone else self._systems
        stated = []
        for theorem in theorems:
            if not alone:
                self.has_theorems = True
            specification = theorem_parts(theorem.sentence)[0]
            key = specification.text.strip()
            system = systems[key] = systems.get(key) or self.system(specification)
            stated.append((system, self._text(system, theorem)))
        for system in dict(stated):
            self._warnings += [w for w in system.warnings if w not in self._warnings]
        notations = {system: notation_of(system) for system in dict(stated)}
        found = []
        for sentence, (system, text) in zip((t.sentence for t in theorems), stated, strict=True):
            notation, at = notations[system], sentence.position
            if isinstance(text, str):
                term = notation.condition(Fragment(text, at), {})
            else:
                term = _leads_to(notation, text, self._fairness[system], at)
            notation.theorems[sentence.text, at.column] = term
            found.append(Translated(notation, term))
        return found

    def _text(self, system: TranslatedSystem, theorem: Claimed) -> str | liveness.LeadsToText:
        _, text, variant = theorem_parts(theorem.sentence)
        formula = read_expression(self.module, text)
        if variant or not split_conjuncts(formula, system.translator.level).temporal:
            measure = read_expression(self.module, variant) if variant else None
            return system.draft.text_of(obligation(system, theorem.name, formula, measure))
        if system not in self._fairness:
            self._fairness[system] = liveness.fairness(system)
        steps = list(map(parse_ranking, theorem.rankings))
        return liveness.leads_to(system, theorem.name, formula, steps)


def _leads_to(
    notation: TranslationNotation,
    text: liveness.LeadsToText,
    fairness: Sequence[liveness.FairText],
    at: Position,
) -> Term:
    def read(text: str) -> Term:
        return notation.term(Fragment(text, at), {})

    notation.phrases.update(text.phrases)
    steps = (
        FairStep(read(own.before), read(own.after), read(own.enabled), read(own.taken), own.strong)
        for own in fairness
    )
    claim = LeadsTo(read(STATE_NAME), read(text.premise), read(text.outcome), tuple(steps))
    return claim.formula(notation.theory.signature)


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

    variant = part(sentence, *found.span("variant")) if found["variant"] else None
    return part(sentence, *found.span("spec")), part(sentence, *found.span("formula")), variant
