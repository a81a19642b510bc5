"""The `coinduction` step: circular, up to contexts proved safe, or by attributes."""

from collections.abc import Sequence
from functools import partial
from itertools import count, product

from hiddenprove.kernel import sequents
from hiddenprove.kernel.behaviour import Observer, agreement
from hiddenprove.kernel.certificate import (
    Attributes,
    Branch,
    Coinduction,
    Instance,
    Leaf,
    Rejected,
    Step,
)
from hiddenprove.languages.proof import Command
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.sorts import least
from hiddenprove.logic.terms import Op, Term, variable, variables
from hiddenprove.logic.theory import Claim, implication_parts

from .goals import Goal
from .induction import generalised, with_hypotheses
from .labels import name_constants
from .workspace import Workspace


def coinduction(space: Workspace, goal: Goal, patterns: Sequence[Command] = ()) -> list[Goal]:
    depth = _new_depth(space, goal)
    named, instances = {}, []
    for name, claim in generalised(goal).items():
        premises, conclusion = implication_parts(claim.formula)
        found = agreement(conclusion)
        if found is None:
            raise Rejected(f"coinduction proves that two hidden states are equal; {name} does not")
        formula = space.signature.implication(premises, space.signature.agree(*found[1:], depth))
        named[name] = Claim(claim.bound | {depth}, formula)
        instances.append(Instance(named[name], ((depth, found[0]),)))
    return _circular(space, goal, named, depth, patterns, Leaf(tuple(instances)))


def prove_safe(space: Workspace, goal: Goal, ops: Sequence[Op]) -> tuple[list[Goal], Goal]:
    """The cases that show that hypotheses may be used under `ops`, and the goal after them.

    An operator is safe if arguments that agree to some depth give results that agree to it too.
    """
    signature, depth = space.signature, _new_depth(space, goal)
    namer = Namer(space.theory, goal.scope.values())
    named = {}
    for op in ops:
        arguments = [namer.numbered(sort) for sort in op.ranks[0].arguments]
        places = [n for n, argument in enumerate(arguments) if argument.sort.kind.hidden]
        if not places or not op.kind.hidden:
            raise Rejected(f"{op.name} is no context: it does not take and give a hidden state")
        for place in places:
            other = namer.numbered(arguments[place].sort)
            changed = op(*arguments[:place], other, *arguments[place + 1 :])
            formula = signature.implication(
                [signature.agree(arguments[place], other, depth)],
                signature.agree(op(*arguments), changed, depth),
            )
            named[f"{op.name} safe in argument {place + 1}"] = Claim.closed(formula)
    claims = tuple(named.values())
    rest = goal.continued(goal.sequent.knowing(claims), "safe", claims)
    *cases, _ = _circular(space, goal, named, depth, (), rest)
    return cases, rest


def _new_depth(space: Workspace, goal: Goal) -> Term:
    depths = (variable(f"depth{n}", space.signature.depth) for n in count(1))
    return next(depth for depth in depths if depth not in goal.sequent.fixed)


def _circular(
    space: Workspace,
    goal: Goal,
    named: dict[str, Claim],
    depth: Term,
    patterns: Sequence[Command],
    rest: Leaf | Goal,
) -> list[Goal]:
    claims = tuple(named.values())
    taken = [*goal.scope.values(), *variables(*(claim.formula for claim in claims))]
    children: list[Goal] = []
    constants: list[list[tuple[Term, ...]]] = []
    for name, claim in named.items():
        constants.append([])
        for observer in sequents.circular_observers(space.signature, claim, depth):
            label = partial(_label, observer)
            fresh = name_constants(space.theory, observer.parameters, label, patterns, taken)
            case = sequents.circular_case(goal.sequent, claims, depth, claim, observer, fresh)
            frozen = case.claims[len(goal.sequent.claims) :]
            child = goal.case(case, label(fresh), (), name)
            child.hypotheses = with_hypotheses(
                goal,
                {known: (hypothesis,) for known, hypothesis in zip(named, frozen, strict=True)},
            )
            children.append(child)
            constants[-1].append(fresh)

    def assemble(proofs: list[Step]) -> Step:
        remaining = iter(proofs)
        branches = tuple(
            tuple(Branch(fresh, next(remaining)) for fresh in row) for row in constants
        )
        return Coinduction(claims, depth, branches, rest if isinstance(rest, Leaf) else proofs[-1])

    return goal.grow(children if isinstance(rest, Leaf) else [*children, rest], assemble)


def by_attributes(space: Workspace, goal: Goal, patterns: Sequence[Command] = ()) -> list[Goal]:
    sequent, theory = goal.sequent, space.theory
    attributes, methods = sequents.attributes_and_methods(sequent)
    compared = [view.args[1] for view in implication_parts(sequent.goal)[1].args]
    kind = compared[0].sort.kind
    results = [rank.result for method in methods for rank in method.op.ranks]
    needed = [*(state.sort for state in compared), *results]
    sort = least([*(s for s in kind.members if all(lower <= s for lower in needed)), kind])
    namer = Namer(theory, goal.scope.values())
    states = namer.fresh(sort), namer.fresh(sort)
    taken = [*goal.scope.values(), *states]
    children, constants = [], []
    for attribute in attributes:
        label = partial(_label, attribute)
        fresh = name_constants(theory, attribute.parameters, label, patterns, taken)
        children.append(goal.case(sequents.attribute_case(sequent, attribute, fresh), label(fresh)))
        constants.append(fresh)
    for method, attribute in product(methods, attributes):
        after = partial(_label_after, method, attribute)
        sorts = (*method.parameters, *attribute.parameters)
        fresh = name_constants(theory, sorts, after, patterns, taken)
        case = sequents.method_case(sequent, states, method, attribute, fresh)
        children.append(goal.case(case, after(fresh)))
        children[-1].hypotheses = with_hypotheses(
            goal, {"alike": case.claims[len(sequent.claims) :]}
        )
        constants.append(fresh)

    def assemble(proofs: list[Step]) -> Step:
        branches = tuple(map(Branch, constants, proofs))
        return Attributes(branches[: len(attributes)], states, branches[len(attributes) :])

    return goal.grow(children, assemble)


def _label(observer: Observer, values: Sequence[Term]) -> str:
    name = observer.op.name.strip("_")
    return f"{name}({', '.join(value.op.name for value in values)})" if values else name


def _label_after(method: Observer, attribute: Observer, values: Sequence[Term]) -> str:
    count = len(method.parameters)
    return f"{_label(attribute, values[count:])} after {_label(method, values[:count])}"
