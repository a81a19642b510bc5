"""The search loop.

egglog finds the matches. They wait in a queue, nearest to the sequent first, so the graph grows
only as the budget allows. The kernel's own closure draws the consequences of each instance and
passes its merges to egglog; a contradiction is therefore one that the kernel will accept.
"""

import heapq
import threading
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count

from hiddenprove.engines.pruning import needed
from hiddenprove.kernel.certificate import Grouping, Instance, Leaf
from hiddenprove.kernel.closure import CONNECTIVES
from hiddenprove.kernel.leaves import leaf_closure
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms
from hiddenprove.logic.theory import Claim

from . import regrouping
from .graph import Graph, Query
from .tracing import Age, TracedClosure
from .triggers import Trigger, attribute_triggers, claim_triggers

_MAX_GUESSES = 2
_MATCHES_PER_NODE = 8
_SEARCH_PER_NODE = 200
_BUSIEST = 3


@dataclass(frozen=True)
class Budget:
    """`nodes` counts the terms and groupings added to the sequent's own; `rounds` the searches."""

    nodes: int = 4000
    rounds: int = 60


@dataclass(frozen=True)
class Saturation:
    """`exhausted`: the budget ran out with work left; `busiest` are then the rules most used.

    `tried` cites all that was added, for an oracle to go on from if there is no `leaf`.
    """

    leaf: Leaf | None
    exhausted: bool = False
    busiest: tuple[Claim, ...] = ()
    tried: Leaf = Leaf()  # noqa: RUF009


def saturate(sequent: Sequent, rules: Sequence[Claim], budget: Budget = Budget()) -> Saturation:  # noqa: B008
    """Look for instances of `rules` that contradict the facts and the negated goal."""
    compiled = _compiled(sequent.signature, threading.get_ident())
    return _Search(sequent, compiled, budget).run(list(dict.fromkeys(rules)))


class _Compiled:
    """What calls on one signature share."""

    def __init__(self) -> None:
        self.graph = Graph()
        self.parts: dict[Claim, list[Term]] = {}
        self._queries: dict[Claim | Op, list[Query]] = {}

    def queries(self, source: Claim | Op) -> list[Query]:
        if source not in self._queries:
            if isinstance(source, Op):
                triggers = attribute_triggers(source)
            else:
                triggers = claim_triggers(source)
                self.parts[source] = list(subterms(source.formula))
            self._queries[source] = [self.graph.query(trigger) for trigger in triggers]
        return self._queries[source]


@lru_cache(maxsize=8)
def _compiled(signature: Signature, thread: int) -> _Compiled:
    return _Compiled()


_Work = Grouping | tuple[Trigger, tuple[Term, ...]]


class _Search:
    def __init__(self, sequent: Sequent, compiled: _Compiled, budget: Budget) -> None:
        self.sequent, self.compiled, self.budget = sequent, compiled, budget
        self.graph = compiled.graph
        self.closure = TracedClosure(sequent.signature)
        self.queries: list[Query] = []
        self.matched: set[Op] = set()
        self.regrouped: set[Op] = set()
        self.ranging: dict[Sort, set[int]] = {}
        self.queue: list[tuple[int, int, Age, _Work]] = []
        self.unsorted: list[tuple[Age, _Work]] = []
        self.order = count()
        self.done: set[object] = set()
        self.sent: set[int] = set()
        self.instances: list[Instance] = []
        self.groupings: list[Grouping] = []
        self.uses: Counter[Claim] = Counter()
        self.cut_short = False
        self.sent_terms = self.sent_applications = 0

    def run(self, rules: Sequence[Claim]) -> Saturation:
        closure, sequent = self.closure, self.sequent
        for fact in (sequent.signature.negation(sequent.goal), *sequent.facts):
            closure.assume_fact(fact)
        self.graph.clear()
        for rule in rules:
            if rule.bound.isdisjoint(subterms(rule.formula)) if rule.bound else True:
                self.instances.append(Instance(rule))
                closure.assume_instance(self.instances[-1])
            else:
                self._watch(rule)
        limit = len(closure.applications) + self.budget.nodes
        for _ in range(self.budget.rounds):
            if closure.contradictory or len(closure.applications) >= limit:
                break
            self._match()
            if not self._work(limit):
                break
        else:
            self.cut_short = self.cut_short or not closure.age.guesses
        tried = Leaf(tuple(self.instances), tuple(self.groupings))
        if closure.contradictory:
            return Saturation(self._pruned(tried), tried=tried)
        full = len(closure.applications) >= limit and not closure.age.guesses
        exhausted = self.cut_short or full or any(not age.guesses for _, _, age, _ in self.queue)
        busiest = tuple(claim for claim, _ in self.uses.most_common(_BUSIEST if exhausted else 0))
        return Saturation(None, exhausted, busiest, tried)

    def _watch(self, source: Claim | Op) -> None:
        for query in self.compiled.queries(source):
            self.queries.append(query)
            if isinstance(source, Claim):
                self.matched.update(query.ops)
            for sort in query.sorts:
                self.ranging.setdefault(sort, set())
            for ground in query.grounds:
                if self._is_new(ground):
                    self.closure.add(ground)
                    self.graph.add_node(ground, (), self.closure.number(ground))
                    self.sent.add(self.closure.number(ground))

    def _is_new(self, key: object) -> bool:
        new = key not in self.done
        self.done.add(key)
        return new

    def _enqueue(self, age: Age, work: _Work) -> None:
        heapq.heappush(self.queue, (age.steps, next(self.order), age, work))

    def _regroup(self, term: Term, groupings: Iterable[Grouping], steps: int) -> None:
        age = self.closure.ages[self.closure.find(term)]
        for grouping in groupings:
            if self._is_new(grouping):
                self._enqueue(Age(age.guesses, age.steps + steps), grouping)

    def _send(self) -> None:
        """Bring egglog up to date with the closure."""
        closure, graph = self.closure, self.graph
        closure.settle()
        for older, newer in closure.unions:
            if newer in self.sent:
                self.sent.add(older)
                graph.union(older, newer)
        closure.unions.clear()
        for op, arguments, term in closure.applications[self.sent_applications :]:
            has_laws = op.assoc or op.identity is not None
            if has_laws and (op in self.matched or op.role not in CONNECTIVES):
                if op not in self.regrouped:
                    self.regrouped.add(op)
                    self._watch(op)
                if len(arguments) > 2:
                    self._regroup(term, regrouping.halves(op, arguments), len(arguments) // 6)
                    continue
            elif op not in self.matched:
                continue
            numbers = tuple(map(closure.number, arguments))
            for order in (numbers, numbers[::-1]) if op.comm else (numbers,):
                if self._is_new((op, order)):
                    graph.add_node(op, order, closure.number(term))
                    self.sent.update((*order, closure.number(term)))
        self.sent_applications = len(closure.applications)
        for term in closure.entered[self.sent_terms :]:
            self._regroup(term, regrouping.as_successor(closure.signature, term, self.matched), 1)
            root = closure.find(term)
            for sort, members in self.ranging.items():
                if (
                    term.sort.kind is sort.kind
                    and closure.ages[root].guesses < _MAX_GUESSES
                    and closure.number(root) not in members
                    and closure.showing_sort(root, sort)
                ):
                    members.add(closure.number(root))
                    graph.add_member(sort, closure.number(root))
                    self.sent.add(closure.number(root))
        self.sent_terms = len(closure.entered)

    def _match(self) -> None:
        closure = self.closure
        self._send()
        affordable = []
        for query in self.queries:
            most = self.graph.most_matches(query)
            if most > _SEARCH_PER_NODE * self.budget.nodes:
                self.cut_short = self.cut_short or not query.trigger.penalty
            elif most:
                affordable.append(query)
        limit = _MATCHES_PER_NODE * self.budget.nodes
        for query, row in self.graph.matches(affordable, limit) if affordable else ():
            trigger, terms = query.trigger, [closure.entered[number] for number in row]
            ages = [closure.ages[closure.find(term)] for term in terms]
            guesses = max(age.guesses for age in ages) + bool(trigger.penalty)
            if guesses <= _MAX_GUESSES:
                steps = max(age.steps for age in ages) + 1 + trigger.penalty
                self._enqueue(Age(guesses, steps), (trigger, tuple(terms[: len(trigger.holes)])))
        if len(self.queue) > 2 * limit:
            self.queue, self.cut_short = heapq.nsmallest(limit, self.queue), True

    def _work(self, limit: int) -> bool:
        """Take the nearest level of the queue that adds anything. False if none does."""
        closure = self.closure
        for age, work in self.unsorted:
            self._enqueue(age, work)
        self.unsorted = []
        before, level = len(self.instances) + len(self.groupings), 0
        while self.queue and not closure.contradictory and len(closure.applications) < limit:
            if self.queue[0][0] > level and len(self.instances) + len(self.groupings) > before:
                break
            level, _, closure.age, work = heapq.heappop(self.queue)
            if isinstance(work, Grouping):
                self._group(work)
            else:
                self._fire(*work)
        return len(self.instances) + len(self.groupings) > before

    def _group(self, grouping: Grouping) -> None:
        self.groupings.append(grouping)
        self.closure.apply(grouping.op, grouping.parts)
        self.closure.settle()

    def _fire(self, trigger: Trigger, terms: tuple[Term, ...]) -> None:
        closure, source = self.closure, trigger.source
        values = dict(trigger.preset)
        for hole, term in zip(trigger.holes, terms, strict=True):
            if (value := closure.witness(term, hole.sort)) is None:
                self.unsorted.append((closure.age, (trigger, terms)))
                return
            values[hole] = value
        if isinstance(source, Op):
            for grouping in regrouping.by_law(source, list(values.values())):
                if self._is_new(grouping):
                    self._group(grouping)
            return
        parts = self.compiled.parts[source]
        instance = Instance(source, tuple((v, values[v]) for v in parts if v in values))
        if self._is_new(instance) and not closure.foresee(parts, values):
            self.instances.append(instance)
            self.uses[source] += not closure.age.guesses
            closure.assume_instance(instance)

    def _pruned(self, tried: Leaf) -> Leaf | None:
        def closes(instances: Sequence[Instance], groupings: Sequence[Grouping]) -> bool:
            leaf = Leaf(tuple(instances), tuple(groupings))
            return leaf_closure(self.sequent, leaf)[0].contradictory

        instances, groupings = self.closure.explain()
        if closes(instances, ()):
            groupings = []
        elif closes(instances, groupings):
            groupings = needed(groupings, lambda some: closes(instances, some))
        else:
            grounds = [Grouping(g.op, g.args) for query in self.queries for g in query.grounds]
            instances, groupings = list(tried.instances), [*tried.groupings, *grounds]
            if not closes(instances, groupings):
                return None
            instances = needed(instances, lambda some: closes(some, groupings))
            groupings = needed(groupings, lambda some: closes(instances, some))
        return Leaf(tuple(instances), tuple(groupings))
