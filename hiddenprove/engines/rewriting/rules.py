"""One sentence, compiled for use from left to right."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms, variables
from hiddenprove.logic.theory import Sentence

from .budget import RewriteMeter
from .matching import Bindings, Terms, may_vanish
from .patterns import Pattern, Template

# The bindings, and the arguments of an associative subject before and after the matched ones.
Match = tuple[Bindings, Terms, Terms]


class Condition(NamedTuple):
    """`pattern := subject`, or without a pattern, a subject that must reduce to `true`."""

    pattern: Pattern | None
    subject: Template


class Body(NamedTuple):
    """`choice` holds the three parts of a right side that is an `if`.

    `accumulators` are the variables that the right side adds to or multiplies. A right side
    `gathers` if it is a native operator named `#...`, which gets one argument for each match.
    """

    conditions: tuple[Condition, ...]
    right: Template
    choice: tuple[Template, ...]
    accumulators: Terms
    gathers: bool


class Rule:
    """Compiled on first use: most equations of a large module never meet a given passage."""

    def __init__(
        self, sentence: Sentence, fixed: Collection[Term], numerals: Signature | None
    ) -> None:
        self.sentence = sentence
        self.left = sentence.left
        self.behavioural = sentence.behavioural and sentence.left.sort.kind.hidden
        self._fixed = fixed
        self._numerals = numerals
        self._required = [argument for argument in self.left.args if argument.ground]
        # Matching does not depend on the other equations, so passages share its failures.
        self._misses: set[Term] = set()

    def _bindable(self, term: Term) -> set[Term]:
        return set() if term.ground else {v for v in variables(term) if v not in self._fixed}

    def _is_bindable(self, term: Term) -> bool:
        return term.is_variable and term not in self._fixed

    def heads(self) -> list[Op | Sort]:
        """The top operators of the terms it may rewrite; a kind stands for all of its operators."""
        tops, op = [self.left], self.left.op
        if op.identity is not None:
            solid = [a for a in self.left.args if a in self._fixed or not may_vanish(op, a)]
            if len(solid) == 1:
                tops += solid
        return [top.sort.kind if self._is_bindable(top) else top.op for top in tops]

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.left, self._bindable(self.left), self._numerals)

    @cached_property
    def body(self) -> Body | None:
        """None if the sentence needs a variable that nothing binds."""
        bound = self._bindable(self.left)
        conditions = []
        waiting = [part for whole in self.sentence.conditions for part in _conjuncts(whole)]
        while waiting:
            ready = next((c for c in waiting if self._is_ready(_subject(c), bound)), None)
            if ready is None:
                return None
            waiting.remove(ready)
            subject, pattern = Template(_subject(ready), bound), None
            if ready.op.role is Role.MATCH:
                bound = bound | self._bindable(ready.args[0])
                pattern = Pattern(ready.args[0], bound, self._numerals)
            conditions.append(Condition(pattern, subject))
        right = self.sentence.right
        if not self._is_ready(right, bound):
            return None
        choice = [Template(part, bound) for part in right.args if right.op.role is Role.IF]
        sums = [part for part in subterms(right) if part.op.role in (Role.ADD, Role.MULTIPLY)]
        accumulators = tuple(a for part in sums for a in part.args if a in bound)
        gathers = right.op.role is Role.NATIVE and right.op.name.startswith("#")
        return Body(tuple(conditions), Template(right, bound), tuple(choice), accumulators, gathers)

    def _is_ready(self, term: Term, bound: set[Term]) -> bool:
        unbound = self._bindable(term) - bound
        if not unbound:
            return True
        # A native operator, such as a search predicate, may bind variables of its own.
        natives = [part for part in subterms(term) if part.op.role is Role.NATIVE]
        return self._numerals is None and unbound <= set(variables(*natives))

    def inspects(self, position: int) -> bool:
        """Whether matching looks at this argument, rather than take whatever is there."""
        argument = self.left.args[position]
        return not self._is_bindable(argument) or not all(
            rank.arguments[position] <= argument.sort for rank in self.left.op.ranks
        )

    def admits(self, subject: Term) -> bool:
        """A necessary test, on the top operators of the subject's arguments only."""
        op = self.left.op
        if op is not subject.op or op.assoc or op.identity is not None:
            return True
        rigid = self.pattern.is_rigid
        return any(
            all(p.op is a.op or not rigid(p) for p, a in zip(self.left.args, order, strict=True))
            for order in ((subject.args, subject.args[::-1]) if op.comm else (subject.args,))
        )

    def matches(self, subject: Term, meter: RewriteMeter) -> Iterable[Match]:
        extends = subject.op.assoc and subject.op is self.left.op
        if extends:
            for element in self._required:
                if element not in subject.args:
                    return ()
        if extends or self.pattern.searches:
            return () if subject in self._misses else self._search(subject, meter, extends)
        for bindings in self.pattern.solutions(subject, meter):
            return ((bindings, (), ()),)
        return ()

    def _search(self, subject: Term, meter: RewriteMeter, extends: bool) -> Iterator[Match]:
        found: Iterable[Match]
        if extends:
            found = self.pattern.matcher(meter).match_part(self.left, subject)
        else:
            found = ((bindings, (), ()) for bindings in self.pattern.solutions(subject, meter))
        meter.spender, missed = self, True
        for match in found:
            missed = False
            yield match
            meter.spender = self
        if missed:
            self._misses.add(subject)


def _subject(condition: Term) -> Term:
    return condition.args[1] if condition.op.role is Role.MATCH else condition


def _conjuncts(condition: Term) -> list[Term]:
    """Open the conjunctions that hold a `:=`, whose bindings the other conjuncts need."""
    if condition.op.role is Role.AND or condition.op.name in ("_and-also_", "_/\\_"):
        parts = [part for argument in condition.args for part in _conjuncts(argument)]
        if any(part.op.role is Role.MATCH for part in parts):
            return parts
    return [condition]
