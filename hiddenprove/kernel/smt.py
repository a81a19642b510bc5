"""The Z3 oracle: a leaf as a quantifier-free query, in which every name is generated.

A kind with numbers becomes Int or Real. Its other elements do no harm: a query mentions only
finitely many, so each can stand for a number that nothing else denotes. Hence an arithmetic
operator has its meaning only where the sorts of its arguments make them numbers.
"""

from collections.abc import Sequence
from fractions import Fraction

from hiddenprove.logic.arithmetic import NUMBER_SORTS, OPERATIONS, is_number
from hiddenprove.logic.declarations import CONNECTIVES, Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

from .closure import VALUES, Closure
from .solver import solve

RLIMIT = 5_000_000
_QUOTIENT = "(ite (>= {0} 0) (div {0} {1}) (- (div (- {0}) {1})))"
_TEMPLATES = {
    Role.NOT: "(not {0})", Role.AND: "(and {all})", Role.OR: "(or {all})",
    Role.XOR: "(xor {all})", Role.IMPLIES: "(=> {0} {1})", Role.IFF: "(= {0} {1})",
    Role.ADD: "(+ {all})", Role.SUBTRACT: "(- {0} {1})", Role.NEGATE: "(- {0})",
    Role.MULTIPLY: "(* {all})", Role.DIVIDE: "(/ {0} {1})",
    Role.QUOTIENT: _QUOTIENT, Role.REMAINDER: f"(- {{0}} (* {{1}} {_QUOTIENT}))",
    Role.SUCCESSOR: "(+ {0} 1)", Role.PREDECESSOR: "(- {0} 1)",
    Role.DISTANCE: "(abs (- {0} {1}))", Role.ABSOLUTE: "(abs {0})",
    Role.LESS: "(< {0} {1})", Role.AT_MOST: "(<= {0} {1})",
    Role.GREATER: "(> {0} {1})", Role.AT_LEAST: "(>= {0} {1})",
}  # fmt: skip
_SIGNS = {"Zero": "=", "NzNat": ">", "Nat": ">=", "NzInt": "distinct", "NzRat": "distinct"}


def is_arithmetic(op: Op, arguments: Sequence[Term]) -> bool:
    """Whether the sorts show that a built-in operator is applied to numbers in its domain."""
    return (
        op.role in OPERATIONS
        and all(map(is_number, arguments))
        and op.result_sort(tuple(argument.sort for argument in arguments)) is not op.kind
    )


def refutes(closure: Closure, formulas: Sequence[Term], rlimit: int = RLIMIT) -> bool:
    if closure.contradictory:
        return True
    query = Query(closure)
    facts = "".join(f"(assert {query.holds(formula)})" for formula in formulas)
    return solve(query.text + facts, rlimit).verdict == "unsat"


class Query:
    """`text` declares a constant for each term of a closure, and asserts what defines it."""

    def __init__(self, closure: Closure) -> None:
        self._signature = closure.signature
        self._lines = ["(declare-sort U 0)"]
        self._names: dict[Term, str] = {}
        self._functions: dict[tuple[Op, int], str] = {}
        self._carriers: dict[Sort, str] = {}
        values: dict[Sort, list[str]] = {}
        for term in closure.terms():
            self._declare(term)
            if term.op.role in VALUES:
                values.setdefault(term.sort.kind, []).append(self._names[term])
        for names in values.values():
            if len(names) > 1:
                self._assert(f"(distinct {' '.join(names)})")
        for application in closure.applications:
            self._define(*application)
        tests = [op for op, _ in self._functions if op.role is Role.MEMBER]
        for term, name in self._names.items():
            if (root := closure.find(term)) is not term:
                self._assert(f"(= {name} {self._names[root]})")
            if self._signature.is_formula(term) and self._carrier(term.sort) != "Bool":
                self._assert(f"(or {self.holds(term)} {self.holds(term, False)})")
            for test in tests:
                if test.value in term.sort.above:
                    self._assert(
                        f"(= {self._call(test, [term])} {self._names[self._signature.true]})"
                    )
        self.text = "\n".join(self._lines)

    def holds(self, formula: Term, value: bool = True) -> str:
        truth = self._signature.true if value else self._signature.false
        return f"(= {self._names[formula]} {self._names[truth]})"

    def _assert(self, formula: str) -> None:
        self._lines.append(f"(assert {formula})")

    def _carrier(self, sort: Sort) -> str:
        if (kind := sort.kind) not in self._carriers:
            numbers = NUMBER_SORTS & {member.declaration.builtin for member in kind.members}
            two_valued = all(member <= self._signature.bool for member in kind.members)
            carrier = "Real" if numbers & {"Rat", "NzRat"} else "Int" if numbers else "U"
            self._carriers[kind] = "Bool" if two_valued else carrier
        return self._carriers[kind]

    def _declare(self, term: Term) -> None:
        name, carrier, value = f"t{len(self._names)}", self._carrier(term.sort), term.op.value
        if isinstance(value, int | Fraction):
            name = str(abs(value.numerator))
            name = f"(/ {name}.0 {value.denominator}.0)" if carrier == "Real" else name
            name = f"(- {name})" if value < 0 else name
        elif carrier == "Bool" and term.op.role in (Role.TRUE, Role.FALSE):
            name = term.op.role.name.lower()
        else:
            self._lines.append(f"(declare-const {name} {carrier})")
            for bound in self._bounds(name, term.sort):
                self._assert(bound)
        self._names[term] = name

    def _bounds(self, name: str, sort: Sort) -> list[str]:
        """What follows from being an element of `sort`."""
        above = sorted(NUMBER_SORTS & {upper.declaration.builtin for upper in sort.above})
        bounds = [f"({_SIGNS[builtin]} {name} 0)" for builtin in above if builtin in _SIGNS]
        if _is_integral(sort) and self._carrier(sort) == "Real":
            bounds.append(f"(is_int {name})")
        return bounds

    def _call(self, op: Op, arguments: Sequence[Term]) -> str:
        key = op, len(arguments)
        if key not in self._functions:
            name = self._functions[key] = f"f{len(self._functions)}"
            domain = " ".join(self._carrier(argument.sort) for argument in arguments)
            self._lines.append(f"(declare-fun {name} ({domain}) {self._carrier(op.kind)})")
        return f"({self._functions[key]} {' '.join(self._names[a] for a in arguments)})"

    def _define(self, op: Op, arguments: tuple[Term, ...], term: Term) -> None:
        name, role = self._names[term], op.role
        names = [self._names[argument] for argument in arguments]
        if role is Role.EQUAL:
            self._assert(f"(= {self.holds(term)} (= {names[0]} {names[1]}))")
            return
        if role in CONNECTIVES and all(map(self._signature.is_formula, (*arguments, term))):
            self._assert(f"(= {self.holds(term)} {_fill(role, list(map(self.holds, arguments)))})")
            return
        for order in (arguments, arguments[::-1]) if op.comm else (arguments,):
            self._assert(f"(= {name} {self._call(op, order)})")
        if role is Role.IF:
            self._assert(f"(=> {self.holds(arguments[0])} (= {name} {names[1]}))")
            self._assert(f"(=> {self.holds(arguments[0], False)} (= {name} {names[2]}))")
        elif role is Role.MEMBER and isinstance(op.value, Sort):
            exact = op.value.declaration.builtin in NUMBER_SORTS and is_number(arguments[0])
            bounds = " ".join(self._bounds(names[0], op.value))
            self._assert(f"({'=' if exact else '=>'} {self.holds(term)} (and true {bounds}))")
        elif is_arithmetic(op, arguments):
            if role in (Role.QUOTIENT, Role.REMAINDER):
                if not all(_is_integral(argument.sort) for argument in arguments):
                    return
                if self._carrier(term.sort) == "Real":
                    names = [f"(to_int {argument})" for argument in names]
            result = self.holds(term) if self._signature.is_formula(term) else name
            meaning = f"(= {result} {_fill(role, names)})"
            divides = role in (Role.DIVIDE, Role.QUOTIENT, Role.REMAINDER)
            self._assert(f"(or (= {names[1]} 0) {meaning})" if divides else meaning)


def _is_integral(sort: Sort) -> bool:
    return any(upper.declaration.builtin in NUMBER_SORTS - {"Rat", "NzRat"} for upper in sort.above)


def _fill(role: Role, arguments: Sequence[str]) -> str:
    return _TEMPLATES[role].format(*arguments, all=" ".join(arguments))
