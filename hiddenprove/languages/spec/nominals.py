"""Nominals: which sorts are dimensions, and which of them each operator depends on."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from hiddenprove.languages.mixfix.chart import Reading
from hiddenprove.logic.declarations import SortDecl
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort, join
from hiddenprove.logic.terms import Op
from hiddenprove.logic.theory import Sentence

from .declarations import SpecOperator


def lies_in(index: Reading, dimension: Sort) -> bool:
    """A computed index, such as a partial operator's value, may have a greater sort."""
    if index.args:
        return index.sort.kind is dimension.kind
    flexible = isinstance(index.build, Op) and index.build.declaration.dimensions
    return index.sort <= (dimension.kind if flexible else dimension)


def find_dimensions(
    signature: Signature, imported: Iterable[SortDecl], indices: Iterable[Reading]
) -> list[SortDecl]:
    """For each kind, the least sort that holds every index. States come first.

    An imported dimension stays as it is: what its operators ignore, they ignore only there.
    """
    found = {sort.kind: sort for sort in map(signature.sort, imported)}
    settled = set(found)
    for index in indices:
        kind = index.sort.kind
        if index.sort is kind:
            index.token.fail("the index of `@` is ill-sorted")
        if kind in settled:
            continue
        wider = join(found.get(kind, index.sort), index.sort)
        if wider is kind:
            index.token.fail(
                f"the dimensions {found[kind].name} and {index.sort.name} are related sorts, "
                "but no sort holds both"
            )
        found[kind] = wider
    generated = {op.kind for own, op in signature.ops.items() if own.constructor and own.arguments}
    ordered = sorted(found.values(), key=lambda sort: (not sort.hidden, sort.kind not in generated))
    return [sort.declaration for sort in ordered]


def flexible(operator: SpecOperator, dimensions: Sequence[SortDecl]) -> SpecOperator:
    """Constructors are rigid: they make the worlds and the data that the others range over."""
    own = operator.declaration
    if operator.rigid or own.constructor or not dimensions:
        return operator
    if own.assoc or own.comm or own.idem or operator.identity:
        operator.token.fail(
            f"`{own.name}` is flexible, since this module uses `@`, so it cannot have "
            "equational attributes; mark it `[rigid]`"
        )
    own = replace(
        own,
        arguments=(*dimensions, *own.arguments),
        dimensions=len(dimensions),
        behavioural=own.behavioural or any(sort.hidden for sort in dimensions),
    )
    return replace(operator, declaration=own)


def flexible_states(
    operators: Sequence[SpecOperator], signature: Signature
) -> Iterator[Diagnostic]:
    """An initial state or action that depends on the state it is read in surely lacks `ctor`."""
    explicit = ((own.arguments[own.dimensions :], own.result) for own in signature.ops)
    acted_on = {result for arguments, result in explicit if result in arguments}
    for operator in operators:
        own, sort = operator.declaration, operator.declaration.result
        if sort in own.arguments[: own.dimensions] and (sort.hidden or sort in acted_on):
            message = (
                f"`{own.name}` is flexible, since this module uses `@`, so it names another "
                f"{sort.name} in each {sort.name}; mark it `[ctor]` or `[rigid]`"
            )
            yield Diagnostic("warning", message, operator.token.position)


def ignored_dimensions(sentence: Sentence) -> Collection[int]:
    """The argument places that the sentence says its operator ignores, if that is all it says."""
    left, right, op = sentence.left, sentence.right, sentence.left.op
    count = op.declaration.dimensions
    if not count or right.op is not op or sentence.conditions or sentence.otherwise:
        return ()
    if sentence.behavioural and op.kind.hidden:
        return ()
    differing = [place for place, arg in enumerate(left.args) if arg is not right.args[place]]
    general = all(
        arg.is_variable and rank.arguments[place] <= arg.sort
        for side in (left, right)
        for place, arg in enumerate(side.args)
        for rank in op.ranks
    )
    independent = len({*left.args, *right.args}) == len(left.args) + len(differing)
    return differing if general and independent and all(p < count for p in differing) else ()
