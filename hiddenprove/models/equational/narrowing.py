"""Seeks values that falsify a formula by evaluating it lazily on values with holes in them.

A hole is filled, in every way, only when the evaluation looks into it. One evaluation thus stands
for all the values that share what was looked at. Constructors are taken to be free, so whatever is
found must be confirmed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from hiddenprove.logic import arithmetic
from hiddenprove.logic.budget import poll
from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, variables

from .evaluation import Assignment, TooLong, Undetermined
from .instance import FiniteInstance

Head = tuple[Any, ...]  # an operator, and then its arguments: each a `_Delayed` or a `Head`
Frame = dict[Term, Any]
Code = Callable[[Frame], Head]

_CALLS_PER_EVALUATION = 400  # for each constructor that the values may have; it may never end
_CALLS_PER_ATTEMPT = 10
_LARGEST = 40  # constructors of compound values, in all the values together
_NUMBERS = 5


class _Delayed:
    __slots__ = ("code", "frame", "head")

    def __init__(self, code: Code, frame: Frame) -> None:
        self.code, self.frame = code, frame
        self.head: Head | None = None


class _Hole(_Delayed):
    __slots__ = ("sort",)

    def __init__(self, sort: Sort) -> None:
        super().__init__(self._demand, {})
        self.sort = sort

    def _demand(self, _: Frame) -> Head:
        raise _Demanded(self)


class _Rules(NamedTuple):
    """Their patterns, conditions and results, by the constructor that each has at `place`."""

    place: int | None
    by_head: dict[Op | None, list[tuple[Sequence[Term], list[Code], Code]]]


class _Demanded(Exception):
    pass


def _forced(value: Any) -> Head:
    if type(value) is tuple:
        return value
    if value.head is None:
        value.head = value.code(value.frame)
    return value.head  # type: ignore[no-any-return]


class Narrowing:
    """`calls` is the budget. Only rules over free constructors give an operator a value."""

    def __init__(self, instance: FiniteInstance, formula: Term, calls: int) -> None:
        self._instance, self._definitions = instance, instance.definitions
        self._signature, self._formula = instance.signature, formula
        self._true, self._false = (self._signature.true.op,), (self._signature.false.op,)
        self._builders = self._definitions.vocabulary.builders
        self._rules: dict[Op, _Rules] = {}
        self._left, self._floor, self._patience, self._is_cut = calls, 0, 0, False

    def counterexamples(self) -> Iterator[Assignment]:
        """The smallest first."""
        holes = {unknown: _Hole(unknown.sort) for unknown in variables(self._formula)}
        code = self._compiled(self._formula)
        for room in range(_LARGEST):
            self._is_cut, self._patience = False, _CALLS_PER_EVALUATION * (room + 1)
            for _ in self._failures(code, holes, room):
                with suppress(Undetermined):
                    yield {unknown: self._value(hole) for unknown, hole in holes.items()}
            if not self._is_cut or self._left <= 0:
                return

    def _failures(self, code: Code, holes: Frame, room: int) -> Iterator[None]:
        """Yields whenever the holes are so filled that the formula is false."""
        poll()
        self._left -= _CALLS_PER_ATTEMPT
        self._floor = max(self._left - self._patience, 0)
        try:
            yield from [None] if code(holes) == self._false else []
            return
        except (Undetermined, RecursionError) as failure:
            self._is_cut |= isinstance(failure, TooLong)
            return
        except _Demanded as demand:
            hole = demand.args[0]
        for cost, filling in self._fillings(hole.sort):
            hole.head = filling
            self._is_cut |= cost > room
            if cost <= room and self._left > 0:
                yield from self._failures(code, holes, room - cost)
        hole.head = None

    def _fillings(self, sort: Sort) -> Iterator[tuple[int, Head]]:
        """Each with its cost."""
        carriers = self._instance.carriers
        atoms = [value for value in carriers.pool(sort) if not value.args]
        is_numeric = any(atom.op.role is Role.LITERAL for atom in atoms)
        for number, atom in enumerate(atoms[:_NUMBERS] if is_numeric else atoms):
            yield is_numeric * (number // 3), (atom.op,)
        for op, rank in self._definitions.vocabulary.ranks(sort):
            if rank.arguments:
                yield (
                    1 - all(map(carriers.is_atomic, rank.arguments)),
                    (op, *map(_Hole, rank.arguments)),
                )

    def _value(self, part: Any) -> Term:
        if isinstance(part, _Hole) and part.head is None:
            return self._instance.carriers.pool(part.sort)[0]
        op, *arguments = _forced(part)
        return self._instance.apply(op, tuple(map(self._value, arguments))) if arguments else op()

    def _compiled(self, term: Term) -> Code:
        op, role = term.op, term.op.role
        if term.is_variable:
            return lambda frame: _forced(frame[term])
        if not term.args and (role is not Role.FREE or op in self._builders):
            constant = (op,)
            return lambda _: constant
        parts = [self._compiled(argument) for argument in term.args]
        code = self._logical(role, parts) or self._applied(term, parts)
        shared = _Delayed(code, {})
        return (lambda _: _forced(shared)) if term.ground else code

    def _logical(self, role: Role, parts: Sequence[Code]) -> Code | None:
        true, false = self._true, self._false
        if role is Role.IF:
            return lambda frame: parts[1 if parts[0](frame) == true else 2](frame)
        if role is Role.NOT:
            return lambda frame: false if parts[0](frame) == true else true
        if role in EQUALITIES or role is Role.IFF:
            return lambda frame: true if self._same(parts[0](frame), parts[1](frame)) else false
        if role not in (Role.AND, Role.OR, Role.IMPLIES):
            return None
        decided, otherwise = (false, true) if role is Role.AND else (true, false)
        deciding = [false if role is Role.IMPLIES else decided] + [decided] * (len(parts) - 1)

        def code(frame: Frame) -> Head:
            """A part that decides it spares the others their holes."""
            demand = None
            for part, value in zip(parts, deciding, strict=True):
                try:
                    if part(frame) == value:
                        return decided
                except _Demanded as demanded:
                    demand = demand or demanded
            if demand:
                raise demand
            return otherwise

        return code

    def _same(self, one: Head, other: Head) -> bool:
        pairs = zip(one[1:], other[1:], strict=False)
        return one[0] is other[0] and all(
            a is b or self._same(_forced(a), _forced(b)) for a, b in pairs
        )

    def _applied(self, term: Term, parts: Sequence[Code]) -> Code:
        op, pairs = term.op, list(zip(term.args, parts, strict=True))

        def arguments(frame: Frame) -> list[Any]:
            return [frame[t] if t.is_variable else _Delayed(code, frame) for t, code in pairs]

        def calculated(frame: Frame) -> Head:
            operands = tuple(part(frame)[0]() for part in parts)
            known = op.role in arithmetic.OPERATIONS
            if not known or (result := arithmetic.evaluate(self._signature, op, operands)) is None:
                raise Undetermined
            return (result.op,)

        if op.role is not Role.FREE or op.assoc or op.comm:
            return calculated
        if op in self._builders:
            return lambda frame: (op, *arguments(frame))
        return lambda frame: self._called(op, arguments(frame))

    def _called(self, op: Op, arguments: Sequence[Any]) -> Head:
        self._left -= 1
        if self._left < self._floor:
            raise TooLong
        place, rules = self._rules.get(op) or self._rules_of(op)
        key = None if place is None else _forced(arguments[place])[0]
        for patterns, conditions, result in rules.get(key, ()):
            frame: Frame = {}
            if self._match(patterns, arguments, frame) and (
                not conditions or all(condition(frame) == self._true for condition in conditions)
            ):
                return result(frame)
        raise Undetermined

    def _rules_of(self, op: Op) -> _Rules:
        sentences = (each.sentence for each in self._definitions.equations.get(op, ()))
        usable = [
            s for s in sentences if {*variables(s.right, *s.conditions)} <= {*variables(s.left)}
        ]
        columns = enumerate(zip(*(own.left.args for own in usable), strict=True))
        place = next((n for n, each in columns if not any(p.is_variable for p in each)), None)
        self._rules[op] = found = _Rules(place, {})
        for own in usable:
            rule = (
                own.left.args,
                list(map(self._compiled, own.conditions)),
                self._compiled(own.right),
            )
            key = None if place is None else own.left.args[place].op
            found.by_head.setdefault(key, []).append(rule)
        return found

    def _match(self, patterns: Sequence[Term], values: Sequence[Any], frame: Frame) -> bool:
        for pattern, value in zip(patterns, values, strict=True):
            if not pattern.is_variable:
                head = _forced(value)
                if head[0] is not pattern.op or not self._match(pattern.args, head[1:], frame):
                    return False
            elif (earlier := frame.setdefault(pattern, value)) is not value and not self._same(
                _forced(earlier), _forced(value)
            ):
                return False
        return True
