"""Observers of hidden sorts, and the laws that define behavioural equality by them.

All states agree to depth 0. Two states agree to depth d + 1 if every visible observation of them
is equal and every hidden one agrees to depth d. They are behaviourally equal if they agree to
every depth. Circular coinduction is then induction on d, and its hypothesis is frozen because
agreement to depth d is no congruence.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, variable
from hiddenprove.logic.theory import Claim

from .certificate import Rejected
from .constructors import placeholders


@dataclass(frozen=True)
class Observer:
    """A behavioural operator with the state at `place`; `parameters` are its other arguments."""

    op: Op
    place: int
    parameters: tuple[Sort, ...]

    def __call__(self, state: Term, values: Sequence[Term]) -> Term:
        return self.op(*values[: self.place], state, *values[self.place :])


def observers(signature: Signature, kind: Sort) -> list[Observer]:
    """Each `bop`, once for each place at which it takes a state of this kind."""
    found = [
        Observer(op, place, rank.arguments[:place] + rank.arguments[place + 1 :])
        for op in signature.operators()
        for rank in op.ranks
        if rank.declaration.behavioural and kind.hidden
        for place, sort in enumerate(rank.arguments)
        if sort.kind is kind
    ]
    return list(dict.fromkeys(found))


def require_observable(signature: Signature, kind: Sort) -> None:
    """With nothing to see, all states would be equal: surely an `op` that should be a `bop`."""
    reached = [kind]
    for source in reached:
        results = dict.fromkeys(observer.op.kind for observer in observers(signature, source))
        reached += [result for result in results if result not in reached]
    if not kind.hidden or all(sort.hidden for sort in reached):
        raise Rejected(f"no observer leads from sort {kind.name[1:]} to a visible value")


def agreement(formula: Term) -> tuple[Term, Term, Term] | None:
    """(depth, left, right), if the formula says that two states agree to a depth."""
    if formula.op.role is not Role.EQUAL:
        return None
    left, right = formula.args
    if left.op.role is Role.VIEW and left.op is right.op and left.args[0] is right.args[0]:
        return left.args[0], left.args[1], right.args[1]
    return None


def observed_alike(
    signature: Signature,
    observer: Observer,
    states: Sequence[Term],
    values: Sequence[Term],
    depth: Term | None = None,
) -> Term:
    """The two states give equal results; or, if those are hidden, ones that agree to `depth`."""
    left, right = (observer(state, values) for state in states)
    if observer.op.kind.hidden:
        return signature.agree(left, right, depth)
    return signature.equal(left, right)


def behaviour_laws(signature: Signature) -> list[Claim]:
    """The definition of agreement, read from left to right. True in every model."""
    kinds = dict.fromkeys(sort.kind for sort in signature.sorts.values() if sort.kind.hidden)
    deeper, unbounded = signature.roles[Role.DEEPER], signature.roles[Role.UNBOUNDED]()
    depth = variable("#depth", signature.depth)
    # One step beyond every finite depth is still every finite depth.
    laws = [signature.equal(deeper(unbounded), unbounded)] if kinds else []
    for kind in kinds:
        left, right = states = variable("#left", kind), variable("#right", kind)
        agree = signature.agree(left, right, depth)
        agree_deeper = signature.agree(left, right, deeper(depth))
        # Shallower experiments are among the deeper ones.
        laws.append(signature.implication([signature.agree(left, right)], agree))
        laws.append(signature.implication([agree_deeper], agree))
        # An observer followed by an experiment is an experiment, one step deeper.
        for observer in observers(signature, kind):
            values = placeholders(observer.parameters)
            alike = observed_alike(signature, observer, states, values, depth)
            laws.append(signature.implication([agree_deeper], alike))
    return [Claim.closed(law) for law in laws]
