"""Closing a case: the cited instances, the facts and the negated goal must be contradictory."""

from collections.abc import Container

from hiddenprove.logic.quantifiers import is_law
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Claim

from . import polynomials, smt
from .certificate import Instance, Leaf, Rejected
from .closure import Closure
from .sequents import Sequent


def leaf_closure(sequent: Sequent, leaf: Leaf) -> tuple[Closure, list[Term]]:
    """All that a leaf asserts, as formulas and as their closure."""
    closure, formulas = leaf_formulas(sequent, leaf)
    for formula in formulas:
        closure.assume(formula)
    return closure, formulas


def leaf_formulas(sequent: Sequent, leaf: Leaf) -> tuple[Closure, list[Term]]:
    """The instances, facts and negated goal, in a closure that has not yet assumed them."""
    closure = Closure(sequent.signature)
    for grouping in leaf.groupings:
        closure.apply(grouping.op, grouping.parts)
    formulas = [instance_formula(closure, instance) for instance in leaf.instances]
    formulas += [*sequent.facts, sequent.signature.negation(sequent.goal)]
    for formula in formulas:
        closure.add(formula)
    return closure, formulas


def instance_formula(closure: Closure, instance: Instance) -> Term:
    """The instance, on condition that each value has its variable's sort.

    A bound variable that gets no value stands for itself: for whatever the case means by that
    name, which has the right sort.
    """
    signature, values = closure.signature, dict(instance.values)
    conditions = []
    for bound, value in values.items():
        if bound not in instance.claim.bound:
            message = f"an instance gives a value to {bound.op.name}, which is not bound"
            raise Rejected(message, instance.claim.formula)
        if value.sort.kind is not bound.sort.kind:
            message = f"an instance gives {bound.op.name} a value of sort {value.sort.name}"
            raise Rejected(message, value)
        if not value.sort <= bound.sort:
            conditions.append(signature.member(value, bound.sort))
    formula = closure.instantiate(instance.claim.formula, values)
    if not conditions:
        return formula
    return signature.implication(conditions, signature.holds(formula))


def require_in_scope(sequent: Sequent, leaf: Leaf, axioms: Container[Claim]) -> None:
    """A quantifier's two laws hold in every model, once its witness is chosen as they say.

    Its operators are new, and its body was complete before they were made, so that choice is free.
    """
    for instance in leaf.instances:
        claim = instance.claim
        if not (claim in axioms or claim in sequent.claims or is_law(claim)):
            message = "a leaf cites something that is no axiom, lemma or hypothesis in scope"
            raise Rejected(message, instance.claim.formula)


def check_leaf(sequent: Sequent, leaf: Leaf, axioms: Container[Claim]) -> None:
    """Where the facts hold, so does each instance. If they exclude the negated goal, it follows."""
    require_in_scope(sequent, leaf, axioms)
    if leaf.oracle == "Z3":
        closed = smt.refutes(*leaf_closure(sequent, leaf))
    elif leaf.oracle == "SymPy":
        closed = polynomials.refutes(leaf_closure(sequent, leaf)[0])
    elif not leaf.oracle:
        closed = leaf_closure(sequent, leaf)[0].contradictory
    else:
        raise Rejected(f"there is no oracle named {leaf.oracle}")
    if not closed:
        raise Rejected("the instances that a leaf cites do not close its case", sequent.goal)
