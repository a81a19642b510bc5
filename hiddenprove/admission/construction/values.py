"""The values of the model that admission builds: which operators make them, and their sizes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from hiddenprove.kernel.behaviour import Observer, observers
from hiddenprove.kernel.certificate import Rejected
from hiddenprove.kernel.closure import VALUES
from hiddenprove.kernel.constructors import shapes
from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms, variables

from .axioms import Axiom

Size = tuple[int, Counter[Term]]  # a constant, plus the sizes of these variables


class Values:
    """A value is a literal, an element of a loose sort, or a *builder* applied to values.

    The exception are the `coinductive` kinds, whose values are whole trees of observations. In the
    `atomic` sorts only constants are builders, so that such a sort can be finite.
    """

    def __init__(
        self,
        signature: Signature,
        axioms: Sequence[Axiom],
        coinductive: Collection[Sort] = (),
        atomic: Collection[Sort] = (),
    ) -> None:
        self.signature, self.coinductive, self.atomic = signature, coinductive, atomic
        self.generated = {sort for sort in signature.sorts.values() if _has_cases(signature, sort)}
        self.observers: dict[Op, Observer] = {
            observer.op: observer for kind in coinductive for observer in observers(signature, kind)
        }
        own: dict[Op, list[Axiom]] = {}
        for axiom in axioms:
            own.setdefault(axiom.left.op, []).append(axiom)
        matched = {part.op for axiom in axioms for part in _matched(axiom)}
        self.builders = dict.fromkeys(
            op
            for op in signature.operators()
            if op.role is Role.FREE and op.kind not in coinductive
            if self._builds(op, own.get(op, ()), op in matched)
        )
        self.idempotent = {a.left.op for a in axioms if self.is_idempotence(a)}
        # Builders with equations of their own: not every application of one is a new value.
        self.reducible = {
            op for op in self.builders if not all(map(self.is_idempotence, own.get(op, ())))
        }
        # The builders of sets, bags and maps: a value does not tell what they were applied to.
        self.unordered = {
            a.left.op for a in axioms if a.source.library and a.left.op in self.builders
        }
        self._identities = {op.identity for op in self.builders if op.identity is not None}

    def is_loose(self, sort: Sort) -> bool:
        """Whether the model may give the sort whatever elements it likes."""
        builtin = any(upper.declaration.builtin for upper in sort.above)
        return not builtin and sort not in self.generated and sort is not sort.kind

    def is_idempotence(self, axiom: Axiom) -> bool:
        """Whether it only drops repeated elements of a set."""
        left, op = axiom.left, axiom.left.op
        if not (op in self.builders and op.assoc and op.comm) or axiom.conditions:
            return False
        once = tuple(dict.fromkeys(left.args))
        return len(once) < len(left.args) and op(*once) is axiom.right

    def is_pattern(self, term: Term) -> bool:
        return next(self.non_patterns(term), None) is None

    def non_patterns(self, term: Term) -> Iterator[Term]:
        """The outermost parts that keep a value from determining the term's variables."""
        if term.is_variable:
            below_builtin = any(upper.declaration.builtin for upper in term.sort.above)
            if below_builtin and not term.sort.declaration.builtin:
                yield term  # the model does not say which numbers such a sort holds
        elif term.op in self.unordered:
            yield term
        elif term.op in self.builders and term.sort is not term.op.kind:
            for argument in term.args:
                yield from self.non_patterns(argument)
        elif term.op.role not in VALUES and self.offset(term) is None:
            yield term

    def is_free(self, term: Term) -> bool:
        """Whether it is a pattern whose instances are equal only if they are spelt alike."""
        return self.is_pattern(term) and all(self.builds_freely(t.op) for t in subterms(term))

    def builds_freely(self, op: Op) -> bool:
        return op not in self.reducible and op not in self.idempotent

    def offset(self, term: Term) -> tuple[Term | None, int] | None:
        """(N, k) for a natural variable plus k > 0, and (None, k) for a sum of numerals."""
        natural = self.signature.builtin.get("Nat")
        if term.op.role not in (Role.ADD, Role.SUCCESSOR) or natural is None:
            return None
        unknowns, total, parts = [], 0, [term]
        while parts:
            part = parts.pop()
            if part.op.role in (Role.ADD, Role.SUCCESSOR):
                total += part.op.role is Role.SUCCESSOR
                parts += part.args
            elif isinstance(part.op.value, int) and part.op.value >= 0:
                total += part.op.value
            elif part.is_variable and part.sort <= natural and part.sort.declaration.builtin:
                unknowns.append(part)
            else:
                return None
        return (next(iter(unknowns), None), total) if total and len(unknowns) < 2 else None

    def size(self, *terms: Term) -> Size | None:
        """A bound on the total size of their values; None if an operator may enlarge one."""
        total, unknowns, parts = 0, Counter[Term](), list(terms)
        while parts:
            term = parts.pop()
            op = term.op
            if term.is_variable:
                unknowns[term] += 1
            elif term in self._identities:
                continue
            elif op.role in VALUES:
                total += 1 + (max(op.value, 0) if isinstance(op.value, int) else 0)
            elif (offset := self.offset(term)) is not None:
                total += offset[1] + (offset[0] is None)
                parts += filter(None, offset[:1])
            elif op.role is Role.PREDECESSOR and term.args[0].sort.declaration.builtin == "NzNat":
                total -= 1
                parts += term.args
            elif op in self.builders and term.sort is not op.kind:
                total += not (op.assoc or op.identity is not None)
                parts += term.args
            else:
                return None
        return total, unknowns

    def margin(self, smaller: Sequence[Term], larger: Sequence[Term]) -> int:
        """By how much the size is sure to shrink; negative if it may grow."""
        low, high = self.size(*smaller), self.size(*larger)
        if low is None or high is None or low[1] - high[1]:
            return -1
        spare = (high[1] - low[1]).elements()
        return high[0] - low[0] + sum(not self.may_be_empty(unknown) for unknown in spare)

    def empty_sorts(self) -> list[Sort]:
        """The generated sorts that no finite term reaches."""
        ranks = [rank for op in self.builders for rank in op.ranks]
        empty = [sort for sort in self.signature.sorts.values() if sort in self.generated]
        empty = [sort for sort in empty if not sort.declaration.builtin]
        while reached := [
            sort
            for sort in empty
            if any(lower <= sort and lower not in empty for lower in sort.kind.members)
            or any(r.result <= sort and not any(a in empty for a in r.arguments) for r in ranks)
        ]:
            empty = [sort for sort in empty if sort not in reached]
        return empty

    def may_be_empty(self, term: Term) -> bool:
        return term.is_variable and any(unit.sort <= term.sort for unit in self._identities)

    def _builds(self, op: Op, own: Sequence[Axiom], matched: bool) -> bool:
        results = [rank.result for rank in op.ranks]
        if op.ranks[0].arguments and any(sort in self.atomic for sort in results):
            return False
        if op.marked_constructor:
            return not any(map(_abbreviates, own))
        shrinks = all(_shrinks(axiom) for axiom in own)
        lawful = op.assoc or op.identity is not None
        unit = any(o.identity and o.identity.op is op for o in self.signature.operators())
        return (matched or lawful or unit) and shrinks and all(map(self._is_open, results))

    def _is_open(self, sort: Sort) -> bool:
        """Whether no induction, on this sort or a greater one, would miss a further builder."""
        marked = (r for op in self.signature.operators() if op.marked_constructor for r in op.ranks)
        counted = any(s in self.generated for s in sort.above) and any(
            rank.result is sort for rank in marked
        )
        return self.is_loose(sort) and not counted


def coinductive_kinds(signature: Signature) -> list[Sort]:
    """The hidden kinds that can be read as all trees of observations."""
    found = []
    for kind in dict.fromkeys(sort.kind for sort in signature.sorts.values() if sort.hidden):
        seen = observers(signature, kind)
        if seen and len(kind.members) == 1 and not _has_cases(signature, kind.members[0]):
            found.append(kind)
    stored = {
        argument.kind
        for op in signature.operators()
        if op.marked_constructor and op.kind not in found
        for argument in op.ranks[0].arguments
    }
    return [
        kind
        for kind in found
        if kind not in stored
        and not any(s.kind in found for o in observers(signature, kind) for s in o.parameters)
    ]


def _has_cases(signature: Signature, sort: Sort) -> bool:
    try:
        return bool(shapes(signature, sort))
    except Rejected:
        return False


def _matched(axiom: Axiom) -> Iterator[Term]:
    """The terms that the axiom takes apart, or says to differ."""
    role = axiom.left.op.role
    if role is Role.FREE or role in EQUALITIES:
        yield from subterms(*axiom.left.args)
    for condition in axiom.conditions:
        if condition.op.role is Role.MATCH:
            yield from subterms(condition.args[0])


def _abbreviates(axiom: Axiom) -> bool:
    """Whether the equation defines its operator at all arguments."""
    left = axiom.left
    general = not axiom.conditions and variables(left) == left.args
    return general and not _shrinks(axiom) and left.op not in (t.op for t in subterms(axiom.right))


def _shrinks(axiom: Axiom) -> bool:
    left, right = axiom.left, axiom.right
    if right.op is left.op and left.op.assoc:
        return len(right.args) < len(left.args) and set(right.args) <= set(left.args)
    return right in subterms(*left.args)
