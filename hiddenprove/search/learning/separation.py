"""Short clauses that hold in all samples and fail in a given counterexample.

Such a clause denies a few of the literals that are true in the counterexample, and each sample,
under each naming of its elements, must falsify one of these. That is a hitting set. The search
keeps only the rows, a sample with a naming, that have refuted an earlier guess.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, combinations, count, islice, product
from typing import NamedTuple

from hiddenprove.logic.budget import Budget, spend

from .clauses import LABEL, PLAIN, Clause, Placeholder, Relation, Signed, distinctions, placeholders
from .instances import Naming, TruthTable
from .vocabulary import Vocabulary

_RIVALS = 12  # the clauses of one cost that are compared
_ROWS_COMPARED = 6
_STEPS = 150_000  # for the clauses of one cost
_SPLIT_OCCURRENCES = 6


class Breadth(NamedTuple):
    """The largest clauses to consider. Inequalities between variables are not counted."""

    cost: int
    variables: int


def diagram(state: TruthTable, relations: Iterable[Relation]) -> Iterator[Signed]:
    """What is true in one state, with a variable for each element."""
    instance = state.instance
    names = {
        sort: [Placeholder(sort, number) for number in range(len(elements))]
        for sort, elements in instance.elements.items()
    }
    for relation in relations:
        named = product(*(names[sort] for sort in relation.sorts))
        for arguments, elements in zip(named, instance.arguments(relation), strict=True):
            is_true = bool(state.states[instance.gate(relation, elements)])
            if relation.sign in (None, is_true):
                yield Signed(relation, arguments, is_true)


class _Row:
    """`falsified` has a bit for each literal that is not true here."""

    __slots__ = ("falsified", "naming", "number", "table")

    def __init__(self, table: TruthTable, number: int, naming: Naming) -> None:
        self.table, self.number, self.naming = table, number, naming
        self.falsified = 0


class Separator:
    """`samples` may gain tables at any time."""

    def __init__(
        self, samples: Sequence[TruthTable], vocabulary: Vocabulary, breadth: Breadth
    ) -> None:
        self.samples, self._vocabulary, self._breadth = samples, vocabulary, breadth
        self._rows: list[_Row] = []
        self._seen_together: set[frozenset[Signed]] = set()
        self._literals: list[Signed] = []
        self._numbers: dict[Signed, int] = {}
        self._columns: list[int] = []  # for each literal, the rows where it is true

    def _never(self, literals: Sequence[Signed]) -> bool:
        if (key := frozenset(literals)) not in self._seen_together:
            if not any(table.allows(literals) for table in self.samples):
                return True
            self._seen_together.add(key)
        return False

    def separating(
        self, state: TruthTable, reads: frozenset[Hashable], known: Sequence[Clause]
    ) -> Iterator[list[Clause]]:
        """Groups of clauses that the state violates: `known` ones, and then the shortest first.

        Among those of a length, the ones that speak only of `reads` come first.
        """
        yield [clause for clause in known if state.allows(clause.never)]
        vocabulary, breadth = self._vocabulary, self._breadth
        literals = list(diagram(state, vocabulary.relations))
        near = [one for one in literals if vocabulary.reads[one.relation] <= reads]
        seen: dict[frozenset[int], None] = {}
        pools = [near, literals] if len(near) < len(literals) else [literals]
        searches = [_HittingSets(self, pool, breadth.variables, seen) for pool in pools]
        for cost, search in product(range(PLAIN + 1, breadth.cost + 1, PLAIN), searches):
            found: list[list[Signed]] = []
            with Budget(steps=_STEPS):
                for cube in islice(search.within(cost), _RIVALS):
                    found.append(cube)
            clauses = list(dict.fromkeys(map(self.generalised, found)))
            yield clauses
            # The plain forms come too, in case induction rejects the bold ones.
            yield [plain for plain in map(Clause.denying, found) if plain not in clauses]

    def generalised(self, literals: Sequence[Signed]) -> Clause:
        """A clause that holds in the samples, and denies at least what these literals say."""
        current = list(literals)
        while bolder := next(filter(self._never, self._bolder(current)), None):
            current = bolder
        for place, literal in enumerate(current):
            current[place] = self._widest(literal, current[:place] + current[place + 1 :])
        return Clause.denying(current)

    def _bolder(self, literals: list[Signed]) -> Iterator[list[Signed]]:
        for place in reversed(range(len(literals))):
            if len(literals) > 1:
                yield literals[:place] + literals[place + 1 :]
        variables = placeholders(literals)
        for variable in variables if len(variables) < self._breadth.variables else ():
            yield from _splittings(literals, variable)

    def _widest(self, literal: Signed, others: Sequence[Signed]) -> Signed:
        """With every label that no sample has beside the other literals."""
        unseen = [literal._replace(relation=r) for r in self._vocabulary.family(literal.relation)]
        if not (unseen and literal.positive):
            return literal
        for table in self.samples:
            for naming, states in table.matches(others, literal.arguments):
                unseen = [each for each in unseen if not states & table.where(each, naming)]
        return literal._replace(relation=self._vocabulary.union([each.relation for each in unseen]))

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
        with suppress(KeyError):  # a small instance has no element for some variables
            if row.table.where(self._literals[number], row.naming) >> row.number & 1:
                self._columns[number] |= 1 << place
                return
        row.falsified |= 1 << number

    def refute(self, cube: Sequence[Signed], others: Sequence[Signed]) -> bool:
        """Add a row where all of `cube` holds, and many of `others`, if the samples have one."""
        for table in self.samples:
            if (match := next(table.matches(cube), None)) is None:
                continue
            naming, states = dict(match[0]), match[1]
            for variable in placeholders(others):
                taken = [naming[each] for each in naming if each.sort == variable.sort]
                elements = table.instance.elements[variable.sort]
                free = [e for e in elements if e not in taken]
                if free and variable not in naming:
                    naming[variable] = free[len(self._rows) % len(free)]
            for literal in others:
                with suppress(KeyError):
                    states = states & table.where(literal, naming) or states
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
        most_variables: int,
        seen: dict[frozenset[int], None],
    ) -> None:
        self._separator, self._literals = separator, literals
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
            cube += distinctions(placeholders(cube))
            if not self._separator.refute(cube, self._literals):
                self._seen[frozenset(chosen)] = None
                yield cube
                return
            alive = self._alive(chosen)
        options &= self._affordable[room]
        rows, branches = self._separator._rows, options
        cheapest = LABEL if options & self._affordable[LABEL] else PLAIN
        is_last = room < 2 * cheapest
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
