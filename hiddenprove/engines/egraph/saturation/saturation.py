"""The search loop.

egglog finds the matches. They wait in a queue, nearest to the sequent first, so the graph grows
only as the budget allows. The kernel's own closure draws the consequences of each instance and
passes its merges to egglog; a contradiction is therefore one that the kernel will accept.
"""

import heapq
import threading
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count

from hiddenprove.engines.pruning import needed
from hiddenprove.kernel.certificate import Grouping, Instance, Leaf
from hiddenprove.kernel.closure import CONNECTIVES
from hiddenprove.kernel.leaves import leaf_closure
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.arithmetic import OPERATIONS
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms
from hiddenprove.logic.theory import Claim

from . import regrouping
from .graph import Graph, Query
from .tracing import Distance, TracedClosure
from .triggers import Trigger, attribute_triggers, claim_triggers

_MAX_GUESSES = 2
_MAX_PATTERN_NODES = 24  # egglog's planning time grows steeply with the size of a query
_MATCHES_PER_NODE = 8
_SEARCH_PER_MATCH = 50  # the bound on a search is a loose one
_BUSIEST = 3
_HEAD_START = 30
_ARITHMETIC_SHARE = 1 / 16  # of the budget, for regrouping sums and products: oracles do it better
_BATCH = 6  # a round costs about as much as this many instances


@dataclass(frozen=True)
class Budget:
    """`nodes` counts the terms and groupings added to the sequent's own; `rounds` the searches."""

    nodes: int = 4000
    rounds: int = 200


@dataclass(frozen=True)
class Saturation:
    """`exhausted`: the budget ran out with work left; `busiest` are then the rules most used.

    `tried` cites all that was added, for an oracle to go on from if there is no `leaf`.
    """

    leaf: Leaf | None
    exhausted: bool = False
    busiest: tuple[Claim, ...] = ()
    tried: Leaf = field(default_factory=Leaf)


def saturate(sequent: Sequent, rules: Sequence[Claim], budget: Budget | None = None) -> Saturation:
    """Look for instances of `rules` that contradict the facts and the negated goal."""
    compiled = _THREAD.compiled(sequent.signature)
    try:
        return _Search(sequent, compiled, budget or Budget()).run(list(dict.fromkeys(rules)))
    except BaseException:
        _THREAD.compiled.cache_clear()  # an interrupt may have left a rule half declared
        raise


class _Compiled:
    """What calls on one signature share."""

    def __init__(self) -> None:
        self.graph = Graph()
        self._parts: dict[Claim, list[Term]] = {}
        self._queries: dict[Claim | Op, list[Query]] = {}

    def parts(self, claim: Claim) -> list[Term]:
        if claim not in self._parts:
            self._parts[claim] = list(subterms(claim.formula))
        return self._parts[claim]

    def queries(self, source: Claim | Op) -> list[Query]:
        if source not in self._queries:
            triggers = (
                attribute_triggers(source) if isinstance(source, Op) else claim_triggers(source)
            )
            queries = map(self.graph.query, triggers)
            self._queries[source] = [q for q in queries if len(q.joins) <= _MAX_PATTERN_NODES]
        return self._queries[source]


class _Thread(threading.local):
    """An egglog graph must be used, and dropped, by the thread that made it."""

    def __init__(self) -> None:
        self.compiled = lru_cache(maxsize=8)(lambda signature: _Compiled())


_THREAD = _Thread()
_Work = Grouping | tuple[Trigger, tuple[Term, ...]]
_Queue = list[tuple[int, int, Distance, _Work]]


class _Search:
    def __init__(self, sequent: Sequent, compiled: _Compiled, budget: Budget) -> None:
        self.sequent, self.compiled, self.budget = sequent, compiled, budget
        self.graph = compiled.graph
        self.closure = TracedClosure(sequent.signature)
        self.queries: list[Query] = []
        self.matched: set[Op] = set()
        self.regrouped: set[Op] = set()
        self.ranging: dict[Sort, set[int]] = {}
        self.asked: _Queue = []
        self.guessed: _Queue = []
        self.unsorted: list[tuple[Distance, _Work]] = []
        self.order = count()
        self.done: set[object] = set()
        self.sent: set[int] = set()
        self.instances: list[Instance] = []
        self.groupings: list[Grouping] = []
        self.uses: Counter[Claim] = Counter()
        self.found: Counter[Query] = Counter()
        self.cut_short = False
        self.guessed_instances = self.arithmetic_groupings = 0
        self.sent_terms = self.sent_applications = 0

    def run(self, rules: Sequence[Claim]) -> Saturation:
        closure, sequent = self.closure, self.sequent
        for fact in (sequent.signature.negation(sequent.goal), *sequent.facts):
            closure.assume_fact(fact)
        self.graph.clear()
        for rule in rules:
            if rule.bound.isdisjoint(self.compiled.parts(rule)):
                self.instances.append(Instance(rule))
                closure.assume_instance(self.instances[-1])
            else:
                self._watch(rule)
        limit = len(closure.applications) + self.budget.nodes
        saturated = False
        for _ in range(self.budget.rounds):
            if closure.contradictory or saturated or len(closure.applications) >= limit:
                break
            self._match()
            asked = self._work(self.asked, limit)
            # Guesses wait while there is other work, but not for ever.
            due = not asked or self.uses.total() > _HEAD_START + self.guessed_instances
            saturated = not (due and self._work(self.guessed, limit)) and not asked
        tried = Leaf(tuple(self.instances), tuple(self.groupings))
        if closure.contradictory:
            return Saturation(self._pruned(tried), tried=tried)
        exhausted = self.cut_short or bool(self.asked) or not (saturated or closure.guesses)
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

    def _enqueue(self, distance: Distance, work: _Work) -> None:
        queue = self.guessed if distance.guesses else self.asked
        heapq.heappush(queue, (distance.size, next(self.order), distance, work))

    def _regroup(self, term: Term, groupings: Iterable[Grouping], cost: int) -> None:
        guesses, size = self.closure.distance(term)
        for grouping in groupings:
            if self._is_new(grouping):
                self._enqueue(Distance(guesses, size + cost), grouping)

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
                    and closure.distance(root).guesses < _MAX_GUESSES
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
        limit = _MATCHES_PER_NODE * self.budget.nodes
        spent = self.found.total()
        for query in self.queries:
            most = self.graph.most_matches(query)
            # No one trigger may use up the matches that the others need.
            if most and max(most // _SEARCH_PER_MATCH, spent, 1.5 * self.found[query]) > limit:
                self.cut_short = self.cut_short or not (query.trigger.penalty or closure.guesses)
            elif most:
                affordable.append(query)
        for query, row in self.graph.matches(affordable, limit) if affordable else ():
            self.found[query] += 1
            trigger, terms = query.trigger, [closure.entered[number] for number in row]
            guesses, sizes = zip(*map(closure.distance, terms), strict=True)
            holes = len(trigger.holes)
            distance = Distance(
                max(guesses) + bool(trigger.penalty),
                sum(sizes[:holes]) + max(sizes[holes:]) + trigger.penalty,
            )
            if distance.guesses <= _MAX_GUESSES:
                self._enqueue(distance, (trigger, tuple(terms[:holes])))
        waiting, self.unsorted = self.unsorted, []
        for distance, work in waiting:
            self._enqueue(distance, work)

    def _work(self, queue: _Queue, limit: int) -> bool:
        """Take the nearest of a queue. False if nothing in it adds anything."""
        closure = self.closure
        before, level, added = len(self.instances) + len(self.groupings), 0, 0
        while queue and not closure.contradictory and len(closure.applications) < limit:
            if added >= (_BATCH if queue[0][0] > level else 10 * _BATCH):
                break
            level, _, distance, work = heapq.heappop(queue)
            closure.guesses = distance.guesses
            if isinstance(work, Grouping):
                self._group(work)
            elif not self._fire(*work):
                self.unsorted.append((distance, work))
            added = len(self.instances) + len(self.groupings) - before
        return added > 0

    def _group(self, grouping: Grouping) -> None:
        if grouping.op.role in OPERATIONS:
            self.arithmetic_groupings += 1
            if self.arithmetic_groupings > _ARITHMETIC_SHARE * self.budget.nodes:
                return
        self.groupings.append(grouping)
        self.closure.apply(grouping.op, grouping.parts)
        self.closure.settle()

    def _fire(self, trigger: Trigger, terms: tuple[Term, ...]) -> bool:
        """False if some value is not yet known to have its variable's sort."""
        closure, source = self.closure, trigger.source
        values = dict(trigger.preset)
        for hole, term in zip(trigger.holes, terms, strict=True):
            if (value := closure.witness(term, hole.sort)) is None:
                return False
            values[hole] = value
        if isinstance(source, Op):
            for grouping in regrouping.by_law(source, list(values.values())):
                if self._is_new(grouping):
                    self._group(grouping)
            return True
        parts = self.compiled.parts(source)
        instance = Instance(source, tuple((v, values[v]) for v in parts if v in values))
        if self._is_new(instance) and not closure.foresee(parts, values):
            self.instances.append(instance)
            self.uses[source] += not closure.guesses
            self.guessed_instances += bool(closure.guesses)
            closure.assume_instance(instance)
        return True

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
