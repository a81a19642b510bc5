"""The finite instance that a user asks for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hiddenprove.languages.notation import Fragment, Notation
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term

from .definitions import Definitions
from .evaluation import Cell
from .instance import FiniteInstance
from .validation import broken_constraint

DEFAULT_SIZE = 2


@dataclass(frozen=True)
class Bounds:
    """`size` is that of each open sort that `sizes` does not name. `values` maps the text of a
    term that the axioms leave open to the text of its value."""

    size: int = DEFAULT_SIZE
    sizes: Mapping[str, int] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)


def divided(bounds: Bounds, notations: Sequence[Notation]) -> list[Bounds]:
    """For each module, the bounds that name its sorts and terms. Each must suit some module."""
    sorts = [_sorts(notation) for notation in notations]
    for name in bounds.sizes:
        if notations and not any(name in own for own in sorts):
            raise InputError(unknown("sort", name, [other for own in sorts for other in own]))
    names = [notation.theory.signature.named for notation in notations]
    heads = {text: text.partition("(")[0].strip() for text in bounds.values}
    everywhere = {text for text, head in heads.items() if not any(head in own for own in names)}
    return [
        Bounds(
            bounds.size,
            {name: size for name, size in bounds.sizes.items() if name in own},
            {t: v for t, v in bounds.values.items() if t in everywhere or heads[t] in named},
        )
        for own, named in zip(sorts, names, strict=True)
    ]


def bounded_instance(notation: Notation, bounds: Bounds) -> FiniteInstance:
    """What `bounds` leaves open is chosen as the axioms allow, and is not zero or empty if so."""
    definitions = Definitions(notation.theory)
    named = notation.theory.signature.named
    if any(op in definitions.vocabulary.builders for t in bounds.values for op in named.get(t, ())):
        definitions = Definitions(notation.theory, finite=True)  # the constant is an element
    sizes = {_sorts(notation)[name]: size for name, size in bounds.sizes.items()}
    blank = FiniteInstance(definitions, bounds.size, sizes=sizes)
    given = dict(_setting(notation, blank, *pair) for pair in bounds.values.items())
    objection = None
    for seed in (3, 2, 0, 1, *range(4, 12)):
        instance = FiniteInstance(definitions, bounds.size, seed, given, sizes)
        instance.cells.update(given)
        instance.choices.update(given)
        if (axiom := broken_constraint(instance)) is None:
            return instance
        objection = objection or axiom.sentence
    assert objection is not None
    message = "this axiom fails in the instance; choose another with --size or --set"
    raise InputError(message, objection.position)


def describe(notation: Notation, instance: FiniteInstance) -> str:
    """The sizes, and the values that were given or chosen."""
    show, carriers = notation.show, instance.carriers
    sorts = dict.fromkeys([*carriers.elements, *instance.sizes])
    parts = [
        f"{sort.name} = {{{', '.join(map(show, carriers.whole(sort) or carriers.pool(sort)))}}}"
        for sort in sorts
        if not sort.hidden
    ]
    parts += [f"{show(op(*given))} = {show(v)}" for (op, given), v in instance.choices.items()]
    return ", ".join(parts)


def _sorts(notation: Notation) -> dict[str, Sort]:
    sorts = notation.theory.signature.sorts.values()
    return {sort.name.replace(" ", ""): sort for sort in sorts if sort.declaration.module != "#"}


def _setting(notation: Notation, blank: FiniteInstance, left: str, right: str) -> tuple[Cell, Term]:
    elements = [element for own in blank.carriers.elements.values() for element in own]
    scope, place = {e.op.name: e for e in elements}, Position(f"--set {left}={right}")
    try:
        term = notation.term(Fragment(left, place), scope)
        written = notation.term(Fragment(right, place), scope, term.sort)
    except InputError as error:
        known = f" (the elements are {', '.join(scope)})" if scope else ""
        raise InputError(error.diagnostic.message + known, place) from None
    own = {element: element for element in elements}
    try:
        value, _ = blank.value(written, own), blank.value(term, own)
    except KeyError:
        raise InputError("a variable has no value here", place) from None
    if (term.op, term.args) not in blank.choices:
        raise InputError(f"the axioms do not leave {left} open", place)
    if value is None or not value.sort <= term.sort:
        raise InputError(f"{right} is no value of sort {term.sort.name}", place)
    return (term.op, term.args), value
