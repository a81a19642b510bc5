"""Recognises the sorts that stand for the states of a transition system."""

from __future__ import annotations

from dataclasses import dataclass

from hiddenprove.kernel.behaviour import Observer
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Rank

from .definitions import Definitions


@dataclass(frozen=True)
class Machine:
    """An action has the shape of an observer: the state at one place, and parameters."""

    sort: Sort
    initial: tuple[tuple[Op, Rank], ...]
    actions: tuple[Observer, ...]
    observers: tuple[Observer, ...]

    def action(self, op: Op) -> Observer:
        return next(each for each in self.actions if each.op is op)


def machines(definitions: Definitions) -> list[Machine]:
    found = (_machine(definitions, sort) for sort in definitions.signature.sorts.values())
    return [machine for machine in found if machine is not None]


def _machine(definitions: Definitions, sort: Sort) -> Machine | None:
    vocabulary = definitions.vocabulary
    if sort.declaration.builtin or any(upper not in (sort, sort.kind) for upper in sort.above):
        return None
    ranks = vocabulary.ranks(sort)
    initial = [(op, rank) for op, rank in ranks if not _places(rank, sort)]
    actions = [action for op, rank in ranks if (action := _on_state(op, rank, sort))]
    if not (initial and actions) or len(initial) + len(actions) < len(ranks):
        return None
    steps = {action.op for action in actions}
    observers = [
        observer
        for op in vocabulary.operators
        if op.kind is not sort.kind and op not in vocabulary.builders
        if (observer := _on_state(op, op.ranks[0], sort))
        and any(
            equation.sentence.left.args[observer.place].op in steps
            for equation in definitions.equations.get(op, ())
        )
    ]
    machine = Machine(sort, tuple(initial), tuple(dict.fromkeys(actions)), tuple(observers))
    return machine if observers and _is_state(definitions, machine) else None


def _is_state(definitions: Definitions, machine: Machine) -> bool:
    """Lists and numerals have the same shape, but are used as data."""
    vocabulary, sort = definitions.vocabulary, machine.sort
    if not vocabulary.is_generated(sort) and any(
        not equation.sentence.conditions  # it computes its result, as the tail of a stream does
        for action in machine.actions
        for equation in definitions.equations.get(action.op, ())
    ):
        return False
    if sort.hidden or any(observer.op.declaration.dimensions for observer in machine.observers):
        return True
    others = [op for op in vocabulary.operators if op.kind is not sort.kind]
    if any(op in vocabulary.builders and _places(op.ranks[0], sort) for op in others):
        return False
    if len(machine.actions) > 1:
        return True
    computed = any(
        op.kind is sort.kind and op not in vocabulary.builders for op in vocabulary.operators
    )
    return not (sort.declaration.tight or computed or machine.actions[0].place)


def _places(rank: Rank, sort: Sort) -> list[int]:
    return [place for place, argument in enumerate(rank.arguments) if argument.kind is sort.kind]


def _on_state(op: Op, rank: Rank, sort: Sort) -> Observer | None:
    places = _places(rank, sort)
    if len(places) != 1:
        return None
    (place,) = places
    return Observer(op, place, rank.arguments[:place] + rank.arguments[place + 1 :])
