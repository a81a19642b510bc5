"""Turns a stuck case into conjectures: few of its literals that no sample satisfies together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations, islice
from operator import and_

from hiddenprove.engines.tableau import Stuck
from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Term, substitute, subterms, variables

from .arguments import size
from .evidence import Evidence
from .lexicon import Lexicon, grows
from .situations import Literal, Situation

Cube = tuple[Literal, ...]  # a conjunction that is thought to be impossible

_MOST_VARIABLES = 4
_MOST_LITERALS = 6
_SEARCH_NODES = 6000
_CUBES_TRIED = 8
_CONSTANTS = 7


class Clauses:
    """`state` is the variable for the state, where the conjectures are invariants."""

    def __init__(self, lexicon: Lexicon, evidence: Evidence, state: Term | None = None) -> None:
        self._lexicon, self._evidence, self._state = lexicon, evidence, state
        self._signature = lexicon.signature
        self._kept = () if state is None else (state,)

    def excluding(self, stuck: Stuck, constants: Sequence[Term]) -> Iterator[Term]:
        """Formulas that hold on the samples and speak against the case, the likeliest first."""
        literals = Situation(self._lexicon, stuck, constants, self._state).literals()
        if self._state is None:
            for general in self._with_variables(literals):
                yield from islice(self._from_literals(general), 2)
        yield from self._from_literals(literals)

    def _with_variables(self, literals: Sequence[Literal]) -> Iterator[Cube]:
        """The literals, with a variable for a call that several of them make."""
        calls = Counter(
            term
            for literal in literals
            for term in subterms(*literal.atom.args)
            if term.args and term.op in self._lexicon.equations and term.sort is not term.sort.kind
        )
        for term, count in calls.most_common(2):
            if count > 1:
                yield self._replaced(tuple(literals), [term])

    def _from_literals(self, literals: Sequence[Literal]) -> Iterator[Term]:
        unknowns = self._unknowns(literals)[:_CONSTANTS]
        for counts in ((0, 1, 2), (3,), (_MOST_VARIABLES,)):
            cubes: dict[Cube, None] = {}
            for chosen in (c for count in counts for c in combinations(unknowns, count)):
                cubes.update(dict.fromkeys(self._impossible(literals, chosen)))
            best = sorted(cubes, key=self._cost)[:_CUBES_TRIED]
            if best and self._state and any(grows(literal.atom) for literal in best[0]):
                best.sort(key=lambda cube: not self._holds(self._abstracted(cube)))
            for cube in best:
                if self._evidence.supports(self._formula(cube)):
                    yield from dict.fromkeys(map(self._formula, self._strengthened(cube)))

    def _unknowns(self, literals: Sequence[Literal]) -> list[Term]:
        found = variables(*(literal.atom for literal in literals))
        return [unknown for unknown in found if unknown is not self._state]

    def _cost(self, cube: Cube) -> float:
        cost = len(cube) + len(self._unknowns(cube)) / 2
        for atom, _, guessed, remote in cube:
            doubt = guessed * (1 if all(side.is_variable for side in atom.args) else 2.5)
            cost += size(atom) / 16 + doubt + grows(atom) / 2 + remote
        return cost

    def _rows(self, literals: Sequence[Literal], unknowns: Sequence[Term]) -> list[int | None]:
        """For each literal, the samples that satisfy it; None if no sample decides it."""
        renaming = self._lexicon.renaming(sorted(unknowns, key=lambda v: v.sort.name), self._kept)
        columns = (*self._kept, *renaming.values())
        truths = (self._evidence.truth(columns, substitute(a, renaming)) for a, *_ in literals)
        return [
            (true if literal.positive else false) if true | false else None
            for literal, (true, false) in zip(literals, truths, strict=True)
        ]

    def _impossible(self, literals: Sequence[Literal], unknowns: Sequence[Term]) -> Iterator[Cube]:
        """The smallest cubes over these variables, each with at most one guess."""
        allowed = {*unknowns, *self._kept}
        within = [literal for literal in literals if allowed.issuperset(variables(literal.atom))]
        if len(self._unknowns(within)) < len(unknowns):
            return
        table = {
            literal: rows
            for literal, rows in zip(within, self._rows(within, unknowns), strict=True)
            if rows is not None
        }
        certain = reduce(and_, (rows for one, rows in table.items() if not one.guessed), -1)
        useful = [one for one, rows in table.items() if not one.guessed or not certain & rows]
        if all(certain & table[one] for one in useful):
            return
        useful.sort(key=lambda literal: self._cost((literal,)))
        budget = _SEARCH_NODES

        def extend(cube: Cube, alive: int, rest: list[Literal], room: int) -> Iterator[Cube]:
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
        for room in range(1, _MOST_LITERALS + 1):
            found = [
                cube
                for cube in extend((), -1, useful, room)
                if len(cube) == room
                and len(self._unknowns(cube)) == len(unknowns)
                and all(reduce(and_, (table[o] for o in cube if o is not one), -1) for one in cube)
            ]
            yield from found
            spare -= any(not any(one.guessed for one in cube) for cube in found) or spare < 2
            if not spare:
                return

    def _holds(self, cube: Cube) -> bool:
        unknowns = self._unknowns(cube)
        if len(unknowns) > _MOST_VARIABLES:
            return False
        rows = self._rows(cube, unknowns)
        if None in rows or reduce(and_, (own or 0 for own in rows)):
            return False
        return self._evidence.supports(self._formula(cube))

    def _strengthened(self, cube: Cube) -> list[Cube]:
        """The cube's generalisations, the boldest first."""
        general = self._generalised(cube)
        if self._state not in variables(*(literal.atom for literal in general)):
            solved = self._solved(general)
            return [self._generalised(solved), general] + [self._solved(cube)] * (not self._state)
        weakened = self._generalised(self._weakened(general))
        return [self._widened(weakened), weakened, cube]

    def _pruned(self, cube: Cube) -> Cube:
        for literal in cube:
            rest = tuple(other for other in cube if other is not literal)
            if rest and self._holds(rest):
                cube = rest
        return cube

    def _generalised(self, cube: Cube) -> Cube:
        """With variables for the terms whose values do not matter."""
        atoms = [literal.atom for literal in cube]
        data = self._abstracted(cube)
        if data != cube and self._holds(data):
            return self._generalised(data)
        parts = [argument for term in _occurrences(atoms) for argument in term.args]
        for term in sorted(dict.fromkeys(parts), key=lambda term: -size(term)):
            if term.args and parts.count(term) > 1 and term.sort is not term.sort.kind:
                changed = self._replaced(cube, [term])
                if self._holds(changed):
                    return self._generalised(self._pruned(changed))
        return cube

    def _abstracted(self, cube: Cube) -> Cube:
        """What the cube says about data alone: each observation is a variable."""
        atoms = [literal.atom for literal in cube]
        observed = [
            term
            for term in subterms(*atoms)
            if any(a is self._state or a.sort.kind.hidden for a in term.args)
            and not term.sort.kind.hidden
        ]
        return (
            cube if any(t.sort is t.sort.kind for t in observed) else self._replaced(cube, observed)
        )

    def _replaced(self, cube: Cube, terms: Sequence[Term]) -> Cube:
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

    def _weakened(self, cube: Cube) -> Cube:
        """With an order or a membership in place of a literal that is one of an endless series.

        `T = next + 1` would call for `T = next + 2`, and so on; `not (T < next)` covers them all.
        """
        for literal in cube:
            atom = literal.atom
            numeric = atom.op.role is Role.EQUAL and is_number(atom.args[0])
            if literal not in cube or not (grows(atom) or (numeric and literal.positive)):
                continue
            parts = [t for t in subterms(*atom.args, *self._unknowns(cube)) if not grows(t)]
            options = [
                Literal(relation, positive)
                for relation in dict.fromkeys(self._lexicon.comparisons(parts))
                for positive in (False, True)
                if self._state in variables(relation)
            ]
            rows = self._rows(options, self._unknowns(cube))
            counts = {o: own.bit_count() for o, own in zip(options, rows, strict=True) if own}
            rest = tuple(other for other in cube if other is not literal)
            fitting = [o for o in counts if o not in rest and self._holds((*rest, o))]
            fitting.sort(key=lambda option: -counts[option])
            implied = [
                option
                for option in fitting
                if self._holds(
                    self._abstracted((literal, Literal(option.atom, not option.positive)))
                )
            ]
            for option in (implied or ([] if numeric else fitting))[:1]:
                cube = self._pruned((*rest, option))
        return cube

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
                t for t in tests if t is atom or self._holds((*before, Literal(t, True), *after))
            ]
            spared = [test for test in tests if test not in barred]
            either = self._signature.roles[Role.OR]
            if spared and len(spared) < len(barred) and term.sort.declaration.tight:
                cube = (*before, Literal(either(*spared), False), *after)
            else:
                cube = (*before, Literal(either(*barred), True), *after)
        return cube

    def _formula(self, cube: Cube) -> Term:
        signature = self._signature
        ordered = sorted(cube, key=lambda literal: (-self._is_control(literal), size(literal.atom)))
        premises = [signature.holds(one.atom) for one in ordered if one.positive]
        denied = [signature.holds(one.atom) for one in ordered if not one.positive]
        if not denied:
            denied = [signature.negation(premises.pop())]
        formula = signature.implication(premises, signature.roles[Role.OR](*denied))
        return self._lexicon.tidied(formula, self._kept)

    def _is_control(self, literal: Literal) -> bool:
        return any(
            part.ground and self._lexicon.labels(part.sort) for part in subterms(literal.atom)
        )


def _occurrences(terms: Sequence[Term]) -> Iterator[Term]:
    for term in terms:
        yield term
        yield from _occurrences(term.args)
