"""Leads-to formulas, and the fairness that they assume.

Each is kept as one Boolean term, so that it can be stated, stored and cited as any theorem is. The
term binds its state variable, which is why only the kernel's rules for liveness may look inside.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from .declarations import Role
from .signature import Signature
from .terms import Term, substitute, subterms, variables
from .theory import conjuncts

TEMPORAL = (Role.LEADS_TO, Role.WEAKLY_FAIR, Role.STRONGLY_FAIR)
TAKEN = "taken-"  # before an action's name, names the relation between the states of its steps


@dataclass(frozen=True, slots=True)
class FairStep:
    """A run owes a step from the state `before` to `after` of which `taken` holds.

    It does so for each value of the parameters, again and again, if `enabled` holds from some
    point on; or, if `strong`, again and again. `after` is a call of an action, or a variable.
    """

    before: Term
    after: Term
    enabled: Term
    taken: Term
    strong: bool = False

    @property
    def parameters(self) -> tuple[Term, ...]:
        every = variables(self.after, self.taken, self.enabled)
        return tuple(v for v in every if v is not self.before and v is not self.after)

    @property
    def name(self) -> str:
        is_relation = self.after.is_variable
        return self.taken.op.name.removeprefix(TAKEN) if is_relation else self.after.op.name

    def term(self, signature: Signature) -> Term:
        role = Role.STRONGLY_FAIR if self.strong else Role.WEAKLY_FAIR
        fair = signature.generic(role, self.before.sort)
        return fair(self.before, self.after, self.enabled, self.taken)


@dataclass(frozen=True, slots=True)
class LeadsTo:
    """In every run that meets the `fairness`, `premise` is followed, then or later, by `outcome`.

    Both speak of `state`. Their other variables keep one value throughout the run.
    """

    state: Term
    premise: Term
    outcome: Term
    fairness: tuple[FairStep, ...]

    @property
    def rigid(self) -> list[Term]:
        return [each for each in variables(self.premise, self.outcome) if each is not self.state]

    def formula(self, signature: Signature) -> Term:
        owed = all_of(signature, (step.term(signature) for step in self.fairness))
        leads_to = signature.generic(Role.LEADS_TO, self.state.sort)
        return leads_to(self.state, self.premise, self.outcome, owed)

    def at(self, state: Term, term: Term) -> Term:
        return substitute(term, {self.state: state})


def leads_to(formula: Term) -> LeadsTo | None:
    if formula.op.role is not Role.LEADS_TO:
        return None
    state, premise, outcome, owed = formula.args
    steps = filter(None, map(fair_step, conjuncts(owed)))
    return LeadsTo(state, premise, outcome, tuple(steps))


def fair_step(term: Term) -> FairStep | None:
    if term.op.role not in (Role.WEAKLY_FAIR, Role.STRONGLY_FAIR):
        return None
    before, after, enabled, taken = term.args
    return FairStep(before, after, enabled, taken, term.op.role is Role.STRONGLY_FAIR)


def is_temporal(formula: Term) -> bool:
    return formula.op.role is Role.LEADS_TO


def has_temporal_part(*terms: Term) -> bool:
    return any(part.op.role in TEMPORAL for part in subterms(*terms))


def all_of(signature: Signature, formulas: Iterable[Term]) -> Term:
    parts = [part for part in dict.fromkeys(formulas) if part is not signature.true]
    return signature.roles[Role.AND](*parts) if parts else signature.true


def any_of(signature: Signature, formulas: Iterable[Term]) -> Term:
    parts = [part for part in dict.fromkeys(formulas) if part is not signature.false]
    return signature.roles[Role.OR](*parts) if parts else signature.false
