"""Which sorts look like a few named agents, keys or the like, of which there may be more.

A split into their constructors is sound, but it proves less than a reader expects. Labels, bits
and statuses are meant to be complete lists, and only their use tells the two apart.
"""

from collections.abc import Iterator
from functools import lru_cache

from .declarations import Role
from .signature import Signature
from .sorts import Sort
from .states import is_state_sort
from .terms import Op, Rank
from .theory import Theory


@lru_cache(maxsize=16)
def agent_sorts(signature: Signature) -> dict[Sort, tuple[Op, ...]]:
    """Each with its constants. It is loose, has one value, or indexes a system."""
    indices = _indices(signature)
    found = {}
    for sort in signature.sorts.values():
        names = _names(signature, sort)
        # One constant under a greater sort is an error value or an empty collection.
        lone = len(names) == 1 and sort.above == {sort, sort.kind}
        indexing = any(sort <= index for index in indices if _names(signature, index))
        indexing |= len(names) > 1 and any(sort <= index for index in indices)
        if names and (lone or indexing or not sort.declaration.tight):
            found[sort] = names
    return found


def is_enumerated(theory: Theory, sort: Sort) -> bool:
    """Whether equations define an operator for each of several named agents in turn."""
    names = set(_names(theory.signature, sort))
    cases: dict[tuple[Op, int], set[Op]] = {}
    for left in (s.left for s in theory.sentences if s.left.op.role is Role.FREE):
        for place, argument in enumerate(left.args):
            cases.setdefault((left.op, place), set()).add(argument.op)
    return len(names) > 1 and names in cases.values()


@lru_cache(maxsize=256)
def _constructors(signature: Signature, sort: Sort) -> list[tuple[Op, Rank]]:
    marked = (op for op in signature.operators() if op.marked_constructor)
    return [(op, rank) for op in marked for rank in op.ranks if rank.result <= sort]


def _names(signature: Signature, sort: Sort) -> tuple[Op, ...]:
    """The constructors, if they are constants and nothing says that they are all there is."""
    if sort.declaration.builtin or sort.declaration.exhaustive or sort.hidden:
        return ()
    ways = _constructors(signature, sort)
    lower = [s for s in sort.kind.members if s <= sort]
    if any(rank.arguments for _, rank in ways) or not all(
        _constructors(signature, s) for s in lower
    ):
        return ()
    return tuple(dict.fromkeys(op for op, _ in ways))


def _indices(signature: Signature) -> set[Sort]:
    """The parameters of actions and observers, the dimensions, and the agents inside those."""
    direct = set(_parameters(signature))
    # Where some index is arbitrary, that is the agents, and a list of names in a message is a tag.
    anonymous = any(not (s.declaration.builtin or _constructors(signature, s)) for s in direct)
    found, pending, seen = set(direct), list(direct), set(direct)
    while pending:
        for _, rank in _constructors(signature, pending.pop()):
            for held in rank.arguments:
                if not anonymous or rank.arguments.count(held) > 1:
                    found.add(held)
                if held not in seen:
                    seen.add(held)
                    pending.append(held)
    return found


def _parameters(signature: Signature) -> Iterator[Sort]:
    states = {sort for sort in signature.sorts.values() if _is_system(signature, sort)}
    ranks = [r for op in signature.operators() if op.role is Role.FREE for r in op.ranks]
    about_states = [rank for rank in ranks if not states.isdisjoint(rank.arguments)]
    observed = {rank.result for rank in about_states}
    for rank in ranks:
        yield from (s for s in rank.arguments[: rank.declaration.dimensions] if s not in states)
    for rank in about_states:
        own = rank.declaration
        declared = (own.constructor or own.behavioural) and rank.arguments[0] in states
        # A predicate may take a label to compare with, and a stream is built from its elements.
        yield from (
            s for s in rank.arguments if s not in states and (declared or s not in observed)
        )


def _is_system(signature: Signature, sort: Sort) -> bool:
    """With one action, a state is built like a list. It is loose, or is asked about an index."""
    if is_state_sort(signature, sort):
        return True
    steps = [r for op, r in _constructors(signature, sort) if sort in r.arguments and not op.assoc]
    if not sort.declaration.tight:
        return bool(steps)
    asked = {
        rank.arguments[:2]
        for op in signature.operators()
        for rank in op.ranks
        if op.kind is not sort.kind and len(rank.arguments) > 1
    }
    return any(step.arguments[0] is sort and step.arguments[:2] in asked for step in steps)
