"""Admits the axioms that follow from the accepted ones, or from how the model builds values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hiddenprove.logic.declarations import EQUALITIES
from hiddenprove.logic.terms import Term, subterms

from .accepted import Accepted
from .axioms import Axiom


class Laws:
    def __init__(self, accepted: Accepted) -> None:
        self._accepted, self._unifier = accepted, accepted.unifier
        self._values, self._signature = accepted.values, accepted.signature

    def admit(self, axioms: Sequence[Axiom], by_induction: bool) -> list[Axiom]:
        """Returns the rest. One law may need another, so each success starts a further round."""
        rest, untried = list(axioms), len(axioms)
        while untried:
            axiom, untried = rest.pop(0), untried - 1
            with self._accepted.work.renewed() as work:
                if self._follows(axiom, by_induction):
                    self._accepted.add(axiom)
                    untried = len(rest)
                elif not self._follows_behaviourally(axiom):
                    rest.append(axiom)
            if work.stopped:
                rest.append(axiom)
        return [axiom for axiom in axioms if axiom in rest]

    def _follows(self, axiom: Axiom, by_induction: bool) -> bool:
        proves = self._accepted.proves
        with self._accepted.work as work:
            formulas = [case.formula(self._signature) for case in self._cases(axiom)]
        if work.stopped:
            work.renewed()
            formulas = [axiom.formula(self._signature)]
        return all(proves(f) or (by_induction and proves(f, True)) for f in formulas)

    def _follows_behaviourally(self, axiom: Axiom) -> bool:
        """It is not accepted for further proofs, where it would count as a true equality."""
        weaker = replace(axiom.sentence, behavioural=True).claim(self._signature).formula
        return axiom.source.behavioural and self._accepted.proves(weaker)

    def _cases(self, axiom: Axiom) -> Iterator[Axiom]:
        """Axioms that imply this one in the model, where equal patterns are those that unify."""
        signature, left, right = self._signature, axiom.left, axiom.right
        if self._compares_patterns(left) and signature.is_formula(right):
            yield from self._cases(
                axiom.with_terms((right, signature.true, left, *axiom.conditions))
            )
            if right is not signature.false:
                yield axiom.with_terms((left, signature.true, right, *axiom.conditions))
            return
        test = next(filter(self._compares_patterns, axiom.conditions), None)
        if test is None:
            yield axiom
            return
        rest = axiom.with_terms((left, right, *(c for c in axiom.conditions if c is not test)))
        for found in self._unifier.solve([(test.args[0], test.args[1])]):
            yield from self._cases(rest.at(found))

    def _compares_patterns(self, formula: Term) -> bool:
        if formula.op.role not in EQUALITIES:
            return False
        values = self._values
        for side, other in (formula.args, formula.args[::-1]):
            # Dropping repeated elements never empties a set.
            if side.op in values.idempotent and other is side.op.identity:
                reducible = any(term.op in values.reducible for term in subterms(side))
                return values.is_pattern(side) and not reducible
        return all(map(values.is_free, formula.args))
