"""The other forms of some terms: egglog applies all equations to them, in both directions.

The hypotheses and behavioural lemmas count as plain equations here, so nothing found is a proof.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from hiddenprove.engines.egraph.graph import Graph
from hiddenprove.engines.egraph.saturation import Reach, saturate
from hiddenprove.engines.egraph.triggers import GUESS
from hiddenprove.engines.egraph.up_to import is_context
from hiddenprove.kernel.behaviour import agreement
from hiddenprove.logic.budget import spend
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, size, substitute, variables
from hiddenprove.logic.theory import Claim, implication_parts
from hiddenprove.scripts.workspace import Workspace

_REACH = Reach(nodes=150, rounds=3)
_FORMS = 10
_STEPS_PER_TERM = 10


class Rewrites:
    def __init__(self, space: Workspace, terms: Iterable[Term], claims: Sequence[Claim]) -> None:
        self._graph = graph = Graph(space.signature)
        for term in terms:
            graph.add(term, 0)
        equations = [_as_equation(space, claim) for claim in claims if not is_context(claim)]
        for claim in equations:
            if not claim.bound:
                graph.add(claim.formula, 0)
                graph.assign(claim.formula, True, graph.enter(claim.formula))
        graph.propagate()
        rules = space.tableau.rules([each for each in equations if each.bound], both_ways=True)
        with suppress(RecursionError):
            saturate(graph, [rule for rule in rules if rule.cost < GUESS], _REACH)
        spend(_STEPS_PER_TERM * len(graph.root))

    def are_equal(self, one: Term, other: Term) -> bool:
        return self._graph.conflict is None and self._graph.root[one] is self._graph.root[other]

    def forms(self, term: Term, depth: int = 3) -> list[Term]:
        """The smallest few that equal it; the term itself first."""
        graph, found = self._graph, {term: None}
        for member in graph.members[graph.root[term]] if depth and term in graph.root else ():
            if member.op.role is not Role.IF:
                found[member] = None
                for place, argument in enumerate(member.args):
                    before, after = member.args[:place], member.args[place + 1 :]
                    others = self.forms(argument, depth - 1)[1:4]
                    found.update((member.op(*before, each, *after), None) for each in others)
        spend(len(found))
        return [term, *sorted(list(found)[1:], key=size)[: _FORMS - 1]]


def _as_equation(space: Workspace, claim: Claim) -> Claim:
    premises, conclusion = implication_parts(claim.formula)
    strict = {
        part: space.signature.equal(*states[1:])
        for part in (*premises, conclusion)
        if (states := agreement(part))
    }
    formula = substitute(claim.formula, strict)
    return Claim(claim.bound.intersection(variables(formula)), formula)
