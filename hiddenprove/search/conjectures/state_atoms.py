"""What can be said of a machine's state in few words: by its sorts, and as its own axioms do."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.logic.declarations import CONNECTIVES, Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, size, substitute, subterms, variables
from hiddenprove.models.equational.machines import Machine
from hiddenprove.search.learning.clauses import PLAIN, ROUNDABOUT, Relation
from hiddenprove.search.lexicon import Lexicon

_MOST_PARAMETERS = 3


class Atom(NamedTuple):
    """The meaning of a relation."""

    parameters: tuple[Term, ...]
    formula: Term


class StateAtoms:
    """`is_small` says whether a variable may range over a sort. `sorts` has them by name."""

    def __init__(
        self,
        lexicon: Lexicon,
        machine: Machine,
        state: Term,
        claims: Sequence[Term],
        is_small: Callable[[Sort], bool],
    ) -> None:
        self._lexicon, self._signature = lexicon, lexicon.signature
        self._machine, self._state, self._claims = machine, state, claims
        self._is_small, self._namer = is_small, Namer(lexicon.theory, [state])
        self.sorts: dict[str, Sort] = {}

    @cached_property
    def terms(self) -> list[Term]:
        """The observations, what the axioms make of them, and the open constants."""
        machine, lexicon = self._machine, self._lexicon
        observed = [
            observer(self._state, tuple(map(self._namer.fresh, observer.parameters)))
            for observer in machine.observers
        ]
        measures = [
            op(term)
            for term in observed
            for op in lexicon.equations
            if op.role is Role.FREE and not is_constructor(op) and not op.kind.hidden
            if op.kind is not term.sort.kind and not lexicon.is_number(term)
            if [term.sort <= sort for sort in op.ranks[0].arguments] == [True]
        ]
        found = (self._tidied(term) for term in (*observed, *self._written(), *measures))
        return [term for term in dict.fromkeys(found) if self._may_range(term)]

    def _written(self) -> Iterator[Term]:
        machine, lexicon, kind = self._machine, self._lexicon, self._state.sort.kind
        steps = {action.op for action in machine.actions}
        ops = {
            *steps,
            *(each.op for each in machine.observers),
            *lexicon.reached_from(*self._claims),
        }
        texts = list(self._claims)
        for _ in range(2):  # the axioms, and then the guards that they name
            own = (a for a in lexicon.theory.axioms.values() if a.left.op in ops)
            about = [a for a in own if any(t.sort.kind is kind for t in subterms(a.left))]
            texts += [part for axiom in about for part in (axiom.right, *axiom.conditions)]
            ops = {part.op for part in deep_subterms(*texts) if lexicon.is_shorthand(part.op)}
        for term in deep_subterms(*texts):
            states = {part for part in subterms(term) if part.sort.kind is kind}
            is_static = len(states) < 2 and all(s.is_variable and s is not term for s in states)
            if is_static and self._is_telling(term, bool(states)):
                yield substitute(term, dict.fromkeys(states, self._state))

    def _is_telling(self, term: Term, has_state: bool) -> bool:
        """An atom, an open constant, or a part of an observation; not a value that is made."""
        op, lexicon = term.op, self._lexicon
        if term.is_variable or any(part.op.role is Role.IF for part in subterms(term)):
            return False
        if self._signature.is_formula(term):
            joins = op.role in (*CONNECTIVES, Role.EQUAL) and self._signature.is_formula(
                term.args[0]
            )
            return not (joins or lexicon.is_shorthand(op))
        if op.role is not Role.FREE or is_constructor(op):
            return False
        if not has_state:
            return not term.args and op not in lexicon.equations
        return all(argument.sort.kind is not term.sort.kind for argument in term.args)

    def _tidied(self, term: Term) -> Term:
        return self._lexicon.tidied(term, [self._state])

    def _parameters(self, term: Term) -> tuple[Term, ...]:
        return tuple(unknown for unknown in variables(term) if unknown is not self._state)

    def _may_range(self, term: Term) -> bool:
        own = self._parameters(term)
        return len(own) <= _MOST_PARAMETERS and all(self._is_small(each.sort) for each in own)

    def _apart(self, term: Term) -> Term:
        return substitute(
            term, {own: self._namer.fresh(own.sort) for own in self._parameters(term)}
        )

    def relations(self) -> list[Relation]:
        signature = self._signature
        values = [term for term in self.terms if not signature.is_formula(term)]
        indices = dict.fromkeys(own.sort for term in self.terms for own in self._parameters(term))
        labelled = [
            each
            for term in values
            for label in self._lexicon.labels(term.sort)
            for each in self._relation(signature.equal(term, label), family=term)
        ]
        formulas = [term for term in self.terms if signature.is_formula(term)]
        formulas += self._comparisons([*values, *map(self._namer.fresh, indices)])
        formulas += self._memberships(values)
        plain = (each for formula in formulas for each in self._relation(formula))
        found: dict[str, Relation] = {}
        for each in (*labelled, *plain):
            found.setdefault(each.name, each)
        return list(found.values())

    def _relation(self, formula: Term, family: Term | None = None) -> Iterator[Relation]:
        if self._may_range(formula := self._tidied(formula)):
            own = self._parameters(formula)
            is_nested = any(
                self._state in part.args
                for whole in subterms(formula)
                if self._state in whole.args
                for part in whole.args
            )
            cost = ROUNDABOUT if is_nested else PLAIN
            yield Relation(repr(formula), self._named(own), Atom(own, formula), cost, family)

    def _named(self, parameters: Sequence[Term]) -> tuple[str, ...]:
        self.sorts.update((each.sort.name, each.sort) for each in parameters)
        return tuple(each.sort.name for each in parameters)

    def _comparisons(self, terms: Sequence[Term]) -> Iterator[Term]:
        signature, lexicon = self._signature, self._lexicon
        constants = [
            op()
            for op in signature.operators()
            if op.role is Role.FREE and not op.ranks[0].arguments and is_constructor(op)
            if not lexicon.labels(op.ranks[0].result)
        ]
        constants += map(signature.literal, (0, 1)) if Role.LESS in signature.roles else ()
        pairs = [*product(terms, constants), *combinations_with_replacement(terms, 2)]
        for one, other in sorted(pairs, key=lambda pair: size(pair[0]) + size(pair[1])):
            if one.sort.kind is other.sort.kind:
                is_plain = one.op is other.op and lexicon.labels(one.sort)  # labels say it better
                other = self._apart(other)
                if not (is_plain or (one.is_variable and other.is_variable)):
                    yield signature.equal(one, other)
                yield from lexicon.comparisons([one, other])

    def _memberships(self, terms: Sequence[Term]) -> Iterator[Term]:
        for op in (*self._lexicon.relations, *self._lexicon.memberships):
            first, second = op.ranks[0].arguments
            for whole in terms if first is not second else ():
                items = [self._namer.fresh(first), *(t for t in terms if t.sort <= first)]
                yield from (op(self._apart(item), whole) for item in items if whole.sort <= second)
