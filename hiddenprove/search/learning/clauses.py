"""The lemmas that can be learnt: clauses over relations, some of which hide an `∃`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, count, groupby, permutations, product
from typing import Any, NamedTuple

LABEL, PLAIN, ROUNDABOUT, JOINED = 1, 2, 3, 4  # what an atom costs


class Placeholder(NamedTuple):
    """A quantified variable. Sorts are named by the language."""

    sort: str
    number: int


@dataclass(frozen=True, eq=False)
class Relation:
    """A property of a state and of some elements. Make each once: they compare by identity.

    `name` puts relations in order. `meaning` is `Witnessed`, `OneOf`, or the language's own.
    Those of one `family` say which of several labels a term has.
    """

    name: str
    sorts: tuple[str, ...]
    meaning: Any = None
    cost: int = PLAIN
    family: Hashable = None
    sign: bool | None = None  # the only one that it may have in `Clause.never`

    def __repr__(self) -> str:
        return self.name

    @property
    def variables(self) -> tuple[Placeholder, ...]:
        """A different one for each argument."""
        return tuple(Placeholder(sort, n) for n, sort in enumerate(self.sorts))


class Signed(NamedTuple):
    """An atom or its negation."""

    relation: Relation
    arguments: tuple[Placeholder, ...] = ()
    positive: bool = True

    def negated(self) -> Signed:
        return Signed(self.relation, self.arguments, not self.positive)

    def renamed(self, names: Mapping[Placeholder, Placeholder]) -> Signed:
        arguments = [names.get(argument, argument) for argument in self.arguments]
        if self.is_equality:
            arguments.sort()
        return Signed(self.relation, tuple(arguments), self.positive)

    @property
    def is_equality(self) -> bool:
        return self.relation.meaning is _EQUAL

    def order(self) -> tuple[object, ...]:
        return self.is_equality, not self.positive, self.relation.name, self.arguments


class Witnessed(NamedTuple):
    """The meaning of a relation on `parameters`: some values of `bound` satisfy all of `body`."""

    parameters: tuple[Placeholder, ...]
    bound: tuple[Placeholder, ...]
    body: tuple[Signed, ...]


class OneOf(NamedTuple):
    """The meaning of a relation that holds where one of several of a family does."""

    members: tuple[Relation, ...]


NEVER = OneOf(())


@dataclass(frozen=True)
class Clause:
    """For no values of the variables do all of `never` hold. Make one with `denying`."""

    never: tuple[Signed, ...]

    @staticmethod
    def denying(literals: Iterable[Signed]) -> Clause:
        """The same object, up to `==`, however the variables are numbered."""
        given = list(dict.fromkeys(literals))
        options = (
            sorted((literal.renamed(names) for literal in given), key=Signed.order)
            for names in _renumberings(placeholders(given))
        )
        return Clause(tuple(min(options, key=lambda each: [*map(Signed.order, each)])))

    @cached_property
    def variables(self) -> tuple[Placeholder, ...]:
        return placeholders(self.never)

    def flattened(self) -> Clause:
        """The same, with a variable of its own for each `∃` among its premises."""
        literals, numbers = [], count(len(self.variables))
        for literal in self.never:
            if literal.positive and isinstance(meaning := literal.relation.meaning, Witnessed):
                names = {each: Placeholder(each.sort, next(numbers)) for each in meaning.bound}
                names.update(zip(meaning.parameters, literal.arguments, strict=True))
                literals += [one.renamed(names) for one in meaning.body]
            else:
                literals.append(literal)
        return Clause(tuple(literals))

    @cached_property
    def cost(self) -> float:
        return sum(literal.relation.cost for literal in self.never) + len(self.variables) / 4


_EQUAL = object()


@cache
def equality(sort: str) -> Relation:
    return Relation(f"={sort}", (sort, sort), _EQUAL, cost=1)


def placeholders(literals: Iterable[Signed]) -> tuple[Placeholder, ...]:
    return tuple(dict.fromkeys(each for literal in literals for each in literal.arguments))


def distinctions(variables: Iterable[Placeholder]) -> list[Signed]:
    pairs = combinations(sorted(variables), 2)
    return [Signed(equality(x.sort), (x, y), False) for x, y in pairs if x.sort == y.sort]


def existential(bound: Sequence[Placeholder], body: Sequence[Signed]) -> Relation:
    """Its arguments are the other variables of the body, in the order of their first use."""
    parameters = tuple(each for each in placeholders(body) if each not in bound)
    numbers = {each: number for number, each in enumerate((*parameters, *bound))}
    name = " & ".join(
        f"{'~' * (not one.positive)}{one.relation.name}{[numbers[a] for a in one.arguments]}"
        for one in body
    )
    return Relation(
        f"some {len(bound)}: {name}",
        tuple(each.sort for each in parameters),
        Witnessed(parameters, tuple(bound), tuple(body)),
        ROUNDABOUT if len(body) == 1 else JOINED,
        # Among the premises, a variable of the clause says as much as `∃` over two literals.
        sign=None if len(body) == 1 else False,
    )


def projections(relation: Relation) -> Iterator[Relation]:
    """That the relation holds for some values of some of its arguments, or fails for one."""
    variables = relation.variables
    for size in range(1, len(variables) + 1):
        for bound in combinations(variables, size):
            yield existential(bound, [Signed(relation, variables)])
    for variable in variables:
        yield existential([variable], [Signed(relation, variables, False)])


def joins(relations: Sequence[Relation], most_arguments: int = 2) -> Iterator[Relation]:
    """That two literals hold of one element. At least one of them is an atom of two arguments."""
    places = [(each, place) for each in relations for place in range(len(each.sorts))]
    for (first, here), (second, there) in permutations(places, 2):
        width, sort = len(first.sorts), first.sorts[here]
        if sort != second.sorts[there] or not 1 < width <= most_arguments + 2 - len(second.sorts):
            continue
        left = [Placeholder(each, n) for n, each in enumerate(first.sorts)]
        right = [Placeholder(each, n) for n, each in enumerate(second.sorts, width)]
        right[there] = left[here]
        is_repeated = len(right) > 1 and (first.name, here) > (second.name, there)
        for positive in (False,) if is_repeated else (True, False):
            body = [Signed(first, tuple(left)), Signed(second, tuple(right), positive)]
            yield existential([left[here]], body)


def _renumberings(variables: Sequence[Placeholder]) -> Iterator[dict[Placeholder, Placeholder]]:
    groups = [list(group) for _, group in groupby(sorted(variables), lambda each: each.sort)]
    for orders in product(*map(permutations, groups)):
        yield {each: Placeholder(each.sort, n) for order in orders for n, each in enumerate(order)}
