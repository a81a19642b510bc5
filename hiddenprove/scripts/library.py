"""Puts into a proof the proofs of the library's lemmas that it cites."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath

from hiddenprove.engines.proof_trees import cited_claims
from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import Lemma, Step
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.languages.spec.collections import library_lemmas
from hiddenprove.logic.theory import Claim, Sentence

from .goals import Goal
from .steps import Script
from .workspace import Workspace


class LibraryProofs:
    """Each lemma's script runs in the user's theory, from the library's axioms alone."""

    def __init__(self, space: Workspace) -> None:
        theory = space.theory
        self._lemmas = {sentence.claim(space.signature): sentence for sentence in theory.lemmas}
        self._proofs: dict[Claim, Step | None] = {}
        self._space = Workspace(space.notation)
        given = tuple(sentence for sentence in theory.sentences if sentence.library)
        self._space.theory = replace(theory, sentences=given, lemmas=())

    def completed(self, proof: Step) -> Step:
        """A lemma whose script fails is left out, and the kernel then rejects its use."""
        needed: dict[Claim, Step] = {}
        if self._lemmas:
            self._collect(proof, needed, set())
        for claim, own in reversed(needed.items()):
            proof = Lemma(claim, own, proof)
        return proof

    def _collect(self, proof: Step, needed: dict[Claim, Step], seen: set[Claim]) -> None:
        """Each lemma comes after those that it cites."""
        for claim in cited_claims(proof):
            if claim in self._lemmas and claim not in seen:
                seen.add(claim)
                if own := self._proof(claim):
                    self._collect(own, needed, seen)
                    needed[claim] = own

    def _proof(self, claim: Claim) -> Step | None:
        if claim not in self._proofs:
            lemma = self._lemmas[claim]
            stated = {each.name: each for each in library_lemmas(_stem(lemma))}
            goal = Goal(sequents.lemma(Sequent(self._space.signature, claim.formula), claim))
            script = Script(self._space, list(stated), lambda name, _: [*self._named(name, lemma)])
            script.run([goal], stated[lemma.label].proof or (), 0)
            self._proofs[claim] = goal.proof()
        return self._proofs[claim]

    def _named(self, name: str, beside: Sentence) -> Iterator[Claim]:
        for claim, lemma in self._lemmas.items():
            if (lemma.label, _stem(lemma)) == (name, _stem(beside)):
                yield claim


def _stem(lemma: Sentence) -> str:
    return PurePath(lemma.position.file).stem if lemma.position else ""
