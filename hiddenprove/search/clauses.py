"""Turns a stuck case into conjectures: few of its literals that no sample satisfies together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations, islice
from operator import and_

from hiddenprove.engines.egraph import Stuck
from hiddenprove.logic.budget import spend
from hiddenprove.logic.terms import Term, size, subterms, variables

from .cubes import Cube, Cubes
from .evidence import Evidence
from .lexicon import Lexicon, grows
from .stuck_literals import CaseLiteral, StuckLiterals

_SEARCH_NODES = 6000
_STEPS_PER_NODE = 5
_CUBES_TRIED = 8
_CONSTANTS = 7


class Clauses:
    def __init__(self, lexicon: Lexicon, evidence: Evidence, state: Term | None = None) -> None:
        self._lexicon, self._evidence, self._state = lexicon, evidence, state
        self.cubes = Cubes(lexicon, evidence, state)

    def excluding(self, stuck: Stuck, constants: Sequence[Term]) -> Iterator[Term]:
        """Formulas that hold on the samples and speak against the case, the likeliest first."""
        case = StuckLiterals(self._lexicon, stuck, constants, self._state)
        literals = case.literals()
        if self._state is None:
            for general in self._with_variables(literals):
                yield from islice(self._from_literals(general), 2)
        yield from self._from_literals(literals)

    def _with_variables(self, literals: Sequence[CaseLiteral]) -> Iterator[Cube]:
        """The literals, with a variable for a call that several of them make."""
        calls = Counter(
            term
            for literal in literals
            for term in subterms(*literal.atom.args)
            if term.args and term.op in self._lexicon.equations and term.sort is not term.sort.kind
        )
        for term, count in calls.most_common(2):
            if count > 1:
                yield self.cubes.replaced(tuple(literals), [term])

    def _from_literals(self, literals: Sequence[CaseLiteral]) -> Iterator[Term]:
        unknowns = self.cubes.unknowns(literals)[:_CONSTANTS]
        for counts in ((0, 1, 2), *((n,) for n in range(3, self.cubes.style.variables + 1))):
            cubes: dict[Cube, None] = {}
            for chosen in (c for count in counts for c in combinations(unknowns, count)):
                cubes.update(dict.fromkeys(self._impossible(literals, chosen)))
            best = sorted(cubes, key=self._cost)[:_CUBES_TRIED]
            if best and self._state and any(grows(literal.atom) for literal in best[0]):
                best.sort(key=lambda cube: not self.cubes.holds(self.cubes.abstracted(cube)))
            for cube in best:
                if self._evidence.supports(self.cubes.formula(cube)):
                    yield from dict.fromkeys(map(self.cubes.formula, self.cubes.strengthened(cube)))

    def _cost(self, cube: Cube) -> float:
        cost = len(cube) + len(self.cubes.unknowns(cube)) / 2
        for atom, _, guessed, remote in cube:
            doubt = guessed * (1 if all(side.is_variable for side in atom.args) else 2.5)
            cost += size(atom) / 16 + doubt + grows(atom) / 2 + remote
        return cost

    def _impossible(
        self, literals: Sequence[CaseLiteral], unknowns: Sequence[Term]
    ) -> Iterator[Cube]:
        """The smallest cubes over these variables, each with at most one guess."""
        allowed = {*unknowns, self._state}
        within = [literal for literal in literals if allowed.issuperset(variables(literal.atom))]
        if len(self.cubes.unknowns(within)) < len(unknowns):
            return
        table = {
            literal: rows
            for literal, rows in zip(within, self.cubes.rows(within, unknowns), strict=True)
            if rows is not None
        }
        certain = reduce(and_, (rows for one, rows in table.items() if not one.guessed), -1)
        useful = [one for one, rows in table.items() if not one.guessed or not certain & rows]
        if all(certain & table[one] for one in useful):
            return
        useful.sort(key=lambda literal: self._cost((literal,)))
        budget = _SEARCH_NODES

        def extend(cube: Cube, alive: int, rest: list[CaseLiteral], room: int) -> Iterator[Cube]:
            nonlocal budget
            budget -= 1
            row = alive & -alive
            for literal in [one for one in rest if not table[one] & row or not cube]:
                rest = [one for one in rest if one is not literal]
                left = alive & table[literal]
                if not left:
                    yield (*cube, literal)
                elif room > 1 and budget > 0:
                    usable = [one for one in rest if not one.guessed] if literal.guessed else rest
                    yield from extend((*cube, literal), left, usable, room - 1)

        spare = 2  # a longer cube may still be cheaper, if it needs no guess
        for room in range(1, self.cubes.style.literals + 1):
            before = budget
            found = [
                cube
                for cube in extend((), -1, useful, room)
                if len(cube) == room
                and len(self.cubes.unknowns(cube)) == len(unknowns)
                and all(reduce(and_, (table[o] for o in cube if o is not one), -1) for one in cube)
            ]
            spend(_STEPS_PER_NODE * (before - budget))
            yield from found
            spare -= any(not any(one.guessed for one in cube) for cube in found) or spare < 2
            if not spare:
                return
