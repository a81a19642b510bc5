"""Matching patterns against values."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from hiddenprove.engines.rewriting import BudgetExceeded
from hiddenprove.engines.rewriting.budget import RewriteMeter
from hiddenprove.engines.rewriting.matching import Matcher, open_subterms
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Substitution, Term, variables

from .evaluation import Algebra, Assignment, TermCompiler, TooLong
from .vocabulary import offset

_MATCH_BUDGET = 3000


class Patterns:
    def __init__(self, signature: Signature, compiler: TermCompiler, lazy: Collection[Op]) -> None:
        self._signature, self._compile, self._lazy = signature, compiler, lazy
        self._open: dict[Term, dict[Term, bool]] = {}
        # The matches modulo attributes found so far, and the search for more; None if it gave up.
        self._searches: dict[
            tuple[Term, Term], tuple[list[Substitution], Iterator[Substitution] | None]
        ] = {}

    def match(
        self, algebra: Algebra, patterns: Sequence[Term], values: Sequence[Term], bound: Assignment
    ) -> Iterator[Assignment]:
        """Each extension of `bound` under which the patterns have these values."""
        bound = dict(bound)
        searches: list[tuple[Term, Term]] = []
        if self._descend(algebra, patterns, values, bound, searches):
            return self._search(searches, bound) if searches else iter((bound,))
        return iter(())

    def _descend(
        self,
        algebra: Algebra,
        patterns: Sequence[Term],
        values: Sequence[Term],
        bound: Assignment,
        searches: list[tuple[Term, Term]],
    ) -> bool:
        for pattern, value in zip(patterns, values, strict=True):
            op = pattern.op
            if op.role is Role.VARIABLE:
                known = bound.setdefault(pattern, value)
                fits = (known is value or algebra.same(known, value)) and value.sort <= pattern.sort
            elif value.op in self._lazy and value.op is not op:
                unfolded = algebra.unfolded(value, op)
                fits = unfolded is not value and self._descend(
                    algebra, (pattern,), (unfolded,), bound, searches
                )
            elif pattern.ground:
                fits = pattern is value or self._compile(pattern)(algebra, bound) is value
            elif op.role is Role.SUCCESSOR or op.role is Role.ADD:
                inner, step = offset(pattern) or (pattern.args[0], 1)
                smaller = self._minus(value, step)
                fits = smaller is not None and self._descend(
                    algebra, (inner,), (smaller,), bound, searches
                )
            elif op.assoc or op.comm or op.identity is not None:
                searches.append((pattern, value))
                fits = True
            else:
                fits = op is value.op and self._descend(
                    algebra, pattern.args, value.args, bound, searches
                )
            if not fits:
                return False
        return True

    def _minus(self, value: Term, step: int) -> Term | None:
        number = value.op.value
        if isinstance(number, int) and (number >= step or "NzInt" in self._signature.builtin):
            return self._signature.literal(number - step)
        return None

    def _search(self, searches: list[tuple[Term, Term]], bound: Assignment) -> Iterator[Assignment]:
        for found in self._matches(searches[0]):
            wider = {**found, **bound}
            if all(wider[unknown] is value for unknown, value in found.items()):
                if len(searches) == 1:
                    yield wider
                else:
                    yield from self._search(searches[1:], wider)

    def _matches(self, problem: tuple[Term, Term]) -> Iterator[Substitution]:
        if problem not in self._searches:
            pattern, value = problem
            if pattern not in self._open:
                self._open[pattern] = open_subterms(pattern, variables(pattern))
            matcher = Matcher(self._open[pattern], RewriteMeter(_MATCH_BUDGET), overlap=True)
            self._searches[problem] = [], matcher.match(pattern, value, {})
        index = 0
        while True:
            found, search = self._searches[problem]
            if index == len(found):
                if search is None:
                    raise TooLong
                try:
                    following = next(search, None)
                except (BudgetExceeded, RecursionError):
                    self._searches[problem] = found, None
                    raise TooLong from None
                if following is None:
                    return
                found.append(following)
            yield found[index]
            index += 1
