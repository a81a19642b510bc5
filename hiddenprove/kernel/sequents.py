"""The rules. Each turns a goal into goals that suffice; prover and checker both call them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.temporal import has_temporal_part
from hiddenprove.logic.terms import Term, substitute, variables
from hiddenprove.logic.theory import Claim, implication_parts

from .behaviour import Observer, agreement, observed_alike, observers, require_observable
from .certificate import Rejected
from .constructors import Shape, placeholders

Fresh = Sequence[Term]  # the new constants that a case introduces
_ONLY_HIDDEN_EQUALITY = "coinduction proves only that two hidden states are equal"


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

    def formula(self, term: Term) -> Term:
        """The rules are two-valued, so a term that might be neither true nor false is refused."""
        if not self.signature.is_formula(term):
            raise Rejected(f"a term of sort {term.sort.name} stands where a formula must", term)
        return term

    def assuming(self, fact: Term) -> Sequent:
        """A fact says something of its variables, so they can no longer be generalised."""
        facts = (*self.facts, self.formula(fact))
        return replace(self, facts=facts, fixed=self.fixed.union(variables(fact)))

    def knowing(self, claims: Sequence[Claim]) -> Sequent:
        free = (constant for claim in claims for constant in claim.free)
        return replace(self, claims=(*self.claims, *claims), fixed=self.fixed.union(free))

    def proving(self, goal: Term) -> Sequent:
        return replace(self, goal=self.formula(goal))

    def naming(self, fresh: Fresh, sorts: Sequence[Sort], taken: Iterable[Term]) -> Sequent:
        """Introduce new constants, about which nothing is known but their sorts.

        What is proved of them then holds of any values. They must differ from one another, from
        the fixed and the `taken` variables, and from the kernel's own, whose names start with `#`.
        """
        if [constant.sort for constant in fresh] != list(sorts):
            raise Rejected("a case names constants of the wrong number or sorts", *fresh)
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
            if has_temporal_part(self.formula(claim.formula)):
                raise Rejected("`P ~> Q` is a theorem of its own, and never a hypothesis")
            for bound in claim.bound:
                if bound in fixed or not bound.is_variable:
                    message = f"{bound.op.name} is fixed here, so it cannot be generalised"
                    raise Rejected(message, claim.formula)
        return replace(self, fixed=fixed)


def split(sequent: Sequent, condition: Term) -> tuple[Sequent, Sequent]:
    """A formula is true or false."""
    return sequent.assuming(condition), sequent.assuming(sequent.signature.negation(condition))


def lemma(sequent: Sequent, claim: Claim) -> Sequent:
    """What is proved without any assumption about a variable holds for all its values."""
    return sequent.generalising([claim]).proving(claim.formula)


def constructor_case(
    sequent: Sequent, term: Term, sort: Sort, shape: Shape, fresh: Fresh
) -> Sequent:
    """The shapes cover `sort`, so `term` equals one of them for some values of its holes.

    The `fresh` constants name those values.
    """
    if not term.sort <= sort:
        raise Rejected(f"a term of sort {term.sort.name} is split as a {sort.name}", term)
    sorts = [hole.sort for hole in shape.holes]
    named = sequent.naming(fresh, sorts, variables(sequent.goal, term))
    return named.assuming(sequent.signature.equal(term, shape.fill(fresh)))


def induction_sort(claims: Sequence[Claim], on: Sequence[Term]) -> Sort:
    if not claims or len(claims) != len(on):
        raise Rejected("an induction needs one variable for each claim")
    for claim, chosen in zip(claims, on, strict=True):
        if chosen not in claim.bound or chosen.sort is not on[0].sort:
            message = "an induction is on one bound variable of each claim, all of one sort"
            raise Rejected(message, chosen)
    return on[0].sort


def induction_case(
    sequent: Sequent, claims: Sequence[Claim], on: Sequence[Term], shape: Shape, fresh: Fresh
) -> tuple[Sequent, list[Claim]]:
    """The hypotheses of one case, and the claims to prove from them.

    Every element of the sort is the value of a constructor term. By induction on a least such
    term, the claims may be assumed at its smaller parts, for all values of their other variables.
    """
    induction_sort(claims, on)
    pairs = list(zip(claims, on, strict=True))

    def at(value: Term) -> list[Claim]:
        return [
            Claim(claim.bound - {chosen}, substitute(claim.formula, {chosen: value}))
            for claim, chosen in pairs
        ]

    # A new constant that a claim still binds would be captured by it.
    still_bound = [bound for claim, chosen in pairs for bound in claim.bound - {chosen}]
    sorts = [hole.sort for hole in shape.holes]
    named = sequent.generalising(claims).naming(fresh, sorts, still_bound)
    hypotheses = [claim for index in shape.smaller for claim in at(fresh[index])]
    return named.knowing(hypotheses), at(shape.fill(fresh))


def circular_observers(signature: Signature, claim: Claim, depth: Term) -> list[Observer]:
    """The observers to check. `depth` may only be the depth of whole premises and conclusion.

    The claim then holds at depth 0, where its conclusion does. It passes from the finite depths to
    the unbounded one, because states that agree without bound agree to each depth, and conversely.
    """
    premises, conclusion = implication_parts(claim.formula)
    for premise in premises:
        fits = depth not in variables(premise) or _is_agreement_to(depth, premise)
        if not (fits and signature.is_formula(premise)):
            raise Rejected(_ONLY_HIDDEN_EQUALITY)
    if not _is_agreement_to(depth, conclusion):
        raise Rejected(_ONLY_HIDDEN_EQUALITY)
    if depth not in claim.bound or depth.sort is not signature.depth:
        raise Rejected("a coinduction's claim must hold at every depth", claim.formula)
    kind = conclusion.args[0].args[1].sort.kind
    require_observable(signature, kind)
    return observers(signature, kind)


def _is_agreement_to(depth: Term, formula: Term) -> bool:
    found = agreement(formula)
    return found is not None and found[0] is depth and depth not in variables(*found[1:])


def circular_case(
    sequent: Sequent,
    claims: Sequence[Claim],
    depth: Term,
    claim: Claim,
    observer: Observer,
    fresh: Fresh,
) -> Sequent:
    """From all `claims` at `depth`, one observation of `claim` at the next depth.

    Agreement to the next depth means just that every observation is alike to this one. The
    hypotheses keep `depth` fixed, so they cannot be used at the depth that is being proved.
    """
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
    hypotheses = [Claim(other.bound - {depth}, other.formula) for other in claims]
    return named.knowing(hypotheses).proving(goal)


def attributes_and_methods(sequent: Sequent) -> tuple[list[Observer], list[Observer]]:
    """The observers of the goal's states: those that leave their kind, and those that stay."""
    found = agreement(implication_parts(sequent.goal)[1])
    if found is None:
        raise Rejected(_ONLY_HIDDEN_EQUALITY)
    kind = found[1].sort.kind
    require_observable(sequent.signature, kind)
    every = observers(sequent.signature, kind)
    attributes = [observer for observer in every if observer.op.kind is not kind]
    methods = [observer for observer in every if observer.op.kind is kind]
    return attributes, methods


def attribute_case(sequent: Sequent, attribute: Observer, fresh: Fresh) -> Sequent:
    """The goal's two states have `attribute` equal, whatever its other arguments."""
    premises, conclusion = implication_parts(sequent.goal)
    states = [view.args[1] for view in conclusion.args]
    alike = observed_alike(sequent.signature, attribute, states, fresh)
    named = sequent.naming(fresh, attribute.parameters, variables(sequent.goal))
    return named.proving(sequent.signature.implication(premises, alike))


def method_case(
    sequent: Sequent, states: Fresh, method: Observer, attribute: Observer, fresh: Fresh
) -> Sequent:
    """Two states with equal attributes still have `attribute` equal after `method`.

    The `states` are arbitrary, so this covers every pair that an experiment passes through,
    provided that those pairs have the sort of `states`.
    """
    signature, sort = sequent.signature, states[0].sort
    sorts = [sort, sort, *method.parameters, *attribute.parameters]
    named = sequent.naming([*states, *fresh], sorts, ())
    count = len(method.parameters)
    successors = [method(state, fresh[:count]) for state in states]
    compared = [view.args[1] for view in implication_parts(sequent.goal)[1].args]
    if not all(state.sort <= sort for state in (*compared, *successors)):
        message = f"the states compared, or their successors, are not all of sort {sort.name}"
        raise Rejected(message, *compared, *successors)
    hypotheses = []
    for known in attributes_and_methods(sequent)[0]:
        values = placeholders(known.parameters)
        alike = observed_alike(signature, known, states, values)
        hypotheses.append(Claim(frozenset(values), alike))
    goal = observed_alike(signature, attribute, successors, fresh[count:])
    return named.knowing(hypotheses).proving(goal)
