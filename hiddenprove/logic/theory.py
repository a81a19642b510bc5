"""Sentences as users write them, claims as proofs use them, and theories."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .actions import Action
from .declarations import Role
from .diagnostics import Position
from .signature import Signature
from .terms import Term, variables


@dataclass(frozen=True, slots=True)
class Claim:
    """A formula that holds for all values of `bound`. Its other variables are fixed constants."""

    bound: frozenset[Term]
    formula: Term

    @staticmethod
    def closed(formula: Term) -> Claim:
        return Claim(frozenset(variables(formula)), formula)

    @staticmethod
    def fact(formula: Term) -> Claim:
        return Claim(frozenset(), formula)

    @property
    def free(self) -> tuple[Term, ...]:
        return tuple(v for v in variables(self.formula) if v not in self.bound)


def conjuncts(formula: Term) -> tuple[Term, ...]:
    return formula.args if formula.op.role is Role.AND else (formula,)


def implication_parts(formula: Term) -> tuple[list[Term], Term]:
    """The premises and the conclusion of a formula that nests `implies` to the right."""
    premises = []
    while formula.op.role is Role.IMPLIES:
        premise, formula = formula.args
        premises.append(premise)
    return premises, formula


@dataclass(frozen=True, slots=True)
class Sentence:
    """`left = right if conditions`, for all values of its variables.

    A Boolean sentence has `true` on the right. Each condition is a Boolean term; `:=` and `::`
    are operators. A `constructed` sentence comes from `data`, `observe` or `action`, in a form that
    cannot contradict the other constructed ones. A `library` one comes with a collection.
    """

    left: Term
    right: Term
    conditions: tuple[Term, ...] = ()
    label: str = ""
    nonexec: bool = False
    behavioural: bool = False
    otherwise: bool = False
    transition: bool = False
    position: Position | None = None
    constructed: bool = False
    library: bool = False

    @property
    def name(self) -> str:
        """How messages refer to the sentence."""
        return self.label or str(self.position or self.left.op.name)

    def claim(self, signature: Signature) -> Claim:
        if self.behavioural and self.left.sort.kind.hidden:
            conclusion = signature.agree(self.left, self.right)
        elif self.right is signature.true:
            conclusion = signature.holds(self.left)
        else:
            conclusion = signature.equal(self.left, self.right)
        premises = [signature.holds(condition) for condition in self.conditions]
        return Claim.closed(signature.implication(premises, conclusion))


@dataclass(frozen=True, eq=False)
class Theory:
    """A flattened module. `variables` are the ones that theorems about it may use undeclared.

    `lemmas` are the library's. They are no axioms: a proof that cites one has to contain its proof.
    """

    name: str
    signature: Signature
    sentences: tuple[Sentence, ...] = ()
    variables: Mapping[str, Term] = field(default_factory=dict)
    actions: tuple[Action, ...] = ()
    lemmas: tuple[Sentence, ...] = ()

    @cached_property
    def axioms(self) -> dict[Claim, Sentence]:
        """What a proof may rest on. Transitions and `owise` equations state no equality."""
        return {
            sentence.claim(self.signature): sentence
            for sentence in self.sentences
            if not (sentence.transition or sentence.otherwise)
        }
