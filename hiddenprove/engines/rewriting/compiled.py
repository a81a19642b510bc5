"""Compiles plain equations to Python functions, for long computations on ground terms.

The functions evaluate every argument first and remember nothing. Where that ends, it gives what the
general evaluator would. Anything else, such as a stuck number or a strategy, is left to that one.
A value is an `int`, a `bool`, or a tuple of an operator's number and its arguments.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NoReturn

from hiddenprove.logic import arithmetic
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, variables

from .index import RuleIndex
from .rules import Rule

_INFIX = {
    Role.ADD: "+", Role.SUBTRACT: "-", Role.LESS: "<", Role.AT_MOST: "<=", Role.GREATER: ">",
    Role.AT_LEAST: ">=", Role.AND: "and", Role.OR: "or", Role.XOR: "^", Role.IFF: "==",
    Role.IMPLIES: "<=",
}  # fmt: skip
_RANGES = {
    "Zero": "{} == 0",
    "NzNat": "{} > 0",
    "Nat": "{} >= 0",
    "NzInt": "{} != 0",
    "Int": "True",
}
_DEEPEST_TERM = 60  # Python's compiler limits nesting

Names = dict[Term, str]


class NotPlain(Exception):
    """The general evaluator has to do this."""


class OutOfCalls(Exception):
    pass


def _give_up() -> NoReturn:
    raise NotPlain


def _product(*factors: int) -> int:
    result: int = arithmetic.OPERATIONS[Role.MULTIPLY](*factors)
    return result if result.bit_length() <= arithmetic.MAX_NUMERAL_BITS else _give_up()


def _same(one: Any, other: Any) -> bool:
    """`==` would recur in C, and values may be very deep."""
    pending = [(one, other)]
    while pending:
        a, b = pending.pop()
        if type(a) is tuple and a is not b and len(a) == len(b):
            pending += zip(a, b, strict=True)
        elif a is not b and (type(a) is tuple or a != b):
            return False
    return True


class Program:
    """Computes one term. The text has only fixed words and numbers, nothing of the module's."""

    def __init__(self, signature: Signature, index: RuleIndex, term: Term) -> None:
        self._signature, self._index = signature, index
        self._ops: list[Op] = []
        self._fresh = (f"v{number}" for number in count())
        self._sort_tests: list[tuple[Sort, set[int]]] = []
        self._compares_terms = False
        self._globals: dict[str, Any] = {"give_up": _give_up, "same": _same, "Out": OutOfCalls}
        lines = ["def main():", f" return {self._value(term, {})}"]
        for number, op in enumerate(self._ops):  # it grows meanwhile
            lines += self._function(number, op)
        if self._compares_terms and any(op.comm for op in self._ops):
            raise NotPlain  # the elements of a value are in no fixed order
        for sort, numbers in self._sort_tests:
            numbers.update(n for n, op in enumerate(self._ops) if op.ranks[0].result <= sort)
        try:
            exec("\n".join(lines), self._globals)
        except (SyntaxError, MemoryError):
            raise NotPlain from None

    def result(self, calls: int) -> Term:
        self._globals["left"] = calls
        try:
            return self._term(self._globals["main"](), {})
        except (ZeroDivisionError, RecursionError):
            raise NotPlain from None

    def _term(self, value: Any, known: dict[int, Term]) -> Term:
        signature = self._signature
        if type(value) is bool:
            return signature.true if value else signature.false
        if type(value) is int:
            return signature.literal(value)
        if id(value) not in known:
            known[id(value)] = self._ops[value[0]](*[self._term(a, known) for a in value[1:]])
        return known[id(value)]

    def _number(self, op: Op) -> int:
        if op not in self._ops:
            own, rules = op.declaration, self._index.plan(op).rules
            is_bag = op.assoc and op.comm and not (own.idem or rules or self._is_built_in(op.kind))
            is_free = not (op.assoc or op.comm or op.identity or own.idem or own.strategy)
            if op.ranks[1:] or not (is_bag or is_free):
                raise NotPlain
            self._ops.append(op)
        return self._ops.index(op)

    def _is_built_in(self, sort: Sort) -> bool:
        own = [member.declaration.builtin for member in sort.kind.members]
        if any(own) and not all(each in (*_RANGES, "Bool") for each in own):
            raise NotPlain
        return any(own)

    def _constant(self, value: object) -> str:
        name = f"k{len(self._globals)}"
        self._globals[name] = value
        return name

    def _value(self, term: Term, names: Names, depth: int = 0) -> str:
        op, role = term.op, term.op.role
        if term in names:
            return names[term]
        if role in (Role.TRUE, Role.FALSE) or (role is Role.LITERAL and type(op.value) is int):
            return str(role is Role.TRUE if op.value is None else op.value)
        if depth > _DEEPEST_TERM:
            raise NotPlain
        parts = [self._value(argument, names, depth + 1) for argument in term.args]
        if role is Role.FREE:
            return self._applied(term, parts)
        if self._index.plan(op).rules and role not in arithmetic.OPERATIONS:
            raise NotPlain  # on numerals, only arithmetic comes before all equations
        return f"({self._built_in(term, parts)})"

    def _applied(self, term: Term, parts: Sequence[str]) -> str:
        op, number = term.op, self._number(term.op)
        if term.sort is op.kind:
            raise NotPlain
        if op.assoc:
            members = "".join(f"*{self._members(op, part)}, " for part in parts)
            return f"f{number}(({members}))"
        if self._index.plan(op).rules or self._is_built_in(op.kind):
            return f"f{number}({', '.join(parts)})"
        return f"({number}, {', '.join(parts)})"

    def _members(self, op: Op, value: str) -> str:
        number, own = self._number(op), next(self._fresh)
        none = f"() if {own}[0] == {self._number(op.identity.op)} else " if op.identity else ""
        return f"({own}[1:] if ({own} := {value})[0] == {number} else {none}({own},))"

    def _built_in(self, term: Term, parts: Sequence[str]) -> str:
        role = term.op.role
        if role is Role.IF:
            return "{1} if {0} else {2}".format(*parts)
        if role is Role.NOT:
            return f"not {parts[0]}"
        if role in (Role.SAME, Role.EQUAL):
            is_simple = self._is_built_in(term.args[0].sort)
            self._compares_terms |= not is_simple
            test = ("{} == {}" if is_simple else "same({}, {})").format(*parts)
            return test if role is Role.SAME else f"{test} or give_up()"
        if (
            role in _INFIX
            and not (role is Role.IFF and parts[2:])
            and term.sort is not term.op.kind
        ):
            return f" {_INFIX[role]} ".join(parts)
        if role is Role.REMAINDER and all(_is_natural(each.sort) for each in term.args):
            return " % ".join(parts)
        if role not in arithmetic.OPERATIONS or role is Role.DIVIDE or term.sort is term.op.kind:
            raise NotPlain
        operation = _product if role is Role.MULTIPLY else arithmetic.OPERATIONS[role]
        return f"{self._constant(operation)}({', '.join(parts)})"

    def _function(self, number: int, op: Op) -> Iterator[str]:
        if op.assoc:
            empty = self._value(op.identity, {}) if op.identity else "give_up()"
            yield f"def f{number}(m):"
            yield f" return ({number}, *m) if m[1:] else m[0] if m else {empty}"
            return
        places = [f"a{place}" for place in range(len(op.ranks[0].arguments))]
        yield f"def f{number}({', '.join(places)}):"
        yield from (" global left", " left -= 1", " if left < 0: raise Out")
        for rule in self._index.plan(op).rules:
            yield from self._rule(rule, op, places)
        stuck = "give_up()" if self._is_built_in(op.kind) else f"({number}, {', '.join(places)})"
        yield f" return {stuck}"

    def _rule(self, rule: Rule, op: Op, places: Sequence[str]) -> Iterator[str]:
        sentence = rule.sentence
        if rule.left.op is not op or rule.behavioural or sentence.right is rule.left:
            raise NotPlain
        names: Names = {}
        heads = [
            head
            for pattern, place, sort in zip(
                rule.left.args, places, op.ranks[0].arguments, strict=True
            )
            for head in self._match(pattern, place, sort, names)
        ]
        if not names.keys() >= {*variables(sentence.right, *sentence.conditions)}:
            raise NotPlain
        heads += [f"if {self._value(condition, names)}:" for condition in sentence.conditions]
        for depth, line in enumerate([*heads, f"return {self._value(sentence.right, names)}"], 1):
            yield " " * depth + line

    def _match(self, pattern: Term, value: str, sort: Sort, names: Names) -> Iterator[str]:
        """The `if` and `for` lines under which a value of the sort matches."""
        op = pattern.op
        if pattern in names:
            self._compares_terms |= not self._is_built_in(sort)
            yield f"if same({names[pattern]}, {value}):"
        elif pattern.is_variable:
            names[pattern] = value
            yield from (
                () if sort <= pattern.sort else [f"if {self._has_sort(value, pattern.sort)}:"]
            )
        elif op.role is not Role.FREE and not pattern.args:
            yield f"if {value} == {self._value(pattern, {})}:"
        elif op.role is not Role.FREE or self._is_built_in(op.kind):
            raise NotPlain
        elif op.assoc:
            yield from self._match_bag(pattern, value, names)
        else:
            yield f"if {value}[0] == {self._number(op)}:"
            for place, (part, own) in enumerate(
                zip(pattern.args, op.ranks[0].arguments, strict=True), 1
            ):
                yield from self._match(part, f"{value}[{place}]", own, names)

    def _has_sort(self, value: str, sort: Sort) -> str:
        if self._is_built_in(sort):
            return _RANGES.get(sort.declaration.builtin, "give_up()").format(value)
        self._sort_tests.append((sort, set()))
        return f"{value}[0] in {self._constant(self._sort_tests[-1][1])}"

    def _match_bag(self, pattern: Term, value: str, names: Names) -> Iterator[str]:
        """Each element is sought in turn. One variable takes the rest, built where it is used."""
        op, sort = pattern.op, pattern.op.ranks[0].result
        rests = [part for part in pattern.args if part.is_variable and sort <= part.sort]
        elements = [part for part in pattern.args if part not in rests]
        if len(rests) != 1 or rests[0] in names or any(rests[0] in variables(e) for e in elements):
            raise NotPlain
        bag, taken = next(self._fresh), list[str]()
        yield f"if len({bag} := {self._members(op, value)}) >= {len(elements) + (not op.identity)}:"
        for element in elements:
            place, member = next(self._fresh), next(self._fresh)
            yield f"for {place}, {member} in enumerate({bag}):"
            yield from (f"if {place} != {earlier}:" for earlier in taken)
            yield from self._match(element, member, sort, names)
            taken.append(place)
        left_out = "".join(f"{place}, " for place in taken)
        names[rests[0]] = f"f{self._number(op)}({self._constant(_without)}({bag}, ({left_out})))"


def _without(members: Sequence[Any], places: tuple[int, ...]) -> tuple[Any, ...]:
    return tuple([member for place, member in enumerate(members) if place not in places])


def _is_natural(sort: Sort) -> bool:
    return sort.declaration.builtin in ("Zero", "NzNat", "Nat")
