"""One case of the search: its graph, and the instances added to it or waiting."""

from __future__ import annotations

import copy
import heapq
from collections import Counter
from dataclasses import dataclass

from hiddenprove.kernel.certificate import Instance
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, variables
from hiddenprove.logic.theory import Claim

from . import sequences
from .graph import Graph
from .index import TriggerIndex
from .joins import equation_matches, join
from .matching import Binding, GraphMatcher, instantiate
from .triggers import EQUATION, LEMMA, Trigger, TriggeredClaim

# The age of a term that only repeats another one, and so triggers nothing.
ECHO = 10_000
_PATTERN_DEPTH = 3
_NORMALISING_ROUNDS = 10
_STEPS_PER_INSTANCE = 20


@dataclass(frozen=True, slots=True, eq=False)
class Waiting:
    """An instance of a definition whose conditions hold up to `done`, for the reason given."""

    rule: TriggeredClaim
    binding: Binding
    redex: Term
    age: int
    done: int = 0
    reason: int = 0
    blocker: Term | None = None  # the undecided condition, or the subject of a failed match
    pattern: Term | None = None  # what that subject did not match


class ProofBranch:
    """Takes no further instance once it has `room` terms, and is then `crowded`."""

    def __init__(self, graph: Graph, index: TriggerIndex, budget: Budget, room: int) -> None:
        self.graph, self.index, self.budget, self.room = graph, index, budget, room
        self.crowded = False
        self.is_directed = False  # then no term is rewritten in more than one way
        self.fired: Counter[Claim] = Counter()  # shared by all copies
        self.limit = 2 * LEMMA - 1
        self.goals: list[Term] = []
        self.clauses: list[Term] = []
        self.unfolded: dict[Term, tuple[Term, ...]] = {}
        self.waiting: list[Waiting] = []
        self.depth: dict[Term, int] = {}
        self.constructed: list[tuple[Term, bool]] = []
        self.queue: list[tuple[int, int, TriggeredClaim, Binding, Term | None]] = []
        self._seen: dict[tuple[object, ...], int] = {}
        self._offered = 0
        self._stale_joins: dict[Trigger, None] = dict.fromkeys(index.joins)

    def copy(self) -> ProofBranch:
        twin = copy.copy(self)
        vars(twin).update({k: v.copy() for k, v in vars(self).items() if type(v) in (dict, list)})
        twin.graph = self.graph.copy()
        return twin

    def assume(self, fact: Term, age: int = 0, relevant: bool = True) -> int:
        """Returns the fact's bit in reasons."""
        bit = self.graph.enter(fact)
        self.graph.add(fact, age)
        self.graph.assign(fact, True, bit)
        (self.goals if relevant else self.clauses).append(fact)
        return bit

    def offer(
        self, rule: TriggeredClaim, binding: Binding, age: int, redex: Term | None = None
    ) -> None:
        """Queue an instance, unless an equal one was queued before."""
        root = self.graph.root
        values = [binding.get(bound) for bound in rule.variables]
        key = (rule, redex, *values)
        known = self._seen.get(key)
        if known is not None and known <= age:
            return
        canonical = (rule, redex, *[value and root.get(value, value) for value in values])
        known = self._seen.get(canonical)
        self._seen[key] = age
        if known is None or known > age or canonical == key:
            self._seen[canonical] = age
            self._offered += 1
            heapq.heappush(self.queue, (age, self._offered, rule, binding, redex))

    def normalise(self, oldest: int = EQUATION - 1) -> None:
        """Apply the definitions, from left to right, where their conditions hold."""
        graph = self.graph
        while True:
            graph.propagate()
            if graph.conflict is not None:
                return
            if graph.new or graph.merged:
                self._match_changes()
            elif not (self._resume() or self._fire_youngest(oldest)):
                return

    def extend(self) -> None:
        """Add the instances that are young enough, until the case closes or none is left."""
        while True:
            self.normalise(LEMMA - 1)
            if self.graph.conflict is not None:
                return
            if self._stale_joins:
                self._match_joins()
                continue
            self._match_quantifiers()
            if not self._fire_youngest(self.limit):
                return

    def settled_graph(self) -> Graph:
        """A copy of the graph, with the waiting instances that need no match."""
        twin = self.copy()
        for age, _, rule, binding, redex in sorted(self.queue):
            if redex is None and all(bound is value for bound, value in binding.items()):
                twin._assert(rule, binding, age)
        for trigger in self.index.joins:
            if not trigger.patterns:
                twin._assert(trigger.rule, {}, trigger.cost)
        twin.graph.propagate()
        return twin.graph

    def rewritten(self, term: Term, depth: int = 12) -> Term:
        """The term with the definitions applied that fired in this case."""
        results = self.unfolded.get(term)
        if not depth:
            return term
        if results and term.op.role is not Role.EQUAL:
            return self.rewritten(results[0], depth - 1)
        if term.op.role is Role.IF and (truth := self.graph.truth(term.args[0])) is not None:
            return self.rewritten(term.args[1 if truth else 2], depth - 1)
        parts = tuple([self.rewritten(argument, depth - 1) for argument in term.args])
        if self.is_directed and term.op.assoc and term.op.role is Role.FREE and parts != term.args:
            self.graph.group(term.op, parts, 0)  # the one spelling that such a branch needs
        return term.op(*parts)

    def normal_form(self, term: Term) -> Term:
        """`rewritten` for as long as that changes it. The graph gets the terms on the way."""
        for _ in range(_NORMALISING_ROUNDS):
            self.graph.add(term, 0)
            self.normalise()
            if self.graph.conflict is not None or (result := self.rewritten(term)) is term:
                break
            term = result
        return term

    def use(self, instance: Instance) -> None:
        values = dict(instance.values)
        self._assert(TriggeredClaim(instance.claim, tuple(values)), values, LEMMA - 1)

    def deepen(self) -> None:
        self.limit += LEMMA
        self._stale_joins = dict.fromkeys(self.index.joins)

    def _has_room(self) -> bool:
        self.crowded = len(self.graph.root) > self.room
        return not self.crowded

    def _fire_youngest(self, limit: int) -> bool:
        if not self.queue or self.queue[0][0] > limit:
            return False
        if not self._has_room():
            return False
        youngest = self.queue[0][0]
        while self.queue and self.queue[0][0] == youngest and self.graph.conflict is None:
            age, _, rule, binding, redex = heapq.heappop(self.queue)
            self.fired[rule.claim] += 1
            self.budget.spend(_STEPS_PER_INSTANCE)
            if redex is None:
                self._assert(rule, binding, age)
            else:
                self._advance(Waiting(rule, binding, redex, age))
        return True

    def _cite(self, rule: TriggeredClaim, binding: Binding) -> int:
        values = tuple([(bound, binding[bound]) for bound in rule.variables if bound in binding])
        return self.graph.enter(Instance(rule.claim, values))

    def _assert(self, rule: TriggeredClaim, binding: Binding, age: int) -> None:
        formula = instantiate(rule.claim.formula, binding)
        self.graph.add(formula, age)
        self.graph.assign(formula, True, self._cite(rule, binding))
        self.clauses.append(formula)

    def _advance(self, waiting: Waiting) -> None:
        """Pass the conditions that hold; then rewrite, give up or wait."""
        graph, rule, binding = self.graph, waiting.rule, waiting.binding
        sentence, reason, age = rule.definition, waiting.reason, waiting.age
        if sentence is None or (self.is_directed and waiting.redex in self.unfolded):
            return
        for done in range(waiting.done, len(sentence.conditions)):
            pattern = sentence.conditions[done]
            if len(binding) < len(rule.variables) and not binding.keys() >= {*variables(pattern)}:
                self._match_condition(Waiting(rule, binding, waiting.redex, age, done, reason))
                return
            condition = instantiate(pattern, binding)
            graph.add(condition, age)
            graph.propagate()
            truth = graph.truth(condition)
            if truth is None:
                self.waiting.append(
                    Waiting(rule, binding, waiting.redex, age, done, reason, condition)
                )
            if not truth:
                return
            reason |= graph.why(condition)
        left, right = instantiate(sentence.left, binding), instantiate(sentence.right, binding)
        graph.add(left, ECHO)
        graph.add(right, age)
        graph.merge(left, right, reason | self._cite(rule, binding))
        self.unfolded[waiting.redex] = (*self.unfolded.get(waiting.redex, ()), right)
        op = waiting.redex.op
        if op.assoc and sentence.right in sentence.left.args:
            graph.shortened[op] = (*graph.shortened.get(op, ()), waiting.redex)

    def _match_condition(self, waiting: Waiting) -> None:
        rule, binding, redex, age = waiting.rule, waiting.binding, waiting.redex, waiting.age
        pattern, subject = rule.definition.conditions[waiting.done].args  # type: ignore[union-attr]
        if not binding.keys() >= {*variables(subject)}:
            pattern, subject = subject, pattern
        subject = instantiate(subject, binding)
        self.graph.add(subject, age)
        self.waiting.append(
            Waiting(rule, binding, redex, age, waiting.done, waiting.reason, subject, pattern)
        )

    def _resume(self) -> bool:
        """Go on with the waiting instances whose condition is now decided, or whose match works."""
        matcher = GraphMatcher(self.graph, self.budget)
        ready: list[Waiting] = []
        blocked: list[Waiting] = []
        for one in self.waiting:
            if one.blocker is None or one.pattern is None:
                undecided = one.blocker and self.graph.truth(one.blocker) is None
                (blocked if undecided else ready).append(one)
                continue
            matcher.bound = one.rule.claim.bound
            found = matcher.in_class(one.pattern, one.blocker, one.binding)
            ready += [Waiting(one.rule, b, one.redex, one.age, one.done, one.reason) for b in found]
            if not found:
                blocked.append(one)
        self.waiting = blocked
        for one in ready:
            self._advance(one)
        return bool(ready)

    def _changes(self) -> tuple[dict[Term, None], dict[Term, None]]:
        """The terms and the classes at which a pattern may match that did not before."""
        graph = self.graph
        terms = dict.fromkeys(graph.new)
        frontier = dict.fromkeys(graph.root[term] for term in graph.merged)
        classes = dict(frontier)
        graph.new, graph.merged = [], []
        for _ in range(_PATTERN_DEPTH):
            above: dict[Term, None] = {}
            for root in frontier:
                for op, _, term, _ in graph.uses.get(root, ()):
                    terms[term] = None
                    if op.role is Role.FREE or op.role is Role.VIEW:
                        above[graph.root[term]] = None
            frontier = {
                root: None
                for root in above
                if root not in classes and root is not graph.true and root is not graph.false
            }
            classes.update(frontier)
        return terms, classes

    def _match_changes(self) -> None:
        graph, index = self.graph, self.index
        terms, classes = self._changes()
        matcher = GraphMatcher(graph, self.budget)
        self.budget.spend(len(terms) // 4)
        products = []
        for term in terms:
            op, age = term.op, graph.age[term]
            if op.role is Role.FREE and term.args and (op.assoc or op.identity is not None):
                products.append(term)
            if age < ECHO:
                for trigger in index.at(matcher, term):
                    matcher.bound = trigger.rule.claim.bound
                    for binding in matcher.at(trigger.patterns[0], term, {}):
                        redex = term if trigger.lazy else None
                        # A class that holds itself offers ever larger values to one old term.
                        ages = [] if redex else [graph.age.get(v, 0) for v in binding.values()]
                        oldest = max([age, *(own for own in ages if own < ECHO)])
                        self.offer(trigger.rule, binding, oldest + trigger.cost, redex)
        for root in classes:
            for trigger in index.by_kind.get(root.sort.kind, ()):
                matcher.bound = trigger.rule.claim.bound
                for binding, age in equation_matches(matcher, trigger.patterns[0], root):
                    self.offer(trigger.rule, binding, age + trigger.cost)
        touched: list[Op | Sort] = [term.op for term in terms]
        touched += [term.sort.kind for term in (*terms, *classes)]
        for watched in dict.fromkeys(touched):
            self._stale_joins.update(index.watchers.get(watched, ()))
        for term in products:
            self._regroup(term)

    def _regroup(self, term: Term) -> None:
        graph = self.graph
        self.budget.spend(len(graph.shortened.get(term.op, ())))
        groupings = [] if self.is_directed else list(sequences.unfoldings(graph, term))
        if term.op.assoc and term.op in self.index.by_op and graph.age[term] < ECHO:
            groupings += sequences.foldings(term)
        for parts in groupings:
            age = graph.age[term]
            if self._seen.get((term.op, parts), ECHO + 1) > age:
                if not self._has_room():
                    return
                self._seen[term.op, parts] = age
                graph.group(term.op, parts, age)

    def _match_quantifiers(self) -> None:
        """The graph reports no change when a formula gets its truth value, so all are looked at."""
        graph, matcher = self.graph, GraphMatcher(self.graph, self.budget)
        for trigger in self.index.quantifiers:
            test, *bound = trigger.patterns
            formula, truth = sorted(test.args, key=lambda side: side.op.binder is None)
            matcher.bound = trigger.rule.claim.bound
            for term in graph.by_op.get(formula.op, ()):
                own = term.op.binder
                if own is None or graph.truth(term) is not (truth is graph.true):
                    continue
                if (given := own.given(term.args)) is None:
                    continue
                matches = join(matcher, (*bound,), self.limit) if bound else [({}, 0)]
                # No sort is empty, though the case may have no term of it.
                for found, age in matches or [({own.bound: own.witness(*term.args)}, 0)]:
                    age = max(age, graph.age[term]) + trigger.cost
                    self.offer(trigger.rule, {**given, **found}, age)

    def _match_joins(self) -> None:
        matcher = GraphMatcher(self.graph, self.budget)
        for trigger in self._stale_joins:
            if trigger.cost <= self.limit:
                matcher.bound = trigger.rule.claim.bound
                for binding, age in join(matcher, trigger.patterns, self.limit - trigger.cost):
                    self.offer(trigger.rule, binding, age + trigger.cost)
        self._stale_joins = {}
