"""Turns a conflict into a proof of `false`, which the kernel must accept."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hiddenprove.engines.tableau import Budget, Search, Stuck
from hiddenprove.kernel.certificate import Cases, Instance, Leaf, Rejected, Split, Step
from hiddenprove.kernel.checker import certify
from hiddenprove.kernel.closure import Closure
from hiddenprove.kernel.leaves import instance_formula
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, substitute, variables
from hiddenprove.logic.theory import Claim
from hiddenprove.prover.models.instance import AxiomInstance

from .conflicts import Conflict, cite, two_values

if TYPE_CHECKING:
    from hiddenprove.prover.workspace import Workspace

_BUDGET = Budget(cases=6, steps=5000, terms=400, rounds=2)
_MOST_RULES = 120


@dataclass(frozen=True)
class Inconsistency:
    """`axioms` are named with the likeliest culprits first."""

    axioms: tuple[str, ...]
    message: str


def contradiction(space: Workspace, conflict: Conflict) -> Inconsistency | None:
    """Failing an outright proof, one that takes two elements of a loose sort to differ."""
    failing = _instances(space, conflict, conflict.failing)
    guided = [*failing, *_instances(space, conflict, conflict.rules[:_MOST_RULES])]
    for distinct in _suppositions(conflict):
        for instances in (failing, guided) if conflict.rules else (failing,):
            cited = _cited(space, instances, distinct)
            if cited is not None:
                return _inconsistency(space, conflict, cited, distinct)
    return None


def _suppositions(conflict: Conflict) -> Iterator[list[tuple[Term, Term]]]:
    """Equations that only identify two elements say that the sort is small, which may be meant."""
    yield []
    overlap = conflict.overlap
    if overlap is None or (overlap.first_value.is_variable and overlap.second_value.is_variable):
        return
    elements: dict[Sort, list[Term]] = {}
    for element in variables(*(v for _, values in conflict.failing for v in values.values())):
        if not element.sort.hidden:
            elements.setdefault(element.sort, []).append(element)
    named = (sorted(own, key=repr) for own in elements.values() if len(own) > 1)
    pairs = [(own[0], own[1]) for own in named]
    yield from ([pair] for pair in pairs)
    if len(pairs) > 1:
        yield pairs


def _instances(
    space: Workspace, conflict: Conflict, found: Sequence[AxiomInstance]
) -> list[Instance]:
    """An element that was merely chosen for a term is replaced by that term."""
    given = set(variables(*(v for _, values in conflict.failing for v in values.values())))
    origins = {
        value: op(*arguments)
        for (op, arguments), value in reversed(list(conflict.choices.items()))
        if value.is_variable and value not in given
    }
    instances = []
    for equation, values in found:
        claim = Claim.closed(equation.formula)
        if claim in space.theory.axioms:
            own = [(v, substitute(t, origins)) for v, t in values.items() if v in claim.bound]
            instances.append(Instance(claim, tuple(own)))
    return list(dict.fromkeys(instances))


def _cited(
    space: Workspace, instances: Sequence[Instance], distinct: Sequence[tuple[Term, Term]]
) -> list[Claim] | None:
    """The axioms in a certified proof, if these instances lead the search to one."""
    signature = space.signature
    premises = [signature.negation(signature.equal(*pair)) for pair in distinct]
    goal = signature.implication(premises, signature.false)
    sequent = Sequent(signature, goal)
    facts = [instance_formula(Closure(signature), instance) for instance in instances]
    for fact in facts:
        sequent = sequent.assuming(fact)
    try:
        found = Search(space.tableau, sequent, (), _BUDGET).run()
        proof = found
        for fact, instance in zip(facts, instances, strict=True):
            proof = Split(fact, proof, Leaf((instance,)))
        certify(space.theory, [goal], proof)
    except (Stuck, Rejected):
        return None
    return [instance.claim for instance in (*instances, *_leaf_instances(found))]


def _leaf_instances(step: Step) -> Iterator[Instance]:
    if isinstance(step, Leaf):
        yield from step.instances
    elif isinstance(step, Split):
        yield from _leaf_instances(step.if_true)
        yield from _leaf_instances(step.if_false)
    elif isinstance(step, Cases):
        for branch in step.branches:
            yield from _leaf_instances(branch.proof)


def _inconsistency(
    space: Workspace,
    conflict: Conflict,
    cited: Sequence[Claim],
    distinct: Sequence[tuple[Term, Term]],
) -> Inconsistency:
    show, axioms = space.show, space.theory.axioms
    names = tuple(dict.fromkeys(cite(axioms[claim]) for claim in cited if claim in axioms))
    if conflict.overlap is not None:
        cause = two_values(show, conflict.overlap)
    else:
        axiom, values = conflict.failing[0]
        cause = f"{cite(axiom.sentence)} gives {show(substitute(axiom.formula, values))}"
        cause += ", which the axioms contradict" if len(names) > 1 else ""
    message = "the axioms give true = false"
    if distinct:
        message += " as soon as " + " and ".join(
            f"{a.sort.name} has two elements, {show(a)} and {show(b)}" for a, b in distinct
        )
    return Inconsistency(names, f"{message}: {cause}; axioms involved: {', '.join(names)}")
