"""Finds a chain of rewrites between two states that are to agree, under safe contexts.

Agreement is no congruence, so the graph cannot merge what agrees. Left to itself it would build
every variant of every term. This search names the few instances that one chain needs.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from hiddenprove.engines.rewriting.budget import BudgetExceeded
from hiddenprove.engines.rewriting.rewriter import matches
from hiddenprove.kernel.behaviour import agreement
from hiddenprove.kernel.certificate import Instance
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, size, substitute, variables
from hiddenprove.logic.theory import Claim, implication_parts

from .branch import ProofBranch

Link = tuple[Term, tuple[Instance, ...]]  # what a term agrees with, and why
Binding = dict[Term, Term]

_MOST_TERMS = 400
_MOST_MATCHES = 30
_GROWTH = 8
_STEPS_PER_MATCH = 3


def is_about_agreement(claim: Claim) -> bool:
    return agreement(implication_parts(claim.formula)[1]) is not None


def is_context(claim: Claim) -> bool:
    """Whether it says that an operator is safe: that what agrees may be exchanged under it."""
    premises, conclusion = implication_parts(claim.formula)
    inner = agreement(premises[0]) if len(premises) == 1 and agreement(conclusion) else None
    return inner is not None and claim.bound.issuperset(inner[1:])


class ChainSearch:
    """`claims` conclude an agreement. The branch gives normal forms, and what it knows to agree."""

    def __init__(self, branch: ProofBranch, claims: Sequence[Claim], depth: Term) -> None:
        self._branch, self._graph, self._depth = branch, branch.graph, depth
        self._contexts = [claim for claim in claims if is_context(claim)]
        self._laws = [claim for claim in claims if not is_context(claim)]
        self._links: dict[Term, list[Link]] = {}
        self._alike: dict[Term, list[Term]] = {}
        for members in list(self._graph.members.values()):
            views = [
                term for term in members if term.op.role is Role.VIEW and term.args[0] is depth
            ]
            states = list(dict.fromkeys(branch.normal_form(view.args[1]) for view in views))
            self._alike.update((state, states) for state in states)

    def between(self, left: Term, right: Term) -> list[Instance] | None:
        """Breadth first, from both ends."""
        ends = self._branch.normal_form(left), self._branch.normal_form(right)
        reached: list[dict[Term, tuple[Instance, ...]]] = [{end: ()} for end in ends]
        queue, largest = deque(enumerate(ends)), max(map(size, ends)) + _GROWTH
        while queue and sum(map(len, reached)) < _MOST_TERMS:
            side, term = queue.popleft()
            if term in reached[1 - side]:
                return [*reached[0][term], *reached[1][term]]
            for other, why in self._steps(term):
                if other not in reached[side] and size(other) <= largest:
                    reached[side][other] = (*reached[side][term], *why)
                    queue.append((side, other))
                if other in reached[0] and other in reached[1]:
                    return [*reached[0][other], *reached[1][other]]
        return None

    def _steps(self, term: Term) -> list[Link]:
        if term not in self._links:
            self._links[term] = []  # a context may match a term as its own argument
            known = [(other, ()) for other in self._alike.get(term, ())]
            found = (*known, *self._at_the_top(term), *self._inside(term))
            self._links[term] = [link for link in dict(found[::-1]).items() if link[0] is not term]
        return self._links[term]

    def _at_the_top(self, term: Term) -> Iterator[Link]:
        for claim in self._laws:
            premises = implication_parts(claim.formula)[0]
            for old, new in _directions(claim):
                for found in self._matches(claim, old, term):
                    # A variable that the match leaves open is taken as the goal has it.
                    values = {v: v for v in variables(claim.formula) if v in claim.bound} | found
                    is_settled = all(v in found or v in self._graph.root for v in values)
                    needed = (substitute(premise, values) for premise in premises)
                    is_general = old in claim.bound and not premises  # it would match anything
                    if is_settled and not is_general and all(map(self._may_hold, needed)):
                        yield substitute(new, values), (Instance(claim, tuple(values.items())),)

    def _may_hold(self, premise: Term) -> bool:
        truth = self._graph.truth(premise) if premise in self._graph.root else None
        return bool(truth) if agreement(premise) else truth is not False

    def _inside(self, term: Term) -> Iterator[Link]:
        for claim in self._contexts:
            hole, filling = (view.args[1] for view in implication_parts(claim.formula)[0][0].args)
            for old, new in _directions(claim):
                for found in self._matches(claim, old, term) if hole in variables(old) else ():
                    for other, why in self._steps(found[hole]):
                        values = {**found, filling: other}
                        yield (
                            substitute(new, values),
                            (*why, Instance(claim, tuple(values.items()))),
                        )

    def _matches(self, claim: Claim, pattern: Term, term: Term) -> Iterator[Binding]:
        if pattern.is_variable or pattern.op is term.op:
            depths = {own: self._depth for own in claim.bound if own.sort is self._depth.sort}
            with suppress(BudgetExceeded):
                for found in islice(matches(pattern, term, claim.free, 2_000), _MOST_MATCHES):
                    self._branch.budget.spend(_STEPS_PER_MATCH)
                    yield {**depths, **found}


def _directions(claim: Claim) -> tuple[tuple[Term, Term], ...]:
    left, right = (view.args[1] for view in implication_parts(claim.formula)[1].args)
    return (left, right), (right, left)
