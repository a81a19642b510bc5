"""What a proof about a translation of TLA+ rests on, beyond the kernel.

The axioms that a translation adds only define new operators. So it has a model as soon as some
meaning of the constants satisfies the module's assumptions.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from weakref import WeakKeyDictionary

from hiddenprove.engines.quantified import is_contradictory, names_triggers
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.translation.notation import TranslationNotation
from hiddenprove.languages.tla.translation.system import TranslatedSystem
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.results import Caveat, CaveatKind
from hiddenprove.logic.temporal import leads_to
from hiddenprove.logic.terms import Term, subterms
from hiddenprove.logic.theory import Theory
from hiddenprove.models.tla.constants import instances

from .vacuity import has_no_initial_state, impossible_premise, never_holds, stray_fairness

_SIZE, _EFFORT = 3, 5


def is_translation(notation: Notation) -> bool:
    """Of a TLA+ module; or the printed text of one, loaded as a `.spec`."""
    return isinstance(notation, TranslationNotation) or names_triggers(notation.theory)


def translation_caveats(
    notation: Notation, formula: Term | None = None, lemmas: Sequence[Term] = ()
) -> tuple[Caveat, ...]:
    """Those of a proof of `formula`. A notation that is no translation has none."""
    if not isinstance(notation, TranslationNotation):
        return (_printed(notation.theory),) if is_translation(notation) else ()
    review = _review(notation)
    return (*review.caveats, *(review.of_premise(formula, lemmas) if formula is not None else ()))


def contradictory_assumptions(notation: Notation) -> str:
    """Why every theorem of this translation is `inconsistent`; empty if that is not known."""
    if not isinstance(notation, TranslationNotation):
        return ""
    review = _review(notation)
    if not review.system.assumed or not review.is_contradictory:
        return ""
    places = ", ".join(f"{Path(a.at.file).name}:{a.at.line}" for a in review.system.assumed)
    if (config := review.system.config) and config.overrides:
        places += f", with the values in {Path(config.at.file).name}"
    return f"the assumptions about the constants contradict each other: {places}"


class _Review:
    def __init__(self, system: TranslatedSystem, theory: Theory) -> None:
        self.system, self._theory = system, theory

    @cached_property
    def unsatisfied(self) -> s.Assumption | None:
        """The first assumption that no instance is found to satisfy, with those before it."""
        assumed = self.system.assumed

        def satisfiable(count: int) -> bool:
            return any(instances(self.system.module, _SIZE, assumed[:count], _EFFORT))

        if not assumed or satisfiable(len(assumed)):
            return None
        earlier = (each for n, each in enumerate(assumed[:-1]) if not satisfiable(n + 1))
        return next(earlier, assumed[-1])

    @cached_property
    def is_contradictory(self) -> bool:
        return is_contradictory(self._theory)

    @cached_property
    def caveats(self) -> tuple[Caveat, ...]:
        found, config = [], self.system.config
        if config and config.overrides:
            given = ", ".join(override.text for override in config.overrides)
            message = f"it is proved only with what {Path(config.at.file).name} sets: {given}"
            found.append(_caveat(CaveatKind.CONFIGURATION, message, config.overrides[0].name.at))
        if assumption := self.unsatisfied:
            message = "no values of the constants were found under which this assumption"
            message += " evaluates to TRUE"
            message += ", with those before it" * (assumption is not self.system.assumed[0])
            found.append(_caveat(CaveatKind.AXIOM, message, assumption.at))
        if not (assumption and self.is_contradictory) and has_no_initial_state(
            self.system, self._theory
        ):
            message = "no state is initial, so every property holds"
            found.append(_caveat(CaveatKind.VACUOUS, message, self.system.initial.at))
        return tuple(found)

    def of_premise(self, formula: Term, lemmas: Sequence[Term]) -> Iterator[Caveat]:
        name, claim = formula.op.name, leads_to(formula)
        if any(caveat.kind is CaveatKind.VACUOUS for caveat in self.caveats):
            return
        if claim and never_holds(self._theory, claim.premise, lemmas):
            yield Caveat(CaveatKind.VACUOUS, "its premise holds in no reachable state")
        if claim or any(t.op.name in self.system.resting_on_fairness for t in subterms(formula)):
            for fair in stray_fairness(self.system.behaviour):
                message = (
                    "this fair action is no part of the next-state relation, so the specification"
                    " excludes the runs in which it stays enabled"
                )
                yield _caveat(CaveatKind.VACUOUS, message, fair.at)
        if name not in self.system.stated or self.system.subjects[name] is not None:
            return
        if premise := impossible_premise(self.system, self.system.stated[name][1]):
            yield _caveat(CaveatKind.VACUOUS, "its premise holds in no reachable state", premise.at)


_REVIEWS: WeakKeyDictionary[TranslationNotation, _Review] = WeakKeyDictionary()


def _review(notation: TranslationNotation) -> _Review:
    if notation not in _REVIEWS:
        _REVIEWS[notation] = _Review(notation.translated, notation.theory)
    return _REVIEWS[notation]


def _printed(theory: Theory) -> Caveat:
    message = (
        "these axioms are a printed translation of TLA+, which may have been edited, and are not"
        " shown to have a model; load the .tla file instead"
    )
    at = next((each.position for each in reversed(theory.sentences) if each.position), None)
    return _caveat(CaveatKind.AXIOM, message, at or Position(""))


def _caveat(kind: CaveatKind, message: str, at: Position) -> Caveat:
    return Caveat(kind, message, at.file, at.line)
