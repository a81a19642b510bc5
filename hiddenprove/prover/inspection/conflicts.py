"""Axioms that fail in a small instance: where to look for a contradiction."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePath

from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.terms import Term, substitute, subterms, variables
from hiddenprove.logic.theory import Sentence
from hiddenprove.prover.models.assignments import in_state
from hiddenprove.prover.models.definitions import Definitions, Equation
from hiddenprove.prover.models.evaluation import Assignment, Cell, TooLong, Undetermined
from hiddenprove.prover.models.instance import AxiomInstance, Instance
from hiddenprove.prover.models.wording import Show

from .actions import Survey

_DATA_INSTANCES = 40
_PER_STATE = 8
_PROBED_PAIRS = 4
_DATA_WORK, _STATE_WORK = 8000, 8000  # cells evaluated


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


def cite(sentence: Sentence) -> str:
    place = sentence.position
    if sentence.label or place is None:
        return sentence.name
    return f"{PurePath(place.file).name}:{place.line}"


def two_values(show: Show, overlap: Overlap) -> str:
    return (
        f"{show(overlap.term)} is {show(overlap.first_value)} by {cite(overlap.first)} "
        f"but {show(overlap.second_value)} by {cite(overlap.second)}"
    )


def disagreement(show: Show, overlap: Overlap) -> Diagnostic:
    message = f"equations overlap and disagree: {two_values(show, overlap)}"
    return Diagnostic("warning", message, overlap.second.position)


def conflicts(instance: Instance, surveys: Sequence[Survey]) -> Iterator[Conflict]:
    """At most one for each axiom."""
    suspects = dict.fromkeys(a for a in instance.definitions.axioms if _may_fail(instance, a))
    for axiom, assignment in _trials(instance, surveys, suspects):
        try:
            breach = instance.breach(axiom, assignment)
        except TooLong:
            del suspects[axiom]
            continue
        except Undetermined:
            continue
        if breach is not None:
            del suspects[axiom]
            yield _conflict(instance, [(axiom, breach)])
    if instance.dead_end:
        yield _conflict(instance, instance.dead_end)


def _trials(
    instance: Instance, surveys: Sequence[Survey], suspects: dict[Equation, None]
) -> Iterator[AxiomInstance]:
    """Instances of the axioms that are still suspects."""
    sorts = [survey.runs.machine.sort for survey in surveys]
    on_data = [a for a in suspects if not any(unknown.sort in sorts for unknown in a.given)]
    for axiom in on_data:
        limit = instance.work + _DATA_WORK // len(on_data)
        for assignment in instance.instances(axiom, {}, (), _DATA_INSTANCES):
            if axiom not in suspects or instance.work > limit:
                break
            yield axiom, assignment
    for survey in surveys:
        limit = instance.work + _STATE_WORK // len(surveys)
        for state in survey.spread():
            for axiom in list(suspects):
                for assignment in _at_state(survey, axiom, state):
                    if axiom in suspects:
                        yield axiom, assignment
            if instance.work > limit:
                break


def _at_state(survey: Survey, axiom: Equation, state: Term) -> Iterator[Assignment]:
    own = next((v for v in axiom.given if v.sort is survey.runs.machine.sort), None)
    if own is not None:
        others = [unknown for unknown in axiom.given if unknown is not own]
        for values in in_state(survey.runs, state, others, _PER_STATE, survey.random):
            yield {own: state, **dict(zip(others, values, strict=True))}


def _may_fail(instance: Instance, axiom: Equation) -> bool:
    """A rule holds by construction unless another can rewrite its left side first."""
    definitions, left = instance.definitions, axiom.sentence.left
    if not axiom.is_rule or axiom in definitions.constraints or left.op.assoc or left.op.comm:
        return True
    if any(_rewritable(definitions, argument) for argument in left.args):
        return True
    if _is_circular(definitions, axiom.sentence):
        return True
    rivals = definitions.equations[left.op]
    return any(
        not _apart(definitions, left, rival.sentence.left)
        for rival in islice(rivals, rivals.index(axiom))
    )


def _is_circular(definitions: Definitions, sentence: Sentence) -> bool:
    """Whether the rule may ask for the very value that it is to give, and so never fire."""
    left = sentence.left
    return any(
        part.op is left.op
        for call in subterms(sentence.right)
        if call.args == left.args
        for rule in definitions.equations.get(call.op, ())
        for part in subterms(rule.sentence.right)
    )


def _rewritable(definitions: Definitions, pattern: Term) -> bool:
    """Also if it matches in several ways, which may give several values."""
    op = pattern.op
    if op in definitions.equations or op.assoc or op.comm:
        return True
    return any(_rewritable(definitions, argument) for argument in pattern.args)


def _apart(definitions: Definitions, one: Term, other: Term) -> bool:
    builders = definitions.vocabulary.builders
    return any(
        a.op in builders and b.op in builders and (a.op is not b.op or _apart(definitions, a, b))
        for a, b in zip(one.args, other.args, strict=False)
        if not (_rewritable(definitions, a) or _rewritable(definitions, b))
    )


def _conflict(instance: Instance, failing: Sequence[AxiomInstance]) -> Conflict:
    """Evaluate the failing instances afresh, to see what they rest on."""
    fresh = Instance(instance.definitions, instance.size, instance.seed, instance.choices)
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


def _probes(searched: Instance, overlap: Overlap) -> list[AxiomInstance]:
    """Rules that take two values apart. Only an axiom makes them unequal, and it may be about
    their parts."""
    definitions = searched.definitions
    instance = Instance(definitions, searched.size, searched.seed, searched.choices)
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
    instance: Instance, failing: Sequence[AxiomInstance], rules: Sequence[AxiomInstance]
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
    instance: Instance, pattern: Term, assignment: Assignment, rules: Sequence[AxiomInstance]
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
