"""Turns a conflict into a proof of `false`, which the kernel must accept."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, combinations, islice

from hiddenprove.engines.egraph import CaseSearch, Extent, Stuck, Tableau
from hiddenprove.engines.pruning import needed
from hiddenprove.kernel.certificate import Cases, Instance, Leaf, Rejected, Split, Step
from hiddenprove.kernel.checker import certify
from hiddenprove.kernel.closure import Closure
from hiddenprove.kernel.leaves import instance_formula
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, substitute, subterms, variables
from hiddenprove.logic.theory import Claim, Theory
from hiddenprove.models.equational.instance import AxiomInstance
from hiddenprove.models.equational.wording import Show

from .conflicts import Conflict, describe
from .construction.axioms import cite

_Pair = tuple[Term, Term]
_TERMS, _STEPS_PER_TERM = 400, 40
_MOST_RULES = 800
_PROBED = 3
_NUMERALS = {2: "two", 3: "three", 4: "four"}


@dataclass(frozen=True)
class Inconsistency:
    """`axioms` are named with the likeliest culprits first."""

    axioms: tuple[str, ...]
    message: str


def contradiction(tableau: Tableau, show: Show, conflict: Conflict) -> Inconsistency | None:
    """Failing an outright proof, one that takes the elements of a loose sort to differ."""
    failing = _instances(tableau.theory, conflict, conflict.failing)
    guided = [*failing, *_instances(tableau.theory, conflict, conflict.rules[:_MOST_RULES])]
    pairs = _pairs_of_elements(conflict)
    for distinct in ([], pairs) if pairs else ([],):
        for instances in (failing, guided) if conflict.rules else (failing,):
            if _suffices(tableau, instances, distinct):
                distinct = needed(distinct, partial(_suffices, tableau, instances))
                cited = _cited(tableau, instances, distinct)
                return _inconsistency(tableau.theory, show, conflict, cited, distinct)
    return None


def _suffices(tableau: Tableau, instances: Sequence[Instance], distinct: Sequence[_Pair]) -> bool:
    return bool(_cited(tableau, instances, distinct))


def _pairs_of_elements(conflict: Conflict) -> list[_Pair]:
    values = (value for _, assignment in conflict.failing for value in assignment.values())
    elements = sorted((e for e in variables(*values) if not e.sort.hidden), key=repr)
    return [(one, other) for one, other in combinations(elements, 2) if one.sort is other.sort]


def _instances(
    theory: Theory, conflict: Conflict, found: Sequence[AxiomInstance]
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
        if claim in theory.axioms:
            own = [(v, substitute(t, origins)) for v, t in values.items() if v in claim.bound]
            instances.append(Instance(claim, tuple(own)))
    return list(dict.fromkeys(instances))


def _cited(
    tableau: Tableau, instances: Sequence[Instance], distinct: Sequence[_Pair]
) -> list[Claim]:
    """The axioms in a certified proof, if these instances lead the search to one."""
    signature = tableau.signature
    premises = [signature.negation(signature.equal(*pair)) for pair in distinct]
    goal = signature.implication(premises, signature.false)
    sequent = Sequent(signature, goal)
    facts = [instance_formula(Closure(signature), instance) for instance in instances]
    probes = _probes(tableau.theory, instances)
    for fact in (*facts, *probes):
        sequent = sequent.assuming(fact)
    terms = _TERMS + 2 * len(list(subterms(*facts)))
    budget = Extent(cases=6, steps=_STEPS_PER_TERM * terms, terms=terms, rounds=2)
    try:
        found = CaseSearch(tableau, sequent, (), budget).run()
        proof = found
        for probe in probes:
            proof = Split(probe, proof, Leaf())
        for fact, instance in zip(facts, instances, strict=True):
            proof = Split(fact, proof, Leaf((instance,)))
        certify(tableau.theory, [goal], proof)
    except (Stuck, Rejected):
        return []
    return [instance.claim for instance in (*instances, *_leaf_instances(found))]


def _probes(theory: Theory, instances: Sequence[Instance]) -> list[Term]:
    """Trivial facts that make the search take apart the value that the first instance gives."""
    if not instances:
        return []
    left = substitute(theory.axioms[instances[0].claim].left, dict(instances[0].values))
    defined = dict.fromkeys(sentence.left.op for sentence in theory.axioms.values())
    selectors = [op for op in defined if op.role is Role.FREE and len(op.ranks[0].arguments) == 1]
    parts = list(left.args) if left.op.role is Role.EQUAL else [left]
    for part in islice(parts, _PROBED):
        if not part.sort.declaration.builtin:
            parts += [op(part) for op in selectors if part.sort <= op.ranks[0].arguments[0]]
    return [theory.signature.equal(part, part) for part in parts[1 : 4 * _PROBED]]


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
    theory: Theory,
    show: Show,
    conflict: Conflict,
    cited: Sequence[Claim],
    distinct: Sequence[_Pair],
) -> Inconsistency:
    axioms = theory.axioms
    names = tuple(dict.fromkeys(cite(axioms[claim]) for claim in cited if claim in axioms))
    cause = describe(show, conflict)
    cause += ", which the axioms contradict" if len(names) > 1 and not conflict.overlap else ""
    elements: dict[Sort, list[str]] = {}
    for element in sorted(dict.fromkeys(chain.from_iterable(distinct)), key=repr):
        elements.setdefault(element.sort, []).append(show(element))
    sizes = [
        f"{sort.name} has {_NUMERALS[len(own)]} elements, {', '.join(own[:-1])} and {own[-1]}"
        for sort, own in elements.items()
    ]
    condition = f" as soon as {' and '.join(sizes)}" if sizes else ""
    message = f"the axioms give true = false{condition}: {cause}"
    return Inconsistency(names, f"{message}; axioms involved: {', '.join(names)}")
