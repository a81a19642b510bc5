"""Checks a certificate step by step, and makes the theorem."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import InitVar, dataclass
from itertools import product
from typing import TypeVar

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.temporal import has_temporal_part, is_temporal
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Claim, Theory

from . import certificate, liveness, quantified, sequents
from .behaviour import behaviour_laws
from .certificate import Attributes, Coinduction, Induction, Leaf, Rejected, Step
from .constructors import shapes
from .leaves import check_leaf
from .sequents import Sequent

ADMITTED = "admitted: "
_SEAL = object()
_Case = TypeVar("_Case")
_Proof = TypeVar("_Proof")
_Known = dict[Claim, frozenset[str]]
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
    if not formulas:
        raise Rejected("a theorem must be a formula")
    for formula in formulas:
        if not signature.is_formula(formula):
            raise Rejected("a theorem must be a formula", formula)
        if has_temporal_part(formula):
            if len(formulas) > 1 or not is_temporal(formula):
                raise Rejected("`P ~> Q` is a whole theorem, and is proved by itself")
            liveness.stated(formula)
    return Sequent(signature, signature.roles[Role.AND](*formulas))


def certify(
    theory: Theory, formulas: Sequence[Term], proof: Step, lemmas: Iterable[Theorem] = ()
) -> list[Theorem]:
    """A theorem for each formula, for all values of its variables; or `Rejected`.

    Each rule replaces a sequent by sequents that imply it, and a leaf shows its own to be valid.
    So the root is valid once none is pending. It assumes nothing about its variables, which is
    why the theorems may bind them.
    """
    known = _citable(theory, lemmas)
    assumes: set[str] = set()
    pending = [(joint_goal(theory, formulas), proof)]
    while pending:
        sequent, step = pending.pop()
        if isinstance(step, Leaf):
            assumes |= _close(theory, sequent, step, known)
        else:
            pending += _obligations(sequent, step)
    return [Theorem(theory, Claim.closed(f), frozenset(assumes), _SEAL) for f in formulas]


def _citable(theory: Theory, lemmas: Iterable[Theorem]) -> _Known:
    """What holds in every model, each with what it assumes."""
    known: _Known = {}
    for lemma in lemmas:
        # Another theory may have other models, even if it imports this one.
        if lemma.theory is not theory:
            message = f"a lemma about {lemma.theory.name} is cited in {theory.name}"
            raise Rejected(message, lemma.claim.formula)
        known[lemma.claim] = lemma.assumes
    for claim in (*theory.axioms, *behaviour_laws(theory.signature)):
        known[claim] = frozenset()
    return known


def _close(theory: Theory, sequent: Sequent, leaf: Leaf, known: _Known) -> set[str]:
    """Checks a leaf, and returns what it assumes: its oracle, and what its lemmas assume."""
    if is_temporal(sequent.goal):
        liveness.check_citation(sequent, leaf, known)
    elif any(is_temporal(instance.claim.formula) for instance in leaf.instances):
        # Congruence would take `P ~> Q` to depend only on the values of P and Q in one state.
        raise Rejected("`P ~> Q` is no fact about a state, so it cannot close this case")
    elif leaf.oracle == quantified.ORACLE:
        quantified.checker(theory)(sequent, leaf, known)
    else:
        check_leaf(sequent, leaf, known)
    assumes = set(leaf.oracle.split()[:1])  # the solver's name, without the manner of its use
    for instance in leaf.instances:
        assumes.update(known.get(instance.claim, ()))
    return assumes


def _paired(cases: Sequence[_Case], proofs: Sequence[_Proof]) -> Iterable[tuple[_Case, _Proof]]:
    """The cases are the kernel's own, so a certificate cannot leave one out."""
    if len(cases) != len(proofs):
        raise Rejected(f"a step has {len(cases)} cases, but {len(proofs)} are proved")
    return zip(cases, proofs, strict=True)


def _obligations(sequent: Sequent, step: Step) -> _Obligations:
    """The sequents that `step` reduces `sequent` to, each with its proof.

    The three rules that prove claims then go on with them: what follows from the hypotheses may
    join them.
    """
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
        case certificate.Ranking():
            cases = [case.sequent for case in liveness.ranking_cases(sequent, step)]
            yield from _paired(cases, step.proofs)
        case certificate.Chain():
            cases = [case.sequent for case in liveness.chain_cases(sequent, step)]
            yield from _paired(cases, step.proofs)
        case _:
            raise Rejected(f"there is no rule {type(step).__name__}")


def _induction(sequent: Sequent, step: Induction) -> _Obligations:
    """Induction on the conjunction of the claims.

    Within a case they are proved one after another, so a proof may use the earlier ones.
    """
    sort = sequents.induction_sort(step.claims, step.on)
    for shape, case in _paired(shapes(sequent.signature, sort, step.from_right), step.cases):
        known, goals = sequents.induction_case(sequent, step.claims, step.on, shape, case.fresh)
        proved = sorted(index for index, _ in case.proofs)
        if proved != list(range(len(goals))):
            message = "each case of an induction must prove each claim once"
            raise Rejected(message, shape.fill(case.fresh))
        for index, proof in case.proofs:
            yield sequents.lemma(known, goals[index]), proof
            known = known.knowing([goals[index]])


def _coinduction(sequent: Sequent, step: Coinduction) -> _Obligations:
    """Induction on the depth. There is no base case, since all states agree to depth 0."""
    for claim, branches in _paired(step.claims, step.branches):
        found = sequents.circular_observers(sequent.signature, claim, step.depth)
        for observer, branch in _paired(found, branches):
            case = sequents.circular_case(
                sequent, step.claims, step.depth, claim, observer, branch.fresh
            )
            yield case, branch.proof


def _attributes(sequent: Sequent, step: Attributes) -> _Obligations:
    """An experiment applies methods and then an attribute.

    If the states have equal attributes and no method can change that, then by induction on the
    number of methods every experiment gives equal results.
    """
    attributes, methods = sequents.attributes_and_methods(sequent)
    for attribute, branch in _paired(attributes, step.equal):
        yield sequents.attribute_case(sequent, attribute, branch.fresh), branch.proof
    for (method, attribute), branch in _paired(list(product(methods, attributes)), step.preserved):
        case = sequents.method_case(sequent, step.states, method, attribute, branch.fresh)
        yield case, branch.proof
