"""Associative operators in the graph: the lists that a class can be read as."""

from collections.abc import Iterator
from itertools import combinations

from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term

from .graph import Graph

# Unfolding cyclic equations such as `q = (a, q)` would not end.
MAX_LENGTH = 12
MAX_SUBSET_SOURCE = 5


def collects(op: Op, sort: Sort) -> bool:
    """Whether `sort` has room for products of `op`, and not only for single elements."""
    return op.assoc and (sort is op.kind or any(rank.result <= sort for rank in op.ranks))


def is_element(graph: Graph, op: Op, term: Term) -> bool:
    return any(
        member is not op.identity and not collects(op, member.sort)
        for member in graph.members[graph.root[term]]
    )


def is_identity(graph: Graph, op: Op, term: Term) -> bool:
    return op.identity is not None and graph.root.get(op.identity) is graph.root[term]


def is_padded(graph: Graph, product: Term) -> bool:
    """Whether a definition has shortened it, as `unit ; L = L` does. To match it as it stands
    would derive everything again, with ever more padding."""
    root = graph.root
    items = [root[item] for item in product.args]
    return any(
        [root[item] for item in longer.args] == items
        for longer in graph.shortened.get(product.op, ())
    )


def spellings(graph: Graph, op: Op, item: Term) -> list[Term]:
    """What to put in place of one item of a list: the identity, or the lists that it equals."""
    if op.identity is not None and is_identity(graph, op, item):
        return [op.identity]
    root = graph.root[item]
    members = graph.members[root]
    if len(members) == 1 or not op.assoc or is_element(graph, op, item):
        return []
    return [
        member
        for member in members
        if member.op is op
        and not is_padded(graph, member)
        and not any(
            graph.root[part] is root or is_identity(graph, op, part) for part in member.args
        )
    ]


def unfoldings(graph: Graph, term: Term) -> Iterator[tuple[Term, ...]]:
    """The arguments of `term` with its first item that can be spelled out replaced."""
    for index, item in enumerate(term.args):
        found = spellings(graph, term.op, item)
        for spelling in found:
            if len(term.args) + len(spelling.args) <= MAX_LENGTH:
                yield (*term.args[:index], spelling, *term.args[index + 1 :])
        if found:
            return


def foldings(term: Term) -> Iterator[tuple[Term, ...]]:
    """The arguments of `term` with some of them bracketed, so that equations can match those."""
    op, items = term.op, term.args
    if op.comm and len(items) > MAX_SUBSET_SOURCE:
        sizes = range(2, 3)
    else:
        sizes = range(2, min(len(items), MAX_LENGTH))
    for size in sizes:
        if op.comm:
            for chosen in combinations(range(len(items)), size):
                rest = [item for index, item in enumerate(items) if index not in chosen]
                yield (op(*[items[index] for index in chosen]), *rest)
        else:
            for start in range(len(items) - size + 1):
                yield (*items[:start], op(*items[start : start + size]), *items[start + size :])


def readings(graph: Graph, op: Op, term: Term) -> list[tuple[Term, ...]]:
    """The class of `term` as lists of items, spelled out as far as the graph allows."""
    members = graph.members[graph.root[term]]
    products = [m.args for m in members if m.op is op and not is_padded(graph, m)]
    classes = {graph.root[item] for items in products for item in items}
    spelled = {root for root in classes if spellings(graph, op, root)}
    full = [items for items in products if spelled.isdisjoint(map(graph.root.get, items))]
    distinct = {tuple([graph.root[item] for item in items]): items for items in full or products}
    found = list(distinct.values())
    if op.identity is not None:
        if is_identity(graph, op, term):
            found.append(())
        if not found or is_element(graph, op, term):
            found += [(member,) for member in members if member.op is not op][:1]
    return found
