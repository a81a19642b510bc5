"""The key of a part's copy.

Stored certificates name sorts and operators by these keys. So a key rests only on what the copy
changes, spelled out here, and not on the order of a module's text or the fields of a class.
"""

import json
from collections.abc import Iterable
from hashlib import blake2b

from hiddenprove.logic.declarations import OpDecl, SortDecl

from .module import Symbol
from .names import short_name
from .recipes import (
    Derived,
    Generic,
    Head,
    LiteralRecipe,
    Predicate,
    QuantifierRecipe,
    VariableRecipe,
)

PASSAGE = "%"  # the key of what a CafeOBJ passage declares


def copy_key(origin: str, changes: Iterable[tuple[Symbol, Symbol | str]]) -> str:
    """`changes` pairs the symbols of the text `origin` with their images or their new names."""
    described = ([_describe(old), _describe(new)] for old, new in changes)
    rows = sorted({json.dumps(pair) for pair in described if pair[0] != pair[1]})
    return f"{short_name(origin)}@{_digest([origin, rows])}"


def _digest(description: object) -> str:
    return blake2b(json.dumps(description).encode(), digest_size=8).hexdigest()


def _describe(item: Head | SortDecl | str) -> object:
    match item:
        case str():
            return item
        case SortDecl():
            return ["sort", item.name, item.module]
        case OpDecl():
            rank = [_describe(sort) for sort in (*item.arguments, item.result)]
            return ["op", item.name, item.module, item.dimensions, rank]
        case VariableRecipe():
            return ["variable", item.name, _describe(item.sort)]
        case LiteralRecipe():
            return ["literal", str(item.value), item.builtin]
        case Generic():
            return ["generic", item.role.name, _describe(item.sort)]
        case Predicate():
            return ["predicate", item.shape.name]
        case QuantifierRecipe():
            return ["quantifier", item.role.name]
        case Derived():
            return ["term", [_describe(variable) for variable in item.parameters], _body(item)]


def _body(derived: Derived) -> str:
    digests: list[str] = []
    for head, places in derived.body.steps:
        arguments = [digests[place] for place in places]
        if isinstance(head, OpDecl) and head.comm:
            arguments.sort()
        digests.append(_digest([_describe(head), arguments]))
    return digests[derived.body.roots[0]]
