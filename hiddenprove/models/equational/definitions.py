"""A theory's equations, sorted into rules that compute values and constraints on the rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.terms import Op, Term, rebuild, substitute, subterms, variable, variables
from hiddenprove.logic.theory import Sentence, Theory

from .evaluation import Algebra, Assignment, TermCompiler
from .patterns import Patterns
from .vocabulary import Vocabulary

_UNFOLDINGS = 4


class Equation:
    """`given` are the variables to assign; the conditions bind the others by matching."""

    def __init__(self, sentence: Sentence, vocabulary: Vocabulary) -> None:
        self.sentence = sentence
        # The two sides of a lazy definition are two spellings, which only experiments compare.
        tested = (
            replace(sentence, behavioural=True) if sentence.left.op in vocabulary.lazy else None
        )
        self.formula = (tested or sentence).claim(vocabulary.signature).formula
        left = sentence.left
        own = variables(left)
        given, known = list(own), set(own)
        # A term, and the pattern that its value must match; None for a test.
        self.conditions: list[tuple[Term, Term | None]] = []
        for condition in _conjuncts(sentence.conditions):
            steps = _bindings(condition, known, vocabulary)
            self.conditions += steps or [(condition, None)]
            given += [] if steps else [v for v in variables(condition) if v not in known]
            known.update(variables(condition))
        self.given = (*given, *(v for v in variables(sentence.right) if v not in known))
        self.has_pattern = (
            left.op.role is Role.FREE
            and all(map(vocabulary.is_pattern, left.args))
            and (not left.op.assoc or len(left.args) == 2 or left.op in vocabulary.builders)
        )
        self.is_rule = self.has_pattern and len(self.given) == len(own)

    @cached_property
    def swapped(self) -> tuple[Term, Term] | None:
        """Of a collection's law of order: the first that it moves, and the one put there."""
        before, after = variables(self.sentence.left), variables(self.sentence.right)
        if not (self.sentence.library and self.sentence.nonexec) or len(before) != len(after):
            return None
        return next(((a, b) for a, b in zip(before, after, strict=True) if a is not b), None)

    @cached_property
    def applications(self) -> list[Term]:
        return [part for part in deep_subterms(self.formula) if part.op.role is Role.FREE]


def _conjuncts(conditions: Sequence[Term]) -> list[Term]:
    parts = [p for c in conditions for p in (c.args if c.op.role is Role.AND else (c,))]
    if len(parts) == len(conditions):
        return parts
    return sorted(parts, key=lambda part: part.op.role is not Role.MATCH)  # `and` keeps no order


def _bindings(condition: Term, known: set[Term], vocabulary: Vocabulary) -> list[tuple[Term, Term]]:
    """The matches that solve an equation for its new variables, if matching can."""
    if condition.op.role not in EQUALITIES:
        return []
    for side, subject in (condition.args, condition.args[::-1]):
        if known.issuperset(variables(subject)) and not known.issuperset(variables(side)):
            # In `f(A), Q` with A known, `f(A)` is evaluated first.
            holes = {
                part: variable(f"#{part.key}", part.sort.kind)
                for part in subterms(side)
                if part.op not in vocabulary.builders and part.op.role is Role.FREE
                if known.issuperset(variables(part))
            }
            pattern = substitute(side, holes)
            if vocabulary.is_pattern(pattern):
                return [*holes.items(), (subject, pattern)]
    return []


class Definitions:
    """All that the instances of one theory share."""

    def __init__(self, theory: Theory, finite: bool = False) -> None:
        self.theory, self.signature = theory, theory.signature
        self.vocabulary = vocabulary = Vocabulary(theory, finite)
        self.compile = TermCompiler(self.signature, bool(vocabulary.lazy))
        self.patterns = Patterns(self.signature, self.compile, vocabulary.lazy)
        # An `owise` equation is no axiom, but it gives the value that the user expects.
        ordered = sorted(vocabulary.equations, key=lambda s: (s.otherwise, s.nonexec))
        equations = [Equation(s, vocabulary) for s in (*ordered, *self._idempotence())]
        # The only rule of a lazy builder holds by construction.
        heads = Counter(equation.sentence.left.op for equation in equations)
        settled = {op for op in vocabulary.lazy if heads[op] == 1}
        self.axioms = [
            equation
            for equation in equations
            if not equation.sentence.otherwise
            and not (equation.is_rule and equation.sentence.left.op in settled)
        ]
        self.constraints = [axiom for axiom in self.axioms if _constrains(axiom)]
        self.equations: dict[Op, list[Equation]] = {}
        for equation in equations:
            if equation.has_pattern:
                self.equations.setdefault(equation.sentence.left.op, []).append(equation)
        self._candidates: dict[tuple[Op, Op], list[Equation]] = {}
        self._constraints_on: dict[Op, list[Equation]] = {}

    def candidates(self, op: Op, arguments: Sequence[Term]) -> list[Equation]:
        """The equations whose left side may match, judging by the first argument's operator."""
        key = op, arguments[0].op if arguments else op
        found = self._candidates.get(key)
        if found is None:
            found = self._candidates[key] = [
                equation
                for equation in self.equations.get(op, ())
                if not arguments or op.comm or op.assoc or self._may_match(equation, key[1])
            ]
        return found

    def firings(
        self, algebra: Algebra, equation: Equation, arguments: tuple[Term, ...]
    ) -> Iterator[Assignment]:
        """The ways in which a rule applies to its operator at these values."""
        for bound in self.matches(algebra, equation.sentence.left, arguments):
            yield from self.solutions(algebra, equation, bound)

    def matches(
        self, algebra: Algebra, application: Term, arguments: tuple[Term, ...]
    ) -> Iterator[Assignment]:
        yield from self.patterns.match(algebra, application.args, arguments, {})
        if application.op.comm:
            yield from self.patterns.match(algebra, application.args, arguments[::-1], {})

    def solutions(
        self, algebra: Algebra, equation: Equation, bound: Assignment, start: int = 0
    ) -> Iterator[Assignment]:
        """The extensions of `bound` that satisfy the conditions."""
        for index in range(start, len(equation.conditions)):
            subject, pattern = equation.conditions[index]
            value = self.compile(subject)(algebra, bound)
            if pattern is not None:
                for wider in self.patterns.match(algebra, (pattern,), (value,), bound):
                    yield from self.solutions(algebra, equation, wider, index + 1)
                return
            if value is not self.signature.true:
                return
        yield bound

    def constraints_on(self, op: Op) -> list[Equation]:
        """The constraints that mention the operator, or one that is defined by it."""
        if op not in self._constraints_on:
            affected = [op]
            for used in affected:
                affected += [user for user in self._users.get(used, ()) if user not in affected]
            self._constraints_on[op] = [
                constraint
                for constraint in self.constraints
                if any(part.op in affected for part in constraint.applications)
            ]
        return self._constraints_on[op]

    def unfolded(self, formula: Term) -> Term:
        """The formula with the predicates that merely abbreviate a formula written out."""

        def unfold(old: Term, arguments: list[Term]) -> Term:
            equations = self.equations.get(old.op, ())
            if len(equations) == 1 and equations[0].is_rule and old.sort is self.signature.bool:
                sentence = equations[0].sentence
                formal = sentence.left.args
                if not sentence.conditions and variables(*formal) == formal and not old.op.assoc:
                    return substitute(sentence.right, dict(zip(formal, arguments, strict=True)))
            return old.op(*arguments)

        for _ in range(_UNFOLDINGS):
            formula = rebuild(formula, unfold)
        return formula

    @cached_property
    def _users(self) -> dict[Op, dict[Op, None]]:
        users: dict[Op, dict[Op, None]] = {}
        for op, equations in self.equations.items():
            for equation in equations:
                for part in equation.applications:
                    users.setdefault(part.op, {})[op] = None
        return users

    def _may_match(self, equation: Equation, head: Op) -> bool:
        pattern = equation.sentence.left.args[0]
        op = pattern.op
        rigid = op in self.vocabulary.builders and not pattern.ground
        rigid = rigid and head not in self.vocabulary.lazy
        return op is head or not rigid or op.identity is not None or op.declaration.idem

    def _idempotence(self) -> Iterator[Sentence]:
        for op in self.vocabulary.operators:
            if op.declaration.idem:
                value = variable("#same", op.ranks[0].arguments[0])
                yield Sentence(op(value, value), value, label=f"idem of {op.name}")


def _constrains(axiom: Equation) -> bool:
    sentence = axiom.sentence
    circular = any(part.op is sentence.left.op for part in deep_subterms(*sentence.conditions))
    return not axiom.is_rule or sentence.nonexec or circular
