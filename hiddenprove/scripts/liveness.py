"""The steps `rank` and `chain`, and closing `P ~> Q` by a lemma."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from hiddenprove.engines.rewriting.rewriter import matches
from hiddenprove.kernel import liveness
from hiddenprove.kernel.certificate import Chain, Instance, Leaf, Ranking, Stage
from hiddenprove.kernel.rejection import Rejected
from hiddenprove.languages.fragments import cut, part, pieces
from hiddenprove.languages.notation import Fragment, Notation
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.temporal import FairStep, LeadsTo, fair_step, leads_to
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Claim, Theory

from .goals import Goal
from .statements import unknown_name


def read_ranking(notation: Notation, goal: Goal, text: Fragment) -> Ranking:
    """`RANK, ... [while PENDING] by ACTION(ARGUMENT, ...) [when CONDITION], ...`"""
    stated, signature = liveness.stated(goal.sequent.goal), notation.theory.signature
    scope = {v.op.name: v for v in variables(stated.state, stated.premise, stated.outcome)}
    measure, helpers = cut(text, "by")
    if helpers is None:
        raise InputError("name the helpful actions after `by`", text.position)
    measure, waiting = cut(measure, "while")
    rank = [notation.term(each, scope) for each in pieces(measure, ",") if measure.text]
    pending = signature.holds(notation.condition(waiting, scope)) if waiting else stated.premise
    namer = Namer(notation.theory, scope.values())
    stages = [_stage(notation, stated, each, scope, namer) for each in pieces(helpers, ",")]
    return ranking(notation.theory, stated, rank, pending, stages)


def _stage(
    notation: Notation, goal: LeadsTo, text: Fragment, scope: dict[str, Term], namer: Namer
) -> Stage:
    call, condition = cut(text, "when")
    name, bracket, _ = call.text.partition("(")
    fair = {step.name: step for step in goal.fairness}
    if name.strip() not in fair:
        raise unknown_name("fair action", name.strip(), fair, call.position)
    step, signature = fair[name.strip()], notation.theory.signature
    given = pieces(part(call, len(name) + 1, call.text.rfind(")")), ",") if bracket else []
    if len(given) != len(step.parameters):
        raise InputError(f"`{step.name}` has {len(step.parameters)} parameters", call.position)
    arguments = [
        namer.fresh(own.sort) if each.text == "_" else notation.term(each, scope, own.sort)
        for each, own in zip(given, step.parameters, strict=True)
    ]
    inner = scope | {each.op.name: each for each in variables(*arguments)}
    holds = signature.holds(notation.condition(condition, inner)) if condition else signature.true
    return stage(notation.theory, goal, step, arguments, holds)


def stage(
    theory: Theory, goal: LeadsTo, step: FairStep, arguments: Sequence[Term], condition: Term
) -> Stage:
    return Stage(step.term(theory.signature), tuple(arguments), condition, goal.state)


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
