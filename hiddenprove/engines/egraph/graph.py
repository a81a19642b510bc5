"""A congruence closure that can be copied at a case split, and that knows why terms are equal.

It draws only conclusions that `kernel.closure` draws too. A reason is a bit set over `ledger`.
"""

from __future__ import annotations

import copy

from hiddenprove.kernel.certificate import Grouping, Instance
from hiddenprove.kernel.closure import VALUES, as_disjunction
from hiddenprove.logic import arithmetic
from hiddenprove.logic.declarations import CONNECTIVES, EQUALITIES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Term

# An operator, arguments, a term equal to their application, and the reason for that.
Application = tuple[Op, tuple[Term, ...], Term, int]
# A term in the ledger is an assumed fact.
Entry = Instance | Grouping | Term


class Graph:
    """`age` says how many inferences separate a term from the goal."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.true, self.false = signature.true, signature.false
        self.conflict: int | None = None
        self.ledger: list[Entry] = []
        self.root: dict[Term, Term] = {}
        self.members: dict[Term, tuple[Term, ...]] = {}
        self.uses: dict[Term, tuple[Application, ...]] = {}
        self.age: dict[Term, int] = {}
        self.by_op: dict[Op, tuple[Term, ...]] = {}
        self.shortened: dict[Op, tuple[Term, ...]] = {}  # products that a definition rewrote
        self.new: list[Term] = []
        self.merged: list[Term] = []
        self._edge: dict[Term, tuple[Term, int]] = {}
        self._table: dict[tuple[object, ...], Application] = {}
        self._agenda: list[Application] = []
        self.add(self.true, 0)
        self.add(self.false, 0)

    def copy(self) -> Graph:
        twin = copy.copy(self)
        vars(twin).update({k: v.copy() for k, v in vars(self).items() if type(v) in (dict, list)})
        return twin

    def enter(self, entry: Entry) -> int:
        self.ledger.append(entry)
        return 1 << (len(self.ledger) - 1)

    def add(self, term: Term, age: int) -> None:
        """Add a term, or make it younger. A branch of `if` waits until the condition is known."""
        known = self.age.get(term)
        if known is not None and known <= age:
            return
        op, arguments = term.op, term.args
        self.age[term] = age
        self.new.append(term)
        if op.role is Role.IF:
            arguments = arguments[:1]
        for argument in arguments:
            self.add(argument, age)
        if known is None:
            self.root[term], self.members[term], self.uses[term] = term, (term,), ()
            self.by_op[op] = (*self.by_op.get(op, ()), term)
            if arguments:
                self._record((op, arguments, term, 0))
        elif op.role is Role.IF:
            self._agenda.append((op, arguments, term, 0))
        if op.role is Role.SUCCESSOR and term.sort is not op.kind:
            total = self.signature.roles[Role.ADD](arguments[0], self.signature.literal(1))
            self.add(total, age)
            self.merge(term, total, self.enter(Grouping(op, arguments)))

    def group(self, op: Op, parts: tuple[Term, ...], age: int) -> None:
        term = op(*parts)
        for part in parts:
            self.add(part, max(age, self.age.get(part, 0)))
        self.add(term, age)
        self._record((op, parts, term, self.enter(Grouping(op, parts))))

    def truth(self, term: Term) -> bool | None:
        root = self.root.get(term)
        return True if root is self.true else False if root is self.false else None

    def assign(self, formula: Term, value: bool, reason: int) -> None:
        self.merge(formula, self.true if value else self.false, reason)

    def why(self, term: Term) -> int:
        """Why a term equals the root of its class."""
        return self.explain(term, self.root[term])

    def explain(self, first: Term, second: Term) -> int:
        edge, reason = self._edge, 0
        reached = {first: 0}
        while first is not second and (step := edge.get(first)):
            first = step[0]
            reached[first] = reason = reason | step[1]
        reason = 0
        while second not in reached:
            second, step_reason = edge[second]
            reason |= step_reason
        return reason | reached[second]

    def merge(self, first: Term, second: Term, reason: int) -> None:
        loser, winner = self.root[first], self.root[second]
        if loser is winner or self.conflict is not None:
            return
        if loser.op.role in VALUES and winner.op.role in VALUES:
            self.conflict = reason | self.why(first) | self.why(second)
            return
        if loser.op.role in VALUES or (
            winner.op.role not in VALUES and len(self.uses[loser]) > len(self.uses[winner])
        ):
            first, second, loser, winner = second, first, winner, loser
        self._link(first, second, reason)
        for member in self.members[loser]:
            self.root[member] = winner
        self.members[winner] += self.members.pop(loser)
        moved = self.uses.pop(loser)
        self._agenda += moved
        if winner is not self.true and winner is not self.false:
            self._agenda += [use for use in self.uses[winner] if use[0].role is Role.MEMBER]
            self.uses[winner] += moved
            self.merged.append(winner)

    def _link(self, term: Term, target: Term, reason: int) -> None:
        """Hang `term`'s tree of reasons under `target`, turning its edges round as needed."""
        while True:
            previous = self._edge.get(term)
            self._edge[term] = target, reason
            if previous is None:
                return
            target, (term, reason) = term, previous

    def _record(self, application: Application) -> None:
        op, arguments, term, reason = application
        if op.role in EQUALITIES and op.role is not Role.EQUAL:
            equal = self.signature.generic(Role.EQUAL, arguments[0].sort)
            application = equal, arguments, term, reason
        self._agenda.append(application)
        for part in (*arguments, term) if term.sort.kind is self.true.sort.kind else arguments:
            root = self.root[part]
            if root is not self.true and root is not self.false:
                self.uses[root] += (application,)

    def propagate(self) -> None:
        while self._agenda and self.conflict is None:
            self._examine(self._agenda.pop())

    def _examine(self, application: Application) -> None:
        op, arguments, term, _ = application
        role = op.role
        if role is Role.IF:
            if (condition := self.truth(arguments[0])) is not None:
                branch = term.args[1 if condition else 2]
                self.add(branch, self.age[term])
                self.merge(term, branch, self.why(arguments[0]))
        elif role in CONNECTIVES and all(map(self.signature.is_formula, arguments)):
            if role is Role.XOR or role is Role.IFF:
                self._parity((*arguments, term), role is Role.IFF)
            else:
                self._disjunction(arguments, term, *as_disjunction(role, len(arguments)))
        else:
            self._congruence(application)
            if role is Role.EQUAL:
                self._equality(arguments, term)
            elif role is Role.MEMBER:
                self._membership(arguments[0], term)
            elif role in arithmetic.OPERATIONS:
                self._evaluate(application)

    def _congruence(self, application: Application) -> None:
        op, arguments, term, reason = application
        root = self.root
        roots = [root[argument] for argument in arguments]
        if op.comm:
            roots.sort(key=id)
        _, others, twin, twin_reason = self._table.setdefault((op, *roots), application)
        if root[twin] is not root[term]:
            reason |= twin_reason
            unpaired = list(others)
            for argument in arguments:
                partner = next(other for other in unpaired if root[other] is root[argument])
                unpaired.remove(partner)
                reason |= self.explain(argument, partner)
            self.merge(term, twin, reason)

    def _equality(self, sides: tuple[Term, ...], term: Term) -> None:
        left, right = self.root[sides[0]], self.root[sides[1]]
        value = self.truth(term)
        if left is right:
            if value is not True:
                self.assign(term, True, self.explain(*sides))
        elif value:
            self.merge(sides[0], sides[1], self.why(term))
        elif left.op.role in VALUES and right.op.role in VALUES:
            self.assign(term, False, self.why(sides[0]) | self.why(sides[1]))
        elif self.signature.is_formula(sides[0]) and self.signature.is_formula(sides[1]):
            self._parity((*sides, term), odd=True)

    def _membership(self, element: Term, test: Term) -> None:
        for witness in self.members[self.root[element]]:
            if test.op.value in witness.sort.above and not self.truth(test):
                mention = self.enter(Grouping(witness.op, witness.args))
                self.assign(test, True, self.explain(element, witness) | mention)

    def _evaluate(self, application: Application) -> None:
        op, arguments, term, reason = application
        value = arithmetic.evaluate(self.signature, op, [self.root[a] for a in arguments])
        if value is not None:
            self.add(value, self.age[term])
            self.merge(term, value, reason | self._why_all(arguments))

    def _why_all(self, terms: tuple[Term, ...]) -> int:
        """Why those of `terms` that have a value have it."""
        reason = 0
        for term in terms:
            if self.root[term].op.role in VALUES:
                reason |= self.why(term)
        return reason

    def _parity(self, formulas: tuple[Term, ...], odd: bool) -> None:
        values = [self.truth(formula) for formula in formulas]
        missing = odd != (values.count(True) % 2 == 1)
        if values.count(None) == 1:
            self.assign(formulas[values.index(None)], missing, self._why_all(formulas))
        elif None not in values and missing:
            self.conflict = self._why_all(formulas)

    def _disjunction(
        self, arguments: tuple[Term, ...], term: Term, value: bool, signs: list[bool]
    ) -> None:
        own = self.truth(term)
        undecided = []
        for argument, sign in zip(arguments, signs, strict=True):
            truth = self.truth(argument)
            if truth is sign:
                if own is not value:
                    self.assign(term, value, self.why(argument))
                return
            if truth is None:
                undecided.append((argument, sign))
        if not undecided:
            if own is not (not value):
                self.assign(term, not value, self._why_all(arguments))
        elif own is value:
            if len(undecided) == 1:
                self.assign(*undecided[0], self._why_all((*arguments, term)))
        elif own is not None:
            for argument, sign in undecided:
                self.assign(argument, not sign, self.why(term))
