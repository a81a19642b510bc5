"""The steps for `∃`: giving a witness, and naming one."""

from collections.abc import Sequence

from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import Instance, Leaf, Lemma, Split, Step
from hiddenprove.kernel.rejection import Rejected
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.quantifiers import Binder
from hiddenprove.logic.terms import Term, substitute
from hiddenprove.logic.theory import Claim, implication_parts

from .goals import Goal


def wanted(goal: Goal) -> tuple[Binder, Term]:
    """The `∃` that a goal concludes."""
    _, conclusion = implication_parts(goal.sequent.goal)
    if conclusion.op.role is not Role.EXISTS or conclusion.op.binder is None:
        raise Rejected("`witness` needs a goal that concludes with `∃`", conclusion)
    return conclusion.op.binder, conclusion


def give_witness(goal: Goal, value: Term) -> Goal:
    signature = goal.sequent.signature
    binder, conclusion = wanted(goal)
    premises, _ = implication_parts(goal.sequent.goal)
    body = binder.at(value, conclusion.args)
    if not value.sort <= binder.bound.sort:
        body = signature.roles[Role.AND](signature.member(value, binder.bound.sort), body)
    claim = Claim.fact(signature.implication(premises, body))
    values = (binder.bound, value), *zip(binder.parameters, conclusion.args, strict=True)
    closing = Leaf((Instance(claim), Instance(binder.introduction, values)))
    rest = goal.continued(sequents.lemma(goal.sequent, claim), "", ())
    goal.grow([rest], lambda proofs: Lemma(claim, proofs[0], closing))
    return rest


def name_witnesses(goal: Goal, formula: Term, names: Sequence[Term]) -> tuple[Goal, Goal]:
    """One goal for the nested `∃`, and one that assumes its body of the new constants `names`."""
    signature = goal.sequent.signature
    premises, _ = implication_parts(goal.sequent.goal)
    body, chosen, instances = formula, dict[Term, Term](), []
    for name in names:
        binder = body.op.binder
        if binder is None or binder.bound.sort is not name.sort:
            raise Rejected(f"`obtain` says nothing about {name.op.name}", formula)
        arguments = [substitute(argument, chosen) for argument in body.args]
        values = tuple(zip(binder.parameters, arguments, strict=True))
        instances.append(Instance(binder.elimination, values))
        chosen[name], body = binder.witness(*arguments), binder.at(name, body.args)
    existence = Claim.fact(signature.implication(premises, formula))
    whole = Claim.fact(goal.sequent.goal)
    enough = Claim(frozenset(names), signature.implication([body], whole.formula))
    closing = Leaf((Instance(existence), Instance(enough, tuple(chosen.items())), *instances))

    def assemble(proofs: list[Step]) -> Step:
        given_body = Split(body, Lemma(whole, proofs[1], Leaf((Instance(whole),))), Leaf())
        return Lemma(enough, given_body, Lemma(existence, proofs[0], closing))

    inner = goal.case(sequents.lemma(goal.sequent, existence), "obtain")
    assuming, _ = sequents.split(sequents.lemma(goal.sequent, enough), body)
    rest = goal.continued(sequents.lemma(assuming, whole), "", ())
    goal.grow([inner, rest], assemble)
    return inner, rest
