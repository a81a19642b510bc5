"""The classical way to assume that a bag holds an element: `eq bag = element rest`.

The kernel has no rule that names such a rest, so an induction on the bag justifies it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from hiddenprove.engines.egraph import CaseSearch, Extent, Stuck, Tableau
from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import (
    Induction,
    InductionCase,
    Instance,
    Leaf,
    Lemma,
    Rejected,
    Split,
    Step,
)
from hiddenprove.kernel.constructors import shapes
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Term, substitute
from hiddenprove.logic.theory import Claim
from hiddenprove.scores.passages.candidates import Candidate
from hiddenprove.scores.passages.formulas import is_local
from hiddenprove.scores.passages.recorded import Stated

_SMALL = Extent(cases=200, steps=200_000)


@dataclass(frozen=True)
class Extraction:
    """From the fact `member` to `bag = union(element, rest)`."""

    member: Term
    bag: Term
    element: Term
    union: Op
    rest: Term

    def fact(self, signature: Signature) -> Term:
        return signature.equal(self.bag, self.union(self.element, self.rest))


def extractions(candidate: Candidate, member: Term) -> Iterator[tuple[Stated, Extraction]]:
    """The assumptions that spell `member` out. `rest` is what the passage has in its place."""
    if member.op.role is Role.FREE and len(member.args) == 2:
        for element, bag in (member.args, member.args[::-1]):
            for stated, pattern, sign in candidate.patterns(bag):
                union, others = pattern.op, list(pattern.args)
                if sign and union.assoc and union.comm and element in others:
                    others.remove(element)
                    if any(is_local(part) and bag.sort <= part.sort for part in others):
                        yield stated, Extraction(member, bag, element, union, union(*others))


class Extractor:
    def __init__(self, tableau: Tableau, namer: Namer) -> None:
        self._tableau, self._namer, self._signature = tableau, namer, tableau.signature

    def justify(
        self, own: Extraction, sequent: Sequent, close: Callable[[Sequent], Step | None]
    ) -> Step | None:
        """`close` proves the goal for any rest. Raises `Rejected` if no rest need exist."""
        signature, fact = self._signature, own.fact(self._signature)
        enough = Claim(frozenset({own.rest}), signature.implication([fact], sequent.goal))
        proof = close(sequents.lemma(sequent, enough).assuming(fact))
        if proof is None:
            return None
        try:
            induction = self._induction(own, sequent.knowing([enough]), enough)
        except Stuck:
            raise Rejected("the element need not be a part of the bag") from None
        return Lemma(enough, Split(fact, proof, Leaf()), induction)

    def _induction(self, own: Extraction, sequent: Sequent, enough: Claim) -> Step:
        """If the bag is `front` and `back` together, and `front` holds the element, all is well."""
        signature, union, sort = self._signature, own.union, own.rest.sort
        front, back = self._namer.numbered(sort), self._namer.numbered(sort)
        premises = [
            substitute(own.member, {own.bag: front}),
            signature.equal(own.bag, union(front, back)),
        ]
        claim = Claim(frozenset({front, back}), signature.implication(premises, sequent.goal))
        cases, found = [], shapes(signature, sort)
        for shape in found:
            fresh = tuple(self._namer.numbered(hole.sort) for hole in shape.holes)
            known, (goal,) = sequents.induction_case(sequent, [claim], [front], shape, fresh)
            cited = [Instance(enough, ((own.rest, back),))]
            if shape.smaller:
                shorter = fresh[shape.smaller[-1]]
                first = union(*(part for part in shape.fill(fresh).args if part is not shorter))
                cited = [
                    Instance(enough, ((own.rest, union(shorter, back)),)),
                    Instance(known.claims[-1], ((back, union(first, back)),)),
                ]
            proof = self._search(sequents.lemma(known, goal), cited)
            cases.append(InductionCase(fresh, ((0, proof),)))
        units = [shape.pattern for shape in found if not shape.holes]
        whole = [Instance(claim, ((front, own.bag), (back, unit))) for unit in units]
        rest = self._search(sequent, whole)
        return Induction((claim,), (front,), tuple(cases), rest)

    def _search(self, sequent: Sequent, cited: Sequence[Instance]) -> Step:
        facts = [substitute(one.claim.formula, dict(one.values)) for one in cited]
        known = replace(sequent, claims=())
        for fact in facts:
            known = known.assuming(fact)
        proof = CaseSearch(self._tableau, known, extent=_SMALL).run()
        for fact, instance in zip(facts[::-1], cited[::-1], strict=True):
            proof = Split(fact, proof, Leaf((instance,)))
        return proof
