"""Matching patterns against the graph's classes, modulo `assoc`, `comm` and `id:`."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from hiddenprove.logic.budget import Budget
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

from . import sequences
from .graph import Graph

Binding = dict[Term, Term]
_Items = tuple[Term, ...]
_SCANS_PER_STEP = 16


class GraphMatcher:
    """Matches patterns whose variables are `bound`. Valid until the graph next changes."""

    def __init__(self, graph: Graph, budget: Budget) -> None:
        self.graph, self.budget = graph, budget
        self.bound: frozenset[Term] = frozenset()
        self._readings: dict[tuple[Op, Term], list[_Items]] = {}
        self._youngest: dict[Sort, list[Term]] = {}
        self._heads: dict[Term, dict[Op, list[Term]]] = {}
        self._distinct: dict[Op, list[Term]] = {}

    def heads(self, root: Term) -> dict[Op, list[Term]]:
        """The members of a class, by operator."""
        found = self._heads.get(root)
        if found is None:
            found = self._heads[root] = {}
            members = self.graph.members[root]
            for member in members:
                found.setdefault(member.op, []).append(member)
            self.budget.spend(len(members) // _SCANS_PER_STEP)
        return found

    def youngest(self, sort: Sort) -> list[Term]:
        """From each class that has terms of `sort`, the one nearest to the goal."""
        found = self._youngest.get(sort)
        if found is None:
            age = self.graph.age.__getitem__
            found = self._youngest[sort] = [
                min(fitting, key=age)
                for root, members in self.graph.members.items()
                if root.sort.kind is sort.kind
                and (fitting := [member for member in members if sort in member.sort.above])
            ]
        return found

    def distinct(self, op: Op) -> list[Term]:
        """The applications of `op`, but only the youngest of any that are congruent."""
        found = self._distinct.get(op)
        if found is None:
            root = self.graph.root
            unique: dict[tuple[Term, ...], Term] = {}
            for term in sorted(self.graph.by_op.get(op, ()), key=self.graph.age.__getitem__):
                unique.setdefault(tuple([root[argument] for argument in term.args]), term)
            found = self._distinct[op] = list(unique.values())
        return found

    def in_class(self, pattern: Term, term: Term, binding: Binding) -> list[Binding]:
        """Every way to extend `binding` so that `pattern` equals `term`."""
        graph = self.graph
        root = graph.root[term]
        if pattern in self.bound:
            value = binding.get(pattern)
            if value is not None:
                return [binding] if graph.root.get(value) is root else []
            value = self.of_sort(pattern, term)
            return [] if value is None else [{**binding, pattern: value}]
        if graph.root.get(pattern) is root and (pattern.ground or not pattern.args):
            return [binding]
        op = pattern.op
        if not pattern.args:
            return []
        found: list[Binding] = []
        if op.role is Role.ADD and root.op.role is Role.LITERAL:
            return self._predecessor(pattern, root, binding)
        if op.assoc or op.identity is not None:
            lists = self._readings.get((op, root))
            if lists is None:
                lists = self._readings[op, root] = sequences.readings(graph, op, root)
            for items in lists:
                found += self._items(op, self._ordered(pattern), items, binding)
            return found
        for member in self.heads(root).get(op, ()):
            found += self.at(pattern, member, binding)
        return found

    def at(self, pattern: Term, term: Term, binding: Binding) -> list[Binding]:
        """Match against this very term, which has the pattern's operator."""
        op = pattern.op
        self.budget.spend(1)
        if op.assoc:
            return list(self._items(op, self._ordered(pattern), term.args, binding))
        if op.role is Role.IF:
            return []
        found = self.each(pattern.args, term.args, binding)
        return found + self.each(pattern.args, term.args[::-1], binding) if op.comm else found

    def each(
        self, patterns: Sequence[Term], terms: Sequence[Term], binding: Binding
    ) -> list[Binding]:
        found = [binding]
        for pattern, term in zip(patterns, terms, strict=True):
            if len(found) == 1:
                found = self.in_class(pattern, term, found[0])
            else:
                found = [more for some in found for more in self.in_class(pattern, term, some)]
            if not found:
                break
        return found

    def of_sort(self, variable: Term, term: Term) -> Term | None:
        """A member of the class that may be the variable's value."""
        sort, graph = variable.sort, self.graph
        if sort in term.sort.above:
            return term
        root = graph.root[term]
        for member in graph.members[root]:
            if sort in member.sort.above:
                return member
        return None

    def _predecessor(self, pattern: Term, numeral: Term, binding: Binding) -> list[Binding]:
        """`N + 1` against 3."""
        unknown = [part for part in pattern.args if part.op.role is not Role.LITERAL]
        known = [part.op.value for part in pattern.args if isinstance(part.op.value, int)]
        total = numeral.op.value
        if len(unknown) != 1 or not isinstance(total, int) or total < sum(known):
            return []
        value = self.graph.signature.literal(total - sum(known))
        fits = unknown[0] in self.bound and value.sort <= unknown[0].sort
        return [{**binding, unknown[0]: value}] if fits and unknown[0] not in binding else []

    def _ordered(self, pattern: Term) -> _Items:
        """Where order is free, variables that collect many items go last."""
        if not pattern.op.comm:
            return pattern.args
        return tuple(
            sorted(
                pattern.args,
                key=lambda p: p in self.bound and 1 + sequences.collects(pattern.op, p.sort),
            )
        )

    def _items(
        self, op: Op, patterns: _Items, items: _Items, binding: Binding
    ) -> Iterator[Binding]:
        if not patterns:
            if not items:
                yield binding
            return
        self.budget.spend(1)
        pattern, later = patterns[0], patterns[1:]
        sizes: Sequence[int] = (1,)
        if pattern in self.bound:
            empty = op.identity is not None and op.identity.sort <= pattern.sort
            most = len(items) if sequences.collects(op, pattern.sort) else 1
            sizes = range(0 if empty else 1, most + 1)
        for size in sizes:
            if size > len(items) or (not later and size != len(items)):
                continue
            for taken, rest in _portions(op, items, size):
                for more in self._portion(op, pattern, taken, binding):
                    yield from self._items(op, later, rest, more)

    def _portion(self, op: Op, pattern: Term, taken: _Items, binding: Binding) -> list[Binding]:
        if len(taken) == 1:
            return self.in_class(pattern, taken[0], binding)
        value, earlier = op(*taken), binding.get(pattern)
        if earlier is None:
            return [{**binding, pattern: value}] if value.sort <= pattern.sort else []
        root = self.graph.root
        return [binding] if root.get(earlier, earlier) is root.get(value, value) else []


def _portions(op: Op, items: _Items, size: int) -> Iterator[tuple[_Items, _Items]]:
    """Ways to take `size` items, each with what is left."""
    if not op.comm or size in (0, len(items)):
        yield items[:size], items[size:]
    elif size == 1 or len(items) <= sequences.MAX_SUBSET_SOURCE:
        for chosen in combinations(range(len(items)), size):
            rest = tuple(item for index, item in enumerate(items) if index not in chosen)
            yield tuple(items[index] for index in chosen), rest


def instantiate(pattern: Term, binding: Binding) -> Term:
    """`substitute` for the shallow terms of axioms, several times faster."""
    if pattern.ground:
        return pattern
    if not pattern.args:
        return binding.get(pattern, pattern)
    return pattern.op(*[instantiate(argument, binding) for argument in pattern.args])
