"""The kernel's closure, keeping the reason for each merge and the distance of each class."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hiddenprove.kernel.certificate import Grouping, Instance
from hiddenprove.kernel.closure import VALUES, Application, Closure, as_disjunction
from hiddenprove.kernel.leaves import instance_formula
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term

from .triggers import EQUALITIES

_DISJUNCTIONS = (Role.NOT, Role.AND, Role.OR, Role.IMPLIES)


class Distance(NamedTuple):
    """How far a class is from the sequent: the guesses behind it, and the size of what is new."""

    guesses: int
    size: int


class _Reason(NamedTuple):
    equal: Sequence[tuple[Term, Term]] = ()
    applications: Sequence[Application] = ()
    instance: Instance | None = None
    narrowed: Sequence["_Reason"] = ()


class TracedClosure(Closure):
    def __init__(self, signature: Signature) -> None:
        self.guesses: int | None = None  # behind the terms now added; None for the sequent's own
        self.entered: list[Term] = []
        self.numbers: dict[Term, int] = {}
        # By root: the least number in the class, and the least distance.
        self.oldest: dict[Term, int] = {}
        self._distances: dict[Term, Distance] = {}
        self.unions: list[tuple[int, int]] = []
        self._cause: _Reason | Application = _Reason()
        self._edges: dict[Term, list[tuple[Term, _Reason]]] = {}
        self._narrowed: dict[Term, list[_Reason]] = {}
        self._conflict = _Reason()
        super().__init__(signature)

    def number(self, term: Term) -> int:
        return self.oldest[self.find(term)]

    def distance(self, term: Term) -> Distance:
        return self._distances[self.find(term)]

    def witness(self, term: Term, sort: Sort) -> Term | None:
        """The plainest equal term of `sort`."""
        root = self.find(term)
        plain = root if root.op.role in VALUES else self.entered[self.oldest[root]]
        return self.showing_sort(plain, sort)

    def assume_fact(self, formula: Term) -> None:
        self._cause = _Reason()
        self.assume(formula)

    def assume_instance(self, instance: Instance) -> None:
        formula = instance_formula(self, instance)
        self._cause = _Reason(instance=instance)
        self.assume(formula)

    def foresee(self, parts: Sequence[Term], values: Mapping[Term, Term]) -> bool | None:
        """The truth of an instance, without adding it. `parts` are its formula's subterms."""
        true, false = self.signature.true, self.signature.false
        images: dict[Term, object] = {}
        absent: dict[tuple[object, ...], object] = {}
        image: object = None
        for part in parts:
            op, arguments = part.op, [images[argument] for argument in part.args]
            if not arguments:
                known = values.get(part, part)
                image = self.find(known) if known in self.numbers else known
            elif op.role in EQUALITIES and arguments[0] is arguments[1]:
                image = true
            else:
                key = (op, *(sorted(arguments, key=id) if op.comm else arguments))
                twin = self._table.get(key)
                image = self.find(twin[2]) if twin else absent.setdefault(key, key)
                if op.role in _DISJUNCTIONS:
                    value, signs = as_disjunction(op.role, len(arguments))
                    pairs = list(zip(arguments, signs, strict=True))
                    if any(a is (true if sign else false) for a, sign in pairs):
                        image = true if value else false
                    elif all(a is (false if sign else true) for a, sign in pairs):
                        image = false if value else true
            images[part] = image
        return True if image is true else False if image is false else None

    def _enter(self, term: Term) -> None:
        self.numbers[term] = self.oldest[term] = len(self.entered)
        size = 1 + sum(max(1, self.distance(argument).size) for argument in term.args)
        derived = self.guesses is not None
        self._distances[term] = Distance(self.guesses or 0, size if derived else 0)
        self.entered.append(term)
        super()._enter(term)

    def _successor(self, number: Term, term: Term) -> None:
        cause, self._cause = self._cause, _Reason(applications=[(term.op, term.args, term)])
        super()._successor(number, term)
        self._cause = cause

    def _congruence(self, application: Application) -> None:
        twin = self._twin(application)
        if twin is not application and self.find(twin[2]) is not self.find(application[2]):
            ours, theirs = list(application[1]), list(twin[1])
            if application[0].comm:
                ours.sort(key=self.number)
                theirs.sort(key=self.number)
            self._cause = _Reason(list(zip(ours, theirs, strict=True)), (application, twin))
            self._merge(application[2], twin[2])
        self._cause = application

    def _reason(self) -> _Reason:
        """All that propagation through the current application may have looked at."""
        if isinstance(self._cause, _Reason):
            return self._cause
        op, arguments, term = self._cause
        if op.role is Role.EQUAL and self.find(arguments[0]) is self.find(arguments[1]):
            equal, seen = [(arguments[0], arguments[1])], [term]
        else:
            equal, seen = [], [*arguments, term]
        if op.role in _DISJUNCTIONS and self.truth(term) is None:
            signs = as_disjunction(op.role, len(arguments))[1]
            seen = [a for a, s in zip(arguments, signs, strict=True) if self.truth(a) is s][
                :1
            ] or seen
        equal += [(part, self.find(part)) for part in seen if self.find(part).op.role in VALUES]
        narrowed: list[_Reason] = []
        sorts = [op.value] if isinstance(op.value, Sort) else []
        for argument, sort in zip(arguments, sorts, strict=False):
            narrowed += self._sort_reasons(argument, sort)
        return _Reason(equal, (self._cause,), None, narrowed)

    def _sort_reasons(self, term: Term, sort: Sort) -> list[_Reason]:
        shown = self.showing_sort(term, sort)
        if shown is None or term.sort <= sort:
            return []
        inferred = [] if shown.sort <= sort else self._narrowed.get(shown, [])
        return [_Reason([(term, shown)]), *inferred]

    def _narrow(self, term: Term, sort: Sort) -> None:
        if self.showing_sort(term, sort) is None and not isinstance(self._cause, _Reason):
            op, arguments, _ = self._cause
            reasons = [self._reason()]
            for rank in op.ranks:
                for argument, wanted in zip(arguments, rank.arguments, strict=False):
                    reasons += self._sort_reasons(argument, wanted)
            self._narrowed.setdefault(term, []).append(_Reason(narrowed=reasons))
        super()._narrow(term, sort)

    def _parity(self, formulas: tuple[Term, ...], odd: bool) -> None:
        was_contradictory = self.contradictory
        super()._parity(formulas, odd)
        if self.contradictory and not was_contradictory:
            self._conflict = self._reason()

    def _merge(self, first: Term, second: Term) -> None:
        left, right = self.find(first), self.find(second)
        if left is right or self.contradictory:
            return
        reason = self._reason()
        super()._merge(first, second)
        if self.find(left) is not self.find(right):
            self._conflict = _Reason([(first, left), (second, right)], narrowed=[reason])
            return
        self._edges.setdefault(first, []).append((second, reason))
        self._edges.setdefault(second, []).append((first, reason))
        older, newer = sorted((self.oldest[left], self.oldest[right]))
        root = self.find(left)
        self.oldest[root] = older
        self._distances[root] = Distance(*map(min, self._distances[left], self._distances[right]))
        self.unions.append((older, newer))

    def explain(self) -> tuple[list[Instance], list[Grouping]]:
        """What the contradiction rests on. Merges form a forest, so no reason rests on itself."""
        instances: dict[Instance, None] = {}
        groupings: dict[Grouping, None] = {}
        towards_root: dict[Term, tuple[int, Term, _Reason]] = {}
        reasons, seen = [self._conflict], set()
        for reason in reasons:
            if id(reason) not in seen:
                seen.add(id(reason))
                if reason.instance is not None:
                    instances[reason.instance] = None
                groupings.update(
                    (Grouping(op, parts), None) for op, parts, _ in reason.applications
                )
                reasons += reason.narrowed
                for first, second in reason.equal:
                    reasons += self._path(first, second, towards_root)
                    groupings.update((Grouping(t.op, t.args), None) for t in (first, second))
        return list(instances), list(groupings)

    def _path(
        self, first: Term, second: Term, towards_root: dict[Term, tuple[int, Term, _Reason]]
    ) -> Iterator[_Reason]:
        if first not in towards_root:
            towards_root[first] = 0, first, _Reason()
            tree = [first]
            for term in tree:
                for neighbour, reason in self._edges.get(term, ()):
                    if neighbour not in towards_root:
                        towards_root[neighbour] = towards_root[term][0] + 1, term, reason
                        tree.append(neighbour)
        while first is not second:
            if towards_root[first][0] < towards_root[second][0]:
                first, second = second, first
            _, first, reason = towards_root[first]
            yield reason
