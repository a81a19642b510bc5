"""Axioms as conditional equations, and the doubts that remain about them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath

from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Substitution, Term, substitute, variables
from hiddenprove.logic.theory import Sentence, conjuncts, implication_parts

UNINTERPRETED = (Role.FREE, Role.NATIVE)


@dataclass(frozen=True, eq=False)
class Axiom:
    """`left = right if conditions`, which implies `source`. Its `=` is never just behavioural."""

    left: Term
    right: Term
    conditions: tuple[Term, ...]
    source: Sentence

    @staticmethod
    def of(sentence: Sentence, signature: Signature) -> Axiom:
        left, right, conditions = sentence.left, sentence.right, list(sentence.conditions)
        if right is signature.true:
            premises, left = implication_parts(left)
            conditions += premises
            if left.op.role is Role.NOT:
                left, right = left.args[0], signature.false
            elif left.op.role in EQUALITIES or left.op.role is Role.IFF:
                left, right = sorted(left.args, key=lambda side: side.op.role is not Role.FREE)
        tests = (part for whole in conditions for part in conjuncts(signature.holds(whole)))
        return Axiom(left, right, tuple(tests), sentence)

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.left, self.right, *self.conditions

    @cached_property
    def variables(self) -> tuple[Term, ...]:
        return variables(*self.terms)

    @cached_property
    def ops(self) -> tuple[Op, ...]:
        return ops_in(self.terms)

    @property
    def sentence(self) -> Sentence:
        own = Sentence(self.left, self.right, self.conditions)
        return replace(own, nonexec=self.source.nonexec)

    def formula(self, signature: Signature) -> Term:
        return self.sentence.claim(signature).formula

    def with_terms(self, terms: Iterable[Term]) -> Axiom:
        left, right, *conditions = terms
        return Axiom(left, right, tuple(conditions), self.source)

    def at(self, values: Substitution) -> Axiom:
        return self.with_terms(substitute(term, values) for term in self.terms)


@dataclass(frozen=True)
class Suspicion:
    """Instances of axioms. They may contradict each other wherever `requires` is false."""

    instances: tuple[tuple[Sentence, Substitution], ...]
    requires: Term | None = None  # by default, that all the instances hold


@dataclass(frozen=True)
class Doubt:
    """Why `sentence` is not shown to be consistent with the other axioms."""

    sentence: Sentence
    reason: str
    suspicions: Sequence[Suspicion] = ()
    overlap: bool = False  # it has the form of a definition, but another gives the same value too


def ops_in(terms: Iterable[Term]) -> tuple[Op, ...]:
    """The operators whose meaning the axioms have to give."""
    return tuple(dict.fromkeys(t.op for t in deep_subterms(*terms) if t.op.role in UNINTERPRETED))


def cite(sentence: Sentence) -> str:
    place = sentence.position
    if sentence.label or place is None:
        return sentence.name
    return f"{PurePath(place.file).name}:{place.line}"
