"""Arranges passages in a case tree. A branch that no passage assumes stays as a gap."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from hiddenprove.engines.rewriting import BudgetExceeded, Rewriter, matches
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.constructors import shapes
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Term, substitute, subterms, variables
from hiddenprove.logic.theory import Claim, conjuncts
from hiddenprove.scores.passages.candidates import (
    Candidate,
    ends_in_element,
    fitting,
    is_pattern,
    sides,
)
from hiddenprove.scores.passages.formulas import atoms, is_local, literal, local_constants
from hiddenprove.scores.passages.recorded import Reduct, Stated

from .element_splits import Extraction, extractions

Facts = tuple[Term, ...]
_PIVOTS = 8  # the passages whose assumptions are tried as the next split


@dataclass(frozen=True)
class Tip:
    """A case, and the passage that covers it. With none, earlier assumptions deny the case."""

    facts: Facts
    passage: Candidate | None


@dataclass(frozen=True)
class Gap:
    """No passage covers `facts`. `near` made the assumption `cause`, whose split is incomplete."""

    facts: Facts
    near: Candidate | None = None
    cause: Stated | None = None


@dataclass(frozen=True)
class Fork:
    """A split on a condition; or by constructors, if each branch has its `fresh` constants."""

    term: Term
    branches: tuple[Tree, ...]
    fresh: tuple[tuple[Term, ...], ...] = ()
    from_right: bool = False
    extraction: Extraction | None = None  # if given, there is one branch, and it assumes this


Tree = Tip | Gap | Fork


def ends(tree: Tree) -> Iterator[Tip | Gap]:
    if isinstance(tree, Fork):
        for branch in tree.branches:
            yield from ends(branch)
    else:
        yield tree


def is_sound(end: Tip | Gap) -> bool:
    return isinstance(end, Tip) and not (end.passage and end.passage.attempt.faults)


@dataclass(frozen=True)
class _Option:
    """A possible split. `bystanders` counts the passages that take no side in it."""

    fork: Fork
    cases: list[tuple[Term, list[Candidate]]]
    bystanders: int
    cause: Stated

    @property
    def cost(self) -> tuple[int, int]:
        return self.bystanders, sum(not candidates for _, candidates in self.cases)


class Arranger:
    """An assumption is met only by a split on it, never because other assumptions imply it."""

    def __init__(self, rewriter: Rewriter, namer: Namer) -> None:
        self._rewriter, self._namer, self._signature = rewriter, namer, rewriter.signature
        self._under = lru_cache(maxsize=64)(self._rewriter_under)

    def arrange(self, candidates: Sequence[Candidate], facts: Facts = ()) -> Tree:
        if not candidates:
            return Gap(facts)
        candidates = [candidate.named() for candidate in candidates]
        whole = [candidate for candidate in candidates if not candidate.pending]
        if not whole:
            return self._split(candidates, facts)
        best = min(whole, key=lambda candidate: len(candidate.attempt.faults))
        finer = [candidate for candidate in candidates if candidate.pending]
        if best.attempt.faults and finer:
            tree = self._split(finer, facts)
            if all(map(is_sound, ends(tree))):
                return tree
        return Tip(facts, best)

    def _split(self, candidates: Sequence[Candidate], facts: Facts) -> Tree:
        pivots = sorted(candidates, key=lambda candidate: len(candidate.pending))[:_PIVOTS]
        offers = ((p, options) for p in pivots for options in self._options(p, candidates, facts))
        tried: list[tuple[Candidate, _Option]] = []
        for pivot, options in offers:
            tried += [(pivot, option) for option in options]
            if any(not option.bystanders for option in options):
                break
        pivot, best = min(tried, key=lambda pair: pair[1].cost)
        if best.cost != (0, 0):
            fewer = [self._without_restated(candidate, facts) for candidate in candidates]
            if any(new is not old for new, old in zip(fewer, candidates, strict=True)):
                return self.arrange(fewer, facts)
        if best.bystanders == len(candidates):
            return Gap(facts, pivot, best.cause)  # Splitting would go on for ever.
        branches: list[Tree] = []
        for fact, covering in best.cases:
            if covering:
                branches.append(self.arrange(covering, (*facts, fact)))
            elif best.fork.fresh and self._signature.negation(fact) in facts:
                branches.append(Tip((*facts, fact), None))
            else:
                branches.append(Gap((*facts, fact), pivot, best.cause))
        return replace(best.fork, branches=tuple(branches))

    def _options(
        self, pivot: Candidate, candidates: Sequence[Candidate], facts: Facts
    ) -> Iterator[list[_Option]]:
        """For each assumption of `pivot`, the splits that it may be a part of."""
        for stated in pivot.pending:
            if not local_constants(stated.formula):
                option = self._by_truth(literal(stated.formula)[0], stated, candidates, None)
                if option.cost == (0, 0):
                    yield [option]
            options = [
                *self._by_extraction(pivot, stated, candidates, facts),
                *self._by_constructors(stated, candidates),
            ]
            if not local_constants(stated.formula):
                options.append(option)
            elif options or stated is pivot.pending[0]:
                options.append(self._by_truth(self._arbitrary(stated), stated, candidates, None))
            yield options
        for stated in pivot.pending:
            if not local_constants(stated.formula):
                for atom in dict.fromkeys(atoms(self._normal(stated.formula, facts))):
                    yield [self._by_truth(atom, stated, candidates, facts)]

    def _arbitrary(self, stated: Stated) -> Term:
        """The condition, about any values at all where the case has named none."""
        atom = literal(stated.formula)[0]
        return substitute(atom, {c: self._namer.numbered(c.sort) for c in local_constants(atom)})

    def _by_truth(
        self, atom: Term, cause: Stated, candidates: Sequence[Candidate], facts: Facts | None
    ) -> _Option:
        """With `facts`, assumptions are also compared in normal form."""
        cases: dict[bool, list[Candidate]] = {True: [], False: []}
        bystanders = 0
        for candidate in candidates:
            taken = _side_taken(candidate, atom)
            if taken is None and any(extractions(candidate, atom)):
                taken = {True: candidate}
            if taken is None and facts is not None:
                taken = self._sides_left(candidate, atom, facts)
            bystanders += taken is None
            for sign, rest in (
                taken if taken is not None else dict.fromkeys(cases, candidate)
            ).items():
                cases[sign].append(rest)
        both = [(atom, cases[True]), (self._signature.negation(atom), cases[False])]
        return _Option(Fork(atom, ()), both, bystanders, cause)

    def _sides_left(
        self, candidate: Candidate, atom: Term, facts: Facts
    ) -> dict[bool, Candidate] | None:
        true, false = self._signature.true, self._signature.false
        for stated in candidate.pending:
            normal = self._normal(stated.formula, facts)
            if atom in atoms(normal):
                found = {}
                for sign, value in ((True, true), (False, false)):
                    rest = self._rewriter.readable(substitute(normal, {atom: value}))
                    parts = [replace(stated, formula=p) for p in conjuncts(rest) if p is not true]
                    if rest is not false:
                        found[sign] = candidate.replacing(stated, parts)
                return found
        return None

    def _by_extraction(
        self, pivot: Candidate, cause: Stated, candidates: Sequence[Candidate], facts: Facts
    ) -> Iterator[_Option]:
        for stated, written in (pair for fact in facts for pair in extractions(pivot, fact)):
            if stated is cause:
                own = replace(written, rest=self._namer.numbered(written.bag.sort))
                covering, bystanders = [], 0
                for candidate in candidates:
                    if found := next(extractions(candidate, own.member), None):
                        met, pairs = found[0], [(own.rest, found[1].rest)]
                        candidate = candidate.replacing(met).equating(self._signature, pairs, met)
                    covering.append(candidate)
                    bystanders += not found
                fact = own.fact(self._signature)
                yield _Option(Fork(fact, (), extraction=own), [(fact, covering)], bystanders, cause)

    def _by_constructors(self, cause: Stated, candidates: Sequence[Candidate]) -> Iterator[_Option]:
        for term, pattern in sides(cause.formula):
            if local_constants(term) or not is_pattern(pattern) or is_pattern(term):
                continue
            forms = [p for c in candidates for _, p, sign in c.patterns(term) if sign]
            # `eq t = c` alone is half of a Boolean split, even if `c` is the only constructor.
            alone = not local_constants(pattern) and len({form.op for form in forms}) < 2
            if alone and len(candidates) == len(forms):
                continue
            from_right = any(map(ends_in_element, forms))
            try:
                found = shapes(self._signature, term.sort, from_right)
            except Rejected:
                continue
            fresh = tuple(tuple(self._namer.numbered(h.sort) for h in s.holes) for s in found)
            cases = []
            for value in (shape.fill(names) for shape, names in zip(found, fresh, strict=True)):
                covering = [self._in_case(c, term, value, from_right) for c in candidates]
                cases.append((self._signature.equal(term, value), [c for c in covering if c]))
            if alone and len(cases) < 2:
                continue
            bystanders = sum(all(c in covering for _, covering in cases) for c in candidates)
            if not (alone and bystanders):
                yield _Option(Fork(term, (), fresh, from_right), cases, bystanders, cause)

    def _in_case(
        self, candidate: Candidate, term: Term, value: Term, from_right: bool
    ) -> Candidate | None:
        for stated, pattern, sign in _forms_assumed(candidate, term):
            pairs = fitting(value, pattern, from_right)
            if (pairs is not None) != sign:
                return None
            candidate = candidate.replacing(stated)
            if pairs is not None:
                return candidate.equating(self._signature, pairs, stated)
        return self._with_tests_decided(candidate, term, value)

    def _with_tests_decided(
        self, candidate: Candidate, term: Term, value: Term
    ) -> Candidate | None:
        """A test such as `empty?(t)` takes a side in a split of `t` by constructors."""
        for stated in candidate.pending:
            normal = self._normal(stated.formula, ())
            if term in subterms(normal) and not local_constants(normal):
                decided = self._normal(substitute(normal, {term: value}), ())
                if decided is self._signature.false:
                    return None
                if decided is self._signature.true:
                    candidate = candidate.replacing(stated)
                elif len({*atoms(decided)}) < len({*atoms(normal)}):
                    candidate = candidate.replacing(stated, [replace(stated, formula=decided)])
        return candidate

    def _without_restated(self, candidate: Candidate, facts: Facts) -> Candidate:
        """Drop what only repeats a fact, or spells out a part of its definition.

        So too an assumption that those written before it already reduce to `true`.
        """
        known = {part for fact in facts for part in conjuncts(self._normal(fact, ()))}
        known -= {self._signature.true, self._signature.false}
        for stated in candidate.pending:
            parts = conjuncts(self._normal(stated.formula, ()))
            if known.issuperset(parts):
                candidate = candidate.replacing(stated)
            elif self._is_idle(candidate.attempt, stated):
                candidate = replace(candidate.replacing(stated), idle=(*candidate.idle, stated))
        return candidate

    def _is_idle(self, attempt: Reduct, stated: Stated) -> bool:
        equations, signature = attempt.equations, self._signature
        place = next((n for n, s in enumerate(equations) if s.position == stated.position), 0)
        if not place:
            return False
        fixed = local_constants(*(side for s in equations for side in (s.left, s.right)))
        own = signature.equal(equations[place].left, equations[place].right)
        try:
            before = self._rewriter.extended(signature, equations[:place], fixed)
            return before.simplify(own) is signature.true
        except BudgetExceeded:
            return False

    def _normal(self, formula: Term, facts: Facts) -> Term:
        equations = tuple(fact for fact in facts if fact.op.role is Role.EQUAL)
        try:
            return self._under(equations).simplify(formula)
        except BudgetExceeded:
            return formula

    def _rewriter_under(self, equations: Facts) -> Rewriter:
        if not equations:
            return self._rewriter
        before = self._under(equations[:-1])
        left, right = map(before.simplify, equations[-1].args)
        if left is right:
            return before
        return before.assuming([Claim.fact(self._signature.equal(left, right))])


def _forms_assumed(candidate: Candidate, term: Term) -> list[tuple[Stated, Term, bool]]:
    """Only the denial of a constant excludes a whole case."""
    return [
        (stated, pattern, sign)
        for stated, pattern, sign in candidate.patterns(term)
        if sign or not (pattern.args or pattern.is_variable)
    ]


def _side_taken(candidate: Candidate, atom: Term) -> dict[bool, Candidate] | None:
    for stated in candidate.pending:
        own, sign = literal(stated.formula)
        if own is atom:
            return {sign: candidate.replacing(stated)}
    for stated in candidate.pending:
        own, sign = literal(stated.formula)
        if is_local(own) or (own.op is atom.op and local_constants(own)):
            fixed = [v for v in variables(own) if not is_local(v)]
            for values in matches(own, atom, fixed):
                if all(value.is_variable for value in values.values()):
                    return {sign: candidate.replacing(stated).binding(values)}
    return None
