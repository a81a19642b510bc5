"""The steps of a certificate. Anyone may build them; only `checker` gives them a meaning.

A step proves a goal formula from the axioms and the hypotheses in scope.
"""

from __future__ import annotations

from dataclasses import dataclass

from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term
from hiddenprove.logic.theory import Claim

from .rejection import Rejected as Rejected


@dataclass(frozen=True, slots=True)
class Instance:
    """An axiom, lemma or hypothesis, with (variable, value) pairs for its bound variables."""

    claim: Claim
    values: tuple[tuple[Term, Term], ...] = ()


@dataclass(frozen=True, slots=True)
class Grouping:
    """Tells congruence closure that the canonical term `op(*parts)` is `op` applied to `parts`.

    That is news when `assoc` or `id:` changed its shape, or when nothing else mentions the term.
    """

    op: Op
    parts: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Leaf:
    """The instances, the ground hypotheses and the negated goal contradict each other."""

    instances: tuple[Instance, ...] = ()
    groupings: tuple[Grouping, ...] = ()
    oracle: str = ""


@dataclass(frozen=True, slots=True)
class Split:
    """Prove the goal where `condition` is true, and where it is false."""

    condition: Term
    if_true: Step
    if_false: Step


@dataclass(frozen=True, slots=True)
class Branch:
    """One case. The checker builds the case itself; `fresh` only names its new constants."""

    fresh: tuple[Term, ...]
    proof: Step


@dataclass(frozen=True, slots=True)
class Cases:
    """One branch for each way of constructing `term` as an element of `sort`."""

    term: Term
    sort: Sort
    branches: tuple[Branch, ...]
    from_right: bool = False


@dataclass(frozen=True, slots=True)
class Lemma:
    """Prove `claim`, and go on with it as a hypothesis."""

    claim: Claim
    proof: Step
    rest: Step


@dataclass(frozen=True, slots=True)
class InductionCase:
    """(index of a claim, its proof) for every claim. A proof may use the ones listed before it."""

    fresh: tuple[Term, ...]
    proofs: tuple[tuple[int, Step], ...]


@dataclass(frozen=True, slots=True)
class Induction:
    """Prove `claims` together, each by induction on its entry in `on`, and go on with them."""

    claims: tuple[Claim, ...]
    on: tuple[Term, ...]
    cases: tuple[InductionCase, ...]
    rest: Step
    from_right: bool = False


@dataclass(frozen=True, slots=True)
class Coinduction:
    """Prove `claims` together by circular coinduction, and go on with them.

    Each concludes that two states agree to the depth `depth`, a variable that it binds.
    `branches` has, for each claim, one branch for each observer.
    """

    claims: tuple[Claim, ...]
    depth: Term
    branches: tuple[tuple[Branch, ...], ...]
    rest: Step


@dataclass(frozen=True, slots=True)
class Attributes:
    """Prove a behavioural equality from equal attributes, where every method keeps them equal.

    `equal` has a branch for each attribute. `preserved` has one for each method and, within it,
    each attribute, about the two arbitrary `states`.
    """

    equal: tuple[Branch, ...]
    states: tuple[Term, Term]
    preserved: tuple[Branch, ...]


@dataclass(frozen=True, slots=True)
class Stage:
    """Where `condition` holds, the fair step `fairness` with these `arguments` is helpful.

    `successor` names the state after it, if the step is given as a relation and not as a call.
    """

    fairness: Term
    arguments: tuple[Term, ...]
    condition: Term
    successor: Term


@dataclass(frozen=True, slots=True)
class Ranking:
    """Prove `P ~> Q`. Until `Q`, `pending` holds and the lexicographic `rank` never rises.

    While the rank stays the same, a run passes through the `stages` in their order. `parameters`
    name those of each action, and `proofs` follow the cases of `liveness.ranking_cases`.
    """

    rank: tuple[Term, ...]
    pending: Term
    stages: tuple[Stage, ...]
    parameters: tuple[tuple[Term, ...], ...]
    proofs: tuple[Step, ...] = ()


@dataclass(frozen=True, slots=True)
class Chain:
    """Prove `P ~> Q` through `links`: pairs of a premise and the outcome that it leads to.

    `proofs` follow the cases of `liveness.chain_cases`.
    """

    links: tuple[tuple[Term, Term], ...]
    proofs: tuple[Step, ...] = ()


Step = Leaf | Split | Cases | Lemma | Induction | Coinduction | Attributes | Ranking | Chain
