"""Proves theorems about data and behaviour by induction or coinduction, with lemmas of its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice, tee

from hiddenprove.engines.egraph import Extent, Stuck
from hiddenprove.engines.rewriting import BudgetExceeded, matches
from hiddenprove.kernel.behaviour import agreement
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.checker import joint_goal
from hiddenprove.kernel.sequents import Sequent, split
from hiddenprove.logic import budget as budgets
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import spoken
from hiddenprove.logic.terms import Op, Term, size, subterms, variables
from hiddenprove.logic.theory import Claim, implication_parts
from hiddenprove.scripts.coinduction import by_attributes, coinduction, prove_safe
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.induction import induction

from .arguments import Argument
from .attempts import Attempts
from .clauses import Clauses
from .conjectures.generalising import sides
from .conjectures.laws import algebraic_laws, usual_laws
from .conjectures.residues import is_rewritable, left_to_show, residues
from .conjectures.rewrites import Rewrites
from .conjectures.term_enumeration import TermEnumeration
from .evidence import Evidence
from .lexicon import Lexicon
from .probes import probes

_GLANCE = Extent(cases=12, steps=3_000, rounds=1)
_BRIEF = Extent(cases=60, steps=12_000, rounds=2)
_PATIENT = Extent(cases=60, steps=30_000, rounds=2)
_CONJECTURES_PER_CASE = 3
_LEMMAS_PER_CASE = 3
_MOST_HYPOTHESES = 10
_MOST_PROBES = 6
_GROWTH = 9  # how much larger a lemma may be than what it serves
_LAWS_AT_ONCE = 6
_STEPS_PER_LAW = 200_000
DEPTH = 3


class EquationSearch:
    """`lemmas` grows by the formulas proved here, and `found` holds the argument for each.

    With `loose`, induction may follow the constructors of a sort that is not tight.
    """

    def __init__(
        self,
        attempts: Attempts,
        lexicon: Lexicon,
        evidence: Evidence,
        lemmas: Sequence[Term],
        loose: bool,
    ) -> None:
        self._attempts, self._space, self._lexicon = attempts, attempts.space, lexicon
        self._evidence, self._loose = evidence, loose
        self._clauses = Clauses(lexicon, evidence)
        self.lemmas = list(lemmas)
        self.found: dict[Term, Argument] = {}
        self._under_way: list[Term] = []
        self._safety: dict[tuple[Op, ...], list[Op]] = {}
        self._failed: set[tuple[Term, int, int]] = set()
        self._outcomes: dict[tuple[Sequent, tuple[Term, ...]], tuple[Term, ...] | Stuck] = {}

    def learn(self, formula: Term, depth: int = DEPTH) -> bool:
        """Prove a lemma, with lemmas for lemmas `depth` deep."""
        return formula in self.lemmas or self.adopt(self.argument(formula, depth))

    def adopt(self, argument: Argument | None) -> bool:
        if argument is not None and argument.formula not in self.lemmas:
            self.found[argument.formula] = argument
            self.lemmas.append(argument.formula)
        return argument is not None

    def by_data(self, formula: Term) -> Argument | None:
        """One induction with no lemma, on data that a definition recurs on."""
        wanted = [
            f"induction on {spoken(v)}" for v in variables(formula) if self._recurs(v, formula)
        ]
        methods = ((step, goals) for step, goals in self.methods(formula) if step in wanted)
        found = (self._finish(Argument(formula, step), goals, 0) for step, goals in methods)
        return next(filter(None, found), None) if wanted else None

    def _recurs(self, unknown: Term, formula: Term) -> bool:
        """Whether a function of a state is defined by cases of this variable."""
        state = self._lexicon.state_of(formula)
        return unknown is not state and any(
            not left.args[place].is_variable and not left.args[place].ground
            for term in subterms(formula)
            if any(part is state for part in subterms(term))
            for place, argument in enumerate(term.args)
            if argument is unknown
            for left in self._lexicon.equations.get(term.op, ())
            if term.op.role is Role.FREE and len(left.args) == len(term.args)
        )

    def argument(self, formula: Term, depth: int) -> Argument | None:
        tidied = self._lexicon.tidied(formula)
        key = tidied, depth, len(self._relevant(formula))
        if tidied in self._under_way or key in self._failed:
            return None
        self._attempts.progress(f"{len(self.found)} lemmas, trying {self._space.show(formula)}")
        self._under_way.append(tidied)
        try:
            for allowed in dict.fromkeys((0, depth)):
                if (argument := self._argument(formula, allowed)) is not None:
                    return argument
        finally:
            self._under_way.pop()
        self._failed.add(key)
        return None

    def by_exploring(self, formula: Term) -> Argument | None:
        """Prove small laws of the formula's operators, until they are enough to prove it."""
        postponed: list[Term] = []
        ops, own = self._lexicon.reached_from(formula), self._lexicon.tidied(formula)
        for instance in self._evidence.samples.instances[:1]:
            enumerated = self._unmerged(
                TermEnumeration(self._space, instance, ops).equations(), formula
            )
            for law in chain(algebraic_laws(self._space, ops), enumerated):
                law = self._lexicon.tidied(law)
                if law is own or any(_is_instance(law, general) for general in postponed):
                    continue
                if self._is_evident(law) or not self._evidence.supports(law):
                    continue
                if not self._learn_briefly(law, 1 if len(postponed) < 6 else 0):
                    postponed.append(law)
                    continue
                for earlier in postponed[:3] + postponed[3:][-1:]:
                    if self._is_evident(earlier) or self._learn_briefly(earlier, 0):
                        postponed.remove(earlier)
                if (argument := self.argument(formula, 0)) is not None:
                    return argument
        return self.argument(formula, DEPTH)

    def _unmerged(self, laws: Iterator[Term], formula: Term) -> Iterator[Term]:
        """Without those whose sides saturation merges by the axioms and the lemmas so far."""
        while batch := list(islice(laws, _LAWS_AT_ONCE)):
            claims = list(map(Claim.closed, self._relevant(formula)))
            pairs = {law: pair for law in batch if (pair := sides(law))}
            graph = Rewrites(
                self._space, (side for pair in pairs.values() for side in pair), claims
            )
            yield from (
                law for law in batch if law not in pairs or not graph.are_equal(*pairs[law])
            )

    def _learn_briefly(self, law: Term, depth: int) -> bool:
        with budgets.Budget(_STEPS_PER_LAW):
            return self.learn(law, depth)
        return False

    def methods(self, formula: Term) -> Iterator[tuple[str, list[Goal]]]:
        """Each first step but circular coinduction, with the cases that it makes."""
        if agreement(implication_parts(formula)[1]):
            try:
                yield "coinduction by attributes", by_attributes(self._space, self._goal([formula]))
            except Rejected:
                return
        for unknown in sorted(variables(formula), key=lambda v: -self._demand(v, formula)):
            cases = self._lexicon.shapes(unknown.sort)
            recursive = any(case.smaller for case in cases)
            if recursive and (self._loose or self._space.tableau.data.shapes(unknown.sort)):
                step = f"induction on {spoken(unknown)}"
                yield step, induction(self._space, self._goal([formula]), unknown)
                if any(case.pattern.op.assoc and not case.pattern.op.comm for case in cases):
                    goals = induction(self._space, self._goal([formula]), unknown, from_right=True)
                    yield f"{step} from the right", goals

    def _demand(self, unknown: Term, formula: Term) -> int:
        """How much the definitions want to see this variable's constructor."""
        demand = 0
        for term in subterms(formula):
            lefts = self._lexicon.equations.get(term.op, ())
            for place, argument in enumerate(term.args):
                if argument is unknown and term.op.role is Role.FREE and lefts:
                    matched = any(
                        not a.is_variable for left in lefts for a in left.args[place:][:1]
                    )
                    demand += 2 if matched else -1
        return demand

    def _goal(self, formulas: Sequence[Term]) -> Goal:
        parts = tuple((str(number), formula) for number, formula in enumerate(formulas))
        return Goal(joint_goal(self._space.theory, formulas), theorem="0", parts=parts)

    def _relevant(self, formula: Term) -> tuple[Term, ...]:
        reached = set(self._lexicon.reached_from(formula))
        return tuple(
            lemma
            for lemma in self.lemmas
            if lemma not in self.found
            or all(t.op in reached for t in subterms(lemma) if t.op.role is Role.FREE and t.args)
        )

    def _basic(self, formula: Term) -> tuple[Term, ...]:
        """Without the found lemmas that are most likely to flood a case with instances."""
        relevant = self._relevant(formula)
        defined = {op for op in self._lexicon.equations if op.role is Role.FREE}
        return tuple(
            lemma
            for lemma in relevant
            if lemma not in self.found
            or (
                len(defined.intersection(part.op for part in subterms(lemma))) == 1
                and not any(other is not lemma and _is_instance(lemma, other) for other in relevant)
            )
        )

    def _close(
        self, sequent: Sequent, lemmas: Sequence[Term], extent: Extent = _BRIEF
    ) -> tuple[Term, ...] | Stuck:
        key = sequent, tuple(lemmas)
        if key in self._outcomes:
            return self._outcomes[key]
        claims = {Claim.closed(lemma): lemma for lemma in lemmas}
        outcome = self._attempts.close(sequent, list(claims), extent)
        if isinstance(outcome, Stuck):
            return outcome
        used = self._outcomes[key] = tuple(f for claim, f in claims.items() if claim in outcome)
        return used

    def _is_evident(self, formula: Term) -> bool:
        sequent = self._goal([formula]).sequent
        return not isinstance(self._close(sequent, self._relevant(formula), _GLANCE), Stuck)

    def _argument(self, formula: Term, depth: int) -> Argument | None:
        # A lemma that has come this far is not evident, and induction does all that `auto` would.
        outermost = len(self._under_way) == 1 or not any(self.methods(formula))
        if outermost and (plain := self._finish(Argument(formula), [self._goal([formula])], 0)):
            return plain
        for probe in () if depth else islice(probes(self._lexicon, formula), _MOST_PROBES):
            goal = self._goal([formula])
            cases = [goal.case(case, "") for case in split(goal.sequent, probe)]
            step = f"split {self._space.show(probe)}"
            if (argument := self._finish(Argument(formula, step), cases, 0)) is not None:
                return argument
        if depth and (parts := self._behavioural_parts(formula)):
            learnt = all(self.learn(part, depth) for part in parts)
            return self._finish(Argument(formula), [self._goal([formula])], 0) if learnt else None
        if agreement(implication_parts(formula)[1]):
            # What the equations leave of it may be an instance of a better claim.
            is_reducible = depth and outermost and is_rewritable(self._space, formula)
            if is_reducible and (
                plain := self._finish(Argument(formula), [self._goal([formula])], 1)
            ):
                return plain
            for contexts in dict.fromkeys(((), self._contexts_for(formula))):
                if (argument := self._circular([formula], contexts, depth)) is not None:
                    return argument
        for step, goals in islice(self.methods(formula), 2 if depth else None):
            if (argument := self._finish(Argument(formula, step), goals, depth)) is not None:
                return argument
        if depth and outermost:
            return self._finish(Argument(formula), [self._goal([formula])], depth)
        return None

    def _behavioural_parts(self, formula: Term) -> list[Term]:
        """A conjunction or equivalence taken apart, since coinduction proves one equation."""
        signature = self._space.signature
        premises, conclusion = implication_parts(formula)
        if not any(map(agreement, conclusion.args)):
            return []
        if conclusion.op.role is Role.AND:
            return [signature.implication(premises, part) for part in conclusion.args]
        if conclusion.op.role is Role.IFF:
            directions = conclusion.args, conclusion.args[::-1]
            return [signature.implication([*premises, one], other) for one, other in directions]
        return []

    def _finish(self, argument: Argument, goals: Sequence[Goal], depth: int) -> Argument | None:
        """The argument with the lemmas that close its cases, as few as will do."""
        used: dict[Term, None] = {}
        for goal in goals:
            outcome = self._case(argument.formula, goal.sequent, depth)
            if outcome is None:
                return None
            used.update(dict.fromkeys(outcome))
        for uses in (tuple(f for f in self.lemmas if f in used), self._relevant(argument.formula)):
            if not any(isinstance(self._close(goal.sequent, uses), Stuck) for goal in goals):
                return replace(argument, uses=uses)
        return None

    def _case(self, formula: Term, sequent: Sequent, depth: int) -> tuple[Term, ...] | None:
        for _ in range(_LEMMAS_PER_CASE + 1):
            outcome = self._close(sequent, self._relevant(formula))
            if not isinstance(outcome, Stuck):
                return outcome
            given = tuple(lemma for lemma in self.lemmas if lemma not in self.found)
            for fewer, extent in ((given, _GLANCE), (self._basic(formula), _PATIENT)):
                if outcome.exhausted and fewer != self._relevant(formula):
                    narrower = self._close(sequent, fewer, extent)
                    if not isinstance(narrower, Stuck):
                        return narrower
            conjectures = self._conjectures(formula, sequent, outcome) if depth else ()
            # One that needs no lemma itself is better than the first that comes.
            plans = zip((0, depth - 1), tee(conjectures), strict=True)
            if not any(self.learn(each, allowed) for allowed, offers in plans for each in offers):
                break
        return None

    def _conjectures(self, formula: Term, sequent: Sequent, stuck: Stuck) -> Iterator[Term]:
        constants = variables(sequent.goal)
        views = self._attempts.views(stuck, list(map(Claim.closed, self._relevant(formula))))
        clauses = (f for view in islice(views, 1) for f in self._clauses.excluding(view, constants))
        sources = (
            usual_laws(self._space, self._lexicon, sequent.goal),
            residues(self._space, sequent, self._evidence.supports),
            islice(clauses, 3 * _CONJECTURES_PER_CASE),
        )
        tried = list(self._under_way)
        for source in sources:
            modest = (f for f in source if size(f) <= size(formula) + _GROWTH)
            fresh = (f for f in map(self._lexicon.tidied, modest) if f not in self.lemmas)
            new = (f for f in fresh if not any(_is_instance(f, general) for general in tried))
            likely = (f for f in new if self._evidence.supports(f) and not self._is_evident(f))
            for conjecture in islice(likely, _CONJECTURES_PER_CASE):
                tried.append(conjecture)
                yield conjecture

    def _circular(self, group: list[Term], contexts: Sequence[Op], depth: int) -> Argument | None:
        """Coinduction. Two states that a case cannot show equal become a further hypothesis."""
        while True:
            try:
                goals = self._circular_cases(group, contexts)
            except Rejected:
                return None
            lemmas = self._relevant(group[0])
            outcomes = ((g, self._close(g.sequent, lemmas)) for g in goals)
            goal, stuck = next(((g, o) for g, o in outcomes if isinstance(o, Stuck)), (None, None))
            if goal is None or not isinstance(stuck, Stuck):
                break
            is_hidden = agreement(implication_parts(goal.sequent.goal)[1]) is not None
            may_grow = depth and is_hidden and len(group) < _MOST_HYPOTHESES
            if may_grow and not group[1:] and self._case(group[0], goal.sequent, 1) is not None:
                continue
            if may_grow and (offer := self._companion(group, contexts, goals.index(goal), stuck)):
                group = [*group, offer]
            elif self._case(group[0], goal.sequent, depth) is None:
                return None
        for op in contexts:
            fewer = [other for other in contexts if other is not op]
            if self._safe(fewer) == fewer:
                cases = self._circular_cases(group, fewer)
                if not any(isinstance(self._close(c.sequent, lemmas), Stuck) for c in cases):
                    contexts, goals = fewer, cases
        names = tuple(op.name for op in contexts)
        return self._finish(
            Argument(group[0], "coinduction", tuple(group[1:]), (), names), goals, 0
        )

    def _companion(
        self, group: Sequence[Term], contexts: Sequence[Op], case: int, stuck: Stuck
    ) -> Term | None:
        """A further hypothesis that closes the case; or the very pair of states that it came to.

        States without variables may well be few, as the derivatives of a regular expression are.
        """
        known, lemmas = list(map(self._lexicon.tidied, group)), self._relevant(group[0])
        sequent = self._circular_cases(group, contexts)[case].sequent
        plain = residues(self._space, sequent, self._evidence.supports, rewritten=False)
        offers = map(self._lexicon.tidied, plain)
        likely = (f for f in offers if f not in known and self._evidence.supports(f))
        for offer in islice(likely, _CONJECTURES_PER_CASE):
            if agreement(implication_parts(offer)[1]):
                wider = self._circular_cases([*group, offer], contexts)[case]
                if not isinstance(self._close(wider.sequent, lemmas), Stuck):
                    return offer
        reached = left_to_show(self._space, stuck)
        is_new = reached.ground and reached not in known and agreement(reached)
        return reached if is_new and self._evidence.supports(reached) else None

    def _circular_cases(self, group: Sequence[Term], contexts: Sequence[Op]) -> list[Goal]:
        goal = self._goal(group)
        if contexts:
            goal = prove_safe(self._space, goal, contexts)[1]
        return coinduction(self._space, goal)

    def _contexts_for(self, formula: Term) -> tuple[Op, ...]:
        reached = self._lexicon.reached_from(formula)
        return tuple(self._safe([op for op in self._contexts if op in reached]))

    @cached_property
    def _contexts(self) -> list[Op]:
        return [
            op
            for op in self._space.signature.operators()
            if op.role is Role.FREE
            and op.kind.hidden
            and not (op.declaration.behavioural and op in self._lexicon.equations)
            and any(sort.kind.hidden for sort in op.ranks[0].arguments)
        ]

    def _safe(self, ops: list[Op]) -> list[Op]:
        """The most of these operators under which a coinduction's hypothesis may be used."""
        key = tuple(ops)
        if key not in self._safety:
            try:
                cases = prove_safe(self._space, self._goal([self._space.signature.true]), ops)[0]
            except Rejected:
                cases, ops = [], []
            failed = (case for case in cases if isinstance(self._close(case.sequent, ()), Stuck))
            unsafe = {case.theorem.rpartition(" safe in ")[0] for case in islice(failed, 1)}
            rest = [op for op in ops if op.name not in unsafe]
            self._safety[key] = self._safe(rest) if unsafe else rest
        return self._safety[key]


def _is_instance(formula: Term, general: Term) -> bool:
    with suppress(BudgetExceeded):
        return next(matches(general, formula, (), 2000), None) is not None
    return False
