"""Evaluates the axioms in an instance, whatever way its values were found."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, product
from random import Random

from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.declarations import EQUALITIES
from hiddenprove.logic.terms import Op, Term, subterms, variables

from .carriers import combinations
from .definitions import Equation
from .evaluation import Assignment, Cell, TooLong, Undetermined
from .instance import FiniteInstance
from .untested import may_bite_far_away

_PER_CELL = 30
_PER_RULE = 60
_PER_CONSTRAINT = 250
_EXHAUSTIVE = 5000  # instances of an axiom whose variables all range over finite sorts
_GLANCE = 30
_ROUNDS = 6
_BESIDE = 2  # values for each other argument of an operator
_MOST_WORK = 600_000


def respects_constraints(instance: FiniteInstance) -> bool:
    """A quick look, good enough for samples."""
    return broken_constraint(instance, _GLANCE) is None


def broken_constraint(instance: FiniteInstance, most: int = _EXHAUSTIVE) -> Equation | None:
    """The first that fails for one of `most` small values of its variables."""
    for axiom in instance.definitions.constraints:
        if not _holds(instance, axiom, instance.instances(axiom, {}, (), most)):
            return axiom
    return None


def is_model(instance: FiniteInstance, values: Sequence[Term], states: Sequence[Term] = ()) -> bool:
    """Whether every axiom holds at each cell evaluated so far, in `states`, and on small values.

    A constraint may tie a chosen value to further choices. If that does not end, as with a
    function that must increase for ever, nothing shows that the choices can be completed.
    """
    axioms = instance.definitions.axioms
    carriers = instance.carriers
    relied_on, chosen = list(instance.cells), list(instance.choices)
    seen = list(dict.fromkeys([*subterms(*values), *instance.cells.values()]))
    limit = instance.work + _MOST_WORK
    speakers = _speakers(instance)

    def holds_at(cells: Sequence[Cell]) -> bool:
        return all(
            instance.work < limit and _holds(instance, axiom, _about(instance, axiom, cell, seen))
            for cell in cells
            for axiom in speakers.get(cell[0], ())
        )

    if not all(carriers.pool(unknown.sort) for axiom in axioms for unknown in axiom.given):
        return False
    if any(_reaches_far(instance, axiom, {op for op, _ in chosen}) for axiom in axioms):
        return False
    if any(map(_has_other_spellings, seen)) or not _overloads_agree(instance, relied_on):
        return False
    if not (holds_at(relied_on) and _associative(instance, seen)):
        return False
    # A rule constrains a choice on its right side too, if another rule gives the same value.
    for cell, axiom in product(chosen, axioms):
        if instance.work > limit or not _holds(
            instance, axiom, _about(instance, axiom, cell, seen, True)
        ):
            return False
    for axiom in axioms:
        most = _PER_RULE if axiom.is_rule else _PER_CONSTRAINT
        if all(carriers.is_atomic(unknown.sort) for unknown in axiom.given):
            most = _EXHAUSTIVE
        small = instance.instances(axiom, {}, (), most)
        if instance.work > limit or not _holds(instance, axiom, small):
            return False
        if not _holds(instance, axiom, _around(instance, axiom, seen, states)):
            return False
        if may_bite_far_away(instance, axiom, _tried(instance, axiom, seen, states)):
            return False
    checked = 0
    for _ in range(_ROUNDS):
        choices = list(islice(instance.choices, checked, None))
        if not choices:
            return not instance.broken
        if not holds_at(choices):
            return False
        checked += len(choices)
    return False


def _reaches_far(instance: FiniteInstance, axiom: Equation, chosen: Collection[Op]) -> bool:
    """Whether it constrains a choice by values of an infinite sort; small ones say little."""
    choices = [part for part in axiom.applications if part.op in chosen]
    if not choices:
        return False
    named = variables(*axiom.applications)
    if any(is_number(unknown) and unknown not in named for unknown in axiom.given):
        return True
    # A rule holds by construction, and a choice's own arguments are tried where it was made.
    tried = variables(*choices)
    unseen = (unknown for unknown in axiom.given if unknown not in tried)
    return not axiom.is_rule and not all(instance.carriers.is_atomic(v.sort) for v in unseen)


def _has_other_spellings(value: Term) -> bool:
    """With three elements, two sequences without repeats may still be equal by `idem`."""
    op = value.op
    return op.assoc and op.declaration.idem and not op.comm and len(set(value.args)) > 2


def _overloads_agree(instance: FiniteInstance, cells: Sequence[Cell]) -> bool:
    """Ranks with different attributes are separate operators, and yet one function."""
    for op, arguments in cells:
        sorts = tuple(argument.sort for argument in arguments)
        for other in instance.signature.named.get(op.name, ()):
            if other is op or not _overloads(op, other) or other.result_sort(sorts) is other.kind:
                continue
            try:
                if instance.apply(other, arguments) is not instance.cells[op, arguments]:
                    return False
            except Undetermined:
                return False
    return True


def _overloads(op: Op, other: Op) -> bool:
    first, second = (
        (o.declaration.module, o.kind, [sort.kind for sort in o.ranks[0].arguments])
        for o in (op, other)
    )
    return first == second


def _speakers(instance: FiniteInstance) -> dict[Op, list[Equation]]:
    """For each operator, the axioms that say something about its values."""
    definitions = instance.definitions
    speakers: dict[Op, list[Equation]] = {}
    for axiom in definitions.axioms:
        constrains = axiom in definitions.constraints
        parts = axiom.applications if constrains else [axiom.sentence.left]
        for op in dict.fromkeys(part.op for part in parts):
            if op not in definitions.vocabulary.builders or op is axiom.sentence.left.op:
                speakers.setdefault(op, []).append(axiom)
    return speakers


def _about(
    instance: FiniteInstance,
    axiom: Equation,
    cell: Cell,
    seen: Sequence[Term],
    anywhere: bool = False,
) -> Iterator[Assignment]:
    definitions = instance.definitions
    if anywhere or axiom in definitions.constraints:
        partial = instance.mentions(axiom, cell)
    elif len(axiom.sentence.left.args) == len(cell[1]):
        partial = definitions.matches(instance, axiom.sentence.left, cell[1])
    else:
        return
    for bound in islice(partial, _PER_CELL):
        unknowns = [unknown for unknown in axiom.given if unknown not in bound]
        finite = all(instance.carriers.is_atomic(unknown.sort) for unknown in unknowns)
        yield from instance.instances(axiom, bound, seen, _PER_CONSTRAINT if finite else _PER_CELL)


def _around(
    instance: FiniteInstance, axiom: Equation, seen: Sequence[Term], states: Sequence[Term]
) -> Iterator[Assignment]:
    yield from instance.instances(axiom, {}, seen, _PER_RULE if axiom.is_rule else _PER_CONSTRAINT)
    for unknown in axiom.given:
        for state in states:
            if state.sort <= unknown.sort:
                yield from instance.instances(axiom, {unknown: state}, seen, _PER_CELL)


def _tried(
    instance: FiniteInstance, axiom: Equation, seen: Sequence[Term], states: Sequence[Term]
) -> Iterator[Assignment]:
    yield from instance.instances(axiom, {}, (), _PER_CONSTRAINT)
    yield from _around(instance, axiom, seen, states)


def _holds(instance: FiniteInstance, axiom: Equation, assignments: Iterator[Assignment]) -> bool:
    """A rule without a value is a cell that nobody asked for; a constraint must have one."""
    decided = gave_up = 0
    try:
        for assignment in assignments:
            try:
                breach = instance.breach(axiom, assignment)
                if breach is not None and not _holds_to_all_appearances(instance, axiom, breach):
                    return False
                decided += 1
            except TooLong:
                gave_up += 1
                if gave_up > _ROUNDS + decided:
                    break
            except Undetermined:
                if not axiom.is_rule:
                    return False
    except Undetermined:
        return False
    return not instance.broken and (decided > 0 or not gave_up)


def _holds_to_all_appearances(
    instance: FiniteInstance, axiom: Equation, values: Assignment
) -> bool:
    """Two states that no operator tells apart may be taken for one, and then the equation holds."""
    sides, definitions = (axiom.sentence.left, axiom.sentence.right), instance.definitions
    kind = sides[0].sort.kind
    compared = (
        part.args[0]
        for other in definitions.axioms
        for part in subterms(other.sentence.left, other.sentence.right, *other.sentence.conditions)
        if part.op.role in EQUALITIES
    )
    if not kind.hidden or definitions.vocabulary.is_generated(sides[0].sort):
        return False
    if any(term.sort.kind is kind for term in compared):
        return False
    one, other = (definitions.compile(side)(instance, values) for side in sides)
    for op in definitions.vocabulary.operators:
        sorts = op.ranks[0].arguments
        for place in (n for n, sort in enumerate(sorts) if sort.kind is kind):
            for row in product(*(instance.carriers.pool(sort)[:_BESIDE] for sort in sorts)):
                a, b = (
                    instance.apply(op, (*row[:place], s, *row[place + 1 :])) for s in (one, other)
                )
                if a is not b and not (op.kind is kind and instance.agree(a, b)):
                    return False
    return instance.agree(one, other)


def _associative(instance: FiniteInstance, seen: Sequence[Term]) -> bool:
    """Terms cannot state this law, since both its sides are one term."""
    definitions, apply = instance.definitions, instance.apply
    for op in definitions.vocabulary.operators:
        if op.assoc and (op in definitions.equations or op not in definitions.vocabulary.builders):
            sort = op.ranks[0].arguments[0]
            known = (value for value in seen if value.sort <= sort)
            pool = list(dict.fromkeys([*instance.carriers.pool(sort), *known]))
            for a, b, c in combinations([pool] * 3, _PER_CONSTRAINT, Random(0)):
                try:
                    if apply(op, (apply(op, (a, b)), c)) is not apply(op, (a, apply(op, (b, c)))):
                        return False
                except TooLong:
                    continue
                except Undetermined:
                    return False
    return True
