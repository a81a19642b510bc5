"""Decides, for each axiom, lemma and hypothesis, which terms make an instance worth adding."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

from hiddenprove.kernel.behaviour import agreement
from hiddenprove.kernel.closure import VALUES
from hiddenprove.logic.declarations import CONNECTIVES, EQUALITIES, Role
from hiddenprove.logic.quantifiers import Binder
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Op, Term, rebuild, substitute, subterms, variables
from hiddenprove.logic.theory import Claim, Sentence, implication_parts

# What an instance adds to the age of the terms that triggered it.
UNFOLDING, EQUATION, LEMMA, GUESS = 1, 12, 25, 50
MAX_COVERS = 8
MAX_ENUMERATED = 4
_TRUTHS = (Role.TRUE, Role.FALSE)
Definitions = Mapping[Op, Sentence]


@dataclass(frozen=True, eq=False)
class TriggeredClaim:
    """With a `definition`, an instance waits until its conditions hold, and then rewrites."""

    claim: Claim
    variables: tuple[Term, ...]
    definition: Sentence | None = None


@dataclass(frozen=True, eq=False)
class Trigger:
    """Fires where all patterns match together.

    A variable as a pattern stands for every class of its sort. An equation as a pattern stands for
    a class that holds both sides, unless the trigger is `lazy`: the left side of a definition.
    """

    rule: TriggeredClaim
    patterns: tuple[Term, ...]
    cost: int
    lazy: bool = False


def abbreviations(sentences: Sequence[Sentence]) -> dict[Op, Sentence]:
    """Operators that one plain equation defines, such as named invariants and guards."""
    found = {}
    heads = Counter(sentence.left.op for sentence in sentences if not sentence.nonexec)
    for sentence in sentences:
        left = sentence.left
        sorts = tuple(argument.sort for argument in left.args)
        if heads[left.op] > 1 or all(rank.arguments != sorts for rank in left.op.ranks):
            continue
        plain = not (sentence.conditions or sentence.behavioural) and left.op.role is Role.FREE
        general = plain and left.args and variables(left, sentence.right) == left.args
        if general and all(term.op is not left.op for term in subterms(sentence.right)):
            found[left.op] = sentence
    return found


def expand(term: Term, definitions: Definitions, depth: int = 6) -> Term:
    """Replace abbreviations by what they stand for."""

    def build(old: Term, arguments: list[Term]) -> Term:
        sentence = definitions.get(old.op)
        if sentence is None or not depth:
            return old.op(*arguments)
        body = expand(sentence.right, definitions, depth - 1)
        return substitute(body, dict(zip(sentence.left.args, arguments, strict=True)))

    return rebuild(term, build)


def axiom_triggers(
    signature: Signature, claim: Claim, sentence: Sentence, definitions: Definitions
) -> list[Trigger]:
    if not _is_definition(sentence):
        return claim_triggers(signature, claim, definitions, assumed=True)
    rule = TriggeredClaim(claim, _bound(claim), sentence)
    pattern = as_pattern(signature, sentence.left)
    found = [Trigger(rule, (pattern,), UNFOLDING, lazy=True)]
    if pattern.op.role is Role.EQUAL and claim.bound <= set(variables(pattern)):
        found.append(Trigger(TriggeredClaim(claim, rule.variables), (pattern,), UNFOLDING))
    return found


def library_triggers(signature: Signature, claim: Claim, lemma: Sentence) -> list[Trigger]:
    """Nobody asked for these lemmas, so one fires only where its own terms occur."""
    found = axiom_triggers(signature, claim, lemma, {})
    return [each for each in found if not any(pattern.is_variable for pattern in each.patterns)]


def claim_triggers(
    signature: Signature, claim: Claim, definitions: Definitions, assumed: bool = False
) -> list[Trigger]:
    rule = TriggeredClaim(claim, _bound(claim))
    if not claim.bound:
        return [Trigger(rule, (), LEMMA)]
    body = as_pattern(signature, expand(claim.formula, definitions))
    premises, conclusion = implication_parts(body)
    required = [premise for premise in premises if agreement(premise)]
    equations = [atom for atom in _premise_equations(body) if _binds(claim, atom)]
    terms = _telling_terms(claim, body)
    found: dict[tuple[Term, ...], int] = {}
    if conclusion.op.role is Role.EQUAL and not required:
        for side in _sides(conclusion):
            if claim.bound - set(variables(side)) <= _depths(signature, claim):
                found[completed(rule, (side,))] = EQUATION if not premises else LEMMA
    if required and (observed := _observed(conclusion, required[0])):
        # States that agree have endless observations in common. Those of the case come first.
        seen = Trigger(rule, completed(rule, (*required, observed)), EQUATION)
        return [seen, Trigger(rule, completed(rule, (*required,)), GUESS)]
    if premises or not found:
        for cover in islice(_covers(claim, required, equations, terms), MAX_COVERS):
            cheap = required or (assumed and len(cover) == 1 and cover[0] in equations)
            cost = (EQUATION if required else UNFOLDING) if cheap else LEMMA
            found.setdefault(completed(rule, cover), cost)
    if not required:
        starts: list[tuple[Term, ...]] = [
            (atom,) for atom in equations if any(side.op.assoc for side in atom.args)
        ]
        for start in starts or [()]:
            patterns = completed(rule, start)
            if len(patterns) - len(start) <= MAX_ENUMERATED:
                found.setdefault(patterns, LEMMA if start or not found else GUESS)
    return [Trigger(rule, patterns, cost) for patterns, cost in found.items()]


def quantifier_triggers(signature: Signature, binder: Binder) -> list[Trigger]:
    """A true `∃` holds of its witness; a false one fails of every value in the case."""
    formula = binder.exists(*binder.parameters)
    some, none = (signature.equal(formula, truth) for truth in (signature.true, signature.false))
    elimination, introduction = (
        TriggeredClaim(law, _bound(law)) for law in (binder.elimination, binder.introduction)
    )
    return [
        Trigger(elimination, (some,), UNFOLDING),
        Trigger(introduction, (none, binder.bound), EQUATION),
    ]


def undirected(signature: Signature, trigger: Trigger, definitions: Definitions) -> list[Trigger]:
    """For saturation: a definition also as a lemma, and so from right to left and from premises."""
    if not trigger.lazy:
        return [trigger]
    others = claim_triggers(signature, trigger.rule.claim, definitions)
    return [
        Trigger(other.rule, other.patterns, LEMMA if other.cost <= EQUATION else GUESS)
        for other in others
        if other.patterns != trigger.patterns
    ] + [trigger]


def as_pattern(signature: Signature, term: Term) -> Term:
    """The graph knows `s N` as `N + 1`."""

    def build(old: Term, arguments: list[Term]) -> Term:
        if old.op.role is Role.SUCCESSOR:
            return signature.roles[Role.ADD](arguments[0], signature.literal(1))
        return old.op(*arguments)

    return rebuild(term, build)


def _bound(claim: Claim) -> tuple[Term, ...]:
    return tuple(v for v in variables(claim.formula) if v in claim.bound)


def _depths(signature: Signature, claim: Claim) -> set[Term]:
    return {bound for bound in claim.bound if bound.sort is signature.depth}


def _binds(claim: Claim, term: Term) -> frozenset[Term]:
    return claim.bound.intersection(variables(term))


def _is_definition(sentence: Sentence) -> bool:
    """Whether the left side, and then each condition in turn, gives every variable a value."""
    role = sentence.left.op.role
    if sentence.nonexec or (sentence.behavioural and sentence.left.sort.kind.hidden):
        return False
    if role in CONNECTIVES or role in VALUES or role in (Role.VARIABLE, Role.IF):
        return False
    known = set(variables(sentence.left))
    for condition in sentence.conditions:
        sides = condition.args if condition.op.role in EQUALITIES else (condition,)
        if not any(known.issuperset(variables(side)) for side in sides):
            return False
        known.update(variables(condition))
    return known.issuperset(variables(sentence.right))


def _sides(equation: Term) -> Iterator[Term]:
    for side in equation.args:
        inner = side.args[1] if side.op.role is Role.VIEW else side
        if inner.is_variable:
            continue  # it would match everything, and what it adds too
        for term in dict.fromkeys((side, inner)):
            if term.args and term.op.role in (Role.FREE, Role.VIEW):
                yield term


def _observed(conclusion: Term, premise: Term) -> Term | None:
    """An observation, in the conclusion, of a state that the premise compares."""
    states = [view.args[1] for view in premise.args if view.args[1].is_variable]
    found = (part for part in subterms(conclusion) if part.op.declaration.behavioural)
    return next((part for part in found if not {*part.args}.isdisjoint(states)), None)


def _premise_equations(formula: Term, positive: bool = True) -> Iterator[Term]:
    """Equations between patterns that must be true for an instance to say anything."""
    role = formula.op.role
    if role in (Role.NOT, Role.AND, Role.OR, Role.IMPLIES):
        for index, part in enumerate(formula.args):
            flips = role is Role.NOT or (role is Role.IMPLIES and index == 0)
            yield from _premise_equations(part, positive != flips)
    elif role in EQUALITIES and any(side.op.role in _TRUTHS for side in formula.args):
        # As a pattern, `F = false` would be matched against every formula known to be false.
        for part, truth in (formula.args, formula.args[::-1]):
            if truth.op.role in _TRUTHS:
                yield from _premise_equations(part, positive == (truth.op.role is Role.TRUE))
    elif role in EQUALITIES and not positive and any(side.args for side in formula.args):
        yield formula


def _telling_terms(claim: Claim, body: Term) -> list[Term]:
    """The smallest applications that bind their variables."""
    found: dict[Term, frozenset[Term]] = {}
    for term in subterms(body):
        bound = _binds(claim, term) if term.op.role is Role.FREE and not term.op.assoc else None
        if bound and not any(found.get(inner) == bound for inner in subterms(term)):
            found[term] = bound
    return sorted(found, key=lambda term: -len(found[term]))


def _covers(
    claim: Claim, required: list[Term], equations: list[Term], terms: list[Term]
) -> Iterator[tuple[Term, ...]]:
    """Sets of patterns that bind every variable that a pattern can, with none to spare."""

    def subsumed(equation: Term) -> bool:
        return any(
            side in terms and _binds(claim, side) == _binds(claim, equation)
            for side in equation.args
        )

    candidates = [atom for atom in equations if atom not in required and not subsumed(atom)] + terms
    binds = {pattern: _binds(claim, pattern) for pattern in (*required, *candidates[:12])}
    wanted = frozenset().union(*binds.values())
    found: list[set[Term]] = []
    for size in range(5):
        for chosen in combinations(candidates[:12], size):
            patterns = (*required, *chosen)
            covers = frozenset().union(*(binds[pattern] for pattern in patterns)) == wanted
            if patterns and covers and not any(earlier <= set(chosen) for earlier in found):
                found.append(set(chosen))
                yield patterns


def completed(rule: TriggeredClaim, patterns: tuple[Term, ...]) -> tuple[Term, ...]:
    """With each variable that the patterns leave out as a pattern of its own."""
    covered = variables(*patterns)
    return (*patterns, *(bound for bound in rule.variables if bound not in covered))
