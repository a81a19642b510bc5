"""The rules for `P ~> Q`: a ranking, a chain, and citing a lemma.

A run is an infinite sequence of states in which each is the one before, or an action applied to
it. Every state of a run is a value of the state sort, so a case may use any invariant.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.temporal import (
    LeadsTo,
    all_of,
    any_of,
    fair_step,
    has_temporal_part,
    leads_to,
)
from hiddenprove.logic.terms import Term, substitute, variables
from hiddenprove.logic.theory import Claim

from .certificate import Chain, Leaf, Ranking, Rejected, Stage
from .constructors import Shape, shapes
from .sequents import Sequent


@dataclass(frozen=True)
class LivenessCase:
    """One case of a rule. `kind`, the number of its `stage` and its `step` only name it."""

    kind: str
    sequent: Sequent
    stage: int | None = None
    step: Term | None = None


def stated(formula: Term) -> LeadsTo:
    goal = leads_to(formula)
    if goal is None:
        raise Rejected("this step proves only `P ~> Q`")
    if not goal.state.is_variable or has_temporal_part(goal.premise, goal.outcome):
        raise Rejected("`~>` must join two formulas about one state")
    return goal


def _goal_of(sequent: Sequent) -> LeadsTo:
    """A fact about the state would hold at one moment only, and the rules speak of many."""
    goal = stated(sequent.goal)
    if sequent.facts or sequent.fixed:
        raise Rejected("`P ~> Q` cannot be proved under assumptions about its variables")
    return goal


def action_shapes(signature: Signature, sort: Sort) -> list[Shape]:
    """The constructors that take a state. Each step of a run is one of these, or idles."""
    found = [shape for shape in shapes(signature, sort) if shape.smaller]
    for shape in found:
        if len(shape.smaller) > 1 or shape.holes[shape.smaller[0]].sort is not sort:
            raise Rejected(f"{shape.pattern.op.name} does not take exactly one {sort.name}")
    return found


def check_citation(sequent: Sequent, leaf: Leaf, theorems: Container[Claim]) -> None:
    """The goal is an instance of a lemma that assumes no more fairness than the goal does."""
    goal = _goal_of(sequent)
    if leaf.oracle or len(leaf.instances) != 1 or leaf.instances[0].claim not in theorems:
        raise Rejected("only a ranking, a chain or one proved lemma closes `P ~> Q`")
    lemma, values = stated(leaf.instances[0].claim.formula), dict(leaf.instances[0].values)
    for lacking in (step for step in lemma.fairness if step not in goal.fairness):
        raise Rejected(f"the lemma assumes a fairness of {lacking.name} that the goal does not")
    instance = {lemma.state: goal.state}
    for rigid in variables(lemma.premise, lemma.outcome):
        value = instance.setdefault(rigid, values.get(rigid, rigid))
        # The lemma holds for each value that stays the same along the run.
        if rigid is not lemma.state and goal.state in variables(value):
            raise Rejected(f"the value of {rigid.op.name} changes with the state", value)
        if not value.sort <= rigid.sort:
            raise Rejected(f"the value of {rigid.op.name} has sort {value.sort.name}", value)
    sides = substitute(lemma.premise, instance), substitute(lemma.outcome, instance)
    if lemma.state.sort is not goal.state.sort or sides != (goal.premise, goal.outcome):
        raise Rejected("the goal is no instance of the lemma")


def chain_cases(sequent: Sequent, chain: Chain) -> Iterator[LivenessCase]:
    """The premise gives the outcome or enters a link; a link's end does so too, further on.

    A run passes through each link at most once, so it reaches the outcome. A link is proved for
    all values of its own variables, so it may be entered with any.
    """
    goal, signature = _goal_of(sequent), sequent.signature
    rigid = variables(goal.state, goal.premise, goal.outcome)
    entries = [goal.outcome, *(premise for premise, _ in chain.links)]
    yield LivenessCase("start", _some(sequent.assuming(goal.premise), entries, rigid))
    for number, (premise, outcome) in enumerate(chain.links):
        link = replace(goal, premise=premise, outcome=outcome).formula(signature)
        yield LivenessCase("link", sequent.proving(link), number)
        onward = [goal.outcome, *entries[number + 2 :]]
        known = (*rigid, *variables(premise))
        yield LivenessCase("after", _some(sequent.assuming(outcome), onward, known), number)


def _some(sequent: Sequent, formulas: Sequence[Term], rigid: Sequence[Term]) -> Sequent:
    """One of the formulas holds, for some values of the variables that are not fixed or `rigid`.

    For those with such variables the case supposes the contrary: that they fail for all values.
    """
    signature, fixed = sequent.signature, sequent.fixed.union(rigid)
    plain, denials = [], []
    for formula in map(sequent.formula, formulas):
        if unknowns := frozenset(variables(formula)) - fixed:
            denials.append(Claim(unknowns, signature.negation(formula)))
        else:
            plain.append(formula)
    return replace(sequent, fixed=fixed).knowing(denials).proving(any_of(signature, plain))


def ranking_cases(sequent: Sequent, ranking: Ranking) -> Iterator[LivenessCase]:
    """Suppose that a fair run has the premise, and never the outcome from there on.

    By `start` and `rank` it stays pending and its rank never rises, so the rank settles. By `ready`
    a stage then holds, for some values of the stages' own variables; keep those. By `stable` the
    last stage that holds never moves back, so it settles too, and so do its action's arguments.
    That action stays enabled, or by `enabled` is so again and again, and fairness has it taken. By
    `progress` this lowers the rank or reaches a later stage, although both had settled.
    """
    goal, signature = _goal_of(sequent), sequent.signature
    rank, pending, outcome = _Rank(signature, goal, ranking.rank), ranking.pending, goal.outcome
    helpers = [_Helper(sequent, goal, stage) for stage in ranking.stages]
    conditions = [helper.condition for helper in helpers]
    rigid = variables(goal.state, goal.premise, outcome, pending, *ranking.rank)
    taken = (*rigid, *variables(*conditions, *(a for h in helpers for a in h.arguments)))
    unmet = sequent.assuming(signature.negation(sequent.formula(outcome)))
    waiting = unmet.assuming(pending)
    yield LivenessCase("start", unmet.assuming(goal.premise).proving(pending))
    yield LivenessCase("ready", _some(waiting, conditions, rigid))

    steps = list(_steps(waiting, goal.state, ranking.parameters, taken))
    for step in steps:
        kept = all_of(signature, [goal.at(step, pending), rank.not_raised(step)])
        either = any_of(signature, [goal.at(step, outcome), kept])
        yield LivenessCase("rank", waiting.proving(either), step=step)

    for number, helper in enumerate(helpers):
        later, last = conditions[number + 1 :], waiting.assuming(helper.condition)
        for condition in later:
            last = last.assuming(signature.negation(condition))
        moved_on = any_of(signature, [outcome, *later])
        for step in steps:
            same = (
                signature.equal(goal.at(step, a), a) for a in helper.arguments if _moves(goal, a)
            )
            stays = all_of(signature, [goal.at(step, helper.condition), *same])
            wanted = any_of(signature, [goal.at(step, moved_on), rank.lowered(step), stays])
            case = last.assuming(goal.at(step, pending)).proving(wanted)
            yield LivenessCase("stable", case, number, step)
        if helper.strong:
            premise = all_of(signature, [pending, helper.condition])
            enabled = any_of(signature, [helper.enabled, moved_on])
            again = replace(goal, premise=premise, outcome=enabled).formula(signature)
            yield LivenessCase("enabled", sequent.proving(again), number)
        step = helper.after
        if step.is_variable:
            last = last.naming([step], [goal.state.sort], taken)
        for fact in (helper.enabled, helper.taken, goal.at(step, pending)):
            last = last if fact is signature.true else last.assuming(fact)
        wanted = any_of(signature, [goal.at(step, moved_on), rank.lowered(step)])
        yield LivenessCase("progress", last.proving(wanted), number, step)


def _moves(goal: LeadsTo, term: Term) -> bool:
    return goal.state in variables(term)


def _steps(
    sequent: Sequent, state: Term, parameters: Sequence[Sequence[Term]], taken: Sequence[Term]
) -> Iterator[Term]:
    """Each action applied to `state`, with new constants for its parameters."""
    actions = action_shapes(sequent.signature, state.sort)
    if len(actions) != len(parameters):
        raise Rejected(f"there are {len(actions)} actions, but {len(parameters)} are considered")
    for shape, fresh in zip(actions, parameters, strict=True):
        place = shape.smaller[0]
        sorts = [hole.sort for n, hole in enumerate(shape.holes) if n != place]
        sequent.naming(fresh, sorts, taken)
        yield shape.fill([*fresh[:place], state, *fresh[place:]])


class _Helper:
    """The fair step of a stage, at the goal's state and with the stage's arguments."""

    def __init__(self, sequent: Sequent, goal: LeadsTo, stage: Stage) -> None:
        fair = fair_step(stage.fairness)
        if fair is None or fair not in goal.fairness:
            raise Rejected("a helpful action must be one that the theorem assumes to be fair")
        if not fair.before.is_variable or fair.before.sort is not goal.state.sort:
            raise Rejected(f"{fair.name} is no action on {goal.state.sort.name}")
        if len(stage.arguments) != len(fair.parameters):
            raise Rejected(f"{fair.name} has {len(fair.parameters)} parameters")
        values = dict(zip(fair.parameters, stage.arguments, strict=True))
        for parameter, value in values.items():
            if not value.sort <= parameter.sort:
                raise Rejected(f"{fair.name} takes a {parameter.sort.name}", value)
        values[fair.before] = goal.state
        if fair.after.is_variable and fair.after is not fair.before:
            if not stage.successor.is_variable or fair.after in variables(fair.enabled):
                raise Rejected(f"the state after {fair.name} needs a name of its own")
            values[fair.after] = stage.successor
        self.arguments, self.strong = stage.arguments, fair.strong
        self.after, self.enabled, self.taken = (
            substitute(term, values) for term in (fair.after, fair.enabled, fair.taken)
        )
        # Weak fairness says nothing of an action that is only sometimes enabled.
        parts = [stage.condition] if fair.strong else [stage.condition, self.enabled]
        self.condition = all_of(sequent.signature, map(sequent.formula, parts))


class _Rank:
    """Integers, compared from the first on. One falls only from zero or above, so not for ever."""

    def __init__(self, signature: Signature, goal: LeadsTo, parts: Sequence[Term]) -> None:
        self._signature, self._goal, self._parts = signature, goal, parts
        integers = signature.builtin.get("Int") or signature.builtin.get("Nat")
        for part in parts:
            if integers is None or not part.sort <= integers:
                raise Rejected(f"a rank is a Nat or an Int, and this is a {part.sort.name}", part)

    def lowered(self, step: Term) -> Term:
        return self._compared(step, self._signature.false)

    def not_raised(self, step: Term) -> Term:
        return self._compared(step, self._signature.true)

    def _compared(self, step: Term, if_equal: Term) -> Term:
        signature, result = self._signature, if_equal
        for old in reversed(self._parts):
            new = self._goal.at(step, old)
            falls = [signature.roles[Role.LESS](new, old)]
            if not old.sort <= signature.builtin["Nat"]:
                falls.append(signature.roles[Role.AT_MOST](signature.literal(0), old))
            options = [all_of(signature, falls)]
            if result is not signature.false:
                options.append(all_of(signature, [signature.equal(new, old), result]))
            result = any_of(signature, options)
        return result
