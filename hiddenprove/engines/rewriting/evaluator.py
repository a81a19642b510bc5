"""The reduction loop: strategies, rules, conditions and the memo of normal forms."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Op, Term
from hiddenprove.logic.theory import Sentence

from .booleans import Booleans, Value
from .budget import ELEMENTS_PER_STEP, RewriteMeter
from .index import ReductionPlan, RuleIndex
from .matching import Bindings
from .primitives import Primitives
from .rules import Body, Condition, Rule

if TYPE_CHECKING:
    from .rewriter import Rewriter

_TESTS = frozenset({Role.EQUAL, Role.SAME, Role.MEMBER})


class Evaluator:
    """Reduces terms in one kind of context: behavioural equations apply only if it is `observed`.

    `contexts` holds the unobserved and the observed evaluator. They are one and the same unless
    some equation is behavioural.
    """

    def __init__(
        self,
        rewriter: Rewriter,
        index: RuleIndex,
        meter: RewriteMeter,
        booleans: Booleans,
        observed: bool,
    ) -> None:
        self.contexts = (self, self)
        self.meter = meter
        self.memo: dict[Term, Value] = {}
        self._rewriter = rewriter
        self._index = index
        self._booleans = booleans
        self._observed = observed
        self._options = rewriter.options
        self._true, self._false = rewriter.signature.true, rewriter.signature.false
        self._primitives = Primitives(rewriter.signature, meter, rewriter.options.logical)
        self._plans: dict[Op, ReductionPlan] = {}

    def normal(self, term: Term) -> Term:
        value = self.memo.get(term) or self.value(term)
        return self._booleans.term(value) if isinstance(value, int) else value

    def value(self, term: Term) -> Value:
        memo = self.memo
        passed = []
        while (result := memo.get(term)) is None:
            passed.append(term)
            op = term.op
            plan = self._plans.get(op)
            if plan is None:
                plan = self._plans[op] = self._index.plan(op)
            if plan.connective:
                result = self._booleans.reduce(term, plan, self)
                break
            inner = self._inside(op) if self._index.behavioural else self
            tried = None
            for positions, at_top in plan.stages:
                if positions:
                    reduced = inner._reduce_arguments(term, positions)
                    if reduced is not term:
                        term = reduced
                        if term.op is not op or term in memo:
                            break
                        if at_top:
                            passed.append(term)
                if at_top and term is not tried:
                    tried = term
                    if plan.built_in:
                        rewritten = self._built_in(term, plan)
                    else:
                        rewritten = self.rewrite(term, plan) if plan.rules else None
                    if rewritten is not None:
                        term = rewritten
                        break
            else:
                result = term
                break
        for earlier in passed:
            memo[earlier] = result
        return result

    def _inside(self, op: Op) -> Evaluator:
        """The evaluator for the arguments of `op`."""
        if op.role is Role.IF or (op.role is Role.SAME and not self._options.logical):
            return self
        if op.role is Role.VIEW or self._options.coherent(op):
            # CafeOBJ takes a method for an observation too, though its result is a state.
            return self if op.kind.hidden and self._options.logical else self.contexts[True]
        return self.contexts[False]

    def _reduce_arguments(self, term: Term, positions: tuple[int, ...]) -> Term:
        op, arguments = term.op, term.args
        if op.assoc:
            count = len(arguments)
            self.meter.spend(count // ELEMENTS_PER_STEP)
            # The second argument of a flattened term is all but its first.
            positions = tuple(range(0 if 0 in positions else 1, count if 1 in positions else 1))
        changed = None
        for position in positions:
            argument = arguments[position]
            value = self.memo.get(argument) or self.value(argument)
            if value is not argument:
                changed = changed or list(arguments)
                changed[position] = self._booleans.term(value) if isinstance(value, int) else value
        if changed is None:
            return term
        if op.assoc:
            self.meter.spend(sum([len(a.args) for a in changed if a.op is op]) // ELEMENTS_PER_STEP)
        return op.terms.get(tuple(changed)) or op(*changed)

    def _built_in(self, term: Term, plan: ReductionPlan) -> Term | None:
        """As in CafeOBJ, the user's equations for a test come before its built-in meaning."""
        if not plan.rules:
            return self._primitive(term)
        if term.op.role in _TESTS and not self._options.logical:
            return self.rewrite(term, plan) or self._primitive(term)
        return self._primitive(term) or self.rewrite(term, plan)

    def _primitive(self, term: Term) -> Term | None:
        if term.op.role is not Role.NATIVE:
            return self._primitives.step(term)
        native = self._options.natives.get(term.op.name)
        if native is None or self._options.logical:
            return None
        self.meter.spend()
        result = native(self._rewriter, term)
        return None if result is term else result

    def rewrite(self, term: Term, plan: ReductionPlan) -> Term | None:
        """One step at the top, by the first rule that applies and changes the term."""
        meter = self.meter
        for rule in plan.candidates(term):
            if rule.behavioural and not self._observed:
                continue
            for bindings, before, after in rule.matches(term, meter):
                body = rule.body
                if body is None:
                    break
                meter.spender = rule
                meter.spend()
                if body.conditions:
                    solution = self.solve(body.conditions, bindings)
                    if solution is None:
                        continue
                    bindings = solution
                for variable in body.accumulators:
                    bindings = self._add_up(variable, bindings)
                if body.gathers:
                    result = self._gather(rule, body, term)
                elif body.choice:
                    result = self._choose(body, bindings)
                else:
                    result = body.right.instance(bindings, self.meter)
                if before or after:
                    result = term.op(*before, result, *after)
                if result is not term:
                    meter.spender = rule
                    self.report(rule.sentence, term, result)
                    return result
        return None

    def _gather(self, rule: Rule, body: Body, term: Term) -> Term:
        """The right side's operator, applied to its argument's instances under all matches."""
        found = (self.solve(body.conditions, match[0]) for match in rule.matches(term, self.meter))
        instances = [body.right.instance(b, self.meter) for b in found if b is not None]
        return instances[0].op(*dict.fromkeys([instance.args[0] for instance in instances]))

    def report(self, sentence: Sentence, redex: Term, result: Term) -> None:
        if self._rewriter.trace is not None:
            self._rewriter.trace(sentence, redex, result)

    def _add_up(self, variable: Term, bindings: Bindings) -> Bindings:
        """Work out a lazy sum of numerals, which a loop would make longer on every round."""
        term = bindings[variable]
        if term.op.assoc and all(a.op.role is Role.LITERAL for a in term.args):
            arithmetic = term.op.role in (Role.ADD, Role.MULTIPLY)
            return bindings | {variable: self.normal(term)} if arithmetic else bindings
        return bindings

    def _choose(self, body: Body, bindings: Bindings) -> Term:
        """Instantiate an `if`, without building the branch that it drops."""
        test, then, otherwise = body.choice
        outcome = self.value(test.instance(bindings, self.meter))
        if outcome is self._true or outcome is self._false:
            return (then if outcome is self._true else otherwise).instance(bindings, self.meter)
        # The branches stay unreduced, but for the arguments that they share with the test.
        shared = {v: self.normal(bindings[v]) for v in test.variables if bindings[v] in self.memo}
        return body.right.instance(bindings | shared, self.meter)

    def solve(
        self,
        conditions: tuple[Condition, ...],
        bindings: Bindings,
        accept: Callable[[Bindings], bool] | None = None,
    ) -> Bindings | None:
        """The first extension of `bindings` that meets the conditions and is accepted."""
        for number, (pattern, template) in enumerate(conditions):
            subject = template.instance(bindings, self.meter)
            if pattern is None:
                if self.value(subject) is not self._true:
                    return None
                continue
            for found in pattern.matcher(self.meter).match(
                pattern.term, self.normal(subject), bindings
            ):
                solution = self.solve(conditions[number + 1 :], found, accept)
                if solution is not None:
                    return solution
            return None
        return bindings if accept is None or accept(bindings) else None
