"""A passage on its way down a case tree: its constants get values, its assumptions are met."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Term, substitute

from .formulas import LOCAL, is_local, literal, local_constants
from .recorded import Reduct, Stated

Pairs = list[tuple[Term, Term]]


@dataclass(frozen=True, eq=False)
class Candidate:
    """`pending` are the assumptions that the case does not yet make, under `values`."""

    attempt: Reduct
    values: Mapping[Term, Term]
    pending: tuple[Stated, ...]
    idle: tuple[Stated, ...] = ()  # assumptions that say nothing new, and so need no split

    def binding(self, values: Mapping[Term, Term]) -> Candidate:
        if not values:
            return self
        pending = tuple(replace(s, formula=substitute(s.formula, values)) for s in self.pending)
        return replace(self, values={**self.values, **values}, pending=pending)

    def replacing(self, met: Stated, others: Iterable[Stated] = ()) -> Candidate:
        place = self.pending.index(met)
        return replace(self, pending=(*self.pending[:place], *others, *self.pending[place + 1 :]))

    def equating(self, signature: Signature, pairs: Pairs, source: Stated) -> Candidate:
        """Each pattern is to equal its value: a new constant names it, all else is assumed."""
        values: dict[Term, Term] = {}
        assumed = []
        for value, pattern in pairs:
            if is_local(pattern) and pattern not in values and value.sort <= pattern.sort:
                values[pattern] = value
            elif value is not pattern:
                reused = self._written(pattern) if pattern.is_variable else ""
                reused = reused if pattern in values or not is_local(pattern) else ""
                assumed.append(Stated(signature.equal(value, pattern), source.position, reused))
        return replace(self, pending=(*assumed, *self.pending)).binding(values)

    def _written(self, constant: Term) -> str:
        own = next((name for name, value in self.values.items() if value is constant), constant)
        return own.op.name.removeprefix(LOCAL)

    def named(self) -> Candidate:
        """With each `eq c = t` taken as naming `t`, where nothing else is known of `c`."""
        equations = [(s, *pair) for s in self.pending for pair in sides(s.formula)]
        parts = local_constants(
            *(form for _, _, form in equations if form.args and is_pattern(form))
        )
        for stated, value, name in equations:
            unknown = is_local(name) and name not in parts
            if unknown and value.sort <= name.sort and not local_constants(value):
                return self.replacing(stated).binding({name: value}).named()
        return self

    def patterns(self, term: Term) -> Iterator[tuple[Stated, Term, bool]]:
        """The assumptions that `term` has some constructed form, or has not."""
        for stated in self.pending:
            atom, sign = literal(stated.formula)
            for side, pattern in sides(atom):
                if side is term and is_pattern(pattern):
                    yield stated, pattern, sign


def sides(formula: Term) -> Pairs:
    """An equation, read in both directions."""
    if formula.op.role is not Role.EQUAL:
        return []
    left, right = formula.args
    return [(left, right), (right, left)]


def is_pattern(term: Term) -> bool:
    return is_local(term) or is_constructor(term.op) or term.op.role is Role.SUCCESSOR


def fitting(shape: Term, pattern: Term, from_right: bool) -> Pairs | None:
    """What makes `pattern` have the form `shape`, as (part of shape, part of pattern); or None."""
    op = shape.op
    if is_local(pattern) and shape.sort <= pattern.sort:
        return [(shape, pattern)]
    if op.role is Role.ADD:
        if pattern.op.role is not Role.SUCCESSOR and pattern.op is not op:
            return None
        rest = [a for a in pattern.args if a.op.value != 1]
        return [(next(a for a in shape.args if a.is_variable), rest[0])] if len(rest) == 1 else None
    if shape.is_variable:
        return [(shape, pattern)] if pattern.sort <= shape.sort else None
    if op.assoc:
        return _fitting_sequence(shape, pattern, from_right)
    return list(zip(shape.args, pattern.args, strict=True)) if pattern.op is op else None


def _fitting_sequence(shape: Term, pattern: Term, from_right: bool) -> Pairs | None:
    op = shape.op
    items = list(pattern.args) if pattern.op is op else [pattern]
    if pattern is op.identity or (len(items) == 1 and op.identity is None):
        return None
    (element, rest) = sorted(shape.args, key=lambda part: _is_sequence(op, part))
    places: Sequence[int] = range(len(items)) if op.comm else [-1 if from_right else 0]
    for place in places:
        if not _is_sequence(op, items[place]):
            pairs = fitting(element, items[place], from_right)
            if pairs is not None:
                del items[place]
                return [*pairs, (rest, op(*items))]
    return None


def _is_sequence(op: Op, term: Term) -> bool:
    return term.is_variable and any(rank.result <= term.sort for rank in op.ranks)


def ends_in_element(pattern: Term) -> bool:
    """Whether the pattern takes a list apart from the right."""
    op = pattern.op
    return op.assoc and not op.comm and _is_sequence(op, pattern.args[0])
