"""Axioms that fail in a small instance: where to look for a contradiction."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from random import Random

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Substitution, Term, substitute, variables
from hiddenprove.logic.theory import Sentence
from hiddenprove.models.equational.assignments import Target
from hiddenprove.models.equational.definitions import Definitions, Equation
from hiddenprove.models.equational.evaluation import Assignment, Cell, Undetermined
from hiddenprove.models.equational.instance import AxiomInstance, FiniteInstance
from hiddenprove.models.equational.machines import machines
from hiddenprove.models.equational.runs import Runs
from hiddenprove.models.equational.wording import Show

from .construction.axioms import Doubt, cite

# (size, seed). A constraint may be meant to allow only two elements; a definition is not.
_INSTANCES = ((1, 0), (2, 0), (2, 1))
_OVERLAP_INSTANCES = (*_INSTANCES, (3, 0), (4, 0))
_WORK = 3000  # cells evaluated, breadth first and again along random runs
_ASSIGNMENTS, _PER_STATE = 400, 32
_WALKS, _WALK_LENGTH = 12, 60
_PROBED_PAIRS = 4


@dataclass(frozen=True)
class Overlap:
    """Two equations, or one twice, that give `term` two values."""

    term: Term
    first: Sentence
    first_value: Term
    second: Sentence
    second_value: Term


@dataclass(frozen=True)
class Conflict:
    """`failing` cannot all hold, given the `rules` that evaluate them and the `choices`."""

    failing: Sequence[AxiomInstance]
    rules: Sequence[AxiomInstance]
    choices: Mapping[Cell, Term]
    overlap: Overlap | None


def describe(show: Show, conflict: Conflict) -> str:
    if (overlap := conflict.overlap) is not None:
        return (
            f"{show(overlap.term)} is {show(overlap.first_value)} by {cite(overlap.first)} "
            f"but {show(overlap.second_value)} by {cite(overlap.second)}"
        )
    axiom, values = conflict.failing[0]
    return f"{cite(axiom.sentence)} gives {show(substitute(axiom.formula, values))}"


def conflicts(definitions: Definitions, doubt: Doubt) -> Iterator[Conflict]:
    """Aims at the very instances whose obligation failed."""
    equations = {equation.sentence: equation for equation in definitions.axioms}
    for suspicion in doubt.suspicions:
        if any(sentence not in equations for sentence, _ in suspicion.instances):
            continue
        suspects = [(equations[sentence], values) for sentence, values in suspicion.instances]
        holding = (substitute(equation.formula, values) for equation, values in suspects)
        formula = suspicion.requires or definitions.signature.roles[Role.AND](*holding)
        target = Target(definitions, formula)
        for size, seed in _OVERLAP_INSTANCES if doubt.overlap else _INSTANCES:
            instance = FiniteInstance(definitions, size, seed)
            if size > 2 and all(sort.hidden for sort in instance.carriers.elements):
                break  # only more agents or data can bring a new overlap about
            with suppress(Undetermined):
                if (found := _falsifying(instance, target)) is not None:
                    failing = _failing(instance, suspects, found, suspicion.requires is None)
                    yield from [_conflict(instance, failing)] if failing else ()
                elif instance.dead_end:
                    yield _conflict(instance, instance.dead_end)
            if not instance.carriers.elements and not instance.choices:
                break


def _falsifying(instance: FiniteInstance, target: Target) -> Assignment | None:
    limit = instance.work + _WORK

    def spent() -> bool:
        return instance.work > limit or bool(instance.dead_end)

    pairs = ((m, v) for v in target.variables for m in machines(instance.definitions))
    machine, unknown = next(((m, v) for m, v in pairs if v.sort is m.sort), (None, None))
    if machine is None or unknown is None:
        return next(target.in_data(instance, _ASSIGNMENTS, spent), None)
    runs, found = Runs(instance, machine), list[Assignment]()

    def holds(state: Term) -> bool:
        failure = target.in_state(runs, {unknown: state}, state, _PER_STATE)
        found.extend([] if failure is None else [failure])
        return failure is None

    if not runs.search(spent, holds).complete:
        limit += _WORK
        walks = (runs.walk(Random(number), _WALK_LENGTH) for number in range(_WALKS))
        for state in chain.from_iterable(walks):
            if found or spent() or not holds(state):
                break
    return next(iter(found), None)


def _failing(
    instance: FiniteInstance,
    suspects: Sequence[tuple[Equation, Substitution]],
    found: Assignment,
    false_only: bool,
) -> list[AxiomInstance]:
    failing = []
    for equation, values in suspects:
        own = {
            unknown: instance.definitions.compile(values.get(unknown, unknown))(instance, found)
            for unknown in variables(equation.formula)
            if found.keys() >= set(variables(values.get(unknown, unknown)))
        }
        if not false_only or instance.value(equation.formula, own) is instance.signature.false:
            failing.append((equation, own))
    return failing


def _conflict(instance: FiniteInstance, failing: Sequence[AxiomInstance]) -> Conflict:
    """Evaluate the failing instances afresh, to see what they rest on."""
    fresh = FiniteInstance(instance.definitions, instance.size, instance.seed, instance.choices)
    rules: list[AxiomInstance] = []
    fresh.fired = rules
    for axiom, assignment in failing:
        sentence = axiom.sentence
        for part in (*sentence.conditions, sentence.right, sentence.left):
            if assignment.keys() >= set(variables(part)):
                fresh.value(part, assignment)
    fresh.fired = overlap = None
    with suppress(Undetermined):
        overlap = _overlap(fresh, failing, rules)
    choices = dict(fresh.choices)
    if overlap is not None:
        rules += _probes(instance, overlap)
    return Conflict(failing, rules, choices, overlap)


def _probes(searched: FiniteInstance, overlap: Overlap) -> list[AxiomInstance]:
    """Rules that take two values apart. Only an axiom makes them unequal, and it may be about
    their parts."""
    definitions = searched.definitions
    instance = FiniteInstance(definitions, searched.size, searched.seed, searched.choices)
    rules: list[AxiomInstance] = []
    instance.fired = rules
    pairs = [(overlap.first_value, overlap.second_value)]
    for pair in islice(pairs, _PROBED_PAIRS):
        for op in definitions.equations:
            sorts = op.ranks[0].arguments
            if len(sorts) == 1 and sorts[0].kind is pair[0].sort.kind:
                with suppress(Undetermined):
                    one, other = (instance.apply(op, (value,)) for value in pair)
                    if one is not other and (one, other) not in pairs:
                        pairs.append((one, other))
    return rules


def _overlap(
    instance: FiniteInstance, failing: Sequence[AxiomInstance], rules: Sequence[AxiomInstance]
) -> Overlap | None:
    claims = [
        (substitute(s.left, assignment), s, instance.value(s.right, assignment))
        for axiom, assignment in failing
        if axiom.has_pattern and (s := axiom.sentence)
    ]
    if len(claims) < len(failing):
        return None
    if len(failing) == 1:
        axiom, assignment = failing[0]
        rival = _rival(instance, axiom.sentence.left, assignment, rules)
        if rival is None:
            return None
        claims.insert(0, (claims[0][0], rival, instance.value(axiom.sentence.left, assignment)))
    (term, first, one), *others = claims
    for same, second, other in others:
        if same is term and one is not None and other is not None and one is not other:
            if one.sort.kind.hidden and instance.agree(one, other):
                return None
            vocabulary = instance.definitions.vocabulary
            if not (one.sort.kind.hidden or vocabulary.is_generated(term.sort)) and (
                one.args or other.args
            ):
                return None  # as in a group, where no term is a normal form
            return Overlap(term, first, one, second, other)
    return None


def _rival(
    instance: FiniteInstance, pattern: Term, assignment: Assignment, rules: Sequence[AxiomInstance]
) -> Sentence | None:
    """The rule that fired in place of the one with this left side: inside it, or at its top."""
    for argument in pattern.args:
        if not argument.is_variable and (inner := _rival(instance, argument, assignment, rules)):
            return inner
    values = [instance.value(argument, assignment) for argument in pattern.args]
    for equation, bound in rules:
        left = equation.sentence.left
        if left.op is pattern.op:
            own = [instance.value(argument, bound) for argument in left.args]
            rewrites_part = left.op.assoc and left.op in instance.definitions.vocabulary.builders
            if rewrites_part or own == values or (left.op.comm and own == values[::-1]):
                return equation.sentence
    return None
