"""Admits the axioms that only restrict loose symbols, by giving those symbols a meaning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hiddenprove.engines.exploration.cycles import groups
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.terms import Op

from .accepted import Accepted
from .axioms import Axiom
from .choices import is_choice
from .finite_models import has_finite_model, is_finite
from .numeric_models import has_numeric_model


def admit_constraints(axioms: Sequence[Axiom], accepted: Accepted) -> list[Axiom]:
    """Returns the rest. Each symbol gets its meaning once, so this is called once."""
    choices = [axiom for axiom in axioms if is_choice(axiom, accepted, ())]
    met: list[Axiom] = []
    for cluster in _clusters([axiom for axiom in axioms if axiom not in choices], accepted):
        finite = [axiom for axiom in cluster if is_finite(axiom, accepted)]
        # Those over infinite sorts may be laws that follow once the others are accepted.
        attempts = [(has_finite_model, cluster), (has_numeric_model, cluster)]
        if finite and finite != cluster:
            attempts = [attempts[1], (has_finite_model, finite), (has_numeric_model, finite)]
        met += next((part for search, part in attempts if search(part, accepted)), [])
    settled: list[Op] = [op for axiom in met for op in axiom.ops]
    for axiom in choices:
        if is_choice(axiom, accepted, settled):
            met.append(axiom)
            settled += axiom.ops
    for axiom in met:
        accepted.add(axiom)
    return [axiom for axiom in axioms if axiom not in met]


def _clusters(axioms: Sequence[Axiom], accepted: Accepted) -> Iterator[list[Axiom]]:
    """Axioms that share no operator, and no kind that can have any size, are independent."""
    values = accepted.values
    graph: dict[object, list[object]] = {}
    for axiom in axioms:
        ops = accepted.cone(axiom.ops)
        sorts = [sort for op in ops for rank in op.ranks for sort in (*rank.arguments, rank.result)]
        sorts += [term.sort for term in deep_subterms(*axiom.terms)]
        for sort in sorts:  # the elements of a sort rest on those of its parts
            parts = (
                a for op in values.builders if op.kind is sort.kind for a in op.ranks[0].arguments
            )
            sorts += [part for part in dict.fromkeys(parts) if part not in sorts]
        kinds = [
            sort.kind
            for sort in sorts
            if any(not member.declaration.builtin for member in sort.kind.members)
        ]
        graph[axiom] = [*ops, *kinds]
        for shared in graph[axiom]:
            graph.setdefault(shared, []).append(axiom)
    for group in map(set, groups(graph)):
        yield [axiom for axiom in axioms if axiom in group]
