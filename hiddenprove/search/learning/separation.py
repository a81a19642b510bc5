"""Short clauses that hold in all samples and fail in a given counterexample.

Such a clause denies a few of the literals that are true in the counterexample, and each sample,
under each naming of its elements, must falsify one of these. That is a hitting set. The search
keeps only the rows, a sample with a naming, that have refuted an earlier guess.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, combinations, count, islice, product
from typing import Any, NamedTuple

from hiddenprove.logic.budget import Budget, spend

from .clauses import PLAIN, Clause, Placeholder, Relation, Signed, distinctions, placeholders
from .tables import Naming, TruthTable

_RIVALS = 12  # the clauses of one cost that are compared
_ROWS_COMPARED = 6
_STEPS = 150_000  # for the clauses of one cost
_SPLIT_OCCURRENCES = 6


class Breadth(NamedTuple):
    """The largest clauses to consider. Inequalities between variables are not counted."""

    cost: int = 3 * PLAIN + 1
    variables: int = 4


class Diagram(NamedTuple):
    """What is true in a counterexample, with a variable for each element.

    If `distinct`, different variables are different elements. Otherwise `literals` may say so.
    """

    literals: Sequence[Signed]
    distinct: bool = True

    @staticmethod
    def of(table: TruthTable[Any], number: int, relations: Iterable[Relation]) -> Diagram:
        """Of one state of the table."""
        literals = []
        for relation in relations:
            named = [
                [(Placeholder(sort, n), e) for n, e in enumerate(table.structure.elements(sort))]
                for sort in relation.sorts
            ]
            for pairs in product(*named):
                atom, naming = Signed(relation, tuple(name for name, _ in pairs)), dict(pairs)
                for literal in (atom, atom.negated()):
                    if not table.possible(literal.negated(), naming) >> number & 1:
                        literals.append(literal)
        return Diagram(literals)


class _Row:
    """`falsified` has a bit for each literal that is not true here."""

    __slots__ = ("falsified", "naming", "number", "table")

    def __init__(self, table: TruthTable[Any], number: int, naming: Naming) -> None:
        self.table, self.number, self.naming = table, number, naming
        self.falsified = 0


class Separator:
    """`samples` may gain states and tables at any time.

    `weaker` gives literals that follow from one, such as `x <= y` from `x = y`.
    """

    def __init__(
        self,
        samples: Sequence[TruthTable[Any]],
        weaker: Callable[[Signed], Iterable[Signed]] = lambda literal: (),
    ) -> None:
        self.samples, self._weaker = samples, weaker
        self._rows: list[_Row] = []
        self._literals: list[Signed] = []
        self._numbers: dict[Signed, int] = {}
        self._columns: list[int] = []  # for each literal, the rows where it may be true

    def holds(self, clause: Clause) -> bool:
        return self._never(clause.never)

    def _never(self, literals: Sequence[Signed]) -> bool:
        return not any(table.allows(literals) for table in self.samples)

    def separating(
        self, diagram: Diagram, breadth: Breadth, reads: frozenset[Hashable] | None = None
    ) -> Iterator[list[Clause]]:
        """Groups of clauses, the shortest first; among those, first the ones within `reads`."""
        literals = [one for one in diagram.literals if one.relation.cost <= breadth.cost]
        near = [one for one in literals if reads is None or one.relation.reads <= reads]
        seen: dict[frozenset[int], None] = {}
        for cost, usable in product(
            [*range(PLAIN + 1, breadth.cost, PLAIN), breadth.cost],
            [near, literals] if len(near) < len(literals) else [literals],
        ):
            found: list[list[Signed]] = []
            with Budget(steps=_STEPS):
                search = _HittingSets(self, usable, diagram.distinct, breadth.variables, seen)
                for cube in islice(search.within(cost), _RIVALS):
                    found.append(cube)
            clauses = [self.generalised(cube, breadth.variables) for cube in found]
            # The plain forms come too, in case induction rejects the bold ones.
            for group in (clauses, [c for c in map(Clause.denying, found) if c not in clauses]):
                if group:
                    yield list(dict.fromkeys(group))

    def generalised(self, literals: Sequence[Signed], most_variables: int = 4) -> Clause:
        """A clause that holds in the samples, and denies at least what these literals say."""
        current = list(literals)
        while bolder := next(filter(self._never, self._bolder(current, most_variables)), None):
            current = bolder
        return Clause.denying(current)

    def _bolder(self, literals: list[Signed], most_variables: int) -> Iterator[list[Signed]]:
        for place in reversed(range(len(literals))):
            if len(literals) > 1:
                yield literals[:place] + literals[place + 1 :]
        variables = placeholders(literals)
        for variable in variables if len(variables) < most_variables else ():
            yield from _splittings(literals, variable)
        for place, literal in enumerate(literals):
            for weaker in self._weaker(literal):
                yield [*literals[:place], weaker, *literals[place + 1 :]]

    def number(self, literal: Signed) -> int:
        """Its bit in the rows."""
        if (number := self._numbers.get(literal)) is None:
            number = self._numbers[literal] = len(self._literals)
            self._literals.append(literal)
            self._columns.append(0)
            for place, row in enumerate(self._rows):
                self._enter(place, row, number)
        return number

    def _enter(self, place: int, row: _Row, number: int) -> None:
        with suppress(KeyError):  # a small structure has no element for some variables
            if row.table.possible(self._literals[number], row.naming) >> row.number & 1:
                self._columns[number] |= 1 << place
                return
        row.falsified |= 1 << number

    def refute(self, cube: Sequence[Signed], others: Sequence[Signed], distinct: bool) -> bool:
        """Add a row where all of `cube` holds, and many of `others`, if the samples have one."""
        for table in self.samples:
            if (match := next(table.matches(cube), None)) is None:
                continue
            naming, states = dict(match[0]), match[1]
            for variable in placeholders(others):
                taken = [naming[each] for each in naming if each.sort == variable.sort]
                elements = table.structure.elements(variable.sort)
                free = [e for e in elements if e not in taken] or ([] if distinct else elements)
                if free and variable not in naming:
                    naming[variable] = free[len(self._rows) % len(free)]
            for literal in others:
                with suppress(KeyError):
                    states = states & table.possible(literal, naming) or states
            self._rows.append(row := _Row(table, states.bit_length() - 1, naming))
            for number in range(len(self._literals)):
                self._enter(len(self._rows) - 1, row, number)
            spend(len(self._literals) // 4)
            return True
        return False


class _HittingSets:
    """Sets of literals and of rows are bits. `seen` has the sets found before, in any search."""

    def __init__(
        self,
        separator: Separator,
        literals: Sequence[Signed],
        distinct: bool,
        most_variables: int,
        seen: dict[frozenset[int], None],
    ) -> None:
        self._separator, self._literals, self._distinct = separator, literals, distinct
        self._most_variables, self._seen = most_variables, seen
        bits = {variable: 1 << n for n, variable in enumerate(placeholders(literals))}
        self._about = {
            separator.number(one): (one, sum({bits[each] for each in one.arguments}))
            for one in literals
        }

    def within(self, cost: int) -> Iterator[list[Signed]]:
        self._affordable = [
            sum(1 << n for n, (one, _) in self._about.items() if one.relation.cost <= room)
            for room in range(cost + 1)
        ]
        return self._extend((), 0, self._affordable[cost], cost)

    def _alive(self, chosen: Sequence[int]) -> int:
        alive = (1 << len(self._separator._rows)) - 1
        for number in chosen:
            alive &= self._separator._columns[number]
        return alive

    def _extend(
        self, chosen: tuple[int, ...], variables: int, options: int, room: int
    ) -> Iterator[list[Signed]]:
        spend()
        if not (alive := self._alive(chosen)):
            if any(earlier.issubset(chosen) for earlier in self._seen):
                return
            cube = [self._about[number][0] for number in chosen]
            cube += distinctions(placeholders(cube)) if self._distinct else ()
            if not self._separator.refute(cube, self._literals, self._distinct):
                self._seen[frozenset(chosen)] = None
                yield cube
                return
            alive = self._alive(chosen)
        options &= self._affordable[room]
        rows, branches = self._separator._rows, options
        is_last = room < PLAIN or not options & self._affordable[room - PLAIN]
        for _ in count() if is_last else range(_ROWS_COMPARED):
            if not alive or not branches:
                break
            place = alive.bit_length() - 1
            alive ^= 1 << place
            hitting = options & rows[place].falsified
            if is_last:
                branches &= hitting
            elif hitting.bit_count() < branches.bit_count():
                branches = hitting
        while branches:
            bit = branches & -branches
            branches, options, number = branches ^ bit, options ^ bit, bit.bit_length() - 1
            literal, own = self._about[number]
            if (variables | own).bit_count() <= self._most_variables:
                left = room - literal.relation.cost
                yield from self._extend((*chosen, number), variables | own, options, left)


def _splittings(literals: Sequence[Signed], variable: Placeholder) -> Iterator[list[Signed]]:
    """With a new variable at some of the places of one."""
    places = [
        (row, column)
        for row, literal in enumerate(literals)
        for column, argument in enumerate(literal.arguments)
        if argument == variable
    ]
    if len(places) > _SPLIT_OCCURRENCES:
        return
    fresh = Placeholder(variable.sort, max(each.number for each in placeholders(literals)) + 1)
    for moved in chain(*(combinations(places[1:], size) for size in range(1, len(places)))):
        yield [
            one._replace(
                arguments=tuple(
                    fresh if (row, column) in moved else argument
                    for column, argument in enumerate(one.arguments)
                )
            )
            for row, one in enumerate(literals)
        ]
