"""Grows a proof from a script's inductions, with its splits and instances as hints.

Cases close here earlier than in CITP, so its subgoals do not line up with ours. A hint therefore
goes to every case that `auto` leaves open and that has the hint's constants.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

from hiddenprove.engines.egraph import Extent
from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import Induction, Instance, Leaf, Lemma, Rejected, Split
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Term, substitute, variables
from hiddenprove.logic.theory import Claim
from hiddenprove.scripts.goals import Goal
from hiddenprove.scripts.induction import cases, induction
from hiddenprove.scripts.workspace import Workspace

from .context import GENERATED

HYPOTHESES = ("SI", "INDUCTION-HYPOTHESIS")  # CITP's labels for every induction hypothesis
_MAX_READINGS, _MAX_SPLITS = 16, 40
_GLANCE = Extent(steps=100_000)
_GLANCE_COST = 4  # in splits, of a search that uses all of it
_Fresh = tuple[Term, ...]


@dataclass(frozen=True)
class Use:
    """An instance of what has the label `source`, or of a formula that must be proved first."""

    source: str | Term
    values: tuple[tuple[str, Term], ...]


@dataclass(frozen=True)
class TacticPlan:
    inductions: tuple[Term, ...] = ()
    splits: tuple[Term, ...] = ()
    uses: tuple[Use, ...] = ()


class Guided:
    """`lemmas` are the claims of the earlier goals that may be cited, by label.

    Searches are short. Only if `thorough` does a case that nothing else closes get a full one.
    """

    def __init__(
        self,
        space: Workspace,
        plan: TacticPlan,
        lemmas: Mapping[str, Sequence[Claim]],
        line: int,
        thorough: bool,
    ) -> None:
        self._space, self._plan, self._lemmas, self._line = space, plan, lemmas, line
        self._thorough = thorough
        self._splits_left = 0
        self.refusal = ""

    def prove(self, goal: Goal, inductions: Sequence[Term], fresh: _Fresh = ()) -> None:
        """The first induction is made at once; the others only where a case stays open."""
        first = bool(inductions and goal.parts)
        if not first:
            # The script's hints go before a split of named agents, which it did not ask for.
            for closing in (False, True) if self._space.tableau.data.withheld else (True,):
                self._splits_left, self._space.closing = _MAX_SPLITS, closing
                if self._close(goal, fresh, self._thorough and not inductions):
                    return
        for place, on in enumerate(inductions):
            if on not in variables(goal.sequent.goal) and not first:
                continue
            trial = _blank(goal)
            try:
                children = induction(self._space, trial, on)
            except Rejected as refusal:
                self.refusal = f"no induction on {on.op.name}: {refusal}"
                continue
            trial.step = f"induction on {on.op.name}"
            for child, constants in zip(children, _constants_of(trial), strict=True):
                self.prove(child, inductions[place + 1 :], (*fresh, *constants))
            if first or trial.proof():
                _adopt(goal, trial)
            return
        if first:
            self.prove(goal, ())

    def _auto(self, goal: Goal, budget: Extent | None = _GLANCE) -> bool:
        goal.failure, self._space.extent = None, budget
        self._space.close(goal, self._line, splitting=True)
        self._splits_left -= _GLANCE_COST * _ran_out(goal)
        return goal.failure is None

    def _close(self, goal: Goal, fresh: _Fresh, thorough: bool) -> bool:
        """If the hints do not close it either, the case keeps the report of `auto`."""
        if self._auto(goal):
            return True
        last = trial = _blank(goal)
        for use in self._plan.uses:
            for values in self._readings([value for _, value in use.values], goal, fresh):
                named = dict(zip((name for name, _ in use.values), values, strict=True))
                for claim in self._claims(use.source, goal, fresh):
                    last = self._instantiate(last, claim, named, isinstance(use.source, str))
        splits = [t for hint in self._plan.splits for (t,) in self._readings([hint], goal, fresh)]
        if (
            (last is not trial and self._auto(last))
            or self._split(last, [*dict.fromkeys(splits)])
            or (thorough and (_ran_out(goal) or _ran_out(last)) and self._auto(last, None))
        ):
            _adopt(goal, trial)
        return goal.failure is None

    def _readings(self, terms: Sequence[Term], goal: Goal, fresh: _Fresh) -> Iterator[list[Term]]:
        """The terms, with each choice of this case's constants for the names that CITP makes."""
        options = {}
        for name in variables(*terms):
            if found := GENERATED.fullmatch(name.op.name):
                own = goal.scope.get(found["variable"]) if found["mark"] == "@" else None
                alike = [constant for constant in fresh if constant.sort is name.sort]
                options[name] = [own] if own and own.sort is name.sort else alike
        for chosen in islice(product(*options.values()), _MAX_READINGS):
            yield [substitute(term, dict(zip(options, chosen, strict=True))) for term in terms]

    def _claims(self, source: str | Term, goal: Goal, fresh: _Fresh) -> list[Claim]:
        if isinstance(source, Term):
            bound = frozenset(v for v in variables(source) if not GENERATED.fullmatch(v.op.name))
            return [Claim(bound, formula) for (formula,) in self._readings([source], goal, fresh)]
        names = goal.hypotheses if source in HYPOTHESES else [source]
        axioms = self._space.theory.axioms
        return [
            *(claim for name in names for claim in goal.hypotheses.get(name, ())),
            *self._lemmas.get(source, ()),
            *(claim for claim, sentence in axioms.items() if sentence.label == source),
        ]

    def _instantiate(
        self, goal: Goal, claim: Claim, named: Mapping[str, Term], known: bool
    ) -> Goal:
        """The case with the instance as a hypothesis; the same case if that does not follow."""
        signature, scope = self._space.signature, goal.scope.values()
        namer = Namer(self._space.theory, [*scope, *variables(*named.values())])
        values = {
            bound: named.get(bound.op.name) or namer.numbered(bound.sort)
            for bound in variables(claim.formula)
            if bound in claim.bound
        }
        if any(value.sort.kind is not bound.sort.kind for bound, value in values.items()):
            return goal
        guards = [signature.member(t, v.sort) for v, t in values.items() if not t.sort <= v.sort]
        formula = signature.implication(guards, signature.holds(substitute(claim.formula, values)))
        instance = Claim(frozenset(variables(formula)).difference(scope), formula)
        if instance in goal.sequent.claims:
            return goal
        inner = goal.case(sequents.lemma(goal.sequent, instance), "instance")
        if known:
            inner.grow((), lambda _: Leaf((Instance(claim, tuple(values.items())),)))
        elif not self._auto(inner):
            self.refusal = f"`:init` assumes what is not proved: {self._space.show(formula)}"
            return goal
        rest = goal.continued(goal.sequent.knowing([instance]), "instance", [instance])
        goal.step = f"have {self._space.show_claim(instance)}"
        return goal.grow([inner, rest], lambda proofs: Lemma(instance, *proofs))[1]

    def _split(self, goal: Goal, hints: Sequence[Term]) -> bool:
        """By the first hint that closes one of its cases, or else by the first of all."""
        tried = []
        for hint in hints:
            self._splits_left -= 1
            if self._splits_left < 0:
                return False
            trial = _blank(goal)
            if children := self._cases(trial, hint):
                remaining = [child for child in children if not self._auto(child)]
                tried.append((hint, trial, remaining))
                if len(remaining) < len(children):
                    del tried[:-1]
                    self._splits_left += 1
                    break
        for hint, trial, remaining in tried[:1]:
            others = [other for other in hints if other is not hint]
            if all(self._split(child, others) for child in remaining):
                _adopt(goal, trial)
                return True
        return False

    def _cases(self, goal: Goal, term: Term) -> list[Goal]:
        space = self._space
        if not space.signature.is_formula(term):
            goal.step = f"cases {space.show(term)}"
            try:
                return cases(space, goal, term)
            except Rejected as refusal:
                self.refusal = f"no {goal.step}: {refusal}"
                return []
        goal.step = f"split {space.show(term)}"
        sides = zip(sequents.split(goal.sequent, term), ("true", "false"), strict=True)
        children = [goal.case(side, label, [space.show(side.facts[-1])]) for side, label in sides]
        return goal.grow(children, lambda proofs: Split(term, *proofs))


def _ran_out(goal: Goal) -> bool:
    return goal.failure is not None and bool(goal.failure.busiest)


def _blank(goal: Goal) -> Goal:
    return replace(goal, step="", children=(), assemble=None, failure=None, found=())


def _adopt(goal: Goal, trial: Goal) -> None:
    vars(goal).update(vars(trial))


def _constants_of(goal: Goal) -> list[_Fresh]:
    """The new constants of each child of an induction."""
    step = goal.assemble and goal.assemble([Leaf()] * len(goal.children))
    assert isinstance(step, Induction)
    return [case.fresh for case in step.cases for _ in case.proofs]
