"""Conjunctions of literals that the samples never satisfy, and how to say more with fewer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Term, size, substitute, subterms, variables

from .evidence import Evidence
from .lexicon import Lexicon, grows
from .stuck_literals import CaseLiteral

Cube = tuple[CaseLiteral, ...]  # a conjunction that is thought to be impossible


@dataclass(frozen=True)
class Style:
    """How large a conjecture may be, and whether it speaks of as many labels as samples allow."""

    variables: int = 4
    literals: int = 6
    wide: bool = True
    growth: int = 3
    hasty: bool = False  # whether to give up at the first conjecture with more growth


class Cubes:
    """`state` is the variable for the state, where the conjectures are invariants."""

    def __init__(self, lexicon: Lexicon, evidence: Evidence, state: Term | None = None) -> None:
        self._lexicon, self._evidence, self._state = lexicon, evidence, state
        self.style = Style()
        self._signature = lexicon.signature
        self._kept = () if state is None else (state,)

    def unknowns(self, literals: Sequence[CaseLiteral]) -> list[Term]:
        found = variables(*(literal.atom for literal in literals))
        return [unknown for unknown in found if unknown is not self._state]

    def rows(self, literals: Sequence[CaseLiteral], unknowns: Sequence[Term]) -> list[int | None]:
        """For each literal, the samples that satisfy it; None if no sample decides it."""
        renaming = self._lexicon.renaming(sorted(unknowns, key=lambda v: v.sort.name), self._kept)
        columns = (*self._kept, *renaming.values())
        truths = (self._evidence.truth(columns, substitute(a, renaming)) for a, *_ in literals)
        return [
            (true if literal.positive else false) if true | false else None
            for literal, (true, false) in zip(literals, truths, strict=True)
        ]

    def holds(self, cube: Cube) -> bool:
        unknowns = self.unknowns(cube)
        if len(unknowns) > self.style.variables:
            return False
        rows = self.rows(cube, unknowns)
        if None in rows or reduce(and_, (own or 0 for own in rows)):
            return False
        return self._evidence.supports(self.formula(cube))

    def strengthened(self, cube: Cube) -> list[Cube]:
        """The cube's generalisations, the boldest first."""
        general = self._generalised(cube)
        if self._state not in variables(*(literal.atom for literal in general)):
            solved = self._solved(general)
            return [self._generalised(solved), general] + [self._solved(cube)] * (not self._state)
        bridges: list[Cube] = []
        weakened = self._generalised(self._weakened(general, bridges))
        return [self._widened(weakened) if self.style.wide else weakened, *bridges, weakened, cube]

    def _pruned(self, cube: Cube) -> Cube:
        for literal in cube:
            rest = tuple(other for other in cube if other is not literal)
            if rest and self.holds(rest):
                cube = rest
        return cube

    def _generalised(self, cube: Cube) -> Cube:
        """With variables for the terms whose values do not matter."""
        atoms = [literal.atom for literal in cube]
        data = self.abstracted(cube)
        if data != cube and self.holds(data):
            return self._generalised(data)
        parts = [argument for term in _occurrences(atoms) for argument in term.args]
        for term in sorted(dict.fromkeys(parts), key=lambda term: -size(term)):
            is_open = (
                not (term.is_variable or is_constructor(term.op)) and term.op.role is Role.FREE
            )
            if (term.args or is_open) and parts.count(term) > 1 and term.sort is not term.sort.kind:
                changed = self.replaced(cube, [term])
                if self.holds(changed):
                    return self._generalised(self._pruned(changed))
        return cube

    def abstracted(self, cube: Cube) -> Cube:
        """What the cube says about data alone: each observation is a variable."""
        atoms = [literal.atom for literal in cube]
        observed = [
            term
            for term in subterms(*atoms)
            if any(a is self._state or a.sort.kind.hidden for a in term.args)
            and not term.sort.kind.hidden
        ]
        return (
            cube if any(t.sort is t.sort.kind for t in observed) else self.replaced(cube, observed)
        )

    def replaced(self, cube: Cube, terms: Sequence[Term]) -> Cube:
        namer = Namer(self._lexicon.theory, variables(*(literal.atom for literal in cube)))
        fresh = {term: namer.fresh(term.sort) for term in terms}
        return tuple(literal._replace(atom=substitute(literal.atom, fresh)) for literal in cube)

    def _solved(self, cube: Cube) -> Cube:
        """Without the equations that only name a term."""
        for literal in cube:
            if literal.positive and literal.atom.op.role is Role.EQUAL and len(cube) > 1:
                for name, value in (literal.atom.args, literal.atom.args[::-1]):
                    if (
                        name.is_variable
                        and value.sort <= name.sort
                        and name not in variables(value)
                    ):
                        rest = (other for other in cube if other is not literal)
                        named = (o._replace(atom=substitute(o.atom, {name: value})) for o in rest)
                        return self._solved(tuple(named))
        return cube

    def _weakened(self, cube: Cube, bridges: list[Cube]) -> Cube:
        """With an order or a membership in place of a literal that is one of an endless series.

        `T = next + 1` would call for `T = next + 2`, and so on; `not (T < next)` covers them all.
        `bridges` gets the facts about data that show this, such as `not (N + 1 < N)`.
        """
        for literal in cube:
            atom = literal.atom
            numeric = atom.op.role is Role.EQUAL and self._lexicon.is_number(atom.args[0])
            if literal not in cube or not (grows(atom) or (numeric and literal.positive)):
                continue
            rest = tuple(other for other in cube if other is not literal)
            fitting = self._completions(rest, [*atom.args, *self.unknowns(cube)])
            denials = {one: (literal, CaseLiteral(one.atom, not one.positive)) for one in fitting}
            implied = [one for one in fitting if self.holds(self.abstracted(denials[one]))]
            if implied and not numeric:
                bridges.append(self._solved(self.abstracted(denials[implied[0]])))
            if implied or (fitting and atom.op.role is not Role.EQUAL):
                cube = self._pruned((*rest, (implied or fitting)[0]))
            elif atom.op.role is Role.FREE and atom.op not in self._lexicon.relations:
                cube = self._bounded(cube, [part for part in atom.args if grows(part)][:1])
        return cube

    def _bounded(self, cube: Cube, grown: Sequence[Term]) -> Cube:
        """With every value beyond a bound in place of one: `X` and `next < X` for `next + 1`."""
        general = self.replaced(cube, [term for term in grown if term.sort is not term.sort.kind])
        fresh = [
            unknown for unknown in self.unknowns(general) if unknown not in self.unknowns(cube)
        ]
        bounds = self._completions(general, [*fresh, *grown]) if fresh else []
        return next(((*general, one) for one in bounds if fresh[0] in one.atom.args), cube)

    def _completions(self, cube: Cube, terms: Sequence[Term]) -> list[CaseLiteral]:
        """Relations among parts of the terms that make the cube impossible, the weakest first."""
        parts = [part for part in subterms(*terms) if not grows(part)]
        options = [
            CaseLiteral(relation, positive)
            for relation in dict.fromkeys(self._lexicon.comparisons(parts))
            for positive in (False, True)
            if self._state in variables(relation)
        ]
        rows = self.rows(options, self.unknowns(options))
        counts = {
            one: own.bit_count() for one, own in zip(options, rows, strict=True) if own is not None
        }
        fitting = [one for one in counts if one not in cube and self.holds((*cube, one))]
        return sorted(fitting, key=lambda one: -counts[one])

    def _widened(self, cube: Cube) -> Cube:
        """With every label that a term cannot have here, in place of the one in the case."""
        for place, (atom, positive, *_) in enumerate(cube):
            if not positive or atom.op.role is not Role.EQUAL:
                continue
            term, label = sorted(atom.args, key=lambda side: side.ground)
            labels = self._lexicon.labels(term.sort)
            if label not in labels or len(labels) < 3:
                continue
            tests = [self._signature.equal(term, other) for other in labels]
            before, after = cube[:place], cube[place + 1 :]
            barred = [
                t for t in tests if t is atom or self.holds((*before, CaseLiteral(t, True), *after))
            ]
            either = self._lexicon.any_label(barred)
            is_denial = either.op.role is Role.NOT
            cube = (
                *before,
                CaseLiteral(either.args[0] if is_denial else either, not is_denial),
                *after,
            )
        return cube

    def formula(self, cube: Cube) -> Term:
        return self._lexicon.denial([(one.atom, one.positive) for one in cube], self._kept)


def _occurrences(terms: Sequence[Term]) -> Iterator[Term]:
    for term in terms:
        yield term
        yield from _occurrences(term.args)
