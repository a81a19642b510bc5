"""What no module may do to the sort order or to the built-in sorts and operators.

Imports and views can cause what a single declaration cannot, so whole modules are checked.
"""

from collections.abc import Iterator

from hiddenprove.logic.declarations import LIBRARY, Role, SortDecl
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort, order_sorts
from hiddenprove.logic.terms import Op

from .module import Module


def check_integrity(module: Module, at: Position, places: dict[str, Position]) -> None:
    """`places` gives the positions of the operators that the module's text declares."""
    for message in _order_faults(module):
        raise InputError(message, at)
    for op in module.signature.operators():
        for message in (*_operator_faults(op), *_data_faults(op)):
            raise InputError(message, places.get(op.name, at))


def _data_faults(op: Op) -> Iterator[str]:
    for own in (rank.declaration for rank in op.ranks):
        if (
            own.constructor
            and own.result.exhaustive
            and own.module not in (own.result.module, LIBRARY)
        ):
            yield f"{own.result.name} is `data`, so it cannot gain the constructor `{op.name}`"


def _order_faults(module: Module) -> Iterator[str]:
    signature: Signature = module.signature
    for lower, upper in module.subsorts:
        if lower != upper and signature.sorts[upper] <= signature.sorts[lower]:
            yield f"{lower.name} < {upper.name} makes a cycle of subsorts"
    builtin: list[SortDecl] = [sort for sort in signature.sorts if sort.builtin]
    own = [pair for p in module.parts if any(s.builtin for s in p.sorts) for pair in p.subsorts]
    standard = order_sorts(builtin, own)
    for lower in builtin:
        for upper in builtin:
            below = signature.sorts[lower] <= signature.sorts[upper]
            if below and not standard[lower] <= standard[upper]:
                yield f"the built-in sort {lower.name} cannot be put below {upper.name}"


def _operator_faults(op: Op) -> Iterator[str]:
    given = [rank for rank in op.ranks if rank.declaration.role is not Role.FREE]
    for rank in op.ranks:
        if rank.declaration.role is not Role.FREE:
            continue
        builtin = [sort for sort in op.kind.members if sort.declaration.builtin]
        if rank.declaration.constructor and rank.result in builtin:
            yield f"the built-in sort {rank.result.name} cannot gain the constructor `{op.name}`"
        if given and rank.declaration.constructor:
            yield f"the built-in operator `{op.name}` cannot be made a constructor"
        implied = any(
            all(map(Sort.__le__, rank.arguments, other.arguments)) and other.result <= rank.result
            for other in given
        )
        if given and not implied:
            yield (
                f"`{op.name}` is built in for these arguments, and its result need not be of "
                f"sort {rank.result.name}; give your operator another name"
            )
