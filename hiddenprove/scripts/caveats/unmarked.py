"""Operators that the axioms treat as constructors, though they are not marked so."""

from collections.abc import Iterator, Sequence

from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.constructors import shapes
from hiddenprove.languages.modules.keys import PASSAGE
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms
from hiddenprove.logic.theory import Sentence, Theory


def unmarked_constructors(theory: Theory, sort: Sort) -> Iterator[tuple[Op, Sentence]]:
    """The operators into `sort` that nothing defines, each with an axiom that observes it."""
    if sort.declaration.builtin:
        return
    equations = [sentence for sentence in theory.sentences if not sentence.transition]
    for op, sentence in _observed(equations).items():
        into = any(rank.result <= sort for rank in op.ranks)
        own = [equation for equation in equations if equation.left.op is op]
        arbitrary = op.declaration.module.startswith(PASSAGE)
        if into and not arbitrary and not _define(theory.signature, own):
            yield op, sentence


def _observed(equations: Sequence[Sentence]) -> dict[Op, Sentence]:
    """The unmarked operators that stand in a left side where others have a constructor."""
    places = [
        (sentence, (part.op, n), argument.op)
        for sentence in equations
        if sentence.left.op.role is Role.FREE
        for part in subterms(sentence.left)
        for n, argument in enumerate(part.args)
        if part.op.role is Role.FREE and argument.op.role is Role.FREE
        if argument.args or not _compares(part)
    ]
    by_cases = {place for _, place, op in places if op.marked_constructor}
    found: dict[Op, Sentence] = {}
    for sentence, place, op in places:
        observer = place[0].declaration.behavioural and place[0].kind is not op.kind
        if not op.marked_constructor and (observer or place in by_cases):
            found.setdefault(op, sentence)
    return found


def _compares(term: Term) -> bool:
    """As in `zero < limit`, which only constrains a parameter."""
    kinds = [argument.sort.kind for argument in term.args]
    return term.sort.declaration.builtin == "Bool" and len(kinds) == 2 and kinds[0] is kinds[1]


def _define(signature: Signature, equations: Sequence[Sentence]) -> bool:
    """Whether the equations of one operator have a case for each form of each argument."""
    idle = [s for s in equations if s.conditions and s.right in s.left.args]
    if len({s.left.args.index(s.right) for s in idle}) == 1:  # an action that may do nothing
        equations = [sentence for sentence in equations if sentence not in idle]
    if not equations:
        return False
    op = equations[0].left.op
    if op.assoc or op.comm:
        return True
    columns = zip(*(sentence.left.args for sentence in equations), strict=True)
    pairs = zip(op.ranks[0].arguments, columns, strict=True)
    return all(_cover(signature, sort, patterns) for sort, patterns in pairs)


def _cover(signature: Signature, sort: Sort, patterns: Sequence[Term]) -> bool:
    if sort.declaration.builtin or any(p.is_variable or p.op.assoc for p in patterns):
        return True
    try:
        forms = shapes(signature, sort)
    except Rejected:
        return True
    return {form.pattern.op for form in forms} <= {pattern.op for pattern in patterns}
