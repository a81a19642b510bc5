"""The actions of a system, as its text declares them."""

from dataclasses import dataclass
from enum import Enum

from .diagnostics import Position
from .terms import Op, Term


class Fairness(Enum):
    """What a run owes an action, for each value of its parameters."""

    NONE = "none"
    WEAK = "weak"  # it is taken if it stays enabled
    STRONG = "strong"  # it is taken if it is enabled again and again


@dataclass(frozen=True, slots=True)
class Action:
    """`call` applies the action to variables: the old state, then the parameters.

    `guard` is a formula over those variables. Where it is false, no observer changes. `updated`
    lists the observers that may change where it is true.
    """

    call: Term
    guard: Term
    updated: tuple[Op, ...] = ()
    fairness: Fairness = Fairness.NONE
    position: Position | None = None

    @property
    def op(self) -> Op:
        return self.call.op

    @property
    def state(self) -> Term:
        return self.call.args[0]

    @property
    def parameters(self) -> tuple[Term, ...]:
        return self.call.args[1:]
