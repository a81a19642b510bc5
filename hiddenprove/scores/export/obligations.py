"""Reads off a certificate what a score must show: a predicate for each claim, and their cases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count

from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import Induction, Lemma, Step
from hiddenprove.kernel.checker import joint_goal
from hiddenprove.kernel.constructors import shapes
from hiddenprove.kernel.format import Derivation
from hiddenprove.logic.declarations import BOOL, OpDecl, Role
from hiddenprove.logic.temporal import has_temporal_part
from hiddenprove.logic.terms import Term, substitute, subterms, variables
from hiddenprove.logic.theory import Claim, Sentence, Theory


class NoForm(Exception):
    """A step cannot be written as passages; the message says which."""


@dataclass(frozen=True)
class PassageGoal:
    """`goal` and the values of `hypotheses` are applications of predicates."""

    title: str
    goal: Term
    proof: Step
    hypotheses: dict[Claim, Term]


class PassageGoals:
    """`signature` and `definitions` gain a predicate for each claim that is not one already."""

    def __init__(self, theory: Theory, home: str) -> None:
        self._theory, self._home = theory, home
        self.signature = theory.signature
        self.definitions: list[Sentence] = []
        self._known: dict[Claim, Term] = {}

    def of(self, derivation: Derivation) -> Iterator[PassageGoal]:
        names = dict(zip(derivation.formulas, derivation.names, strict=True))
        step, first = derivation.proof, derivation.names[0]
        if step is None:
            raise NoForm(f"{first} is admitted, not proved")
        if has_temporal_part(*derivation.formulas):
            raise NoForm(f"{first} is about runs, and a passage is about one step")
        if any(part.op.role is Role.VIEW for part in subterms(*derivation.formulas)):
            raise NoForm(f"{first} is a behavioural equality, which `red` cannot decide")
        while isinstance(step, Induction | Lemma):
            claims = step.claims if isinstance(step, Induction) else (step.claim,)
            heads = [self._predicate(c.formula, names.get(c.formula, first)) for c in claims]
            if isinstance(step, Induction):
                yield from self._induction(step, heads)
            else:
                yield PassageGoal(heads[0].op.name, heads[0], step.proof, dict(self._known))
            for claim, head in zip(claims, heads, strict=True):
                self._known[claim] = self._known[Claim.closed(claim.formula)] = head
            step = step.rest
        for formula, name in names.items():
            if Claim.closed(formula) not in self._known:
                head = self._predicate(formula, name)
                yield PassageGoal(head.op.name, head, step, dict(self._known))
                self._known[Claim.closed(formula)] = head

    def _induction(self, step: Induction, heads: Sequence[Term]) -> Iterator[PassageGoal]:
        root = joint_goal(self._theory, [claim.formula for claim in step.claims])
        found = shapes(self._theory.signature, step.on[0].sort, step.from_right)
        obligations: list[list[PassageGoal]] = [[] for _ in heads]
        for shape, case in zip(found, step.cases, strict=True):
            known, goals = sequents.induction_case(root, step.claims, step.on, shape, case.fresh)
            value, pairs = shape.fill(case.fresh), list(zip(heads, step.on, strict=True))
            before = [substitute(h, {on: case.fresh[n]}) for n in shape.smaller for h, on in pairs]
            hypotheses = self._known | dict(zip(known.claims, before, strict=True))
            for index, proof in case.proofs:
                goal = substitute(heads[index], {step.on[index]: value})
                title = f"{goal.op.name}: {value.op.name if value.args else value}"
                obligations[index].append(PassageGoal(title, goal, proof, hypotheses))
                hypotheses = hypotheses | {goals[index]: goal}
        return chain(*obligations)

    def _predicate(self, formula: Term, name: str) -> Term:
        parameters = variables(formula)
        if formula.op.role is Role.FREE and parameters and formula.args == parameters:
            return formula
        if not parameters:
            raise NoForm(f"{name} has no variables, so it is no invariant")
        stem = "".join(letter if letter.isalnum() else "-" for letter in name).strip("-")
        stem = stem if stem[:1].isalpha() else f"lemma-{stem}"
        choices = chain([stem], (f"{stem}-{n}" for n in count(1)))
        name = next(n for n in choices if n not in (*self.signature.named, *self._theory.variables))
        sorts = tuple(parameter.sort.declaration for parameter in parameters)
        declaration = OpDecl(name, sorts, BOOL, module=self._home)
        self.signature = self.signature.extended([declaration]) or self.signature
        head = self.signature.ops[declaration](*parameters)
        self.definitions.append(Sentence(head, formula))
        return head
