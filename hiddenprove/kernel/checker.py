"""Checks a certificate step by step, and makes the theorem."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import InitVar, dataclass
from itertools import product
from typing import TypeVar

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Claim, Theory

from . import certificate, quantified, sequents
from .behaviour import behaviour_laws
from .certificate import Attributes, Coinduction, Induction, Leaf, Rejected, Step
from .constructors import shapes
from .leaves import check_leaf
from .sequents import Sequent

ADMITTED = "admitted: "
_SEAL = object()
_Case = TypeVar("_Case")
_Proof = TypeVar("_Proof")
_Obligations = Iterator[tuple[Sequent, Step]]


@dataclass(frozen=True)
class Theorem:
    """`claim` holds in every model of `theory`, given `assumes`. Only this module makes one."""

    theory: Theory
    claim: Claim
    assumes: frozenset[str]
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise Rejected("only the kernel makes theorems")

    @property
    def proved(self) -> bool:
        return not any(assumption.startswith(ADMITTED) for assumption in self.assumes)


def admit(theory: Theory, formula: Term, name: str) -> Theorem:
    """Take a formula on trust. Whatever cites it is not `proved`."""
    joint_goal(theory, [formula])
    return Theorem(theory, Claim.closed(formula), frozenset({ADMITTED + name}), _SEAL)


def joint_goal(theory: Theory, formulas: Sequence[Term]) -> Sequent:
    """The sequent at the root of a certificate that proves `formulas` together."""
    signature = theory.signature
    if not formulas or not all(map(signature.is_formula, formulas)):
        raise Rejected("a theorem must be a formula")
    return Sequent(signature, signature.roles[Role.AND](*formulas))


def certify(
    theory: Theory, formulas: Sequence[Term], proof: Step, lemmas: Iterable[Theorem] = ()
) -> list[Theorem]:
    """A theorem for each formula, for all values of its variables; or `Rejected`."""
    known: dict[Claim, frozenset[str]] = {}
    for lemma in lemmas:
        if lemma.theory is not theory:
            raise Rejected(f"a lemma about {lemma.theory.name} is cited in {theory.name}")
        known[lemma.claim] = lemma.assumes
    known |= dict.fromkeys([*theory.axioms, *behaviour_laws(theory.signature)], frozenset())
    assumes: set[str] = set()
    pending = [(joint_goal(theory, formulas), proof)]
    while pending:
        sequent, step = pending.pop()
        if isinstance(step, Leaf):
            check = quantified.checker(theory) if step.oracle == quantified.ORACLE else check_leaf
            check(sequent, step, known)
            assumes.update(step.oracle.split()[:1])
            assumes.update(*(known.get(instance.claim, ()) for instance in step.instances))
        else:
            pending += _obligations(sequent, step)
    return [Theorem(theory, Claim.closed(f), frozenset(assumes), _SEAL) for f in formulas]


def _paired(cases: Sequence[_Case], proofs: Sequence[_Proof]) -> Iterable[tuple[_Case, _Proof]]:
    if len(cases) != len(proofs):
        raise Rejected(f"a step has {len(cases)} cases, but {len(proofs)} are proved")
    return zip(cases, proofs, strict=True)


def _obligations(sequent: Sequent, step: Step) -> _Obligations:
    match step:
        case certificate.Split():
            sides = sequents.split(sequent, step.condition)
            yield from _paired(sides, (step.if_true, step.if_false))
        case certificate.Cases():
            found = shapes(sequent.signature, step.sort, step.from_right)
            for shape, branch in _paired(found, step.branches):
                case = sequents.constructor_case(sequent, step.term, step.sort, shape, branch.fresh)
                yield case, branch.proof
        case certificate.Lemma():
            yield sequents.lemma(sequent, step.claim), step.proof
            yield sequent.knowing([step.claim]), step.rest
        case certificate.Induction():
            yield from _induction(sequent, step)
            yield sequent.knowing(step.claims), step.rest
        case certificate.Coinduction():
            yield from _coinduction(sequent, step)
            yield sequent.knowing(step.claims), step.rest
        case certificate.Attributes():
            yield from _attributes(sequent, step)
        case _:
            raise Rejected(f"there is no rule {type(step).__name__}")


def _induction(sequent: Sequent, step: Induction) -> _Obligations:
    sort = sequents.induction_sort(step.claims, step.on)
    for shape, case in _paired(shapes(sequent.signature, sort, step.from_right), step.cases):
        known, goals = sequents.induction_case(sequent, step.claims, step.on, shape, case.fresh)
        if sorted(index for index, _ in case.proofs) != list(range(len(goals))):
            raise Rejected("each case of an induction must prove each claim once")
        for index, proof in case.proofs:
            yield sequents.lemma(known, goals[index]), proof
            known = known.knowing([goals[index]])


def _coinduction(sequent: Sequent, step: Coinduction) -> _Obligations:
    for claim, branches in _paired(step.claims, step.branches):
        found = sequents.circular_observers(sequent.signature, claim, step.depth)
        for observer, branch in _paired(found, branches):
            case = sequents.circular_case(
                sequent, step.claims, step.depth, claim, observer, branch.fresh
            )
            yield case, branch.proof


def _attributes(sequent: Sequent, step: Attributes) -> _Obligations:
    attributes, methods = sequents.attributes_and_methods(sequent)
    for attribute, branch in _paired(attributes, step.equal):
        yield sequents.attribute_case(sequent, attribute, branch.fresh), branch.proof
    for (method, attribute), branch in _paired(list(product(methods, attributes)), step.preserved):
        case = sequents.method_case(sequent, step.states, method, attribute, branch.fresh)
        yield case, branch.proof
