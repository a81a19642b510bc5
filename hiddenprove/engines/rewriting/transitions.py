"""Steps by transition sentences, at any place in a term."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from hiddenprove.logic.terms import Term, subterms
from hiddenprove.logic.theory import Sentence

from .evaluator import Evaluator
from .index import RuleIndex
from .matching import Bindings
from .rules import Condition, Rule


class TransitionStep(NamedTuple):
    """`conditions` are the instances of the sentence's conditions that were left unchecked."""

    sentence: Sentence
    result: Term
    conditions: tuple[Term, ...] = ()


class TransitionRules:
    def __init__(self, index: RuleIndex, evaluator: Evaluator) -> None:
        self._index = index
        self._evaluator = evaluator
        self._final: set[Term] = set()

    def steps(self, term: Term, checked: bool) -> list[TransitionStep]:
        """Every step, outermost first, with unreduced results."""
        found: dict[Term, list[TransitionStep]] = {}
        for part in subterms(term):
            steps = found[part] = list(self._at_top(part, checked))
            for position, argument in enumerate(part.args):
                for step in found[argument]:
                    steps.append(step._replace(result=self._replace(part, position, step.result)))
        return found[term]

    def first(self, term: Term) -> Term | None:
        """The unreduced result of the leftmost innermost step."""
        if term in self._final:
            return None
        for position, argument in enumerate(term.args):
            result = self.first(argument)
            if result is not None:
                return self._replace(term, position, result)
        for step in self._at_top(term, True):
            return step.result
        self._final.add(term)
        return None

    def _replace(self, term: Term, position: int, argument: Term) -> Term:
        self._evaluator.meter.spend()
        return term.op(*term.args[:position], argument, *term.args[position + 1 :])

    def _at_top(self, term: Term, checked: bool) -> Iterator[TransitionStep]:
        meter = self._evaluator.meter
        for rule in self._index.plan(term.op).candidates(term):
            if rule.body is None:
                continue
            conditions = rule.body.conditions
            required = tuple(c for c in conditions if checked or c.pattern is not None)
            deferred = [c.subject for c in conditions if c not in required]
            for bindings, before, after in rule.matches(term, meter):
                for solution in self._solutions(rule, required, bindings):
                    result = rule.body.right.instance(solution, meter)
                    if before or after:
                        result = term.op(*before, result, *after)
                    self._evaluator.report(rule.sentence, term, result)
                    yield TransitionStep(
                        rule.sentence, result, tuple(c.instance(solution, meter) for c in deferred)
                    )

    def _solutions(
        self, rule: Rule, conditions: tuple[Condition, ...], bindings: Bindings
    ) -> list[Bindings]:
        solutions: list[Bindings] = []

        def collect(solution: Bindings) -> bool:
            solutions.append(solution)
            return False

        self._evaluator.meter.spender = rule
        self._evaluator.meter.spend()
        self._evaluator.solve(conditions, bindings, collect)
        return solutions
