"""Which sorts stand for the states of a system, and not for data."""

from .signature import Signature
from .sorts import Sort


def is_state_sort(signature: Signature, sort: Sort) -> bool:
    """Hidden, a nominal dimension that has an action, or built by several actions.

    What other constructors take as a parameter is data, however many ways there are to wrap it.
    """
    actions, recursive, dimension, held = 0, False, False, False
    for op in signature.operators():
        rank = op.ranks[0]
        arguments = rank.arguments
        dimension |= sort in arguments[: op.declaration.dimensions]
        if not (arguments and op.marked_constructor):
            continue
        if op.kind is not sort.kind:
            held |= any(sort <= argument for argument in arguments[1:])
        elif not op.assoc:
            recursive |= any(argument.kind is sort.kind for argument in arguments)
            actions += arguments.count(sort) == 1 and arguments[0] is sort and rank.result <= sort
    return sort.hidden or (actions > 1 and not held) or (dimension and recursive)
