"""Closing a case with Z3 and quantified axioms, in a theory whose axioms name their triggers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from hiddenprove.kernel import quantified
from hiddenprove.kernel.certificate import Instance, Leaf, Lemma, Step
from hiddenprove.kernel.quantified.query import Case, Problem
from hiddenprove.kernel.quantified.triggers import MARK
from hiddenprove.kernel.quantified.writer import QueryText
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, subterms, variables
from hiddenprove.logic.theory import Claim, Theory

from .pruning import needed

# Among many candidates deep instances multiply, so the search starts with shallow ones.
_SEARCH = (quantified.ATTEMPTS[1], quantified.ATTEMPTS[0], *quantified.ATTEMPTS[2:])
_GLANCE = _SEARCH[0]._replace(rlimit=250_000)  # for dropping a hypothesis


@dataclass(frozen=True)
class Unproved:
    """`goal` is the conjunct that Z3 gave up on, and `case` the way in which it might be false."""

    goal: Term
    case: Case
    unfold: Callable[[Term], Term]
    reason: str = ""  # Z3's own


def names_triggers(theory: Theory) -> bool:
    return MARK in theory.signature.named and any(
        condition.op.name == MARK and condition.op.declaration.module == "TLA-VALUES"
        for sentence in theory.sentences
        for condition in sentence.conditions
    )


def instances_at(claims: Sequence[Claim], states: Sequence[Term]) -> Iterator[Instance]:
    """A claim about any state, at each of these. Its other variables stay quantified."""
    for claim in claims:
        hidden = [v for v in variables(claim.formula) if v in claim.bound and v.sort.hidden]
        if len(hidden) == 1:
            fitting = (state for state in states if state.sort <= hidden[0].sort)
            yield from (Instance(claim, ((hidden[0], state),)) for state in fitting)
        else:
            yield Instance(claim)


def close_with_quantifiers(
    theory: Theory, sequent: Sequent, lemmas: Sequence[Claim]
) -> Step | Unproved:
    parts, leaves = _conjuncts(sequent.goal), []
    for part in parts:
        leaf = _leaf(theory, sequent.proving(part), [*sequent.claims, *lemmas])
        if isinstance(leaf, Unproved):
            return leaf
        leaves.append(leaf)
    if len(parts) == 1:
        return leaves[0]
    proof: Step = Leaf(tuple(Instance(Claim.fact(part)) for part in parts))
    for part, leaf in zip(parts[::-1], leaves[::-1], strict=True):
        proof = Lemma(Claim.fact(part), leaf, proof)
    return proof


def _conjuncts(goal: Term) -> tuple[Term, ...]:
    return goal.args if goal.op.role is Role.AND else (goal,)


def _states(sequent: Sequent) -> tuple[list[Term], list[Term]]:
    """Those before the step that the goal is about, and all."""
    states = [term for term in subterms(sequent.goal, *sequent.facts) if term.sort.hidden]
    return [state for state in states if not any(a.sort.hidden for a in state.args)], states


def _leaf(theory: Theory, sequent: Sequent, claims: Sequence[Claim]) -> Leaf | Unproved:
    """Lemmas are tried at the states before the step, and then at those after it too."""
    claims = list(dict.fromkeys(claims))
    for instances in dict.fromkeys(tuple(instances_at(claims, at)) for at in _states(sequent)):
        problem = Problem(theory, sequent, instances)
        for case in problem.cases():
            if (reply := quantified.decide(problem.query(case))).verdict != "unsat":
                break
        else:
            return Leaf(instances, oracle=quantified.ORACLE)
    return Unproved(sequent.goal, case, problem.writer.unfold, reply.reason)


def support(
    theory: Theory, sequent: Sequent, sure: Sequence[Claim], optional: Sequence[Claim], effort: int
) -> list[Claim] | None:
    """A few of `optional` that close the case together with `sure`; None if all of them do not.

    `effort` is the number of the kernel's attempts that a query gets.
    """
    chosen: list[Claim] = []
    for part in _conjuncts(sequent.goal):
        goal = sequent.proving(part)
        earliest = _states(goal)[0]
        spare = list(instances_at([claim for claim in optional if claim not in chosen], earliest))
        problem = Problem(theory, goal, list(instances_at([*sure, *chosen], earliest)))
        texts = dict(zip(Problem(theory, goal, spare).hypotheses, spare, strict=True))
        for case in problem.cases():
            given = [*problem.hypotheses, *problem.facts, *problem.statement(case)]
            extra = _enough(problem, given, list(texts), effort)
            if extra is None:
                return None
            problem.hypotheses += extra
            chosen += [texts.pop(text).claim for text in extra]
    return chosen


def follows(theory: Theory, formula: Term, theorems: Sequence[Term] = ()) -> bool:
    """Whether Z3 sees at once that it does. This makes no proof."""
    claims = [Claim.closed(theorem) for theorem in theorems]
    return support(theory, Sequent(theory.signature, formula), claims, [], effort=1) is not None


def is_contradictory(theory: Theory) -> bool:
    return follows(theory, theory.signature.false)


def _enough(
    problem: Problem, given: list[QueryText], spare: list[QueryText], effort: int
) -> list[QueryText] | None:
    def suffice(
        extra: list[QueryText], attempts: Sequence[quantified.SolverSettings] = (_GLANCE,)
    ) -> bool:
        return quantified.unsatisfiable(problem.script([*extra, *given])[0], attempts)

    attempts = _SEARCH[:effort]
    if suffice([], attempts[:1] if spare else attempts):
        return []
    script = problem.script(given, spare)
    for attempt in attempts if spare else ():
        reply = quantified.ask(script[0], attempt, script[1:])
        if reply.verdict == "unsat":
            found = [spare[number] for number in reply.core]
            # A hypothesis outside the core may have supplied a term to match.
            return needed(found if suffice(found, attempts) else spare, suffice)
    return None
