"""Restates `assoc` and `id:` of an operator that builds no values as axioms of their own.

Terms are canonical modulo those attributes, so only a copy without them can be shown to obey them.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.quantifiers import with_body
from hiddenprove.logic.terms import Op, Term, rebuild, variable
from hiddenprove.logic.theory import Sentence

from .axioms import Axiom
from .values import Values

_MARK = "#"


class PlainCopies:
    """`signature` has the copies too, and shares its other terms with the theory's."""

    def __init__(self, values: Values) -> None:
        lawful = [
            op
            for op in values.signature.operators()
            if op.role is Role.FREE and (op.assoc or op.identity is not None)
            if op not in values.builders
        ]
        plain = {
            op: [
                replace(
                    rank.declaration,
                    name=op.name + _MARK * number,
                    module=op.declaration.module,
                    assoc=False,
                    comm=op.comm,
                    idem=False,
                    identity=None,
                    constructor=False,
                )
                for rank in op.ranks
            ]
            for number, op in enumerate(lawful, 1)
        }
        declarations = [declaration for ranks in plain.values() for declaration in ranks]
        self.signature = values.signature.extended(declarations) or values.signature
        self._copies = {op: self.signature.ops[ranks[0]] for op, ranks in plain.items()}
        self._originals = {copy: op for op, copy in self._copies.items()}

    def plain(self, term: Term) -> Term:
        def build(old: Term, arguments: list[Term]) -> Term:
            copy = self._copies.get(old.op)
            if copy is None:
                return with_body(self.signature, old.op, self.plain)(*arguments)
            return reduce(lambda right, left: copy(left, right), reversed(arguments))

        return rebuild(term, build) if self._copies else term

    def original(self, term: Term) -> Term:
        def build(old: Term, arguments: list[Term]) -> Term:
            op = self._originals.get(old.op) or with_body(self.signature, old.op, self.original)
            return op(*arguments)

        return rebuild(term, build)

    def laws(self) -> Iterator[Axiom]:
        for op, copy in self._copies.items():
            sorts = [sort for rank in op.ranks for sort in (*rank.arguments, rank.result)]
            closed = (r.result for r in op.ranks if r.arguments == (r.result, r.result))
            sort = next((top for top in closed if all(s <= top for s in sorts)), op.kind)
            x, y, z = (variable(name, sort) for name in "XYZ")
            equations = [("assoc", copy(copy(x, y), z), copy(x, copy(y, z)))] if op.assoc else []
            if op.identity is not None:
                unit = self.plain(op.identity)
                equations += [("id:", side, x) for side in {copy(unit, x): 0, copy(x, unit): 0}]
            for attribute, left, right in equations:
                source = Sentence(self.original(left), self.original(right))
                yield Axiom(left, right, (), replace(source, label=f"`{attribute}` of {op.name}"))


def is_copy(op: Op) -> bool:
    return op.name.endswith(_MARK)


def name_of(op: Op) -> str:
    return op.name.rstrip(_MARK)
