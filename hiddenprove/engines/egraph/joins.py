"""Triggers that match anywhere in the graph: equations, and several patterns at once."""

from collections.abc import Iterator

from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.terms import Term

from .matching import Binding, GraphMatcher, instantiate

MAX_MATCHES = 400
# A binding, and the age of the oldest term that it rests on.
Match = tuple[Binding, int]


def equation_matches(matcher: GraphMatcher, equation: Term, root: Term) -> Iterator[Match]:
    """The ways in which two different members of one class are the equation's sides."""
    graph = matcher.graph
    members, (left, right) = graph.members[root], equation.args
    if len(members) < 2:
        return
    youngest = min(members, key=graph.age.__getitem__)
    if left.op.role is Role.VIEW and left.op is right.op is youngest.op:
        # Agreement is transitive, so it is enough to compare each state with one of them.
        for other in members:
            if other is not youngest and other.op is left.op:
                for a, b in ((youngest, other), (other, youngest)):
                    for found in matcher.each((*left.args, *right.args), (*a.args, *b.args), {}):
                        if graph.root[a.args[1]] is not graph.root[b.args[1]]:
                            yield found, graph.age[other]
        return
    for found in matcher.each((left, right), (root, root), {}):
        if instantiate(left, found) is not instantiate(right, found):
            yield found, graph.age[youngest]


def join(matcher: GraphMatcher, patterns: tuple[Term, ...], oldest: int) -> list[Match]:
    """The youngest bindings under which all patterns occur, from terms no older than `oldest`."""
    root = matcher.graph.root
    joined: list[Match] = [({}, 0)]
    for pattern in patterns:
        matches = [match for match in _anywhere(matcher, pattern, oldest) if match[1] <= oldest]
        if not matches:
            if pattern.is_variable:
                continue
            return []
        shared = [bound for bound in matches[0][0] if bound in joined[0][0]]
        by_shared: dict[tuple[Term, ...], list[Match]] = {}
        for match in matches:
            key = tuple([root.get(match[0][v], match[0][v]) for v in shared])
            by_shared.setdefault(key, []).append(match)
        joined = [
            ({**more, **binding}, max(age, its_age))
            for binding, age in joined
            for more, its_age in by_shared.get(
                tuple([root.get(binding[v], binding[v]) for v in shared]), ()
            )
        ]
        matcher.budget.spend(len(joined))
        if len(joined) > MAX_MATCHES:
            joined = sorted(joined, key=lambda match: match[1])[:MAX_MATCHES]
        if not joined:
            break
    return joined


def _anywhere(matcher: GraphMatcher, pattern: Term, oldest: int) -> Iterator[Match]:
    graph = matcher.graph
    if pattern.is_variable:
        for term in matcher.youngest(pattern.sort):
            yield {pattern: term}, graph.age[term]
    elif pattern.op.role in EQUALITIES:
        for term in matcher.youngest(pattern.args[0].sort.kind):
            if graph.age[term] <= oldest:
                yield from equation_matches(matcher, pattern, graph.root[term])
    else:
        for term in matcher.distinct(pattern.op):
            if (age := graph.age[term]) <= oldest:
                yield from ((binding, age) for binding in matcher.at(pattern, term, {}))
