"""The axioms that are known to have a model, and the proofs that rest on those alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations

from hiddenprove.engines.egraph import CaseSearch, Extent, Stuck, Tableau
from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import Induction, InductionCase, Instance, Leaf, Rejected, Step
from hiddenprove.kernel.checker import certify
from hiddenprove.kernel.constructors import placeholders, shapes
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms, variables
from hiddenprove.logic.theory import Claim, Sentence, Theory

from .axioms import Axiom, ops_in
from .forms import DefiningAxiom
from .unification import Unifier
from .values import Values

_WORK_PER_AXIOM = 70_000  # steps, so that every machine admits alike
_BUDGET = Extent(cases=150, depth=40, steps=20_000, terms=500, rounds=2)
_WORK_PER_TERM, _WORK_PER_CASE = 4, 60
_MOST_BUILDERS = 24  # of one kind, whose differences are spelt out


class Accepted:
    """Grows as axioms are admitted. A proof sees those that its formula can depend on."""

    def __init__(self, values: Values) -> None:
        self.values, self.signature = values, values.signature
        self.work = Budget(_WORK_PER_AXIOM)
        self.unifier = Unifier(values, self.work)
        self.definitions: dict[Op, list[DefiningAxiom]] = {}
        self._others: list[Axiom] = []
        self._tableaux: dict[tuple[object, ...], Tableau] = {}
        self._unproved: set[tuple[Term, Term | None, Tableau]] = set()
        self._bare = Theory("", self.signature)

    def define(self, definitions: Iterable[DefiningAxiom]) -> None:
        for definition in definitions:
            self.definitions.setdefault(definition.subject.op, []).append(definition)

    def add(self, axiom: Axiom) -> None:
        self._others.append(axiom)

    def cone(self, ops: Iterable[Op]) -> dict[Op, None]:
        """The operators, and all those that their definitions use."""
        reached = dict.fromkeys(ops)
        pending = list(reached)
        while pending:
            for definition in self.definitions.get(pending.pop(), ()):
                fresh = [op for op in definition.axiom.ops if op not in reached]
                reached.update(dict.fromkeys(fresh))
                pending += fresh
        return reached

    def proves(self, formula: Term, by_induction: bool = False) -> bool:
        """Whether the kernel accepts a proof."""
        self.work.spend(_WORK_PER_TERM * len(list(subterms(formula))))
        with suppress(Rejected):
            return bool(certify(self._bare, [formula], Leaf()))
        tableau = self._tableau(formula)
        sequent = Sequent(self.signature, formula)
        for on in variables(formula) if by_induction else (None,):
            if (formula, on, tableau) in self._unproved:
                continue
            self._unproved.add((formula, on, tableau))
            with suppress(Stuck, Rejected):
                search = partial(self._search, tableau)
                proof = _induction(search, sequent, on) if on else search(sequent)
                certify(tableau.theory, [formula], proof)
                self._unproved.remove((formula, on, tableau))
                return True
        return False

    def _search(self, tableau: Tableau, sequent: Sequent) -> Step:
        search = CaseSearch(tableau, sequent, (), _BUDGET)
        try:
            return search.run()
        finally:
            self.work.spend(search.budget.spent + _WORK_PER_CASE * search.cases)

    def _tableau(self, formula: Term) -> Tableau:
        cone = self.cone(ops_in([formula]))
        builders = self.values.builders
        others = [a for a in self._others if all(op in cone or op in builders for op in a.ops)]
        axioms = [d.axiom for op in cone for d in self.definitions.get(op, ())]
        used = [op for op in builders if op in cone]
        kinds = dict.fromkeys(t.sort.kind for t in subterms(formula, *(a.left for a in axioms)))
        parts = subterms(formula, *(term for axiom in axioms for term in axiom.terms))
        tests = dict.fromkeys(term.op for term in parts if term.op.role is Role.MEMBER)
        key = *axioms, *others, *used, *kinds, *tests
        if key not in self._tableaux:
            sentences = [axiom.sentence for axiom in (*axioms, *others)]
            sentences += (s for kind in kinds for s in self._freeness(kind, used))
            sentences += (sentence for test in tests for sentence in self._outsiders(test))
            self._tableaux[key] = Tableau(Theory("", self.signature, tuple(sentences)))
        return self._tableaux[key]

    def _outsiders(self, test: Op) -> Iterator[Sentence]:
        """What a builder builds is of its own sorts alone."""
        for op in filter(self.values.builds_freely, self.values.builders):
            plain = op.kind is test.ranks[0].arguments[0] and op.identity is None
            if plain and not any(test.value in rank.result.above for rank in op.ranks):
                yield Sentence(test(_applied(op, 0)), self.signature.false)

    def _freeness(self, kind: Sort, used: Sequence[Op]) -> Iterator[Sentence]:
        """In the model, builders without equations or attributes differ and are injective."""
        signature, values = self.signature, self.values
        own = [op for op in values.builders if op.kind is kind and values.builds_freely(op)]
        own = own if len(own) <= _MOST_BUILDERS else [op for op in own if op in used]
        plain = [op for op in own[:_MOST_BUILDERS] if not op.assoc and op.identity is None]
        for one, other in combinations(plain, 2):
            first = _applied(one, 0)
            yield Sentence(
                signature.equal(first, _applied(other, len(first.args))), signature.false
            )
        for op in plain:
            if (first := _applied(op, 0)).args and not op.comm:
                second = _applied(op, len(first.args))
                parts = map(signature.equal, first.args, second.args)
                yield Sentence(signature.equal(first, second), signature.roles[Role.AND](*parts))


def _applied(op: Op, start: int) -> Term:
    return op(*placeholders(op.ranks[-1].arguments, start))


def _induction(search: Callable[[Sequent], Step], sequent: Sequent, on: Term) -> Step:
    found = shapes(sequent.signature, on.sort)
    if not any(shape.smaller for shape in found):
        raise Rejected("an induction without hypotheses would only close the sort")
    claim, cases = Claim.closed(sequent.goal), []
    namer = Namer(Theory("", sequent.signature), claim.bound)
    for shape in found:
        fresh = tuple(namer.numbered(hole.sort) for hole in shape.holes)
        known, (goal,) = sequents.induction_case(sequent, [claim], [on], shape, fresh)
        cases.append(InductionCase(fresh, ((0, search(sequents.lemma(known, goal))),)))
    return Induction((claim,), (on,), tuple(cases), Leaf((Instance(claim),)))
