"""Actions and initial states that a module describes, but does not mark as constructors.

Induction would leave them out. What the observers say of them then contradicts the claim that the
marked ones build every state, and false invariants would follow. So they count as constructors,
which only gives induction more cases.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.constructors import shapes
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.states import is_state_sort
from hiddenprove.logic.terms import Op, subterms
from hiddenprove.logic.theory import Sentence

from .keys import PASSAGE
from .morphisms import Morphism


def unmarked_actions(
    signature: Signature, sentences: Sequence[Sentence], warnings: list[Diagnostic]
) -> Morphism | None:
    """The map that marks them, if there are any."""
    equations = [sentence for sentence in sentences if not sentence.transition]
    unmarked = _unmarked(signature, equations)
    if not unmarked:
        return None
    marking = Morphism()
    observers = {s.left.op for s in equations if any(a.op.marked_constructor for a in s.left.args)}
    for sentence in equations:
        for observer, action in _observations(sentence):
            # A constant that only a formula's name is applied to stands for any reachable state.
            if not action.ranks[0].arguments and observer not in observers:
                continue
            if (of_states := unmarked.pop(action, None)) is None:
                continue
            sort = action.ranks[0].result
            what = "an action" if action.ranks[0].arguments else "an initial state"
            message = f"`{action.name}` is observed like {what} and has no definition"
            if of_states or not sort.declaration.tight:
                message += f", so it is read as a constructor of {sort}; mark it as one"
                for own in (rank.declaration for rank in action.ranks):
                    marking.operators[own] = replace(own, constructor=True)
            else:  # perhaps a function on data that is specified by its properties
                message += f", but it is no constructor of {sort}, so induction leaves it out"
            if (warning := Diagnostic("warning", message, sentence.position)) not in warnings:
                warnings.append(warning)
    return marking if marking.operators else None


def _unmarked(signature: Signature, equations: Sequence[Sentence]) -> dict[Op, bool]:
    """The operators that induction would miss, each with whether it builds states and not data."""
    ranks = [rank for op in signature.operators() for rank in op.ranks]
    generated = {rank.result for rank in ranks if rank.declaration.constructor}
    # Without a base case, as for streams, a further constructor would allow an induction.
    generated = {sort for sort in generated if _has_cases(signature, sort)}
    dimensions = {sort for rank in ranks for sort in rank.arguments[: rank.declaration.dimensions]}
    states = {sort for sort in generated if is_state_sort(signature, sort)}
    heads: dict[Op, list[Sentence]] = {}
    for sentence in equations:
        heads.setdefault(sentence.left.op, []).append(sentence)
    found = {}
    for op in signature.operators():
        if op.role is not Role.FREE or any(
            rank.declaration.constructor or rank.result not in generated for rank in op.ranks
        ):
            continue
        if op.declaration.module == PASSAGE and not op.ranks[0].arguments:
            continue  # an arbitrary value, about which a proof assumes something
        sort, own = op.ranks[0].result, heads.get(op, ())
        if sort in states:
            if not any(map(_defines, own)):
                found[op] = True
        elif all(rank.arguments.count(rank.result) == 1 for rank in op.ranks) and all(
            s.conditions and s.right in s.left.args for s in own
        ):
            found[op] = sort in dimensions
    return found


def _has_cases(signature: Signature, sort: Sort) -> bool:
    try:
        return bool(shapes(signature, sort))
    except Rejected:
        return False


def _defines(sentence: Sentence) -> bool:
    """An action may have equations for special cases, such as when it does nothing."""
    idle = sentence.right in sentence.left.args and not sentence.right.is_variable
    return not (sentence.conditions or idle)


def _observations(sentence: Sentence) -> Iterator[tuple[Op, Op]]:
    """The observations that the sentence constrains, as an observer and the operator under it."""
    head = sentence.left.op
    parts = [*subterms(sentence.left)]
    # The right side of a definition only uses other observers, and says nothing about them.
    parts += [t for t in subterms(sentence.right) if t.op is head or head.role is not Role.FREE]
    for observation in parts:
        if (observer := observation.op).role is Role.FREE:
            yield from (
                (observer, a.op) for a in observation.args if a.op.kind is not observer.kind
            )
