"""Which sorts stand for the states of a system, and not for data."""

from .signature import Signature
from .sorts import Sort


def is_state_sort(signature: Signature, sort: Sort) -> bool:
    """Hidden, a nominal dimension that has an action, or built by several actions."""
    actions, recursive, dimension = 0, False, False
    for op in signature.operators():
        arguments = op.ranks[0].arguments
        dimension |= sort in arguments[: op.declaration.dimensions]
        if op.marked_constructor and op.kind is sort.kind and not op.assoc:
            recursive |= any(argument.kind is sort.kind for argument in arguments)
            actions += arguments.count(sort) == 1 and arguments[0] is sort
    return sort.hidden or actions > 1 or (dimension and recursive)
