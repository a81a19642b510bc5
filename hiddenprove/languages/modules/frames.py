"""What an action does not update stays.

These equations are made when a module is flattened, and are no part of its text. So they need no
parsing or copying, and they also relate the actions of one import to the observers of another.
"""

from collections.abc import Container, Iterator, Sequence

from hiddenprove.logic.actions import Action
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Term, variable
from hiddenprove.logic.theory import Sentence


def frames(signature: Signature, actions: Sequence[Action]) -> Iterator[Sentence]:
    observers = [op for op in signature.operators() if op.declaration.framed]
    for action in actions:
        taken = {argument.op.name for argument in action.call.args}
        for observer in observers:
            if observer.ranks[0].arguments[0] is action.state.sort and (
                observer not in action.updated
            ):
                cell = indices(observer, taken)
                yield Sentence(
                    observer(action.call, *cell),
                    observer(action.state, *cell),
                    label=label(observer, action.op),
                    position=action.position,
                    constructed=True,
                )


def label(observer: Op, step: Op) -> str:
    return f"{observer.name}-{step.name}"


def indices(observer: Op, taken: set[str]) -> list[Term]:
    """A variable for each argument after the state."""
    sorts = observer.ranks[0].arguments[1:]
    names = ["X"] if len(sorts) == 1 else [f"X{place + 1}" for place in range(len(sorts))]
    return [variable(unused(name, taken), sort) for name, sort in zip(names, sorts, strict=True)]


def unused(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "'"
    return name
