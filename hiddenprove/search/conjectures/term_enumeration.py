"""Conjectures small equations: enumerates terms, and pairs those that agree on random values."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby, islice, pairwise, product
from random import Random

from hiddenprove.engines.rewriting import BudgetExceeded, matches
from hiddenprove.kernel.behaviour import observers
from hiddenprove.logic.budget import spend
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, size, subterms, variables
from hiddenprove.models.equational.evaluation import Undetermined
from hiddenprove.models.equational.instance import FiniteInstance
from hiddenprove.scripts.workspace import Workspace

from .generalising import equation, sides

_LARGEST = 7
_MOST_TERMS = 6000
_TESTS = 24
_OBSERVED_STATES = 6
_STEPS_PER_TERM = 100
_ARITHMETIC = (Role.ADD, Role.MULTIPLY, Role.LITERAL)


class TermEnumeration:
    """One term stands for each class, and larger terms are built from those alone."""

    def __init__(self, space: Workspace, instance: FiniteInstance, ops: Sequence[Op]) -> None:
        self._space, self._instance = space, instance
        self._ops = [op for op in ops if op.role is Role.FREE or op.role in _ARITHMETIC]
        self._values: dict[Term, tuple[Term | None, ...]] = {}
        self._classes: dict[Hashable, Term] = {}
        self._by_size: dict[int, list[Term]] = {}
        self._reducible: dict[Op, list[Term]] = {}
        self._variables: dict[Sort, list[Term]] = {}

    def equations(self) -> Iterator[Term]:
        """The smallest first; and of one size the most general, which make the others needless."""
        for _, alike in groupby(self._equations(), lambda law: max(map(size, sides(law) or [law]))):
            yield from sorted(alike, key=lambda law: -len(variables(law)))

    def _equations(self) -> Iterator[Term]:
        signature = self._space.signature
        self._seed()
        for term in islice(self._terms(), _MOST_TERMS):
            other = self._classify(term)
            if other is None or not self._is_first_spelling(term, other):
                continue
            if other is signature.true or other is signature.false:
                yield term if other is signature.true else signature.negation(term)
            elif any(t.op.role is Role.FREE for t in subterms(term, other)):
                yield equation(self._space, term, other)

    def _seed(self) -> None:
        signature, random = self._space.signature, Random(0)
        namer = Namer(self._space.theory)
        free = [op for op in self._ops if op.role is Role.FREE]
        sorts = dict.fromkeys(sort for op in free for sort in op.ranks[0].arguments)
        self._by_size[1] = []
        for sort in sorts:
            if sort is signature.bool:
                continue
            joined = any(sum(sort <= a for a in op.ranks[0].arguments) > 1 for op in self._ops)
            self._variables[sort] = [namer.fresh(sort) for _ in range(3 if joined else 2)]
            for unknown in self._variables[sort]:
                self._values[unknown] = tuple(self._draw(sort, random) for _ in range(_TESTS))
                self._by_size[1].append(unknown)
                self._classes.setdefault(self._fingerprint(unknown), unknown)
        for truth in (signature.true, signature.false):
            self._classes[(truth,) * _TESTS] = truth

    def _draw(self, sort: Sort, random: Random) -> Term | None:
        with suppress(Undetermined):
            depth = random.choice((0, 1, 1, 2, 2, 3, 4))
            if sort.declaration.builtin:
                return random.choice(self._instance.carriers.pool(sort)[:5])
            return self._instance.carriers.draw(sort, random, depth)
        return None

    def _terms(self) -> Iterator[Term]:
        for total in range(1, _LARGEST + 1):
            level = self._by_size.setdefault(total, [])
            for op in self._ops:
                rank = max(op.ranks, key=lambda r: -sum(len(s.above) for s in r.arguments))
                for arguments in self._arguments(rank.arguments, total - 1):
                    term = op(*arguments)
                    if term in self._values or self._is_reducible(term):
                        continue
                    self._values[term] = tuple(
                        self._apply(op, [self._values[a][n] for a in arguments])
                        for n in range(_TESTS)
                    )
                    yield term
                    if self._classes.get(self._fingerprint(term)) is term:
                        level.append(term)

    def _arguments(self, sorts: Sequence[Sort], size: int) -> Iterator[tuple[Term, ...]]:
        if not sorts:
            yield from [()] if not size else []
            return
        for first in range(1, size - len(sorts) + 2):
            fitting = [term for term in self._by_size[first] if term.sort <= sorts[0]]
            for term, rest in product(fitting, list(self._arguments(sorts[1:], size - first))):
                yield term, *rest

    def _apply(self, op: Op, arguments: list[Term | None]) -> Term | None:
        known = tuple(argument for argument in arguments if argument is not None)
        if op.role is Role.LITERAL:
            return op()
        with suppress(Undetermined):
            return self._instance.apply(op, known) if len(known) == len(arguments) else None
        return None

    def _is_reducible(self, term: Term) -> bool:
        spend(_STEPS_PER_TERM // 10)
        with suppress(BudgetExceeded):
            patterns = self._reducible.get(term.op, ())
            return any(next(matches(p, term, (), 500), None) is not None for p in patterns)
        return True

    def _fingerprint(self, term: Term) -> Hashable:
        values = self._values[term]
        return tuple(map(self._observed, values)) if term.sort.kind.hidden else values

    def _observed(self, state: Term | None) -> Hashable:
        states = [state]
        seen: list[Term | None] = []
        for known in islice(states, _OBSERVED_STATES):
            for observer in observers(self._space.signature, known.sort.kind) if known else ():
                pools = map(self._instance.carriers.pool, observer.parameters)
                for values in islice(product(*pools), 3):
                    place = observer.place
                    value = self._apply(observer.op, [*values[:place], known, *values[place:]])
                    (states if observer.op.kind.hidden else seen).append(value)
        return tuple(seen) or None

    def _classify(self, term: Term) -> Term | None:
        """The earlier term that agrees with this one, if there is one."""
        spend(_STEPS_PER_TERM)
        if self._values[term].count(None) > _TESTS // 2:
            return None
        other = self._classes.setdefault(self._fingerprint(term), term)
        if other is term or other.sort.kind is not term.sort.kind:
            return None
        # A law that only reorders its terms cannot tell which of them are redundant.
        if (
            sum(1 for _ in subterms(other)) < sum(1 for _ in subterms(term))
            or other.op is not term.op
        ):
            self._reducible.setdefault(term.op, []).append(term)
        return other

    def _is_first_spelling(self, *pair: Term) -> bool:
        """Whether no other choice of variables gives the same equation earlier."""
        used = set(variables(*pair))
        return all(
            earlier in used or later not in used
            for own in self._variables.values()
            for earlier, later in pairwise(own)
        )
