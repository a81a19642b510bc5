"""Decides, once for each theory, what its axioms allow a proof to claim."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from weakref import WeakKeyDictionary

from hiddenprove.admission.repairs import Repair, around, repairs
from hiddenprove.engines.egraph import Tableau
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.tla.translation.notation import TranslationNotation
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import Caveat, CaveatKind
from hiddenprove.logic.terms import subterms
from hiddenprove.logic.theory import Theory
from hiddenprove.models.equational.definitions import Definitions
from hiddenprove.models.equational.instance import FiniteInstance
from hiddenprove.models.equational.machines import machines
from hiddenprove.models.equational.wording import Show

from .actions import Survey
from .conflicts import Conflict, conflicts, describe
from .construction import Doubt, doubts
from .contradictions import Inconsistency, contradiction
from .nominals import forgotten_nominals

_SIZE = 2
_DOUBTS_PURSUED = 12
_CONFLICTS_PER_DOUBT = 4
_MOST_CONFLICTS = 12


@dataclass(frozen=True)
class Findings:
    """With no inconsistency, conflict or caveat, the axioms are shown to have a model.

    A `conflict` was seen by evaluation but has no certificate. It leaves every theorem `open`.
    """

    inconsistency: Inconsistency | None = None
    warnings: list[Diagnostic] = field(default_factory=list)
    conflict: str = ""
    caveats: tuple[Caveat, ...] = ()
    repairs: Mapping[Diagnostic, Repair] = field(default_factory=dict)  # by the warning


_FOUND: WeakKeyDictionary[Theory, Findings] = WeakKeyDictionary()


def inspect(notation: Notation) -> Findings:
    if notation.theory not in _FOUND:
        # A translation is consistent by construction, and its sets have no small instances.
        translated = isinstance(notation, TranslationNotation)
        _FOUND[notation.theory] = Findings() if translated else _inspect(notation)
    return _FOUND[notation.theory]


def _inspect(notation: Notation) -> Findings:
    theory, show = notation.theory, notation.show
    doubted = doubts(theory)
    warnings = list(forgotten_nominals(doubted))
    trouble = _Trouble(theory, doubted, show)
    found = list(islice(trouble.contradictions(), _MOST_CONFLICTS))
    for doubt, _, further in found[1:]:
        message = f"a further conflict: {further.message}"
        warnings.append(Diagnostic("warning", message, doubt.sentence.position))
    advised = {}
    for doubt, conflict in [*(each[:2] for each in found), *trouble.unavoidable[:_MOST_CONFLICTS]]:
        if repair := _checked_repair(notation, conflict):
            advice = f"{repair.idiom}. Repair, checked to remove this conflict: {repair.edit}"
            advised[Diagnostic("warning", advice, doubt.sentence.position)] = repair
    warnings = list(dict.fromkeys([*warnings, *advised]))
    if found:
        return Findings(found[0][2], warnings, repairs=advised)
    if trouble.unavoidable:
        unavoidable = describe(show, trouble.unavoidable[0][1])
        message = f"the axioms hold only if different values are equal: {unavoidable}"
        return Findings(None, warnings, message, repairs=advised)
    warnings += _about_actions(notation, trouble.definitions)
    return Findings(None, warnings, caveats=tuple(dict.fromkeys(map(_caveat, doubted))))


class _Trouble:
    """`unavoidable` gathers the conflicts met that have no certificate, and yet are real."""

    def __init__(self, theory: Theory, doubted: Sequence[Doubt], show: Show) -> None:
        self._theory, self._doubted, self._show = theory, doubted, show
        self.definitions = Definitions(theory)
        self.unavoidable: list[tuple[Doubt, Conflict]] = []

    def contradictions(self) -> Iterator[tuple[Doubt, Conflict, Inconsistency]]:
        """Each is independent of those before: it is sought without their doubted axioms."""
        theory, left = self._theory, _DOUBTS_PURSUED
        tableau = Tableau(theory) if self._doubted else None
        for doubt in sorted(self._doubted, key=lambda doubt: not doubt.overlap):
            if (left := left - 1) < 0 or tableau is None:
                return
            if found := self._pursued(doubt, tableau):
                yield doubt, *found
                others = tuple(each for each in theory.sentences if each != doubt.sentence)
                theory, left = replace(theory, sentences=others), _DOUBTS_PURSUED
                self.definitions, tableau = Definitions(theory), Tableau(theory)

    def _pursued(self, doubt: Doubt, tableau: Tableau) -> tuple[Conflict, Inconsistency] | None:
        real = []
        for conflict in islice(conflicts(self.definitions, doubt), _CONFLICTS_PER_DOUBT):
            if inconsistency := contradiction(tableau, self._show, conflict):
                if not _only_counts_elements(doubt):
                    return conflict, inconsistency
            elif _is_unavoidable(conflict, self._doubted, self.definitions):
                real.append((doubt, conflict))
        self.unavoidable += real[:1]
        return None


def _checked_repair(notation: Notation, conflict: Conflict) -> Repair | None:
    """The first after which the operators of the conflict have no conflict left."""
    names = {equation.sentence.left.op.name for equation, _ in conflict.failing}
    nearby = around(notation.theory, conflict)
    for repair in repairs(nearby, conflict, notation.show_sentence):
        theory = repair.change.made(nearby)
        own = [doubt for doubt in doubts(theory) if doubt.sentence.left.op.name in names]
        trouble = _Trouble(theory, own, repr)
        if next(trouble.contradictions(), None) is None and not trouble.unavoidable:
            return repair
    return None


def _only_counts_elements(doubt: Doubt) -> bool:
    """An axiom such as `X = unit` says outright that its sort is small, so that is meant."""
    sentence = doubt.sentence
    parts = list(subterms(sentence.left, sentence.right, *sentence.conditions))
    applies = any(part.args and part.op.role is Role.FREE for part in parts)
    return not applies and sentence.left.is_variable and not sentence.left.sort.declaration.builtin


def _is_unavoidable(conflict: Conflict, doubted: Sequence[Doubt], definitions: Definitions) -> bool:
    """Whether no choice led to it, and no axiom is there to identify the two values."""
    builders, overlap = definitions.vocabulary.builders, conflict.overlap
    if overlap is None or conflict.choices or overlap.term.sort.kind.hidden:
        return False
    kinds = {part.sort.kind for part in subterms(overlap.first_value, overlap.second_value)}
    for left in (doubt.sentence.left for doubt in doubted):
        equates = left.op in builders or left.is_variable
        compared = left.args[0] if left.op.role is Role.EQUAL else left if equates else None
        if compared is not None and compared.sort.kind in kinds:
            return False
    return True


def _about_actions(notation: Notation, definitions: Definitions) -> Iterator[Diagnostic]:
    instance = FiniteInstance(definitions, _SIZE)
    for survey in [Survey(instance, machine) for machine in machines(definitions)]:
        # Runs through undefined values say little about what can fire.
        yield from list(survey.undefined_observers(notation.show)) or survey.idle_actions()


def _caveat(doubt: Doubt) -> Caveat:
    sentence = doubt.sentence
    place = sentence.position or Position("")
    subject = f"axiom {sentence.label}" if sentence.label else "this axiom"
    subject = subject if sentence.position else sentence.name
    message = f"{subject} may contradict the others: {doubt.reason}"
    return Caveat(CaveatKind.AXIOM, message, place.file, place.line)
