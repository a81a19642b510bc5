"""Turns a case tree into kernel steps. Search sees only what each passage assumes and cites."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Protocol

from hiddenprove.engines.egraph import Extent, Stuck
from hiddenprove.engines.rewriting import BudgetExceeded
from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import (
    Branch,
    Cases,
    Instance,
    Leaf,
    Lemma,
    Rejected,
    Split,
    Step,
)
from hiddenprove.kernel.closure import Closure
from hiddenprove.kernel.constructors import shapes
from hiddenprove.kernel.leaves import instance_formula, leaf_closure
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Term, substitute, subterms, variables
from hiddenprove.logic.theory import Claim, Sentence
from hiddenprove.scores.passages.candidates import Candidate
from hiddenprove.scores.passages.formulas import is_local, local_constants
from hiddenprove.scores.passages.recorded import Reduct, Stated
from hiddenprove.scores.passages.subject import Subject
from hiddenprove.scripts.workspace import Workspace

from .element_splits import Extraction, Extractor
from .trees import Fork, Gap, Tip, Tree, ends, is_sound

# The claim in scope that a hypothesis is an instance of; None if it is not legitimate.
Source = Callable[[Term], Claim | None]
_ONE_PASSAGE = Extent(cases=2_000, steps=1_000_000)


class Supplier(Protocol):
    """What `--fill` adds to the passages."""

    def case(self, end: Tip | Gap, sequent: Sequent) -> Step | None:
        """A proof of a case that has no sound passage."""

    def lemma(self, stated: Stated) -> Claim | None:
        """The claim of an equation with variables, if it can be proved."""


class Closer:
    """Adds to the faults of a passage that cannot be confirmed, and to `contradictory`."""

    def __init__(self, subject: Subject, space: Workspace, namer: Namer) -> None:
        self._subject, self._space, self._namer = subject, space, namer
        self._signature = space.signature
        self.contradictory: dict[Reduct, bool] = {}
        self.supplier: Supplier | None = None

    def close(self, tree: Tree, sequent: Sequent, source: Source) -> Step | None:
        if not isinstance(tree, Fork):
            proof = None
            if isinstance(tree, Tip) and is_sound(tree):
                proof = self._passage(tree.passage, sequent, source) if tree.passage else Leaf()
            return self.supplier.case(tree, sequent) if self.supplier and not proof else proof
        if tree.extraction:
            return self._extract(tree.extraction, tree.branches[0], sequent, source)
        term = tree.term
        cases = list(sequents.split(sequent, term)) if not tree.fresh else []
        if tree.fresh:
            found = zip(
                shapes(self._signature, term.sort, tree.from_right), tree.fresh, strict=True
            )
            cases = [sequents.constructor_case(sequent, term, term.sort, *pair) for pair in found]
        tried = [self.close(*pair, source) for pair in zip(tree.branches, cases, strict=True)]
        proofs = [proof for proof in tried if proof is not None]
        if len(proofs) < len(tried):
            return None
        if tree.fresh:
            return Cases(term, term.sort, tuple(map(Branch, tree.fresh, proofs)), tree.from_right)
        return Split(term, *proofs)

    def _extract(
        self, extraction: Extraction, tree: Tree, sequent: Sequent, source: Source
    ) -> Step | None:
        extractor = Extractor(self._space.tableau, self._namer)
        try:
            return extractor.justify(
                extraction, sequent, lambda case: self.close(tree, case, source)
            )
        except Rejected:
            member = extraction.member.op.name
            message = f"this takes an element out of a bag, and {member} does not show it is there"
            for end in ends(tree):
                if isinstance(end, Tip) and end.passage:
                    attempt = end.passage.attempt
                    attempt.faults.append(Diagnostic("warning", message, attempt.position))
            return None

    def _passage(self, passage: Candidate, sequent: Sequent, source: Source) -> Step | None:
        attempt, bare = passage.attempt, replace(sequent, claims=())
        formulas = [stated.formula for stated in attempt.hypotheses]
        unnamed = [v for v in variables(*formulas) if v not in passage.values]
        values = {**passage.values, **{v: self._namer.numbered(v.sort) for v in unnamed}}
        universal = frozenset(values[v] for v in unnamed if not is_local(v))
        cited: list[tuple[Claim, Leaf]] = []
        for formula in (substitute(formula, values) for formula in formulas):
            claim = source(formula)
            if claim is None:
                return None
            pairs = zip(claim.formula.args, formula.args, strict=True)
            instance = Instance(claim, tuple(pair for pair in pairs if pair[0] in claim.bound))
            formula = instance_formula(Closure(self._signature), instance)
            cited.append((Claim(universal & {*variables(formula)}, formula), Leaf((instance,))))
        known = bare
        for claim, _ in cited:
            known = known.knowing([claim]) if claim.bound else known.assuming(claim.formula)
        lemmas = []
        for stated in attempt.lemmas:
            if not (lemma := self.supplier and self.supplier.lemma(stated)):
                message = "this equation is a lemma that neither the score nor --fill proves"
                attempt.faults.append(Diagnostic("warning", message, stated.position))
                return None
            lemmas.append(lemma)
        proof = self._confirm(attempt, known, lemmas)
        absurd = isinstance(proof, Leaf) and self._refutes_facts(proof, bare)
        self.contradictory[attempt] = self.contradictory.get(attempt, True) and absurd
        for claim, leaf in reversed(cited):
            if proof is not None:
                proof = (
                    Lemma(claim, leaf, proof) if claim.bound else Split(claim.formula, proof, leaf)
                )
        return proof

    def _refutes_facts(self, leaf: Leaf, sequent: Sequent) -> bool:
        """Whether the leaf needs neither the goal nor the premises."""
        axioms = self._space.theory.axioms
        if leaf.oracle or not sequent.facts or any(i.claim not in axioms for i in leaf.instances):
            return False
        return leaf_closure(sequent.proving(self._signature.false), leaf)[0].contradictory

    def _confirm(self, attempt: Reduct, sequent: Sequent, lemmas: Sequence[Claim]) -> Step | None:
        residue = self._logical_residue(attempt)
        try:
            return self._space.search(sequent, lemmas, _ONE_PASSAGE, splitting=residue is None)
        except Stuck as stuck:
            cause = "the search for one ran out" if stuck.exhausted else "none was found"
            message = f"this reduces to true, but the kernel needs a proof of it, and {cause}"
        if residue is not None:
            message = (
                "this reduces to true only because `==` or `owise` takes unknown values to be "
                f"unequal; without that it gives {residue}"
            )
        attempt.faults.append(Diagnostic("warning", message, attempt.position))
        return None

    def _logical_residue(self, attempt: Reduct) -> str | None:
        """What is left if reduction takes only steps that hold in every model."""
        if not self._closed_world:
            return None
        hypotheses = [stated.formula for stated in attempt.hypotheses]
        premises = [s.formula for s in attempt.assumptions if s.position == attempt.position]
        formula = self._signature.implication([*premises, *hypotheses], attempt.conclusion)
        fixed = local_constants(formula, *(t for s in attempt.equations for t in _terms(s)))
        try:
            rewriter = self._space.rewriter.extended(self._signature, attempt.equations, fixed)
            residue = rewriter.simplify(formula)
        except BudgetExceeded:
            return None
        return None if residue is self._signature.true else self._subject.show(residue)

    @cached_property
    def _closed_world(self) -> bool:
        """Whether some equation may fire, or not, just because two normal forms differ."""
        written = {s.position: s for s in self._subject.module.sentences if s.otherwise}
        return any(
            s.otherwise
            or (s.position in written and s.conditions != ())
            or any(part.op.role is Role.SAME for part in subterms(*_terms(s)))
            for s in self._space.theory.sentences
            if s.position and not s.transition and s.left.op.role is not Role.SAME
        )


def _terms(sentence: Sentence) -> tuple[Term, ...]:
    return sentence.left, sentence.right, *sentence.conditions
