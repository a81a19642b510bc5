"""Transition systems, as every finite search sees them."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Protocol, TypeVar

State = TypeVar("State", bound=Hashable)


class TransitionSystem(Protocol[State]):
    """States come in a fixed order, so that a search is repeatable.

    A method raises `InputError` where the model is undefined.
    """

    def initial_states(self) -> Iterable[State]: ...

    def successors(self, state: State) -> Iterable[tuple[object, State]]:
        """Each step's label, which `str` turns into the name of the action, and its target."""

    def describe(self, state: State) -> Mapping[str, str]:
        """The printed value of each variable or observer."""
