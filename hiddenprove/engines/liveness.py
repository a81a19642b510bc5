"""Looks for an infinite path that satisfies a temporal formula, in a graph with labelled edges.

Conjuncts such as fairness, of the form "if p holds again and again, so does q", are checked on
strongly connected components. Only the others go into an automaton, which thus stays small.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, reduce
from itertools import product
from operator import or_

from hiddenprove.engines.exploration import Lasso, StateMeter, components, lasso_through
from hiddenprove.engines.hyper.letters import Alphabet
from hiddenprove.engines.hyper.ltl import FormulaAutomaton
from hiddenprove.logic.hyperltl import FALSE, TRUE, Formula, Observation

Graph = Sequence[dict[int, int]]  # each node's targets, with the number of what the edge shows
_Recurrence = tuple[Formula, Formula]
_MAX_CASES = 256


def satisfying_lasso(
    formula: Formula,
    initial: int,
    graph: Graph,
    observations: Sequence[Observation],
    meter: StateMeter,
) -> Lasso[int] | None:
    """Paths start at the nodes below `initial`. The atoms of `formula` see one trace."""

    # The cases mostly differ in one recurrence, and share the rest.
    @cache
    def truths(condition: Formula) -> list[bool]:
        return [_holds(condition, [seen]) for seen in observations]

    @cache
    def product_with(rest: Formula) -> _Product:
        return _Product(rest, initial, graph, observations, meter)

    def bits(conditions: Iterable[Formula]) -> list[int]:
        rows = zip(*map(truths, conditions), strict=True)
        found = [sum(truth << place for place, truth in enumerate(row)) for row in rows]
        return found or [0] * len(observations)

    for conjuncts in _cases(formula):
        pairs = list(filter(None, map(_recurrence, conjuncts)))
        rest = Formula("and", tuple(part for part in conjuncts if not _recurrence(part)))
        causes, effects = (bits(pair[side] for pair in pairs) for side in (0, 1))
        if lasso := product_with(rest).lasso(causes, effects):
            return lasso
    return None


def _cases(formula: Formula) -> list[list[Formula]]:
    """A disjunction of conjunctions."""
    if formula.operator not in ("and", "or") or _recurrence(formula) or _is_instant(formula):
        return [[formula]]
    parts = list(map(_cases, formula.parts))
    if formula.operator == "or":
        return [case for part in parts for case in part]
    cases: list[list[Formula]] = [[]]
    for whole, part in zip(formula.parts, parts, strict=True):
        too_many = len(cases) > 1 and len(cases) * len(part) > _MAX_CASES
        cases = [one + other for one, other in product(cases, [[whole]] if too_many else part)]
    return cases


def _is_instant(formula: Formula) -> bool:
    return all(part.operator in ("is", "not", "and", "or") for part in formula.subformulas())


def _recurring(formula: Formula) -> Formula | None:
    """The `p` of "always eventually p"."""
    match formula:
        case Formula("release", (never, Formula("until", (ever, body)))):
            return body if (never, ever) == (FALSE, TRUE) and _is_instant(body) else None
    return None


def _recurrence(formula: Formula) -> _Recurrence | None:
    parts = formula.parts if formula.operator == "or" else (formula,)
    effects = tuple(filter(None, map(_recurring, parts)))
    causes = tuple(filter(None, (_recurring(~part) for part in parts)))
    if len(causes) > 1 or len(causes) + len(effects) < len(parts):
        return None
    return causes[0] if causes else TRUE, Formula("or", effects)


class _Product:
    """Node `q * size + n` is node `n` of the graph with state `q` of the automaton."""

    def __init__(
        self,
        rest: Formula,
        initial: int,
        graph: Graph,
        observations: Sequence[Observation],
        meter: StateMeter,
    ) -> None:
        self.automaton = FormulaAutomaton(rest, Alphabet(rest, [observations]), lambda _: 0)
        self.rows = [self.automaton.after[number,] for number in range(len(observations))]
        self.causes, self.effects = list[int](), list[int]()
        self.roots, self.graph, self.size, self.meter = range(initial), graph, len(graph), meter
        self.edges: dict[int, dict[int, int]] = {}

    def successors(self, node: int) -> dict[int, int]:
        if node not in self.edges:
            self.meter.tick()
            state, source = divmod(node, self.size)
            self.edges[node] = {
                following * self.size + target: seen
                for target, seen in self.graph[source].items()
                for following in self.rows[seen][state]
            }
        return self.edges[node]

    @cached_property
    def _components(self) -> list[list[int]]:
        return list(components(self.roots, self.successors))

    def lasso(self, causes: list[int], effects: list[int]) -> Lasso[int] | None:
        """Through the fair component that is nearest to the start.

        For each observation, the two lists have a bit for each recurrence.
        """
        self.causes, self.effects = causes, effects
        hopeless = reduce(or_, causes, 0) & ~reduce(or_, effects, 0)
        found = (fair for part in self._components for fair in self._split(part, hopeless))
        nearest = min(found, key=lambda edges: min(n % self.size for n in edges), default=None)
        if nearest is None:
            return None
        visits: list[tuple[int, ...]] = [(next(filter(self._accepts, nearest)),)]
        missing = self._union(nearest, self.causes)
        for node, targets in nearest.items():
            for target, seen in targets.items():
                if self.effects[seen] & missing:
                    missing &= ~self.effects[seen]
                    visits.append((node, target))
        lasso = lasso_through(self.roots, self.successors, nearest, visits, nearest.__getitem__)
        return Lasso(tuple(node % self.size for node in lasso.nodes), lasso.loop)

    def _accepts(self, node: int) -> bool:
        return self.automaton.accepting[node // self.size]

    def _fair(self, component: list[int], banned: int) -> Iterator[dict[int, dict[int, int]]]:
        """The edges of each part in which every cause meets its effect."""
        if not any(map(self._accepts, component)):
            return
        edges = self._among(component, banned)
        unmet = self._union(edges, self.causes) & ~self._union(edges, self.effects)
        if not unmet:
            yield edges
            return
        yield from self._split(component, banned | unmet)

    def _split(self, component: list[int], banned: int) -> Iterator[dict[int, dict[int, int]]]:
        """The same, without the edges that have a `banned` cause."""
        allowed = self._among(component, banned) if banned else None
        for part in components(component, allowed.__getitem__) if allowed else [component]:
            yield from self._fair(part, banned)

    def _among(self, nodes: list[int], banned: int) -> dict[int, dict[int, int]]:
        members, causes = set(nodes), self.causes
        return {
            node: {
                target: seen
                for target, seen in self.edges[node].items()
                if target in members and not causes[seen] & banned
            }
            for node in nodes
        }

    @staticmethod
    def _union(edges: dict[int, dict[int, int]], bits: list[int]) -> int:
        return reduce(or_, {bits[seen] for targets in edges.values() for seen in targets.values()})


def _holds(instant: Formula, seen: Sequence[Observation]) -> bool:
    if instant.atom is not None:
        return instant.atom.holds(seen) == (instant.operator == "is")
    truths = (_holds(part, seen) for part in instant.parts)
    return all(truths) if instant.operator == "and" else any(truths)
