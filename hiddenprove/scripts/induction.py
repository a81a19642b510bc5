"""The steps that follow a sort's constructors: `induction` and `cases`."""

from collections.abc import Sequence

from hiddenprove.kernel import sequents
from hiddenprove.kernel.certificate import (
    Branch,
    Cases,
    Induction,
    InductionCase,
    Instance,
    Leaf,
    Rejected,
    Step,
)
from hiddenprove.kernel.constructors import Shape, shapes
from hiddenprove.languages.notation import Fragment
from hiddenprove.languages.proof import Command
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Term, substitute, variables
from hiddenprove.logic.theory import Claim

from .goals import Goal
from .labels import name_constants
from .workspace import Workspace


def generalised(goal: Goal) -> dict[str, Claim]:
    """Each part of the goal, for all values of the variables about which nothing is assumed."""
    parts = goal.parts or ((goal.theorem, goal.sequent.goal),)
    return {name: Claim(frozenset(variables(f)) - goal.sequent.fixed, f) for name, f in parts}


def induction(
    space: Workspace,
    goal: Goal,
    on: Term,
    from_right: bool = False,
    patterns: Sequence[Command] = (),
) -> list[Goal]:
    named = generalised(goal)
    rest = Leaf(tuple(map(Instance, named.values())))
    if on in goal.sequent.fixed:
        on, claim, rest = _released(space, goal, on)
        named = {goal.theorem: claim}
    claims = tuple(named.values())
    chosen = tuple(_variable_like(on, name, claim) for name, claim in named.items())
    others = [v for claim, own in zip(claims, chosen, strict=True) for v in claim.bound - {own}]
    children: list[Goal] = []
    constants = []
    for shape in shapes(space.signature, on.sort, from_right):
        unnamed = on.op.name.startswith("#")  # a dimension that the sentence leaves implicit
        preferred = on if shape.smaller and on not in others and not unnamed else None
        fresh = _constants(space, shape, patterns, [*goal.sequent.fixed, *others], preferred)
        constants.append(fresh)
        known, wanted = sequents.induction_case(goal.sequent, claims, chosen, shape, fresh)
        assumed = known.claims[len(goal.sequent.claims) :]
        hypotheses = {name: assumed[n :: len(named)] for n, name in enumerate(named)}
        for name, claim in zip(named, wanted, strict=True):
            child = goal.case(sequents.lemma(known, claim), space.show(shape.fill(fresh)), (), name)
            child.hypotheses = with_hypotheses(goal, hypotheses)
            children.append(child)

    def assemble(proofs: list[Step]) -> Step:
        count = len(claims)
        cases = [
            InductionCase(fresh, tuple(enumerate(proofs[n * count : (n + 1) * count])))
            for n, fresh in enumerate(constants)
        ]
        return Induction(claims, chosen, tuple(cases), rest, from_right)

    return goal.grow(children, assemble)


def with_hypotheses(
    goal: Goal, added: dict[str, tuple[Claim, ...]]
) -> dict[str, tuple[Claim, ...]]:
    merged = {name: (*goal.hypotheses.get(name, ()), *claims) for name, claims in added.items()}
    return {**goal.hypotheses, **merged}


def _released(space: Workspace, goal: Goal, fixed: Term) -> tuple[Term, Claim, Leaf]:
    """A constant that cases have fixed, made a variable again by moving its facts into the goal."""
    sequent = goal.sequent
    general = Namer(space.theory, goal.scope.values()).fresh(fixed.sort)
    facts = [fact for fact in sequent.facts if fixed in variables(fact)]
    formula = substitute(space.signature.implication(facts, sequent.goal), {fixed: general})
    claim = Claim(frozenset(variables(formula)) - sequent.fixed, formula)
    return general, claim, Leaf((Instance(claim, ((general, fixed),)),))


def _variable_like(on: Term, name: str, claim: Claim) -> Term:
    """In a theorem that lacks `on`, its first variable of that sort."""
    alike = [v for v in variables(claim.formula) if v in claim.bound and v.sort is on.sort]
    if not alike:
        raise Rejected(f"{name} has no variable of sort {on.sort.name}")
    return on if on in alike else alike[0]


def cases(
    space: Workspace,
    goal: Goal,
    term: Term,
    from_right: bool = False,
    patterns: Sequence[Command] = (),
) -> list[Goal]:
    children, constants = [], []
    for shape in shapes(space.signature, term.sort, from_right):
        fresh = _constants(space, shape, patterns, list(goal.scope.values()))
        case = sequents.constructor_case(goal.sequent, term, term.sort, shape, fresh)
        children.append(
            goal.case(case, space.show(shape.fill(fresh)), [space.show(case.facts[-1])])
        )
        constants.append(fresh)
    return goal.grow(
        children,
        lambda proofs: Cases(term, term.sort, tuple(map(Branch, constants, proofs)), from_right),
    )


def _constants(
    space: Workspace,
    shape: Shape,
    patterns: Sequence[Command],
    taken: list[Term],
    preferred: Term | None = None,
) -> tuple[Term, ...]:
    sorts = [hole.sort for hole in shape.holes]
    if space.quantified:
        patterns = [*patterns, *_as_declared(space, shape, taken)]
    return name_constants(
        space.theory, sorts, lambda fresh: space.show(shape.fill(fresh)), patterns, taken, preferred
    )


def _as_declared(space: Workspace, shape: Shape, taken: list[Term]) -> list[Command]:
    """A pattern with the names that the axioms give to a constructor's arguments."""
    used = {constant.op.name for constant in taken}
    for term in (term for sentence in space.theory.sentences for term in sentence.left.args):
        names = {argument.op.name for argument in term.args if argument.is_variable} - used
        if term.op is shape.pattern.op and len(names) == len(term.args):
            text = Fragment(space.show(term), Position(""))
            return [Command("case", text, text)]
    return []
