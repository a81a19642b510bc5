"""Runs the checks, once for each theory."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from hiddenprove.languages.tla.translation.notation import TranslationNotation
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.theory import Theory
from hiddenprove.prover.models.definitions import Definitions
from hiddenprove.prover.models.instance import Instance
from hiddenprove.prover.models.machines import machines
from hiddenprove.prover.results import Caveat

from .actions import Survey
from .conflicts import conflicts, disagreement
from .contradictions import Inconsistency, contradiction
from .singletons import singletons

if TYPE_CHECKING:
    from hiddenprove.prover.workspace import Workspace

_SIZE = 2
_CONFLICTS = 8
_PROOF_ATTEMPTS = 4


@dataclass(frozen=True)
class Findings:
    """With no inconsistency, conflict or caveat, the axioms are shown to have a model.

    A `conflict` was seen by evaluation but has no certificate. It leaves every theorem `open`.
    """

    inconsistency: Inconsistency | None = None
    warnings: list[Diagnostic] = field(default_factory=list)
    conflict: str = ""
    caveats: tuple[Caveat, ...] = ()


_FOUND: WeakKeyDictionary[Theory, Findings] = WeakKeyDictionary()


def inspect(space: Workspace) -> Findings:
    if space.theory not in _FOUND:
        # A translation is consistent by construction, and its sets have no small instances.
        translated = isinstance(space.notation, TranslationNotation)
        _FOUND[space.theory] = Findings() if translated else _inspect(space)
    return _FOUND[space.theory]


def _inspect(space: Workspace) -> Findings:
    definitions = Definitions(space.theory)
    instance = Instance(definitions, _SIZE)
    surveys = [Survey(instance, machine) for machine in machines(definitions)]
    found = list(islice(conflicts(instance, surveys), _CONFLICTS))
    # A conflict that rests on no arbitrary choice is the likeliest to have a proof.
    found.sort(key=lambda conflict: (bool(conflict.choices), conflict.overlap is None))
    for conflict in found[:_PROOF_ATTEMPTS]:
        if inconsistency := contradiction(space, conflict):
            return Findings(inconsistency)
    lawful = all(conflict.overlap is not None for conflict in found)
    warnings = [
        disagreement(space.show, conflict.overlap)
        for conflict in found
        if conflict.overlap is not None and (lawful or not conflict.choices)
    ]
    warnings += singletons(space.theory)
    for survey in surveys:
        # Runs through undefined values say little about what can fire.
        warnings += list(survey.undefined_observers(space.show)) or survey.idle_actions()
    return Findings(None, warnings)
