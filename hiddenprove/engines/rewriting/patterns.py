"""The two sides of a rule, compiled to flat programs."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from operator import itemgetter

from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

from .budget import ELEMENTS_PER_STEP, RewriteMeter
from .matching import Bindings, Matcher, open_subterms


class Pattern:
    """Checks the free skeleton of a term directly, and leaves the rest to a `Matcher`.

    Places are numbered breadth first, in the order that the check meets them.
    """

    def __init__(self, term: Term, bindable: Collection[Term], numerals: Signature | None) -> None:
        self.term = term
        self.numerals = numerals
        self.open = open_subterms(term, bindable)
        self.is_rigid = self.matcher(RewriteMeter(0)).is_rigid
        self._heads: list[tuple[int, Op]] = []
        self._constants: list[tuple[int, Term]] = []
        self._variables: list[tuple[int, Term, Sort]] = []
        self._repeats: list[tuple[int, int]] = []
        self._searches: list[tuple[int, Term]] = []
        first_places: dict[Term, int] = {}
        parts = [term]
        for place, part in enumerate(parts):
            if part not in self.open:
                self._constants.append((place, part))
            elif first_places.setdefault(part, place) != place:
                self._repeats.append((place, first_places[part]))
            elif not part.args:
                self._variables.append((place, part, part.sort))
            elif part.op.assoc or part.op.comm or not self.is_rigid(part):
                self._searches.append((place, part))
            else:
                self._heads.append((place, part.op))
                parts += part.args
        self.searches = bool(self._searches)

    def matcher(self, meter: RewriteMeter) -> Matcher:
        return Matcher(self.open, meter, self.numerals)

    def solutions(self, subject: Term, meter: RewriteMeter) -> Iterable[Bindings]:
        parts = [subject]
        for place, op in self._heads:
            part = parts[place]
            if part.op is not op:
                return ()
            parts += part.args
        for place, constant in self._constants:
            if parts[place] is not constant:
                return ()
        for place, earlier in self._repeats:
            if parts[place] is not parts[earlier]:
                return ()
        bindings = {}
        for place, variable, sort in self._variables:
            part = bindings[variable] = parts[place]
            if sort not in part.sort.above:
                return ()
        if not self.searches:
            return (bindings,)
        pairs = [(pattern, parts[place]) for place, pattern in self._searches]
        return self.matcher(meter).match_all(pairs, bindings)


class Template:
    """Builds the instances of a term."""

    def __init__(self, term: Term, bound: Collection[Term]) -> None:
        parts = open_subterms(term, bound)
        inner = [part for part in parts if part.args]
        constants = [a for part in inner for a in part.args if a not in parts]
        self.variables = [part for part in parts if not part.args]
        self._constants = constants if parts else [term]
        order = [*self._constants, *self.variables, *inner]
        places = {part: place for place, part in enumerate(order)}
        self._steps = [
            (part.op, len(part.args) == 1, itemgetter(*[places[a] for a in part.args]))
            for part in inner
        ]

    def instance(self, bindings: Bindings, meter: RewriteMeter) -> Term:
        built = self._constants[:]
        for variable in self.variables:
            built.append(bindings[variable])
        for op, unary, select in self._steps:
            arguments = (select(built),) if unary else select(built)
            term = op.terms.get(arguments) or op(*arguments)
            if op.assoc:
                meter.spend(len(term.args) // ELEMENTS_PER_STEP)
            built.append(term)
        return built[-1]
