"""Rankings that work in the state graph of a small instance, and so may work in general."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, permutations, product
from typing import NamedTuple

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.budget import spend
from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.temporal import FairStep, LeadsTo, all_of, any_of
from hiddenprove.logic.terms import Term, size, substitute, subterms, variables
from hiddenprove.logic.theory import conjuncts
from hiddenprove.models.equational.graphs import StateGraph
from hiddenprove.models.equational.transitions import Move
from hiddenprove.search.conjectures.state_atoms import StateAtoms
from hiddenprove.search.lexicon import Lexicon

from .holders import holder_lemmas

Point = tuple[int, int]  # a state, and a naming of the variables


class Helper(NamedTuple):
    step: FairStep
    arguments: tuple[Term, ...]
    condition: Term
    waits: bool = False  # it is strongly fair, and not enabled all the while that it helps


class Guess(NamedTuple):
    rank: tuple[Term, ...]
    pending: Term
    helpers: Sequence[Helper]


class RankingGuesses:
    """A helpful action may name one further agent of each sort: whoever is in the way."""

    def __init__(self, lexicon: Lexicon, graph: StateGraph, claim: LeadsTo) -> None:
        self._lexicon, self._signature = lexicon, lexicon.signature
        self._graph, self._claim = graph, claim
        self._rigid = claim.rigid
        namer = Namer(lexicon.theory, [claim.state, *self._rigid])
        sorts = dict.fromkeys(each.sort for step in claim.fairness for each in step.parameters)
        self._others = [namer.fresh(sort) for sort in sorts]
        self._namings = list(graph.namings([*self._rigid, *self._others]))
        self._values: dict[Term, dict[Point, Term | None]] = {}
        self._truths: dict[Term, set[Point]] = {}
        claims = [claim.premise, claim.outcome]
        atoms = StateAtoms(lexicon, graph.system.machine, claim.state, claims, lambda _: True)
        named = [*self._rigid, *self._others]
        terms = (each for term in atoms.terms for each in self._instances(term, named))
        self._terms = sorted(dict.fromkeys(terms), key=size)

    def guesses(self, patient: bool) -> Iterator[Guess]:
        """If `patient`, a strongly fair helper need not be enabled yet."""
        outcome = self._where(self._claim.outcome)
        pending = self._pending(outcome)
        waiting = {p for p in self._where(pending) - outcome if p[0] in self._graph.steps}
        for rank in self._ranks():
            if helpers := self._ordered(rank, waiting, outcome, patient):
                yield Guess(rank, pending, helpers)

    def holders(self) -> Iterator[Term]:
        """Lemmas that may show a further agent to exist."""
        for agent in self._others:
            yield from holder_lemmas(
                self._lexicon, self._graph, self._claim.state, self._terms, agent
            )

    def _instances(self, term: Term, named: Sequence[Term]) -> Iterator[Term]:
        own = [each for each in variables(term) if each is not self._claim.state]
        for row in product(*([v for v in named if v.sort <= each.sort] for each in own)):
            yield substitute(term, dict(zip(own, row, strict=True)))

    def _value(self, term: Term) -> dict[Point, Term | None]:
        if term not in self._values:
            spend(len(self._namings) * len(self._graph.found.states))
            self._values[term] = {
                (state, number): value
                for number, naming in enumerate(self._namings)
                for state, value in enumerate(self._graph.values(term, naming))
            }
        return self._values[term]

    def _where(self, formula: Term) -> set[Point]:
        if formula not in self._truths:
            values = self._value(formula).items()
            self._truths[formula] = {at for at, value in values if value is self._signature.true}
        return self._truths[formula]

    def _after(self, point: Point) -> Iterator[Point]:
        targets = set(chain(*self._graph.steps.get(point[0], {}).values()))
        return ((target, point[1]) for target in targets)

    def _pending(self, outcome: set[Point]) -> Term:
        """The premise; or, if a run leaves that on its way, the bounds and labels that it keeps."""
        premise, signature = self._claim.premise, self._signature
        region = list(start := self._where(premise) - outcome)
        seen = set(start)
        for point in region:
            region += (fresh := sorted(set(self._after(point)) - outcome - seen))
            seen.update(fresh)
        if seen == start:
            return premise
        parts, kept = set(subterms(premise)), []
        for term in (
            each for each in self._terms if each in parts and not signature.is_formula(each)
        ):
            if labels := self._lexicon.labels(term.sort):
                passed = {self._value(term)[point] for point in seen}
                tests = (signature.equal(term, label) for label in labels if label in passed)
                kept.append(any_of(signature, tests))
        bounds = (
            signature.roles[Role.AT_MOST](*sides)
            for part in conjuncts(premise)
            if part.op.role in EQUALITIES and is_number(part.args[0])
            for sides in permutations(part.args)
        )
        kept += [each for each in (*conjuncts(premise), *bounds) if seen <= self._where(each)]
        return all_of(signature, kept)

    def _ranks(self) -> Iterator[tuple[Term, ...]]:
        """None; a number in the state, a place in a collection, or a difference of two numbers."""
        signature, state = self._signature, self._claim.state
        own = [t for t in self._terms if {*variables(t)} <= {state, *self._rigid}]
        numbers = [t for t in dict.fromkeys([*own, *self._rigid]) if is_number(t) and not t.ground]
        places = [
            op(*row)
            for op in self._lexicon.equations
            if op.role is Role.FREE and not is_constructor(op) and len(op.ranks[0].arguments) == 2
            for row in permutations([*self._rigid, *own], 2)
            if all(each.sort <= sort for each, sort in zip(row, op.ranks[0].arguments, strict=True))
        ]
        minus = signature.roles.get(Role.SUBTRACT) or signature.roles.get(Role.DISTANCE)
        gaps = [minus(*pair) for pair in permutations(numbers, 2)] if minus else []
        yield ()
        moving = (t for t in dict.fromkeys([*numbers, *places, *gaps]) if state in variables(t))
        yield from ((term,) for term in moving if is_number(term))

    def _ordered(
        self, rank: Sequence[Term], waiting: set[Point], outcome: set[Point], patient: bool
    ) -> list[Helper] | None:
        """Found from the last to the first: each brings a run to those that were found before."""
        heights = {
            point: value.op.value if value else None
            for term in rank
            for point, value in self._value(term).items()
        }
        ends: dict[Point, set[Point]] = {}  # where a step leads without lowering the rank
        for point in waiting:
            after = [each for each in self._after(point) if each not in outcome]
            own, new = heights.get(point, 0), [heights.get(each, 0) for each in after]
            if not isinstance(own, int) or any(not isinstance(n, int) or n > own for n in new):
                return None
            level = {each for each, n in zip(after, new, strict=True) if n == own or own < 0}
            ends[point] = level & waiting  # nothing is known of the runs beyond the graph
        helpers: list[Helper] = []
        helped: set[Point] = set()
        wanted = self._situations(waiting)
        while self._situations(helped) != wanted:
            offers = ((each, self._helped(each, ends, helped)) for each in self._helpers(patient))
            best = next(((each, gain) for each, gain in offers if gain), None)
            if best is None:
                return None
            helpers.insert(0, best[0])
            helped |= best[1]
        for spare in list(helpers):
            fewer, helped = [each for each in helpers if each is not spare], set()
            gains = [helped := helped | self._helped(each, ends, helped) for each in fewer[::-1]]
            if len(set(map(len, gains)) - {0}) == len(fewer) and self._situations(helped) == wanted:
                helpers = fewer
        return helpers

    def _situations(self, points: set[Point]) -> set[tuple[int, tuple[Term, ...]]]:
        """Whatever the further agents are."""
        return {(state, tuple(self._namings[n][v] for v in self._rigid)) for state, n in points}

    def _helpers(self, patient: bool) -> Iterator[Helper]:
        """The plainest first."""
        signature, lexicon = self._signature, self._lexicon
        formulas = [term for term in self._terms if signature.is_formula(term)]
        tests = [signature.equal(t, label) for t in self._terms for label in lexicon.labels(t.sort)]
        tests = list(dict.fromkeys([*tests, *formulas, *map(signature.negation, formulas)]))
        for count, step in product(range(3), self._claim.fairness):
            pools = (
                [t for t in (*self._rigid, *self._terms, *self._others) if t.sort <= own.sort]
                for own in step.parameters
            )
            for arguments, parts in product(product(*pools), combinations(tests, count)):
                yield Helper(step, arguments, all_of(signature, parts), patient and step.strong)

    def _helped(
        self, helper: Helper, ends: dict[Point, set[Point]], later: set[Point]
    ) -> set[Point]:
        """The points that it newly helps; none, unless it stays helpful until it makes progress."""
        step, signature = helper.step, self._signature
        given = dict(zip(step.parameters, helper.arguments, strict=True))
        enabled = substitute(step.enabled, {**given, step.before: self._claim.state})
        parts = (self._where(part) for part in conjuncts(helper.condition))
        able = self._where(signature.holds(enabled))
        holding = (set(ends) if helper.waits else able).intersection(*parts)
        new, values = (holding & ends.keys()) - later, list(map(self._value, helper.arguments))
        if new.isdisjoint(able):
            return set()
        action = self._graph.system.machine.action(step.after.op)
        spend(1 + len(new))
        for point in new:
            arguments = tuple(filter(None, (each[point] for each in values)))
            lingering = ends[point] - later
            targets = self._graph.steps[point[0]].get(Move(action, arguments), [point[0]])
            is_idle = any((t, point[1]) in lingering or t == point[0] for t in targets)
            is_steady = all(each[other] is each[point] for each in values for other in lingering)
            if (is_idle and point in able) or not (is_steady and lingering <= holding):
                return set()
        return new
