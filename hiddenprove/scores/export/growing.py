"""Grows a case tree until rewriting alone closes every case.

The certificate's splits are followed while they last, and then the atoms of the residue. An
assumption that a later one rewrites no longer fires, so it returns as a premise.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hiddenprove.engines.pruning import needed
from hiddenprove.engines.rewriting import BudgetExceeded
from hiddenprove.kernel.certificate import Cases, Instance, Leaf, Split, Step
from hiddenprove.kernel.closure import VALUES
from hiddenprove.kernel.constructors import shapes
from hiddenprove.logic.declarations import CONNECTIVES, Role
from hiddenprove.logic.terms import Term, substitute, subterms, variables
from hiddenprove.logic.theory import implication_parts
from hiddenprove.scores.passages.candidates import fitting
from hiddenprove.scores.passages.writing import Equation, PassageWriter

from .obligations import NoForm, PassageGoal

MAX_ASSUMPTIONS, MAX_CASES = 40, 2_000
# The normal form of a term under equations, as CafeOBJ would find it.
Reduce = Callable[[tuple[Equation, ...], Term], Term]


@dataclass(frozen=True)
class ExportedPassage:
    equations: tuple[Equation, ...]
    premises: tuple[Term, ...]


@dataclass(frozen=True)
class _Case:
    """`values` replace the constants of those splits of the certificate that were not needed."""

    facts: tuple[Term, ...] = ()
    equations: tuple[Equation, ...] = ()
    values: Mapping[Term, Term] = field(default_factory=dict)

    def assuming(self, fact: Term, equation: Equation) -> _Case:
        return replace(self, facts=(*self.facts, fact), equations=(*self.equations, equation))


class Grower:
    def __init__(self, obligation: PassageGoal, reduce: Reduce, writer: PassageWriter) -> None:
        self._obligation, self._reduce, self._writer = obligation, reduce, writer
        self._signature = writer.signature
        self._predicates = {head.op for head in obligation.hypotheses.values()}
        self._cases = 0

    def passages(self, facts: Sequence[Term] = ()) -> list[ExportedPassage]:
        """Those that assume `facts`, and together cover that case."""
        case = _Case(tuple(facts), tuple(map(self._writer.equation, facts)))
        try:
            return list(self._grow(case, self._obligation.proof))
        except BudgetExceeded as exceeded:
            raise NoForm(f"{self._obligation.title}: {exceeded}") from None

    def _grow(self, case: _Case, step: Step) -> Iterator[ExportedPassage]:
        self._cases += 1
        premises = self._premises(case, step)
        residue = self._residue(case, premises)
        true = self._signature.true
        if residue is true:
            kept = needed(premises, lambda fewer: self._residue(case, fewer) is true)
            yield ExportedPassage(case.equations, tuple(kept))
        elif absurd := self._absurd(case):
            yield absurd
        elif len(case.facts) > MAX_ASSUMPTIONS or self._cases > MAX_CASES:
            raise self._no_form(case, "it takes too many cases to make `red` give true")
        elif isinstance(step, Split):
            yield from self._follow(case, step)
        elif isinstance(step, Cases):
            yield from self._construct(case, step)
        elif not isinstance(step, Leaf):
            raise self._no_form(case, f"a step of {type(step).__name__.lower()} inside a case")
        elif step.oracle:
            raise self._no_form(case, f"only {step.oracle} closes the case")
        else:
            guards = (self._reduce(case.equations, guard) for guard in self._guards(case, step))
            own = self._reduce(case.equations, self._obligation.goal)
            for formula in (*guards, own, residue):
                if (atom := self._atom(case, formula)) is not None:
                    yield from self._split(case, atom, step)
                    return
            turned = next((own for own in self._turned(case) if self._closes(own, step)), None)
            if turned is None:
                shown = self._writer.printer.operand(residue)
                raise self._no_form(case, f"rewriting stops at {shown}, with no split left to try")
            yield from self._grow(turned, step)

    def _turned(self, case: _Case) -> Iterator[_Case]:
        """The case with one equation directed the other way, which may wake an axiom."""
        for place, (left, right) in enumerate(case.equations):
            if (
                right.op.role not in VALUES
                and left.sort <= right.sort
                and right not in subterms(left)
            ):
                equations = (*case.equations[:place], (right, left), *case.equations[place + 1 :])
                yield replace(case, equations=equations)

    def _closes(self, case: _Case, step: Step) -> bool:
        try:
            return self._residue(case, self._premises(case, step)) is self._signature.true
        except BudgetExceeded:
            return False

    def _follow(self, case: _Case, step: Split) -> Iterator[ExportedPassage]:
        condition = self._reduce(case.equations, substitute(step.condition, case.values))
        if condition.op.role in VALUES:
            holds = condition is self._signature.true
            return self._grow(case, step.if_true if holds else step.if_false)
        atom = self._atom(case, condition)
        if atom is None:
            raise self._no_form(case, "rewriting cannot decide the condition of a split")
        return self._split(case, atom, step)

    def _split(self, case: _Case, atom: Term, step: Step) -> Iterator[ExportedPassage]:
        for fact in (atom, self._signature.negation(atom)):
            left, right = self._writer.equation(fact)
            ways = [case.assuming(fact, (left, right))]
            if left.is_variable and right.is_variable and left.sort is right.sort:
                ways.append(case.assuming(fact, (right, left)))
            yield from self._grow(min(ways, key=lambda way: len(self._stale(way))), step)

    def _construct(self, case: _Case, step: Cases) -> Iterator[ExportedPassage]:
        term = self._reduce(case.equations, substitute(step.term, case.values))
        found = zip(shapes(self._signature, step.sort, step.from_right), step.branches, strict=True)
        branches = [(shape.fill(branch.fresh), branch.proof) for shape, branch in found]
        for value, proof in branches:
            pairs = fitting(value, term, step.from_right)
            if pairs is not None and all(part.is_variable for part, _ in pairs):
                yield from self._grow(replace(case, values={**case.values, **dict(pairs)}), proof)
                return
        for value, proof in branches:
            fact = self._signature.equal(term, value)
            yield from self._grow(case.assuming(fact, (term, value)), proof)

    def _premises(self, case: _Case, step: Step) -> list[Term]:
        """The hypotheses that the certificate cites from here on, and the stale assumptions."""
        hypotheses = self._obligation.hypotheses
        found: dict[Term, None] = {}
        for instance, later in _instances(step, ()):
            if instance.claim in hypotheses:
                cited = substitute(hypotheses[instance.claim], dict(instance.values))
                if not any(constant in later for constant in variables(cited)):
                    found[substitute(cited, case.values)] = None
        return [*found, *self._stale(case)]

    def _stale(self, case: _Case) -> list[Term]:
        true = self._signature.true
        return [fact for fact in case.facts if self._reduce(case.equations, fact) is not true]

    def _absurd(self, case: _Case) -> ExportedPassage | None:
        """An assumption can hide the axiom that refutes it, unless it stands as a premise."""
        for place, fact in enumerate(case.facts):
            others = (*case.equations[:place], *case.equations[place + 1 :])
            if self._reduce(others, fact) is self._signature.false:
                return ExportedPassage(others, (fact,))
        return None

    def _residue(self, case: _Case, premises: list[Term]) -> Term:
        formula = self._signature.implication(premises, self._obligation.goal)
        return self._reduce(case.equations, formula)

    def _guards(self, case: _Case, leaf: Leaf) -> Iterator[Term]:
        """The conditions of the axioms that the leaf cites."""
        for instance in leaf.instances:
            if instance.claim not in self._obligation.hypotheses:
                for condition in implication_parts(instance.claim.formula)[0]:
                    yield substitute(substitute(condition, dict(instance.values)), case.values)

    def _atom(self, case: _Case, formula: Term) -> Term | None:
        """An innermost condition in the formula that has not been split on."""
        signature = self._signature
        for part in subterms(formula):
            role = part.op.role
            plain = role not in CONNECTIVES and role not in (*VALUES, Role.MATCH, Role.MEMBER)
            new = part not in case.facts and signature.negation(part) not in case.facts
            if plain and new and signature.is_formula(part) and part.op not in self._predicates:
                return part
        return None

    def _no_form(self, case: _Case, cause: str) -> NoForm:
        facts = ", ".join(map(self._writer.printer.operand, case.facts))
        return NoForm(f"{self._obligation.title}{f', where {facts}' if facts else ''}: {cause}")


def _instances(step: Step, later: tuple[Term, ...]) -> Iterator[tuple[Instance, tuple[Term, ...]]]:
    """Each instance below `step`, with the constants that are introduced on the way to it."""
    if isinstance(step, Leaf):
        yield from ((instance, later) for instance in step.instances)
    elif isinstance(step, Split):
        yield from _instances(step.if_true, later)
        yield from _instances(step.if_false, later)
    elif isinstance(step, Cases):
        for branch in step.branches:
            yield from _instances(branch.proof, (*later, *branch.fresh))
