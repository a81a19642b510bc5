"""Proves a formula of all reachable states, with the invariants that its induction needs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile

from hiddenprove.engines.egraph import Extent, Stuck
from hiddenprove.engines.egraph.triggers import expand
from hiddenprove.engines.inductive import Closed, InductiveSet
from hiddenprove.kernel.constructors import Shape
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic import budget as budgets
from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.naming import spoken
from hiddenprove.logic.terms import Term, substitute, subterms, variable, variables
from hiddenprove.logic.theory import Claim
from hiddenprove.search.conjectures.laws import usual_laws
from hiddenprove.search.conjectures.learnt import LearntInvariants
from hiddenprove.search.conjectures.residues import left_to_show, residues
from hiddenprove.search.stuck_literals import CaseLiteral

from .arguments import Argument
from .attempts import Attempts
from .clauses import Clauses
from .conjectures.generalising import sides
from .cubes import Style
from .evidence import Evidence
from .lexicon import Lexicon, grows, growth

# A bold conjecture can be true and yet beyond induction, as when it says that a linked queue has no
# stray cycle. So the search starts again in other styles, each with a share of the steps left.
_STYLES = (
    (Style(growth=1, hasty=True), 0.25),
    (Style(3, 5, wide=False, growth=1, hasty=True), 0.1),
    (Style(), 0.25),
    (Style(3, 5, wide=False), 0.4),
    (Style(2, 4), 0.3),
    (Style(growth=6), 0.9),
)
_FIRST = (Style(growth=1, hasty=True), 0.05)
_SHARE_FOR_LEARNING = 0.4
_AFTER_LEARNING = (Style(growth=1), 0.5)
_HINTS_ALONE = (Style(literals=0), 0.1)
_WITH_HINTS = (Style(), 0.6)
_SHORTENING_STEPS = 1_500_000
_DIRECT_OFFERS = 6
_AT_ONCE = Extent(cases=1, steps=2_000, rounds=1)
_ALONE = Extent(cases=60, steps=30_000, rounds=1)
_CONJECTURE = Extent(cases=600, steps=150_000, rounds=2)


@dataclass(frozen=True)
class FailedLemma:
    """`stuck` is None for a lemma about data, which has no case to learn from."""

    action: Shape | None
    stuck: Stuck | None = None
    constants: tuple[Term, ...] = ()
    lemmas: tuple[Claim, ...] = ()
    assumed: tuple[Term, ...] = ()


class InvariantSearch:
    """`lemmas` are proved already. `prove_data` adds to them, and says whether it could.

    `prove_by_data` does so for a formula about a state, if an induction on its data is enough.
    """

    def __init__(
        self,
        attempts: Attempts,
        lexicon: Lexicon,
        evidence: Evidence,
        state: Term,
        lemmas: Sequence[Term],
        prove_data: Callable[[Term], bool],
        prove_by_data: Callable[[Term], bool],
    ) -> None:
        self._attempts, self._lexicon, self._state = attempts, lexicon, state
        self._lemmas, self._prove_data, self._prove_by_data = lemmas, prove_data, prove_by_data
        self._actions = sorted(lexicon.shapes(state.sort), key=lambda shape: len(shape.smaller))
        self._evidence, self._clauses = evidence, Clauses(lexicon, evidence, state)
        self._implied: Term | None = None
        self._by_data: set[Term] = set()  # tried by an induction on their data
        self._states: dict[Term, Term | None] = {}
        self._closed: dict[tuple[Term, Shape], Closed[Term]] = {}
        self._hard: set[tuple[Term, Shape]] = set()
        self.candidates = InductiveSet(self._cases, self._attempt, self._propose)

    def arguments(self, goal: Term, hints: Sequence[Term]) -> Iterator[Argument]:
        """A short proof; then, should `auto` not find its way with so little, a longer one."""
        space = self._attempts.space
        operators = space.signature.operators()
        counted = {op.kind for op in operators if self._state.sort in op.ranks[0].arguments}
        orders = [order for order in self._lexicon.orders if order.sort.kind in counted]
        laws = [law for order in orders for law in order.laws(space)]
        for guessed, style, share in self._plans(goal, hints):
            self._clauses = Clauses(self._lexicon, self._evidence, self._state)
            self._clauses.cubes.style, found = style, None
            self.candidates = InductiveSet(self._cases, self._attempt, self._propose)
            with budgets.Budget(int(self._attempts.budget.left * share)) as self._portion:
                found = self.candidates.find(goal, [*hints, *self._lemmas, *laws, *guessed])
            if found is None:
                continue
            self._attempts.progress(f"shortening a proof with {len(found) - 1} lemmas")
            shorter = found
            with budgets.Budget(_SHORTENING_STEPS) as self._portion:
                shorter = self.candidates.minimised(goal)
            for formulas in dict.fromkeys([tuple(shorter), tuple(found)]):
                together = tuple(f for f in formulas[1:] if self._is_inductive(f))
                uses = tuple(f for f in formulas[1:] if f not in together)
                yield Argument(goal, f"induction on {spoken(self._state)}", together, uses)

    def implying(self, formula: Term) -> Argument | None:
        """Invariants from which the formula follows, itself without induction, and their proof."""
        self._implied = formula
        for argument in self.arguments(formula, ()):
            first, *others = argument.companions or (self._attempts.space.signature.true,)
            return Argument(first, argument.step, tuple(others), argument.uses)
        return None

    def _plans(
        self, goal: Term, hints: Sequence[Term]
    ) -> Iterator[tuple[list[Term], Style, float]]:
        """Conjectures to start from, a style for further ones, and a share of the steps left."""
        if hints:
            yield [], *_HINTS_ALONE
        samples, state = self._evidence.samples, self._state
        claims = [self._at(f, state) for f in (goal, *hints, *self._lemmas) if self._state_of(f)]
        learnt = LearntInvariants(self._lexicon, samples, state, claims, self._attempts.progress)
        laws = list(filter(self._evidence.supports, learnt.laws()))
        abbreviations = self._lexicon.abbreviations
        spoken_of = {part.op for part in subterms(expand(goal, abbreviations)) if is_number(part)}
        relevant = [law for law in laws if any(t.op in spoken_of for t in subterms(law))]
        known = -1
        while known < len(self._lemmas):  # for as long as it proves laws of data
            known = len(self._lemmas)
            yield relevant, *_FIRST
        lemmas = None
        with budgets.Budget(int(self._attempts.budget.left * _SHARE_FOR_LEARNING)):
            lemmas = next(learnt.lemmas(laws), None)
        if lemmas:
            yield list(filter(self._evidence.supports, lemmas)), *_AFTER_LEARNING
        for style, share in (_WITH_HINTS, *_STYLES) if hints else _STYLES:
            yield laws if spoken_of else [], style, share
        if self._lemmas and not hints:
            yield [], *_HINTS_ALONE

    def _state_of(self, formula: Term) -> Term | None:
        if formula not in self._states:
            state = self._lexicon.state_of(formula)
            self._states[formula] = state if state and state.sort is self._state.sort else None
        return self._states[formula]

    def _is_inductive(self, formula: Term) -> bool:
        return formula not in self._lemmas and self._state_of(formula) is not None

    def _cases(self, formula: Term) -> Sequence[Shape | None]:
        if formula in self._lemmas:
            return ()
        if formula is self._implied:
            return self._actions[-1:]  # a case with hypotheses; its action is not applied
        if self._state_of(formula) and formula not in self._by_data:
            self._by_data.add(formula)
            if self._prove_by_data(formula):
                return ()
        return self._actions if self._state_of(formula) else (None,)

    def _at(self, formula: Term, state: Term) -> Term:
        return substitute(formula, {self._state_of(formula) or state: state})

    def _attempt(
        self, formula: Term, action: Shape | None, assumed: Sequence[Term]
    ) -> Closed[Term] | FailedLemma:
        if action is None:
            return Closed(()) if self._prove_data(formula) else FailedLemma(None)
        known = self._closed.get((formula, action))
        if known is not None and all(used in assumed for used in known.used):
            return known
        outcome = self._step(formula, action, assumed)
        if isinstance(outcome, Closed):
            self._closed[formula, action] = outcome
        return outcome

    def _step(
        self, formula: Term, action: Shape, assumed: Sequence[Term]
    ) -> Closed[Term] | FailedLemma:
        space, state = self._attempts.space, self._state
        self._attempts.progress(f"{len(assumed)} candidate lemmas, case {action.pattern.op.name}")
        fresh = [
            state if n in action.smaller else variable(f"{hole.sort.name}'{n}", hole.sort)
            for n, hole in enumerate(action.holes)
        ]
        is_implied = formula is self._implied
        goal = self._at(formula, state if is_implied else action.fill(fresh))
        fresh = [state] if is_implied else fresh
        hypotheses, lemmas = {}, {}
        for other in (each for each in assumed if each is not self._implied):
            if not self._is_inductive(other):
                lemmas[Claim.closed(other)] = other
            elif action.smaller:
                before = self._at(other, state)
                hypotheses[Claim(frozenset(variables(before)) - {state}, before)] = other
        own = {claim: other for claim, other in hypotheses.items() if other is formula}
        if len(assumed) > 2 and (formula, action) not in self._hard:
            # Most actions do not touch most invariants, and that is quick to see.
            alone = Sequent(space.signature, goal, tuple(own), (), frozenset(fresh))
            if not isinstance(self._attempts.close(alone, (), _ALONE), Stuck):
                return Closed(())
            self._hard.add((formula, action))
        sequent = Sequent(space.signature, goal, tuple(hypotheses), (), frozenset(fresh))
        outcome = self._attempts.close(sequent, list(lemmas), _CONJECTURE)
        if isinstance(outcome, Stuck) and not self._clauses.cubes.style.literals:
            # The user's own lemmas deserve all that `auto` can do.
            outcome = self._attempts.close(sequent, list(lemmas), Extent())
        if isinstance(outcome, Stuck):
            constants = tuple(v for v in variables(goal) if v is not state)
            return FailedLemma(action, outcome, constants, tuple(lemmas), tuple(assumed))
        return Closed(tuple(f for claim, f in (hypotheses | lemmas).items() if claim in outcome))

    def _propose(self, failure: FailedLemma) -> Iterator[Term]:
        style = self._clauses.cubes.style
        if failure.stuck is None or failure.action is None or not style.literals:
            return
        for number, stuck in enumerate(self._attempts.views(failure.stuck, failure.lemmas)):
            if not number:
                yield from islice(filter(self._is_news, self._about_data(stuck)), _DIRECT_OFFERS)
            if not number and failure.action.smaller and (cause := self._attempts.cause(stuck)):
                direct = islice(self._clauses.excluding(cause, failure.constants), _DIRECT_OFFERS)
                # If one of them is assumed already, the case is stuck for another reason.
                fresh = takewhile(lambda f: f not in failure.assumed, direct)
                yield from takewhile(lambda f: self._state_of(f) and not grows(f), fresh)
            for formula in self._clauses.excluding(stuck, failure.constants):
                if not self._state_of(formula):
                    if self._is_news(formula):
                        yield formula
                elif failure.action.smaller and growth(formula) <= style.growth:
                    yield formula
                elif failure.action.smaller and style.hasty:
                    # `get(Q)`, then `get(get(Q))`: such a series has no end.
                    raise budgets.Stopped(self._portion, budgets.Reason.DEPTH)

    def _about_data(self, stuck: Stuck) -> Iterator[Term]:
        """Laws of the functions that the case applies to one another's results."""
        space = self._attempts.space
        goal = left_to_show(space, stuck)
        laws = list(usual_laws(space, self._lexicon, self._as_data(goal)))
        hypotheses = [claim for claim in stuck.sequent.claims if sides(claim.formula)]
        if hypotheses and sides(goal):
            case = Sequent(space.signature, goal, tuple(hypotheses))
            laws += residues(space, case, lambda f: self._evidence.supports(self._as_data(f)))
        yield from (law for law in map(self._as_data, laws) if self._evidence.supports(law))

    def _as_data(self, formula: Term) -> Term:
        """With a variable for each observation."""
        cube = self._clauses.cubes.abstracted((CaseLiteral(formula, True),))
        return self._lexicon.tidied(cube[0].atom)

    def _is_news(self, formula: Term) -> bool:
        """Whether the lemma says more than the equations give at once."""
        sequent = Sequent(self._attempts.space.signature, formula)
        return isinstance(self._attempts.close(sequent, (), _AT_ONCE), Stuck)
