"""Ground reasoning: congruence closure with propagation through the built-in operators.

One invariant makes it sound: in any model of the formulas assumed, the terms of a class are equal
and have every sort recorded for the class. A formula is assumed by merging it with `true`.
Different values are different in every model, so merging two of them shows that there is none.
"""

from collections.abc import Sequence

from hiddenprove.logic import arithmetic
from hiddenprove.logic.declarations import CONNECTIVES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Substitution, Term, rebuild, subterms

from .certificate import Rejected

# An operator, arguments, and a term that equals their application.
Application = tuple[Op, tuple[Term, ...], Term]
VALUES = frozenset({Role.TRUE, Role.FALSE, Role.LITERAL})


def require_well_formed(op: Op, arguments: Sequence[Term]) -> None:
    """Operators are total on kinds, so a term that passes this test denotes something."""
    kinds = [sort.kind for sort in op.ranks[0].arguments]
    if op.assoc and len(arguments) > 2:
        kinds = [op.kind] * len(arguments)
    if [argument.sort.kind for argument in arguments] != kinds:
        raise Rejected(f"{op.name} is applied to arguments of the wrong number or kind", *arguments)


def as_disjunction(role: Role, arity: int) -> tuple[bool, list[bool]]:
    """(v, signs): `not`, `and`, `or`, `implies` give v exactly if some argument has its sign."""
    if role is Role.IMPLIES:
        return True, [False, True]
    return role is not Role.AND, [role is Role.OR] * arity


class Closure:
    """Classes of provably equal terms. Where a class holds a value, that is its root."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.contradictory = False
        self.applications: list[Application] = []
        self._parent: dict[Term, Term] = {}
        self._uses: dict[Term, list[Application]] = {}
        self._sorts: dict[Term, dict[Sort, Term]] = {}  # each sort with the term that shows it
        self._table: dict[tuple[object, ...], Application] = {}
        self._agenda: list[Application] = []
        self.add(signature.true)
        self.add(signature.false)

    def apply(self, op: Op, arguments: Sequence[Term]) -> Term:
        """The canonical term. It equals the application, as attributes hold in every model."""
        require_well_formed(op, arguments)
        term = op(*arguments)
        if term.sort.kind is not op.kind:
            raise Rejected(f"the identity of {op.name} leaves a term of another kind", term)
        for known in (*arguments, term):
            self.add(known)
        if tuple(arguments) != term.args or op is not term.op:
            self._record(op, tuple(arguments), term)
        return term

    def instantiate(self, pattern: Term, values: Substitution) -> Term:
        """Substitute, and remember the pattern's own grouping of the values."""
        return rebuild(pattern, lambda old, args: values.get(old) or self.apply(old.op, args))

    def assume(self, formula: Term) -> None:
        self.add(formula)
        self._assign(formula, True)
        self.settle()

    def settle(self) -> None:
        """Draw consequences until none is left. Stopping early could only lose a contradiction."""
        while self._agenda and not self.contradictory:
            application = self._agenda.pop()
            self._congruence(application)
            self._propagate(*application)

    def find(self, term: Term) -> Term:
        while (parent := self._parent[term]) is not term:
            self._parent[term] = self._parent[parent]
            term = parent
        return term

    def terms(self) -> list[Term]:
        return list(self._parent)

    def truth(self, term: Term) -> bool | None:
        role = self.find(term).op.role
        return True if role is Role.TRUE else False if role is Role.FALSE else None

    def showing_sort(self, term: Term, sort: Sort) -> Term | None:
        """An equal term that is known to have `sort`."""
        if term.sort <= sort:
            return term
        return next((t for s, t in self._sorts[self.find(term)].items() if s <= sort), None)

    def add(self, whole: Term) -> None:
        if whole in self._parent:
            return
        shallow = all(argument in self._parent for argument in whole.args)
        for term in (whole,) if shallow else subterms(whole):
            if term not in self._parent:
                require_well_formed(term.op, term.args)
                self._enter(term)

    def _enter(self, term: Term) -> None:
        self._parent[term], self._uses[term], self._sorts[term] = term, [], {term.sort: term}
        if term.args:
            self._record(term.op, term.args, term)

    def _record(self, op: Op, arguments: tuple[Term, ...], term: Term) -> None:
        # `:=` and `==` differ from `=` only in how a rewriter runs them.
        if op.role in (Role.MATCH, Role.SAME):
            op = self.signature.generic(Role.EQUAL, arguments[0].sort)
        elif op.role is Role.SUCCESSOR and arithmetic.is_number(arguments[0]):
            self._successor(arguments[0], term)
        application = op, arguments, term
        self.applications.append(application)
        self._agenda.append(application)
        for part in (*arguments, term):
            self._uses[self.find(part)].append(application)

    def _successor(self, number: Term, term: Term) -> None:
        """`s n` is `n + 1`, where both are well sorted. Elsewhere neither has a fixed meaning."""
        add = self.signature.roles.get(Role.ADD)
        if add is None or term.sort is term.sort.kind:
            return
        total = self.apply(add, (number, self.signature.literal(1)))
        if total.sort is not total.sort.kind:
            self._merge(term, total)

    def _merge(self, first: Term, second: Term) -> None:
        loser, winner = sorted(
            (self.find(first), self.find(second)),
            key=lambda root: (root.op.role in VALUES, len(self._uses[root])),
        )
        if loser is winner:
            return
        if loser.op.role in VALUES:  # then the winner is a value too, and another one
            self.contradictory = True
            return
        self._parent[loser] = winner
        self._uses[winner] += self._uses[loser]
        # A new sort may let a rank apply anywhere. Otherwise only the loser's uses change.
        gains_sort = any(self.showing_sort(winner, sort) is None for sort in self._sorts[loser])
        self._agenda += self._uses[winner if gains_sort else loser]
        self._sorts[winner] = self._sorts[loser] | self._sorts[winner]

    def _narrow(self, term: Term, sort: Sort) -> None:
        if self.showing_sort(term, sort) is None:
            self._sorts[self.find(term)][sort] = term
            self._agenda += self._uses[self.find(term)]

    def _assign(self, formula: Term, value: bool) -> None:
        self._merge(formula, self.signature.true if value else self.signature.false)

    def _twin(self, application: Application) -> Application:
        """The first application of the same operator to equal arguments."""
        op, roots = application[0], map(self.find, application[1])
        key = (op, *(sorted(roots, key=id) if op.comm else roots))
        return self._table.setdefault(key, application)

    def _congruence(self, application: Application) -> None:
        """An operator is a function: equal arguments give equal results."""
        if (twin := self._twin(application)) is not application:
            self._merge(application[2], twin[2])

    def _propagate(self, op: Op, arguments: tuple[Term, ...], term: Term) -> None:
        """Use what the ranks say of every operator, and the meaning of a built-in one."""
        role = op.role
        self._apply_ranks(op, arguments, term)
        if role is Role.EQUAL:
            self._equality(arguments, term)
        elif role is Role.IF:
            if (condition := self.truth(arguments[0])) is not None:
                self._merge(term, arguments[1 if condition else 2])
        elif role is Role.MEMBER and isinstance(op.value, Sort):
            self._sort_test(arguments[0], op.value, term)
        elif role in arithmetic.OPERATIONS:
            self._calculate(op, arguments, term)
        # On an argument that may be neither true nor false, a connective has no fixed meaning.
        elif role in CONNECTIVES and all(map(self.signature.is_formula, arguments)):
            if role in (Role.XOR, Role.IFF):
                self._parity((*arguments, term), odd=role is Role.IFF)
            else:
                self._disjunction(arguments, term, *as_disjunction(role, len(arguments)))

    def _apply_ranks(self, op: Op, arguments: tuple[Term, ...], term: Term) -> None:
        """A rank is an axiom: arguments of its sorts give a result of its sort."""
        for sorts, result, _ in op.ranks:
            narrows = not term.sort <= result and len(sorts) == len(arguments)
            if narrows and all(map(self.showing_sort, arguments, sorts)):
                self._narrow(term, result)

    def _sort_test(self, tested: Term, sort: Sort, test: Term) -> None:
        """A test is never false merely because its term is not known to have the sort."""
        if self.showing_sort(tested, sort):
            self._assign(test, True)
        elif self.truth(test):
            self._narrow(tested, sort)

    def _calculate(self, op: Op, arguments: tuple[Term, ...], term: Term) -> None:
        """There is a value only on numerals in the operator's domain."""
        roots = [self.find(argument) for argument in arguments]
        value = arithmetic.evaluate(self.signature, op, roots)
        if value is not None:
            self.add(value)
            self._merge(term, value)

    def _equality(self, sides: tuple[Term, ...], term: Term) -> None:
        """Only two values are known to differ. Between formulas, equality is `iff`."""
        left, right = map(self.find, sides)
        if left is right or (left.op.role in VALUES and right.op.role in VALUES):
            self._assign(term, left is right)
        elif self.truth(term):
            self._merge(left, right)
        elif all(map(self.signature.is_formula, sides)):
            self._parity((*sides, term), odd=True)

    def _parity(self, formulas: tuple[Term, ...], odd: bool) -> None:
        """An odd number of `formulas` is true, or an even number. So all but one decide the last.

        With the term itself among them, that is even for `xor` and odd for `iff`.
        """
        values = [self.truth(formula) for formula in formulas]
        missing = odd != (values.count(True) % 2 == 1)
        if values.count(None) == 1:
            self._assign(formulas[values.index(None)], missing)
        elif None not in values and missing:
            self.contradictory = True

    def _disjunction(
        self, arguments: tuple[Term, ...], term: Term, value: bool, signs: list[bool]
    ) -> None:
        """`term` is `value` exactly if some argument has its sign. This is unit propagation."""
        possible = [
            (argument, sign)
            for argument, sign in zip(arguments, signs, strict=True)
            if self.truth(argument) in (sign, None)
        ]
        if not possible:
            self._assign(term, not value)
        elif any(self.truth(argument) is sign for argument, sign in possible):
            self._assign(term, value)
        elif self.truth(term) is (not value):
            for argument, sign in possible:
                self._assign(argument, not sign)
        elif self.truth(term) is value and len(possible) == 1:
            self._assign(*possible[0])
