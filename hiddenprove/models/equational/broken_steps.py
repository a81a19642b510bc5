"""A concrete state, reachable or not, in which a case's assumptions hold and its goal fails.

The e-graph of the stuck case suggests the values. Evaluation has the last word.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import cycle
from random import Random

from hiddenprove.engines.egraph.graph import Graph
from hiddenprove.kernel.behaviour import agreement
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, subterms, variables
from hiddenprove.logic.theory import Claim

from .carriers import combinations
from .definitions import Definitions
from .evaluation import Assignment, Cell, Undetermined
from .instance import FiniteInstance
from .wording import call_text

_SEEDS = 40
_LARGEST = 4
_MOST_INSTANCES = 2000
_MOST_WORK = 60_000


def broken_step(
    definitions: Definitions,
    show: Callable[[Term], str],
    sequent: Sequent,
    lemmas: Sequence[Claim],
    graph: Graph,
) -> tuple[str, ...]:
    """The observations of the state before, the step, and the constants; or nothing."""
    states = [v for v in variables(sequent.goal) if v.sort.hidden]
    steps = [
        part
        for part in subterms(sequent.goal)
        if part.op.marked_constructor and part.sort.hidden and part.args
    ]
    if len(states) != 1 or len(steps) != 1 or any(map(agreement, subterms(sequent.goal))):
        return ()
    work = 0
    for seed in range(_SEEDS):
        case = _Concretion(definitions, graph, states[0], seed)
        with suppress(Undetermined):
            if (values := case.falsifying(sequent, lemmas)) is not None:
                return case.lines(show, steps[0], values)
        if (work := work + case.instance.work) > _MOST_WORK:
            break
    return ()


class _Concretion:
    def __init__(self, definitions: Definitions, graph: Graph, state: Term, seed: int) -> None:
        self._graph, self._state, self._random = graph, state, Random(seed)
        roots = dict.fromkeys(graph.root.values())
        is_open = definitions.vocabulary.is_open
        sorts = Counter(r.sort for r in roots if not r.sort.hidden and is_open(r.sort))
        sizes = {sort: min(count, _LARGEST) for sort, count in sorts.items()}
        self._suggested: dict[Cell, Term] = {}
        self.instance = FiniteInstance(definitions, 2, seed + 2, self._suggested, sizes)
        self._unnamed = {
            sort: cycle(own) for sort, own in self.instance.carriers.elements.items() if own
        }
        self._values: dict[Term, Term | None] = {graph.root[state]: state}

    def falsifying(self, sequent: Sequent, lemmas: Sequence[Claim]) -> Assignment | None:
        instance, signature = self.instance, sequent.signature
        for term in self._graph.root:
            if term.op.role is Role.FREE and not term.sort.hidden:
                value, *arguments = map(self._value, (term, *term.args))
                if value is not None and None not in arguments:
                    self._suggested[term.op, tuple(filter(None, arguments))] = value
        claims = (*sequent.claims, *lemmas)
        constants = variables(sequent.goal, *sequent.facts, *(v for c in claims for v in c.free))
        values = {v: self._value(v) or self._any(v) for v in constants}
        formulas = (signature.negation(sequent.goal), *sequent.facts)
        holds = all(instance.value(formula, values) is signature.true for formula in formulas)
        if holds and all(self._holds(claim, values) for claim in claims) and not instance.broken:
            return values
        return None

    def _holds(self, claim: Claim, values: Assignment) -> bool:
        bound = [v for v in variables(claim.formula) if v in claim.bound]
        pool = self.instance.carriers.pool
        pools = [[self._state] if v.sort.hidden else pool(v.sort) for v in bound]
        return all(
            self.instance.value(claim.formula, {**values, **dict(zip(bound, chosen, strict=True))})
            is self.instance.signature.true
            for chosen in combinations(pools, _MOST_INSTANCES, self._random)
        )

    def _any(self, term: Term) -> Term:
        if not (pool := self.instance.carriers.pool(term.sort)):
            raise Undetermined
        return self._random.choice(pool[:_LARGEST])

    def _value(self, term: Term) -> Term | None:
        """What the case says its class is: a constructor term, or an element of its own."""
        root = self._graph.root.get(term)
        if root is None or root in self._values:
            return root and self._values[root]
        self._values[root] = None
        builders = self.instance.definitions.vocabulary.builders
        for member in self._graph.members[root]:
            if member.op.role in (Role.LITERAL, Role.TRUE, Role.FALSE):
                self._values[root] = member
            elif member.op in builders and not member.sort.hidden:
                parts = tuple(self._value(part) or self._any(part) for part in member.args)
                self._values[root] = self.instance.apply(member.op, parts)
        if self._values[root] is None and root.sort in self._unnamed and not root.sort.hidden:
            self._values[root] = next(self._unnamed[root.sort])
        return self._values[root]

    def lines(self, show: Callable[[Term], str], step: Term, values: Assignment) -> tuple[str, ...]:
        instance, state = self.instance, self._state
        seen = sorted(
            f"{call_text(show, op, [a for a in arguments if a is not state])} = {show(value)}"
            for (op, arguments), value in instance.choices.items()
        )
        given = [instance.value(a, values) or a for a in step.args if not a.sort.hidden]
        named = [f"{v.op.name} = {show(value)}" for v, value in values.items() if v is not state]
        last = f"{call_text(show, step.op, given)} breaks the goal"
        return ", ".join(seen), f"{last} for {', '.join(named)}" if named else last
