"""The steps `rank` and `chain`, and closing `P ~> Q` by a lemma."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from hiddenprove.engines.rewriting.rewriter import matches
from hiddenprove.kernel import liveness
from hiddenprove.kernel.certificate import Chain, Instance, Leaf, Ranking, Stage
from hiddenprove.kernel.rejection import Rejected
from hiddenprove.languages.notation import Fragment, Notation
from hiddenprove.languages.proof.rankings import HelperText, parse_ranking
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.temporal import FairStep, LeadsTo, fair_step, leads_to
from hiddenprove.logic.terms import Term, variable, variables
from hiddenprove.logic.theory import Claim, Theory

from .goals import Goal


def read_ranking(notation: Notation, goal: Goal, text: Fragment) -> Ranking:
    stated, signature = liveness.stated(goal.sequent.goal), notation.theory.signature
    scope = {v.op.name: v for v in variables(stated.state, stated.premise, stated.outcome)}
    step, pending = parse_ranking(text), stated.premise
    rank = [notation.term(each, scope) for each in step.rank]
    if step.pending:
        pending = signature.holds(notation.condition(step.pending, scope))
    namer = Namer(notation.theory, scope.values())
    stages = [_stage(notation, stated, helper, scope, namer) for helper in step.helpers]
    return ranking(notation.theory, stated, rank, pending, stages)


def _stage(
    notation: Notation, goal: LeadsTo, text: HelperText, scope: dict[str, Term], namer: Namer
) -> Stage:
    step, signature = _fair_step(goal, text.action), notation.theory.signature
    if len(text.arguments) != len(step.parameters):
        sorts = ", ".join(own.sort.name for own in step.parameters)
        usage = f"is written `{text.action.text}({sorts})`" if sorts else "takes no arguments"
        raise InputError(f"here `{text.action.text}` {usage}", text.action.position)

    def argument(written: Fragment, sort: Sort) -> Term:
        if written.text == "_":
            return namer.fresh(sort)
        if written.text.isidentifier() and written.text not in (*scope, *signature.named):
            return variable(written.text, sort)
        return notation.term(written, scope, sort)

    arguments = list(map(argument, text.arguments, (own.sort for own in step.parameters)))
    inner, holds = scope | {each.op.name: each for each in variables(*arguments)}, signature.true
    if text.condition:
        holds = signature.holds(notation.condition(text.condition, inner))
    after = namer.fresh(goal.state.sort) if step.after.is_variable else goal.state
    return Stage(step.term(signature), tuple(arguments), holds, after)


def _fair_step(goal: LeadsTo, name: Fragment) -> FairStep:
    """A translation from TLA+ has `-` for `_`."""
    fair = {step.name.replace("_", "-"): step for step in goal.fairness}
    if (step := fair.get(name.text.replace("_", "-"))) is not None:
        return step
    known = ", ".join(step.name for step in goal.fairness)
    message = f"the fair actions are: {known}" if known else "no action is"
    raise InputError(f"`{name.text}` is not assumed to be fair; {message}", name.position)


def ranking(
    theory: Theory, goal: LeadsTo, rank: Sequence[Term], pending: Term, stages: Sequence[Stage]
) -> Ranking:
    """With names for the parameters of each action."""
    own = (term for each in stages for term in (*each.arguments, each.condition))
    taken = variables(goal.state, goal.premise, goal.outcome, pending, *rank, *own)
    parameters = []
    for shape in liveness.action_shapes(theory.signature, goal.state.sort):
        namer = Namer(theory, taken)
        holes = (hole for place, hole in enumerate(shape.holes) if place not in shape.smaller)
        parameters.append(tuple(namer.fresh(hole.sort) for hole in holes))
    return Ranking(tuple(rank), pending, tuple(stages), tuple(parameters))


def by_ranking(goal: Goal, step: Ranking) -> list[Goal]:
    helpers = [fair.name for each in step.stages if (fair := fair_step(each.fairness))]
    children = []
    for case in liveness.ranking_cases(goal.sequent, step):
        helper = [] if case.stage is None else [helpers[case.stage]]
        action = [case.step.op.name] if case.step is not None and case.kind != "progress" else []
        names = ", ".join([*helper, *action])
        children.append(goal.case(case.sequent, f"{case.kind}({names})" if names else case.kind))
        if denials := tuple(
            each for each in case.sequent.claims if each not in goal.sequent.claims
        ):
            children[-1].hypotheses = {**goal.hypotheses, "no-helper": denials}
    return goal.grow(children, lambda proofs: replace(step, proofs=tuple(proofs)))


def by_chain(goal: Goal, lemmas: Sequence[Claim], names: Sequence[str] = ()) -> list[Goal]:
    """Each link is closed by its lemma; what is left is to get from one to the next."""
    state, links = liveness.stated(goal.sequent.goal).state, []
    for claim in lemmas:
        link = liveness.stated(claim.formula)
        links.append((link.at(state, link.premise), link.at(state, link.outcome)))
    step, children, left = Chain(tuple(links)), [], []
    for case in liveness.chain_cases(goal.sequent, step):
        label = case.kind if case.stage is None else f"{case.kind}({names[case.stage]})"
        children.append(goal.case(case.sequent, label))
        if case.kind == "link" and case.stage is not None:
            children[-1].closed_by(Leaf((Instance(lemmas[case.stage]),)))
        else:
            left.append(children[-1])
    goal.grow(children, lambda proofs: replace(step, proofs=tuple(proofs)))
    return left


def citations(goal: Goal) -> Iterator[Leaf]:
    """From each cited lemma of which the goal is an instance."""
    wanted, signature = liveness.stated(goal.sequent.goal), goal.sequent.signature
    for claim in goal.lemmas:
        if (lemma := leads_to(claim.formula)) is None or lemma.state.sort is not wanted.state.sort:
            continue
        pattern = replace(lemma, fairness=()).formula(signature)
        for values in matches(pattern, replace(wanted, fairness=()).formula(signature)):
            leaf = Leaf((Instance(claim, tuple(values.items())),))
            with suppress(Rejected):
                liveness.check_citation(goal.sequent, leaf, [claim])
                yield leaf
