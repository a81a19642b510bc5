"""Which axioms have the form of a definition, and what each of those calls."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from hiddenprove.logic.declarations import LIBRARY, Role
from hiddenprove.logic.quantifiers import binders_in, opened
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, substitute, subterms, variable, variables

from .attributes import name_of
from .axioms import Axiom, ops_in
from .values import Values


@dataclass(frozen=True)
class Call:
    """`callee` is evaluated for `caller`, where the `guards` hold."""

    caller: Term
    callee: Term
    guards: tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class DefiningAxiom:
    """The axiom gives the value of `subject`, or of an observation of it `depth` steps deep."""

    axiom: Axiom
    subject: Term
    depth: int = 0

    @cached_property
    def undetermined(self) -> tuple[Term, ...]:
        """The variables to which the left side gives no value."""
        given = variables(self.axiom.left)
        return tuple(unknown for unknown in self.axiom.variables if unknown not in given)

    @cached_property
    def pattern_ops(self) -> tuple[Op, ...]:
        return ops_in([self.axiom.left])

    def calls(self, signature: Signature) -> Iterator[Call]:
        """A builder in the pattern is called too: its own equations may apply first."""
        conditions = self.axiom.conditions
        pending = [(term, conditions[:n]) for n, term in enumerate((*conditions, self.axiom.right))]
        pending += [(argument, ()) for argument in self.subject.args]
        seen = set(pending)
        while pending:
            term, guards = pending.pop()
            parts = [(argument, guards) for argument in term.args]
            if term.op.role is Role.FREE:
                yield Call(self.subject, term, guards)
            elif body := opened(term):
                parts.append((body, guards))
            elif term.op.role is Role.IF:
                test = signature.holds(term.args[0])
                parts[1:] = zip(
                    term.args[1:],
                    [(*guards, test), (*guards, signature.negation(test))],
                    strict=True,
                )
            pending += [part for part in parts if part not in seen]
            seen.update(parts)


class NoDefinition(Exception):
    """The message says what the axiom's form lacks."""


def definitions_in(axiom: Axiom, values: Values) -> list[DefiningAxiom]:
    """The axiom, and for an associative builder its instances inside longer terms."""
    try:
        definition = _definition(axiom, values)
    except NoDefinition:
        if axiom.right.op.role is not Role.FREE or not values.is_pattern(axiom.left):
            raise
        turned = axiom.with_terms((axiom.right, axiom.left, *axiom.conditions))
        if turned.left.op in values.builders:
            raise
        definition = _definition(turned, values)
    return [definition, *_in_context(definition)]


def _definition(axiom: Axiom, values: Values) -> DefiningAxiom:
    subject, depth, parameters = axiom.left, 0, list[Term]()
    while observer := values.observers.get(subject.op):
        depth += subject.op.kind in values.coinductive
        parameters += subject.args[: observer.place] + subject.args[observer.place + 1 :]
        subject = subject.args[observer.place]
    if subject.op.role is not Role.FREE:
        raise NoDefinition("it defines no operator")
    if subject.op.declaration.module == LIBRARY and subject.op in values.builders:
        raise NoDefinition(f"it equates terms of the constructor `{subject.op.name}`")
    if subject.op.declaration.module == LIBRARY:
        raise NoDefinition(f"the library defines `{subject.op.name}` already")
    strays = [part for a in (*subject.args, *parameters) for part in values.non_patterns(a)]
    if strays and strays[0].ground and subject.op not in values.builders:
        return _definition(_compared(axiom, strays[0], values.signature), values)
    if strays:
        what = "is ill-sorted" if strays[0].op in values.builders else "is no constructor"
        what = "fits one value in several ways" if strays[0].op in values.unordered else what
        raise NoDefinition(f"`{name_of(strays[0].op)}` on its left side {what}")
    definition = DefiningAxiom(axiom, subject, depth)
    if any(term.op.role is Role.VIEW for term in subterms(*axiom.terms)):
        raise NoDefinition("it rests on behavioural equality")
    for binder in binders_in(*axiom.terms):
        if values.coinductive or not _is_settled(binder.bound.sort, values):
            name = binder.bound.sort.name
            raise NoDefinition(f"it quantifies over {name}, whose values may depend on it")
    if subject.op in values.builders and not _simplifies(definition, values):
        raise NoDefinition(f"it equates terms of the constructor `{subject.op.name}`")
    if subject.op.kind in values.coinductive or subject is not axiom.left:
        _require_causal_form(definition, parameters, values)
    return definition


def _is_settled(sort: Sort, values: Values) -> bool:
    """Whether no equation decides which values the sort has."""
    kinds = [sort.kind]
    for kind in kinds:
        for op in (op for op in values.builders if op.kind is kind):
            if not values.builds_freely(op):
                return False
            kinds += {a.kind: None for a in op.ranks[0].arguments if a.kind not in kinds}
    return True


def _simplifies(definition: DefiningAxiom, values: Values) -> bool:
    """Whether it takes a term of its own builder to a smaller one."""
    left, right = definition.subject, definition.axiom.right
    lasting = [argument for argument in left.args if not values.may_be_empty(argument)]
    collapses = left.op.identity is not None and len(lasting) < 2
    return not (collapses or definition.undetermined) and values.margin([right], [left]) > 0


def _compared(axiom: Axiom, constant: Term, signature: Signature) -> Axiom:
    """`f(c) = r` as `f(X) = r if X = c`."""
    unknown = variable(f"X·{constant.key}", constant.sort)
    left = substitute(axiom.left, {constant: unknown})
    return axiom.with_terms(
        (left, axiom.right, signature.equal(unknown, constant), *axiom.conditions)
    )


def _require_causal_form(
    definition: DefiningAxiom, parameters: Sequence[Term], values: Values
) -> None:
    """Whether such an equation applies must not depend on all of an infinite value."""
    arguments = (*definition.subject.args, *parameters)
    states = [argument for argument in arguments if argument.sort.kind in values.coinductive]
    nested = subterms(*(argument for argument in arguments if argument not in states))
    if len(set(states)) < len(states) or any(t.sort.kind in values.coinductive for t in nested):
        raise NoDefinition("its left side compares hidden states")
    if definition.undetermined:
        raise NoDefinition("it has a variable that its left side lacks")


def _in_context(definition: DefiningAxiom) -> Iterator[DefiningAxiom]:
    axiom = definition.axiom
    op = axiom.left.op
    if op.assoc:
        widest = min((rank.result for rank in op.ranks), key=lambda sort: len(sort.above))
        before, after = (variable(name, widest) for name in ("Before·", "After·"))
        contexts = [((), (after,)), ((before,), ()), ((before,), (after,))]
        for head, tail in contexts[: 1 if op.comm else None]:
            left, right = (op(*head, side, *tail) for side in (axiom.left, axiom.right))
            yield DefiningAxiom(axiom.with_terms((left, right, *axiom.conditions)), left)
