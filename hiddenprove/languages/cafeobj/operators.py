"""Adding operators to a module: overloading, and the laws that attributes state."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.logic.declarations import BOOLEAN_OPERATORS, OpDecl, Role
from hiddenprove.logic.terms import variable
from hiddenprove.logic.theory import Sentence

from .declarations import CafeOperator, name_of
from .sentences import TermReader


def declare_operators(operators: Sequence[CafeOperator], draft: Draft) -> list[CafeOperator]:
    """Returns those whose identity has to be stated by equations."""
    by_rules = []
    for operator in sorted(operators, key=lambda operator: bool(operator.declaration.arguments)):
        own = operator.declaration
        _check_laws(operator, draft)
        if operator.identity and not operator.rules_only:
            own = replace(own, identity=_identity(operator, draft))
        draft.add_operator(own)
        own = draft.operators[-1] = _inheriting(draft.operators[-1], draft)
        if operator.identity and own.identity is None:
            by_rules.append(replace(operator, declaration=own))
    return by_rules


def _check_laws(operator: CafeOperator, draft: Draft) -> None:
    own = operator.declaration
    if not (own.assoc or own.comm or own.idem or operator.identity):
        return
    kinds = [draft.kind(sort) for sort in (*own.arguments, own.result)]
    if len(kinds) != 3:
        operator.token.fail(f"the attributes of `{own.name}` need two arguments")
    if (own.assoc or own.idem) and len(set(kinds)) > 1:
        operator.token.fail("`assoc` and `idem` need arguments and a result of related sorts")
    if own.comm and kinds[0] is not kinds[1]:
        operator.token.fail("`comm` needs two arguments of related sorts")


def _identity(operator: CafeOperator, draft: Draft) -> OpDecl | int | None:
    """None unless it is a constant that can stand on either side."""
    own, name = operator.declaration, name_of(operator.identity)
    kind = draft.kind(own.result)
    if any(draft.kind(sort) is not kind for sort in own.arguments):
        return None
    for constant in (*draft.operators, *draft.imported.operators, *BOOLEAN_OPERATORS):
        if (constant.name, constant.arguments) == (name, ()) and draft.kind(
            constant.result
        ) is kind:
            return constant
    numbers = any(sort.declaration.builtin == "Nat" for sort in kind.members)
    return int(name) if numbers and re.fullmatch("[0-9]{1,18}", name) else None


def _inheriting(own: OpDecl, draft: Draft) -> OpDecl:
    """A rank that repeats or widens another is one operator with it, so it takes on its laws."""
    if not own.arguments:
        return own
    for other in (*BOOLEAN_OPERATORS, *draft.imported.operators, *draft.operators[:-1]):
        if (other.name, other.module) != (own.name, own.module):
            continue
        if draft.kinds(other) != draft.kinds(own):
            continue
        pairs = list(zip(other.arguments, own.arguments, strict=True))
        if not all(draft.sort(old) <= draft.sort(new) for old, new in pairs):
            continue
        wider = other.arguments != own.arguments
        if other.role is not Role.FREE:
            merged = replace(own, assoc=other.assoc, comm=other.comm, idem=False, identity=None)
            merged = replace(merged, role=other.role) if wider else merged
        else:
            merged = replace(
                own,
                assoc=own.assoc or other.assoc,
                comm=own.comm or other.comm,
                idem=own.idem or other.idem,
                identity=other.identity if own.identity is None else own.identity,
            )
        own = replace(merged, widened=True) if wider and merged != own else merged
    return own


def identity_laws(operator: CafeOperator, grammar: Grammar) -> Iterator[Sentence]:
    own, signature = operator.declaration, grammar.signature
    op, label = signature.ops[own], f"identity of {own.name}"
    first, second, result = map(signature.sort, (*own.arguments, own.result))
    expected = first if first.kind is second.kind else None
    identity = TermReader(grammar, {}).term(operator.identity, expected)
    position = operator.token.position
    if identity.sort <= second and first.kind is result.kind:
        kept = variable("X", first)
        yield Sentence(op(kept, identity), kept, label=label, position=position)
    if identity.sort <= first and second.kind is result.kind and not op.comm:
        kept = variable("X", second)
        yield Sentence(op(identity, kept), kept, label=label, position=position)
