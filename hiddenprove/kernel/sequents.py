"""The rules. Each turns a goal into goals that suffice; prover and checker both call them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, substitute, variables
from hiddenprove.logic.theory import Claim, implication_parts

from .behaviour import Observer, agreement, observed_alike, observers, require_observable
from .certificate import Rejected
from .constructors import Shape, placeholders

Fresh = Sequence[Term]  # the new constants that a case introduces


@dataclass(frozen=True, slots=True)
class Sequent:
    """`goal` follows from the axioms, the `claims` and the ground `facts`.

    `fixed` holds the free variables of claims and facts: constants, not to be generalised.
    """

    signature: Signature
    goal: Term
    claims: tuple[Claim, ...] = ()
    facts: tuple[Term, ...] = ()
    fixed: frozenset[Term] = frozenset()

    def _formula(self, term: Term) -> Term:
        if not self.signature.is_formula(term):
            raise Rejected(f"a term of sort {term.sort.name} stands where a formula must")
        return term

    def assuming(self, fact: Term) -> Sequent:
        facts = (*self.facts, self._formula(fact))
        return replace(self, facts=facts, fixed=self.fixed.union(variables(fact)))

    def knowing(self, claims: Sequence[Claim]) -> Sequent:
        free = (constant for claim in claims for constant in claim.free)
        return replace(self, claims=(*self.claims, *claims), fixed=self.fixed.union(free))

    def proving(self, goal: Term) -> Sequent:
        return replace(self, goal=self._formula(goal))

    def naming(self, fresh: Fresh, sorts: Sequence[Sort], taken: Iterable[Term]) -> Sequent:
        """Introduce new constants, about which nothing is known but their sorts."""
        if [constant.sort for constant in fresh] != list(sorts):
            raise Rejected("a case names constants of the wrong number or sorts")
        used = set(self.fixed).union(taken)
        for constant in fresh:
            if constant in used or not constant.is_variable or constant.op.name.startswith("#"):
                raise Rejected(f"{constant.op.name} is not a fresh constant")
            used.add(constant)
        return replace(self, fixed=self.fixed.union(fresh))

    def generalising(self, claims: Sequence[Claim]) -> Sequent:
        """Ready to prove `claims`: nothing may be assumed about the variables that they bind."""
        fixed = self.fixed.union(constant for claim in claims for constant in claim.free)
        for claim in claims:
            self._formula(claim.formula)
            for bound in claim.bound:
                if bound in fixed or not bound.is_variable:
                    raise Rejected(f"{bound.op.name} is fixed here, so it cannot be generalised")
        return replace(self, fixed=fixed)


def split(sequent: Sequent, condition: Term) -> tuple[Sequent, Sequent]:
    return sequent.assuming(condition), sequent.assuming(sequent.signature.negation(condition))


def lemma(sequent: Sequent, claim: Claim) -> Sequent:
    return sequent.generalising([claim]).proving(claim.formula)


def constructor_case(
    sequent: Sequent, term: Term, sort: Sort, shape: Shape, fresh: Fresh
) -> Sequent:
    if not term.sort <= sort:
        raise Rejected(f"a term of sort {term.sort.name} is split as a {sort.name}")
    named = sequent.naming(fresh, [h.sort for h in shape.holes], variables(sequent.goal, term))
    return named.assuming(sequent.signature.equal(term, shape.fill(fresh)))


def induction_sort(claims: Sequence[Claim], on: Sequence[Term]) -> Sort:
    if not claims or len(claims) != len(on):
        raise Rejected("an induction needs one variable for each claim")
    pairs = zip(claims, on, strict=True)
    if any(v not in claim.bound or v.sort is not on[0].sort for claim, v in pairs):
        raise Rejected("an induction is on one bound variable of each claim, all of one sort")
    return on[0].sort


def induction_case(
    sequent: Sequent, claims: Sequence[Claim], on: Sequence[Term], shape: Shape, fresh: Fresh
) -> tuple[Sequent, list[Claim]]:
    """The hypotheses of one case, and the claims to prove from them."""
    induction_sort(claims, on)
    pairs = list(zip(claims, on, strict=True))

    def at(value: Term) -> list[Claim]:
        return [Claim(c.bound - {v}, substitute(c.formula, {v: value})) for c, v in pairs]

    others = (bound for claim, v in pairs for bound in claim.bound - {v})
    named = sequent.generalising(claims).naming(fresh, [h.sort for h in shape.holes], others)
    hypotheses = [claim for index in shape.smaller for claim in at(fresh[index])]
    return named.knowing(hypotheses), at(shape.fill(fresh))


def circular_observers(signature: Signature, claim: Claim, depth: Term) -> list[Observer]:
    """The observers to check. `depth` may only be the depth of whole premises and conclusion."""
    premises, conclusion = implication_parts(claim.formula)
    for part in (*premises, conclusion):
        found = agreement(part)
        at_depth = found is not None and found[0] is depth and depth not in variables(*found[1:])
        if not signature.is_formula(part) or (
            not at_depth and (part is conclusion or depth in variables(part))
        ):
            raise Rejected("coinduction proves only that two hidden states are equal")
    if depth not in claim.bound or depth.sort is not signature.depth:
        raise Rejected("a coinduction's claim must hold at every depth")
    kind = conclusion.args[0].args[1].sort.kind
    require_observable(signature, kind)
    return observers(signature, kind)


def circular_case(
    sequent: Sequent,
    claims: Sequence[Claim],
    depth: Term,
    claim: Claim,
    observer: Observer,
    fresh: Fresh,
) -> Sequent:
    """From all `claims` at `depth`, one observation of `claim` at the next depth."""
    signature = sequent.signature
    bound = (v for other in claims for v in other.bound)
    named = sequent.generalising(claims).naming(fresh, observer.parameters, bound)
    premises, conclusion = implication_parts(claim.formula)
    deeper = {depth: signature.roles[Role.DEEPER](depth)}
    states = [view.args[1] for view in conclusion.args]
    goal = signature.implication(
        [substitute(premise, deeper) for premise in premises],
        observed_alike(signature, observer, states, fresh, depth),
    )
    return named.knowing([Claim(c.bound - {depth}, c.formula) for c in claims]).proving(goal)


def attributes_and_methods(sequent: Sequent) -> tuple[list[Observer], list[Observer]]:
    """The observers of the goal's states: those that leave their kind, and those that stay."""
    found = agreement(implication_parts(sequent.goal)[1])
    if found is None:
        raise Rejected("coinduction proves only that two hidden states are equal")
    kind = found[1].sort.kind
    require_observable(sequent.signature, kind)
    every = observers(sequent.signature, kind)
    return [o for o in every if o.op.kind is not kind], [o for o in every if o.op.kind is kind]


def attribute_case(sequent: Sequent, attribute: Observer, fresh: Fresh) -> Sequent:
    premises, conclusion = implication_parts(sequent.goal)
    states = [view.args[1] for view in conclusion.args]
    alike = observed_alike(sequent.signature, attribute, states, fresh)
    named = sequent.naming(fresh, attribute.parameters, variables(sequent.goal))
    return named.proving(sequent.signature.implication(premises, alike))


def method_case(
    sequent: Sequent, states: Fresh, method: Observer, attribute: Observer, fresh: Fresh
) -> Sequent:
    """Two states with equal attributes still have `attribute` equal after `method`."""
    signature, sort = sequent.signature, states[0].sort
    sorts = [sort, sort, *method.parameters, *attribute.parameters]
    named = sequent.naming([*states, *fresh], sorts, ())
    count = len(method.parameters)
    successors = [method(state, fresh[:count]) for state in states]
    compared = [view.args[1] for view in implication_parts(sequent.goal)[1].args]
    if not all(state.sort <= sort for state in (*compared, *successors)):
        raise Rejected(f"the states compared, or their successors, are not all of sort {sort.name}")
    hypotheses = []
    for known in attributes_and_methods(sequent)[0]:
        values = placeholders(known.parameters)
        alike = observed_alike(signature, known, states, values)
        hypotheses.append(Claim(frozenset(values), alike))
    goal = observed_alike(signature, attribute, successors, fresh[count:])
    return named.knowing(hypotheses).proving(goal)
