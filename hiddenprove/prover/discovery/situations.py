"""What a stuck case says about the state before its action, or about its data, as literals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from hiddenprove.engines.tableau import Stuck
from hiddenprove.engines.tableau.graph import Graph
from hiddenprove.logic import arithmetic
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, subterms, variables

from .arguments import size
from .lexicon import Lexicon

_NAMES_PER_CLASS = 5
_LARGEST_TERM = 14
_SPLIT_CONSTANT = 6  # how much larger than a variable a constant of a split counts
_COMPARED_TERMS = 8


class Literal(NamedTuple):
    """`guessed` if the case does not decide the atom."""

    atom: Term
    positive: bool
    guessed: bool = False


class Situation:
    """The classes of a stuck case, each named by terms that mention no action."""

    def __init__(
        self, lexicon: Lexicon, stuck: Stuck, constants: Sequence[Term], state: Term | None
    ) -> None:
        self._lexicon, self._constants, self._state = lexicon, constants, state
        self._graph: Graph = stuck.branch.graph
        self._signature = self._graph.signature
        self._terms = [term for term in self._graph.root if self._is_speakable(term)]
        self._best = self._smallest_names()
        self._names = self._all_names()
        self._class = {name: root for root, names in self._names.items() for name in names}

    def literals(self) -> list[Literal]:
        graph, found = self._graph, []
        for root, names in self._names.items():
            if root.sort.kind is self._signature.bool.kind:
                if (truth := graph.truth(root)) is not None:
                    found += [Literal(name, truth) for name in names if not name.ground]
            elif not root.sort.kind.hidden:
                pairs = combinations(names, 2)
                found += [Literal(self._signature.equal(*pair), True) for pair in pairs]
        found += self._differences()
        decided = {literal.atom for literal in found if not literal.guessed}
        found += [literal for literal in self._relations() if literal.atom not in decided]
        return [literal for literal in dict.fromkeys(found) if not literal.atom.ground]

    def _is_speakable(self, term: Term) -> bool:
        op = term.op
        if self._state is not None and term.sort.kind is self._state.sort.kind:
            return term is self._state
        if op.role is Role.FREE:
            return not self._lexicon.is_shorthand(op)
        return op.role in (Role.VARIABLE, Role.LITERAL) or op.role in arithmetic.OPERATIONS

    def _cost(self, term: Term) -> int:
        if term.is_variable:
            return 1 if term in self._constants or term is self._state else _SPLIT_CONSTANT
        return 2 + sum(map(self._cost, term.args))

    def _over(self, term: Term, best: dict[Term, Term]) -> Term | None:
        """The term's operator on the best names of its arguments."""
        arguments = []
        for argument in term.args:
            root = self._graph.root[argument]
            name = root if self._graph.truth(root) is not None else best.get(root)
            if name is None:
                return None
            arguments.append(name)
        return term.op(*arguments)

    def _smallest_names(self) -> dict[Term, Term]:
        best: dict[Term, Term] = {}
        changed = True
        while changed:
            changed = False
            for term in self._terms:
                name, root = self._over(term, best), self._graph.root[term]
                if name and (root not in best or self._cost(name) < self._cost(best[root])):
                    best[root], changed = name, True
        return best

    def _all_names(self) -> dict[Term, list[Term]]:
        found: dict[Term, dict[Term, None]] = {}
        written: dict[Term, Term] = {}  # a term as it stands, but for equal constants
        for term in self._terms:
            root = self._graph.root[term]
            if term.is_variable:
                written[term] = self._best[root]
            elif all(argument in written for argument in term.args):
                written[term] = term.op(*(written[argument] for argument in term.args))
            for name in (
                written.get(term),
                None if term.is_variable else self._over(term, self._best),
            ):
                if name is not None and size(name) <= _LARGEST_TERM:
                    found.setdefault(root, {})[name] = None
        names = {}
        for root, members in found.items():
            ordered = sorted(members, key=self._cost)
            if self._graph.truth(root) is None:
                # A name that holds another of its class, such as `get(put(Q))`, says nothing new.
                ordered = [n for n in ordered if n is ordered[0] or not self._is_idle(n, members)]
                ordered = ordered[: _NAMES_PER_CLASS * (4 if ordered[0].ground else 1)]
            names[root] = ordered
        return names

    def _is_idle(self, name: Term, others: dict[Term, None]) -> bool:
        if self._state is None:
            return False
        return self._state not in variables(name) and any(a in others for a in subterms(*name.args))

    def _differences(self) -> Iterator[Literal]:
        graph, signature = self._graph, self._signature
        unequal = {
            frozenset(graph.root[side] for side in term.args)
            for term in graph.members[graph.false]
            if term.op.role in (Role.EQUAL, Role.SAME, Role.MATCH)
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
                if not (values and labels and (left.ground or right.ground)):
                    yield Literal(signature.equal(left, right), False, not (known or values))

    def _relations(self) -> Iterator[Literal]:
        """How the observed values might compare, although the case does not say."""
        if self._state is None:
            return
        terms = list(self._constants)
        terms += [t for t in self._class if t.op in self._lexicon.observers(self._state.sort)]
        terms += self._lexicon.observations(self._state, self._constants)
        terms = [t for t in dict.fromkeys(terms) if not t.is_variable or t in self._class]
        for atom in self._lexicon.comparisons(terms):
            roots = [self._class.get(argument) for argument in atom.args]
            if roots[0] is not None and roots[0] is roots[1]:
                continue
            yield Literal(atom, True, guessed=True)
            yield Literal(atom, False, guessed=True)
