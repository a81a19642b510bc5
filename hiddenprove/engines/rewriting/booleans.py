"""The Boolean connectives: decision diagrams inside, xor/and terms outside."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hiddenprove.logic.declarations import CONNECTIVES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Term

from .budget import ELEMENTS_PER_STEP, RewriteMeter
from .diagrams import FALSE, TRUE, Diagrams
from .index import ReductionPlan, RuleIndex

if TYPE_CHECKING:
    from .evaluator import Evaluator

# A normal form. A compound formula stays a diagram until something needs its term.
Value = Term | int


class Booleans:
    def __init__(self, signature: Signature, index: RuleIndex, meter: RewriteMeter) -> None:
        self.signature = signature
        self.diagrams = Diagrams(meter)
        self._meter = meter
        self._and, self._xor = signature.roles[Role.AND], signature.roles[Role.XOR]
        self._and_plan, self._xor_plan = index.plan(self._and), index.plan(self._xor)
        self._terms = {FALSE: signature.false, TRUE: signature.true}
        self._formulas = {signature.false: FALSE, signature.true: TRUE}
        self._products: dict[int, Term] = {0: signature.true}
        self._corrections: dict[int, int] = {}

    def term(self, value: Value) -> Term:
        if not isinstance(value, int):
            return value
        term = self._terms.get(value)
        if term is None:
            monomials = self.diagrams.monomials(value)
            self._meter.spend(len(monomials) // ELEMENTS_PER_STEP)
            term = self._terms[value] = self._xor(*map(self._product, monomials))
            self._formulas[term] = value
        return term

    def _product(self, monomial: int) -> Term:
        term = self._products.get(monomial)
        if term is None:
            self._meter.spend(1 + monomial.bit_count() // 2)
            term = self._products[monomial] = self._and(*self.diagrams.factors(monomial))
        return term

    def formula(self, value: Value) -> int:
        """The diagram of a term's connectives, without any rewriting."""
        if isinstance(value, int):
            return value
        formula = self._formulas.get(value)
        if formula is None:
            if value.op.role in CONNECTIVES and value.sort <= self.signature.bool:
                formula = self._combine(value.op.role, [self.formula(a) for a in value.args])
            else:
                formula = self.diagrams.atom(value)
            self._formulas[value] = formula
        return formula

    def _value(self, formula: int) -> Value:
        level, low, high = self.diagrams.nodes[formula]
        if formula <= TRUE:
            return self._terms[formula]
        return self.diagrams.atoms[level] if (low, high) == (FALSE, TRUE) else formula

    def reduce(self, term: Term, plan: ReductionPlan, evaluator: Evaluator) -> Value:
        """The normal form of a connective. The user's equations come before the Boolean laws."""
        op, role, boolean = term.op, term.op.role, self.signature.bool
        if plan.rules and not op.assoc:
            rewritten = evaluator.rewrite(term, plan)
            if rewritten is not None:
                return evaluator.value(rewritten)
        decisive = self.signature.true if role is Role.OR else self.signature.false
        may_stop = role in (Role.AND, Role.OR, Role.IMPLIES) and term.sort <= boolean
        formulas: list[int] = []
        errors: list[Term] = []
        for argument in term.args:
            value = evaluator.value(argument)
            if may_stop and value is decisive and not errors and (op.assoc or not formulas):
                return decisive if op.assoc else self.signature.true
            if isinstance(value, int) or value.sort <= boolean:
                formulas.append(self.formula(value))
            else:
                errors.append(value)
        if errors:
            return self._stuck(term, formulas, errors, evaluator)
        if plan.rules and op.assoc:
            unit = TRUE if role is Role.AND else FALSE
            operands = [self.term(formula) for formula in formulas if formula != unit]
            whole = op(*operands) if len(operands) > 1 else None
            rewritten = evaluator.rewrite(whole, plan) if whole and whole.op is op else None
            if rewritten is not None:
                return evaluator.value(rewritten)
        return self._settle(self._combine(role, formulas), evaluator)

    def _combine(self, role: Role, formulas: list[int]) -> int:
        diagrams = self.diagrams
        if role is Role.NOT:
            return diagrams.negation(formulas[0])
        if role is Role.IMPLIES:
            return diagrams.choose(formulas[0], formulas[1], TRUE)
        result, *others = sorted(formulas, key=lambda formula: diagrams.nodes[formula][0])
        for other in others:
            if role is Role.AND:
                result = diagrams.choose(other, result, FALSE)
            elif role is Role.OR:
                result = diagrams.choose(other, TRUE, result)
            else:
                result = diagrams.xor(other, result)
        return diagrams.negation(result) if role is Role.IFF else result

    def _stuck(
        self, term: Term, formulas: list[int], errors: list[Term], evaluator: Evaluator
    ) -> Term:
        """The Boolean laws do not apply to an ill-sorted operand."""
        if not term.op.assoc:
            return term.op(*[evaluator.normal(argument) for argument in term.args])
        sound = [self.term(self._combine(term.op.role, formulas))] if formulas else []
        return term.op(*sound, *errors)

    def _settle(self, formula: int, evaluator: Evaluator) -> Value:
        """Apply the user's equations about `and` and `xor` to the xor/and form."""
        while self._and_plan.rules:
            before = formula
            monomials = self.diagrams.monomials(formula)
            self._meter.spend(1 + len(monomials) // ELEMENTS_PER_STEP)
            for monomial in sorted(monomials):
                correction = self._correction(monomial, evaluator)
                if correction:
                    formula = self.diagrams.xor(formula, correction)
            if formula == before:
                break
        if self._xor_plan.rules and self.term(formula).op is self._xor:
            rewritten = evaluator.rewrite(self.term(formula), self._xor_plan)
            if rewritten is not None:
                return evaluator.value(rewritten)
        return self._value(formula)

    def _correction(self, monomial: int, evaluator: Evaluator) -> int:
        """What to add to a polynomial so that this monomial is replaced by its normal form."""
        correction = self._corrections.get(monomial)
        if correction is None:
            correction, product = FALSE, self._product(monomial)
            if product.op is self._and:
                rewritten = evaluator.rewrite(product, self._and_plan)
                if rewritten is not None:
                    normal = self.formula(evaluator.value(rewritten))
                    correction = self.diagrams.xor(self.formula(product), normal)
            self._corrections[monomial] = correction
        return correction
