"""Closes a goal: normalises it, and then saturates it or searches depth first over its cases.

A split that its first case did not need is left out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import takewhile

from hiddenprove.engines.arithmetic import close_by_arithmetic
from hiddenprove.engines.egraph.triggers import library_triggers, quantifier_triggers
from hiddenprove.kernel import certificate, sequents
from hiddenprove.kernel.behaviour import agreement, behaviour_laws
from hiddenprove.kernel.certificate import Cases, Grouping, Instance, Leaf, Split, Step
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic import arithmetic
from hiddenprove.logic.budget import Budget, Stopped, spend
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.quantifiers import binders_in
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Claim, Theory, implication_parts

from .branch import ProofBranch
from .choices import Choice, Chooser, DataSorts
from .graph import Graph
from .index import TriggerIndex
from .saturation import Reach, refute
from .triggers import (
    GUESS,
    LEMMA,
    Trigger,
    TriggeredClaim,
    abbreviations,
    axiom_triggers,
    claim_triggers,
    undirected,
)
from .up_to import ChainSearch, is_about_agreement, is_context

_NEAR = Reach(nodes=600, rounds=5)
_FAR = Reach(nodes=6000, rounds=30, laws=True)
_STEPS_BY_CHAINS = 60_000
_STEPS_TO_NORMALISE, _ROOM_TO_NORMALISE = 50_000, 300


@dataclass(frozen=True)
class Extent:
    """How far a search goes. Nothing here is a time, so a proof replays alike on every machine."""

    cases: int = 4000
    depth: int = 100  # nested splits: a recursion on an unknown number offers them without end
    steps: int = 2_000_000  # of matching and instantiating: the search's `Budget`
    terms: int = 3000  # in one case
    rounds: int = 3  # of instances on top of instances, and of nested splits by constructors


class Stuck(Exception):
    """A case that did not close. `branch` holds all that was derived in it."""

    def __init__(
        self, sequent: Sequent, branch: ProofBranch, next_split: Choice | None = None
    ) -> None:
        super().__init__()
        self.sequent, self.branch, self.next_split = sequent, branch, next_split
        self.exhausted = False
        self.busiest: tuple[Claim, ...] = ()

    def before_splitting(self, term: Term) -> Sequent:
        """The case as it was before this term was taken apart."""
        facts = takewhile(lambda fact: term not in fact.args, self.sequent.facts)
        return replace(self.sequent, facts=tuple(facts))


class Tableau:
    """A theory's axioms, prepared once for any number of searches."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self.signature = theory, theory.signature
        self.data = DataSorts(self.signature)
        self.abbreviations = abbreviations(list(theory.axioms.values()))
        self._claims: dict[Claim, list[Trigger]] = {}
        self._triggers = [
            trigger
            for claim, sentence in theory.axioms.items()
            for trigger in axiom_triggers(self.signature, claim, sentence, self.abbreviations)
        ]
        for law in behaviour_laws(self.signature):
            self._triggers += self.triggers(law)
        lemmas = {sentence.claim(self.signature): sentence for sentence in theory.lemmas}
        for claim, sentence in lemmas.items():
            self._triggers += library_triggers(self.signature, claim, sentence)
        self._binders = binders_in(*(claim.formula for claim in (*theory.axioms, *lemmas)))
        for binder in self._binders:
            self._triggers += quantifier_triggers(self.signature, binder)
        self._ground = [TriggeredClaim(claim, ()) for claim in theory.axioms if not claim.bound]

    def triggers(self, claim: Claim) -> list[Trigger]:
        if claim not in self._claims:
            self._claims[claim] = claim_triggers(self.signature, claim, self.abbreviations)
        return self._claims[claim]

    def quantifier_laws(self, *formulas: Term) -> Iterator[Claim]:
        """Those that the formulas need beyond the axioms' own."""
        for binder in binders_in(*formulas) if self.signature.binders else ():
            if binder in self._binders:
                continue
            if not all(law in self._claims for law in binder.laws):
                for trigger in quantifier_triggers(self.signature, binder):
                    self._claims.setdefault(trigger.rule.claim, [trigger])
            yield from binder.laws

    @cached_property
    def _undirected(self) -> list[Trigger]:
        return [
            u for t in self._triggers for u in undirected(self.signature, t, self.abbreviations)
        ]

    def rules(self, claims: Sequence[Claim], both_ways: bool = False) -> list[Trigger]:
        """The triggers of the axioms and of `claims`."""
        axioms = self._undirected if both_ways else self._triggers
        return [*axioms, *(trigger for claim in claims for trigger in self.triggers(claim))]

    @cached_property
    def _axiom_index(self) -> TriggerIndex:
        return TriggerIndex(self._triggers)

    def start(
        self, sequent: Sequent, claims: Sequence[Claim], budget: Budget, room: int
    ) -> ProofBranch:
        own = [trigger for claim in claims for trigger in self.triggers(claim)]
        index = self._axiom_index.extended(own) if own else self._axiom_index
        branch = ProofBranch(Graph(self.signature), index, budget, room)
        for fact in (self.signature.negation(sequent.goal), *sequent.facts):
            branch.assume(fact)
        for rule in self._ground:
            branch.offer(rule, {}, LEMMA - 1)
        # The instance that a proof score tries first: the hypothesis at the goal's own constants.
        constants = set(variables(sequent.goal))
        for claim in claims:
            if claim.bound and claim.bound <= constants:
                rule = (
                    self.triggers(claim)[0].rule
                    if self.triggers(claim)
                    else TriggeredClaim(claim, ())
                )
                branch.offer(rule, {bound: bound for bound in rule.variables}, LEMMA)
        return branch


# A proof, and the bits of the facts that it rests on.
_Closed = tuple[Step, int]


class CaseSearch:
    """One attempt on one goal, from the axioms, the goal's hypotheses and `lemmas`.

    With `by_chains`, a claim that concludes an agreement is used only where a `ChainSearch` asks.
    """

    def __init__(
        self,
        tableau: Tableau,
        sequent: Sequent,
        lemmas: Sequence[Claim] = (),
        extent: Extent | None = None,
        by_chains: bool = False,
    ) -> None:
        self.tableau, self.sequent, self.extent = tableau, sequent, extent or Extent()
        self.budget = Budget(self.extent.steps)
        self.cases = self.questions = 0  # the latter are put to Z3 or SymPy
        self._splitting = True
        self._claims = list(dict.fromkeys([*sequent.claims, *lemmas]))
        stated = (claim.formula for claim in self._claims)
        self._claims += list(tableau.quantifier_laws(sequent.goal, *sequent.facts, *stated))
        self._chained = [claim for claim in self._claims if by_chains and is_about_agreement(claim)]
        triggered = [claim for claim in self._claims if claim not in self._chained]
        self._root = tableau.start(sequent, triggered, self.budget, self.extent.terms)
        self._root.is_directed = by_chains
        self._namer = Namer(tableau.theory, (*sequent.fixed, *variables(sequent.goal)))

    def run(self, splitting: bool = True) -> Step:
        """A proof of the goal, with no case split unless `splitting`; or `Stuck`."""
        self._splitting = splitting
        if not self._chained and (proof := self._by_chains(splitting)):
            return proof
        try:
            return self._close(self.sequent, self._root, 0)[0]
        except Stuck as stuck:
            stuck.exhausted |= stuck.branch.crowded
            if stuck.exhausted:
                stuck.busiest = tuple(claim for claim, _ in self._root.fired.most_common(3))
            raise

    def _by_chains(self, splitting: bool) -> Step | None:
        """Safe contexts and `assoc` multiply the instances, so a directed search goes first."""
        joins = (op.assoc and op.kind.hidden for op in self.tableau.signature.operators())
        is_wide = any(map(is_context, self._claims)) or any(joins)
        if not is_wide or not any(map(is_about_agreement, self._claims)):
            return None
        extent = replace(self.extent, steps=_STEPS_BY_CHAINS, rounds=1)
        search = CaseSearch(self.tableau, self.sequent, self._claims, extent, by_chains=True)
        try:
            return search.run(splitting)
        except Stuck:
            spend(search.budget.spent)
            return None

    def _follow_chain(self, branch: ProofBranch) -> None:
        if (goal := agreement(implication_parts(self.sequent.goal)[1])) is not None:
            for instance in ChainSearch(branch, self._chained, goal[0]).between(*goal[1:]) or ():
                branch.use(instance)
            branch.extend()

    def run_with_saturation(self, splitting: bool = True) -> Step:
        """`close` and `auto`. egglog has the first turn where no split is due, and the last.

        It does not match modulo attributes or calculate, so the search comes between the two.
        """
        if not splitting and (leaf := self.saturate(far=False)):
            return leaf
        try:
            return self.run(splitting)
        except Stuck:
            brief = self.extent.rounds < Extent.rounds
            if not brief and (leaf := self.saturate(far=True)):
                return leaf
            raise

    def saturate(self, far: bool) -> Leaf | None:
        """Normalise, then let egglog go on. If `far`, it also guesses, and reverses definitions."""
        budget = Budget(_STEPS_TO_NORMALISE)
        branch = self.tableau.start(self.sequent, self._claims, budget, _ROOM_TO_NORMALISE)
        _completes(branch, branch.normalise)
        graph = branch.graph if branch.graph.conflict is not None else branch.settled_graph()
        if graph.conflict is None:
            rules = [t for t in self.tableau.rules(self._claims, far) if far or t.cost < GUESS]
            with suppress(RecursionError):
                refute(graph, rules, _FAR if far else _NEAR)
        return None if graph.conflict is None else self._leaf(graph, graph.conflict)[0]

    def _close(self, sequent: Sequent, branch: ProofBranch, round_: int) -> _Closed:
        self.cases += 1
        first_choice, depth = None, len(sequent.facts) - len(self.sequent.facts)
        while True:
            too_far = self.cases > self.extent.cases or depth > self.extent.depth
            if too_far or not _completes(branch, branch.extend):
                stuck = Stuck(sequent, branch)
                stuck.exhausted = True
                raise stuck
            if branch.graph.conflict is not None:
                return self._leaf(branch.graph, branch.graph.conflict)
            chooser = Chooser(branch, self.tableau.data)
            choice = chooser.condition(branch.goals)
            if choice is None and self._chained and not round_:
                _completes(branch, partial(self._follow_chain, branch))
                if branch.graph.conflict is not None:
                    return self._leaf(branch.graph, branch.graph.conflict)
            if (choice is None or not self._splitting) and (
                closed := self._by_arithmetic(sequent, branch)
            ):
                return closed
            choice = (
                choice
                or chooser.demanded(max(round_ - 1, 0))
                or chooser.condition(branch.clauses)
                or chooser.demanded(round_)
                or chooser.unconstructed(round_ - 1)
            )
            if choice is not None and self._splitting:
                split = self._construct if choice.by_constructors else self._decide
                return split(sequent, branch, round_, choice, chooser)
            first_choice = first_choice or choice
            round_ += 1
            if round_ >= self.extent.rounds:
                raise Stuck(sequent, branch, first_choice)
            branch.deepen()

    def _leaf(self, graph: Graph, reason: int) -> tuple[Leaf, int]:
        bits = bin(reason)[:1:-1]
        entries = [entry for entry, bit in zip(graph.ledger, bits, strict=False) if bit == "1"]
        instances = dict.fromkeys(entry for entry in entries if isinstance(entry, Instance))
        groupings = dict.fromkeys(entry for entry in entries if isinstance(entry, Grouping))
        return Leaf(tuple(instances), tuple(groupings)), reason

    def _by_arithmetic(self, sequent: Sequent, branch: ProofBranch) -> _Closed | None:
        graph = branch.graph
        if not any(op.role in arithmetic.OPERATIONS for op in graph.by_op):
            return None
        self.questions += 1
        everything = self._leaf(graph, (1 << len(graph.ledger)) - 1)[0]
        found = close_by_arithmetic(sequent, everything)
        if found is None:
            return None
        leaf, facts = found
        return leaf, sum(1 << n for n, entry in enumerate(graph.ledger) if entry in facts)

    def _decide(
        self, sequent: Sequent, branch: ProofBranch, round_: int, choice: Choice, chooser: Chooser
    ) -> _Closed:
        condition = choice.term
        age = branch.graph.age[condition]
        proofs, reasons = [], 0
        for case in sequents.split(sequent, condition):
            child = branch.copy()
            bit = child.assume(case.facts[-1], age, relevant=False)
            proof, reason = self._close(case, child, round_)
            if not reason & bit:
                return proof, reason & (bit - 1)
            proofs.append(proof)
            reasons |= reason & (bit - 1)
        return Split(condition, *proofs), reasons

    def _construct(
        self, sequent: Sequent, branch: ProofBranch, round_: int, choice: Choice, chooser: Chooser
    ) -> _Closed:
        term, depth = choice.term, chooser.depth(choice.term) + 1
        branches, reasons = [], 0
        for shape in self.tableau.data.shapes(term.sort, choice.from_right):
            fresh = tuple(self._namer.numbered(hole.sort) for hole in shape.holes)
            case = sequents.constructor_case(sequent, term, term.sort, shape, fresh)
            child = branch.copy()
            child.depth.update(dict.fromkeys(fresh, depth))
            child.constructed.append((term, choice.from_right))
            bit = child.assume(case.facts[-1], branch.graph.age[term], relevant=False)
            proof, reason = self._close(case, child, round_)
            if not reason & bit:
                return proof, reason & (bit - 1)
            branches.append(certificate.Branch(fresh, proof))
            reasons |= reason & (bit - 1)
        return Cases(term, term.sort, tuple(branches), choice.from_right), reasons


def _completes(branch: ProofBranch, work: Callable[[], None]) -> bool:
    try:
        work()
    except RecursionError:
        return False
    except Stopped as stopped:
        if stopped.budget is not branch.budget:
            raise
        return False
    return True
