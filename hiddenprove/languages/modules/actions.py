"""Actions that a module describes, but does not mark as constructors.

Induction would leave them out. What the observers say of them then contradicts the claim that the
marked ones build every state, and false invariants would follow. So they count as constructors,
which only gives induction more cases.
"""

from collections.abc import Sequence
from dataclasses import replace

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op
from hiddenprove.logic.theory import Sentence

from .morphisms import Morphism


def unmarked_actions(
    signature: Signature, sentences: Sequence[Sentence], warnings: list[Diagnostic]
) -> Morphism | None:
    """The map that marks them, if there are any."""
    marking = Morphism()
    for action, sentence in _unmarked(signature, sentences).items():
        sort = action.ranks[0].result
        message = f"`{action.name}` is observed like an action and has no definition"
        indices = sentence.left.args[: sentence.left.op.declaration.dimensions]
        if sort.hidden or not sort.declaration.tight or any(i.op is action for i in indices):
            message += f", so it is read as a constructor of {sort}; mark it as one"
            for rank in action.ranks:
                marking.operators[rank.declaration] = replace(rank.declaration, constructor=True)
        else:  # perhaps a function on data that is specified by its properties
            message += f", but it is no constructor of {sort}, so induction leaves it out"
        if (warning := Diagnostic("warning", message, sentence.position)) not in warnings:
            warnings.append(warning)
    return marking if marking.operators else None


def _unmarked(signature: Signature, sentences: Sequence[Sentence]) -> dict[Op, Sentence]:
    """Each with the first equation that observes it."""
    found: dict[Op, Sentence] = {}
    ranks = [rank for op in signature.operators() for rank in op.ranks]
    generated = {rank.result for rank in ranks if rank.declaration.constructor}
    equations = [sentence for sentence in sentences if not sentence.transition]
    # An action may have an equation for when it does nothing.
    defined = {s.left.op for s in equations if not (s.conditions and s.right in s.left.args)}
    for sentence in equations:
        observer = sentence.left.op
        for op in (argument.op for argument in sentence.left.args if argument.args):
            if (
                observer.role is op.role is Role.FREE
                and observer.kind is not op.kind
                and op not in defined
                and all(
                    rank.result in generated
                    and rank.arguments.count(rank.result) == 1
                    and not rank.declaration.constructor
                    for rank in op.ranks
                )
            ):
                found.setdefault(op, sentence)
    return found
