"""Terms compiled to functions, which give their value in an instance."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

from hiddenprove.kernel.behaviour import agreement
from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

Assignment = dict[Term, Term]
Cell = tuple[Op, tuple[Term, ...]]  # an operator at some values


class Undetermined(Exception):
    """The instance gives the term no value."""


class TooLong(Undetermined):
    """The evaluation went past its budget."""


class Algebra(Protocol):
    def apply(self, op: Op, arguments: tuple[Term, ...]) -> Term: ...

    def agree(self, left: Term, right: Term) -> bool: ...

    def same(self, left: Term, right: Term) -> bool: ...

    def unfolded(self, value: Term, wanted: Op | None = None) -> Term: ...


Code = Callable[[Algebra, Assignment], Term]


class TermCompiler:
    def __init__(self, signature: Signature, lazy: bool = False) -> None:
        self._signature, self._lazy = signature, lazy
        self._compiled: dict[Term, Code] = {}

    def __call__(self, term: Term) -> Code:
        code = self._compiled.get(term)
        if code is None:
            code = self._compiled[term] = self._compile(term)
        return code

    def _compile(self, term: Term) -> Code:
        op, role = term.op, term.op.role
        true, false = self._signature.true, self._signature.false
        if role is Role.VARIABLE:
            return lambda _, values: values[term]
        if role in (Role.LITERAL, Role.TRUE, Role.FALSE):
            return lambda _, __: term
        if (states := agreement(term)) is not None:
            one, other = self(states[1]), self(states[2])
            return lambda a, v: true if a.agree(one(a, v), other(a, v)) else false
        parts = [self(argument) for argument in term.args]
        if role in EQUALITIES:
            left, right = parts
            if self._lazy:
                return lambda a, v: true if a.same(left(a, v), right(a, v)) else false
            return lambda a, v: true if left(a, v) is right(a, v) else false
        if role is Role.IF:
            test, then, otherwise = parts
            return lambda a, v: (then if test(a, v) is true else otherwise)(a, v)
        if role is Role.MEMBER and isinstance(sort := op.value, Sort):
            return lambda a, v: true if parts[0](a, v).sort <= sort else false
        if role is Role.AND:
            return _shortcut([(part, false) for part in parts], false, true)
        if role is Role.OR:
            return _shortcut([(part, true) for part in parts], true, false)
        if role is Role.IMPLIES:
            return _shortcut([(parts[0], false), (parts[1], true)], true, false)
        if role in (Role.NOT, Role.XOR, Role.IFF):
            odd, even = (true, false) if role is Role.XOR else (false, true)
            return lambda a, v: odd if sum([p(a, v) is true for p in parts]) % 2 else even
        return _application(op, parts)


def _shortcut(parts: Sequence[tuple[Code, Term]], decided: Term, otherwise: Term) -> Code:
    """`decided` as soon as one part has its deciding value, even if another has no value."""

    def code(algebra: Algebra, values: Assignment) -> Term:
        failure = None
        for part, deciding in parts:
            try:
                if part(algebra, values) is deciding:
                    return decided
            except Undetermined as undetermined:
                failure = undetermined
        if failure is not None:
            raise failure
        return otherwise

    return code


def _application(op: Op, parts: Sequence[Code]) -> Code:
    if len(parts) == 1:
        (only,) = parts
        return lambda a, v: a.apply(op, (only(a, v),))
    if len(parts) == 2:
        first, second = parts
        return lambda a, v: a.apply(op, (first(a, v), second(a, v)))
    return lambda a, v: a.apply(op, tuple([part(a, v) for part in parts]))
