"""Sorts a theory's axioms into definitions, laws and constraints, and admits each kind."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from hiddenprove.admission.construction.constructed import is_given
from hiddenprove.admission.construction.forms import DefiningAxiom
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import subterms
from hiddenprove.logic.theory import Sentence, Theory

from .accepted import Accepted
from .attributes import PlainCopies
from .axioms import Axiom, Doubt, Suspicion
from .constraints import admit_constraints
from .constructed import holds_freely, relevant
from .definitions import Definer
from .forms import NoDefinition, definitions_in
from .laws import Laws
from .values import Values, coinductive_kinds


def doubts(theory: Theory) -> list[Doubt]:
    """Empty if the axioms have a model with at least three elements in each loose sort."""
    signature = theory.signature
    axioms = [Axiom.of(sentence, signature) for sentence in relevant(theory)]
    readings = [Values(signature, axioms)]
    if kinds := coinductive_kinds(signature):
        readings.insert(0, Values(signature, axioms, kinds))
        readings.sort(key=lambda values: -_definitions(axioms, values))
    attempts: list[list[Doubt]] = []
    for values in readings:  # a failed attempt may add to them
        attempts.append(_doubts(axioms, values))
        if not attempts[-1]:
            break
        if not values.atomic and (sorts := _infinite_loose_sorts(attempts[-1], values)):
            readings.append(Values(signature, axioms, values.coinductive, sorts))
    return min(attempts, key=len)


def _definitions(axioms: Sequence[Axiom], values: Values) -> int:
    count = 0
    for axiom in axioms:
        with suppress(NoDefinition):
            count += bool(definitions_in(axiom, values))
    return count


def _infinite_loose_sorts(found: Sequence[Doubt], values: Values) -> set[Sort]:
    """The loose sorts in doubted axioms, if the operators on them were taken to build values."""
    sentences = [doubt.sentence for doubt in found]
    terms = subterms(*(term for s in sentences for term in (s.left, s.right, *s.conditions)))
    built = {r.result for op in values.builders for r in op.ranks if r.arguments}
    return {t.sort for t in terms if t.sort in built and values.is_loose(t.sort)}


def _doubts(stated: Sequence[Axiom], values: Values) -> list[Doubt]:
    copies = PlainCopies(values)
    values.signature = copies.signature
    axioms = [axiom.with_terms(map(copies.plain, axiom.terms)) for axiom in stated]
    axioms += copies.laws()
    accepted = Accepted(values)
    for axiom in (axiom for axiom in axioms if is_given(axiom)):
        if axiom.left.op in values.builders:
            accepted.add(axiom)
        else:
            accepted.define([DefiningAxiom(axiom, axiom.left)])
    axioms = [axiom for axiom in axioms if not is_given(axiom)]
    free = {axiom: None for axiom in axioms if holds_freely(axiom, values)}
    for axiom in free:
        accepted.add(axiom)
    axioms = [axiom for axiom in axioms if axiom not in free]
    definer, laws = Definer(accepted, axioms), Laws(accepted)
    # What the axioms say of constructors alone may be needed to tell two definitions apart.
    on_values = [a for a in definer.refused if all(op in values.builders for op in a.ops)]
    settled = set(on_values).difference(laws.admit(on_values, by_induction=False))
    definer.admit()
    rest = [axiom for axiom in axioms if axiom in definer.refused and axiom not in settled]
    rest = laws.admit(rest, by_induction=True)
    if len(unmet := admit_constraints(rest, accepted)) < len(rest):
        rest = laws.admit(unmet, by_induction=True)
    return [*(_finished(definer.refused[axiom], copies) for axiom in rest), *_emptiness(values)]


def _finished(doubt: Doubt, copies: PlainCopies) -> Doubt:
    suspicions = [
        replace(each, requires=each.requires and copies.original(each.requires))
        for each in doubt.suspicions
    ]
    if doubt.overlap or any(each.requires for each in suspicions):
        return replace(doubt, suspicions=suspicions)
    reason = f"{doubt.reason}, and it was neither proved from the rest nor met in a small model"
    itself = Suspicion(((doubt.sentence, {}),))
    return replace(doubt, reason=reason, suspicions=[*suspicions, itself])


def _emptiness(values: Values) -> Iterator[Doubt]:
    true = values.signature.true
    for sort in values.empty_sorts():
        sentence = Sentence(true, true, label=f"the constructors of {sort.name}")
        yield Doubt(sentence, "they build no finite term, yet every sort is inhabited")
