"""What a stuck case says about the state before its action, or about its data, as literals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

from hiddenprove.engines.egraph import Stuck
from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.engines.egraph.graph import Graph
from hiddenprove.engines.egraph.triggers import LEMMA
from hiddenprove.logic import arithmetic
from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, size, subterms

from .lexicon import Lexicon, grows
from .numbers import solution

_NAMES_PER_CLASS = 5
_LARGEST_TERM = 14
_SPLIT_CONSTANT = 6  # how much larger than a variable a constant of a split counts
_COMPARED_TERMS = 10


class CaseLiteral(NamedTuple):
    """`guessed` if the case does not decide the atom. `remote` counts the lemmas, one on top of
    another, that brought its terms into the case."""

    atom: Term
    positive: bool
    guessed: bool = False
    remote: int = 0


class StuckLiterals:
    """The classes of a stuck case, each named by terms that mention no action."""

    def __init__(
        self, lexicon: Lexicon, stuck: Stuck, constants: Sequence[Term], state: Term | None
    ) -> None:
        self._lexicon, self._constants, self._state = lexicon, constants, state
        self._graph: Graph = stuck.branch.graph
        self._signature = self._graph.signature
        # What a definition has rewritten says the same as its result, less plainly.
        self._rewritten = stuck.branch.unfolded if state is None else {}
        self._terms = [term for term in self._graph.root if self._is_speakable(term)]
        self._best: dict[Term, dict[Sort, Term]] = {}
        self._ages: dict[Term, int] = {}
        self._find_best_names()
        self._names = self._all_names()

    def literals(self) -> list[CaseLiteral]:
        graph, found = self._graph, []
        for root, names in self._names.items():
            if root.sort.kind is self._signature.bool.kind:
                if (truth := graph.truth(root)) is not None:
                    found += [CaseLiteral(name, truth) for name in names if not name.ground]
            elif not root.sort.kind.hidden:
                pairs = combinations(names, 2)
                found += [CaseLiteral(self._signature.equal(*pair), True) for pair in pairs]
        found += self._comparisons()
        decided = {literal.atom for literal in found}
        undecided = (*self._differences(), *self._memberships())
        found += [literal for literal in undecided if literal.atom not in decided]
        return [self._dated(one) for one in dict.fromkeys(found) if not one.atom.ground]

    def _dated(self, literal: CaseLiteral) -> CaseLiteral:
        atom = literal.atom
        age = max(self._ages.get(part, 0) for part in (atom, *atom.args))
        return literal._replace(remote=min(age // LEMMA, 2))

    def _is_speakable(self, term: Term) -> bool:
        op = term.op
        if self._state is not None and term.sort.kind is self._state.sort.kind:
            return term is self._state
        if op.role is Role.FREE:
            return not self._lexicon.is_shorthand(op)
        return op.role in (Role.VARIABLE, Role.LITERAL) or op.role in arithmetic.OPERATIONS

    def _cost(self, term: Term) -> float:
        if term.is_variable:
            return 1 if term in self._constants or term is self._state else _SPLIT_CONSTANT
        if not term.args and self._state and not self._lexicon.labels(term.sort):
            return 0.5
        return 2 + sum(map(self._cost, term.args))

    def _name(self, term: Term, *sorts: Sort) -> Term | None:
        """The best name of the term's class that has the term's sort, or one of `sorts`."""
        root = self._graph.root.get(term, term)
        if self._graph.truth(root) is not None:
            return root
        names = self._best.get(root, {}).values()
        fitting = (name for name in names if any(name.sort <= s for s in (term.sort, *sorts)))
        return min(fitting, key=self._cost, default=None)

    def _over(self, term: Term) -> Term | None:
        """The term's operator on the best names of its arguments."""
        arguments = []
        for place, argument in enumerate(term.args):
            sorts = (rank.arguments[min(place, len(rank.arguments) - 1)] for rank in term.op.ranks)
            if (name := self._name(argument, *sorts)) is None:
                return None
            arguments.append(name)
        return term.op(*arguments)

    def _find_best_names(self) -> None:
        changed = True
        while changed:
            changed = False
            for term in self._terms:
                if (name := self._over(term)) is not None and not self._is_rewritten(name):
                    best = self._best.setdefault(self._graph.root[term], {})
                    if name.sort not in best or self._cost(name) < self._cost(best[name.sort]):
                        best[name.sort], changed = name, True

    def _all_names(self) -> dict[Term, list[Term]]:
        found: dict[Term, dict[Term, None]] = {}
        written: dict[Term, Term] = {}  # a term as it stands, but for equal constants
        for term in self._terms:
            root, age = self._graph.root[term], self._graph.age[term]
            if term.is_variable:
                written[term] = self._name(term) or term
            elif all(argument in written for argument in term.args):
                written[term] = term.op(*(written[argument] for argument in term.args))
            for name in (written.get(term), None if term.is_variable else self._over(term)):
                if name and size(name) <= _LARGEST_TERM and not self._is_rewritten(name):
                    found.setdefault(root, {})[name] = None
                    self._ages[name] = min(age, self._ages.get(name, age))
        names = {}
        for root, members in found.items():
            ordered = sorted(members, key=self._cost)
            if self._graph.truth(root) is None:
                # A name that holds another of its class, such as `get(put(Q))`, says nothing new.
                ordered = [n for n in ordered if n is ordered[0] or not self._is_idle(n, members)]
                ordered = ordered[: _NAMES_PER_CLASS * (2 if ordered[0].ground else 1)]
            names[root] = ordered
        return names

    def _is_rewritten(self, name: Term) -> bool:
        return any(part in self._rewritten for part in subterms(name))

    def _is_idle(self, name: Term, others: dict[Term, None]) -> bool:
        if self._state is None:
            return False
        if name.ground or is_constructor(name.op):  # `N = s(N)` is worth contradicting
            return name.ground
        return any(part in others for part in subterms(*name.args) if not part.is_variable)

    def _differences(self) -> Iterator[CaseLiteral]:
        graph, signature = self._graph, self._signature
        unequal = {
            frozenset(graph.root[side] for side in term.args)
            for term in graph.members[graph.false]
            if term.op.role in EQUALITIES
        }
        for (one, ones), (other, others) in combinations(self._names.items(), 2):
            kind = one.sort.kind
            if kind is not other.sort.kind or kind is signature.bool.kind or kind.hidden:
                continue
            known = frozenset((one, other)) in unequal
            values = ones[0].ground and others[0].ground
            labels = len(self._lexicon.labels(ones[0].sort))
            if values and (labels > 2 or not labels) and self._state is not None:
                continue
            if not (known or values) and (labels or self._state is None):
                continue
            for left, right in product(ones[:4], others[:4]):
                ground = left.ground or right.ground
                plain = left.sort is right.sort and not (ground or grows(left) or grows(right))
                if plain or (known and not (ground and values and labels)):
                    yield CaseLiteral(signature.equal(left, right), False, not (known or values))

    def _memberships(self) -> Iterator[CaseLiteral]:
        """Guesses at what the collections in the state hold. An empty one needs no guess."""
        for op in self._lexicon.memberships if self._state else ():
            element, collection = op.ranks[0].arguments
            items = [n for names in self._names.values() for n in names[:2] if n.sort <= element]
            for names in self._names.values():
                empty = any(name.ground and not name.args for name in names)
                held = (n for n in names if n.sort is collection and n.op.declaration.framed)
                for atom in (op(item, whole) for whole in held for item in items):
                    yield CaseLiteral(atom, False, guessed=not empty)
                    if not empty:
                        yield CaseLiteral(atom, True, guessed=True)

    def _comparisons(self) -> Iterator[CaseLiteral]:
        """How the numbers compare in one solution of the case, which itself orders only some."""
        signature = self._signature
        if self._state is None:
            return
        values = solution(self._lexicon, self._graph)
        orders = {order.sort.kind: order for order in reversed(self._lexicon.orders)}
        successors = [order.successor for order in orders.values()]
        terms = [
            (name, values[root])
            for root, names in self._names.items()
            for name in names
            if root in values
            and not name.ground
            and not any(t.op.role in arithmetic.OPERATIONS for t in subterms(name))
            and not any(t.op in successors for t in subterms(name))
        ]
        for (left, low), (right, high) in permutations(terms[:_COMPARED_TERMS], 2):
            if left.sort.kind is not right.sort.kind:
                continue
            if (order := orders.get(left.sort.kind)) is not None:
                yield CaseLiteral(order.relation(left, right), order.meaning(low, high))
            else:
                yield CaseLiteral(signature.roles[Role.LESS](left, right), low < high)
            yield CaseLiteral(signature.equal(left, right), low == high)
