"""Takes each `red` apart: the invariant concluded, the case assumed, the hypotheses cited."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.engines.egraph.triggers import abbreviations, expand
from hiddenprove.engines.rewriting import matches
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.states import is_state_sort
from hiddenprove.logic.terms import Op, Term, substitute, subterms, variable, variables
from hiddenprove.logic.theory import Sentence, conjuncts

from .formulas import LOCAL, is_local, local_constants
from .subject import Claimed, Foreign, Subject, is_predicate


@dataclass(frozen=True)
class Stated:
    """An assumption or hypothesis. Its variables that are not local are universal."""

    formula: Term
    position: Position
    reused: str = ""  # the constant whose reuse made this assumption, if one did


@dataclass(eq=False)
class Reduct:
    """One `red`, as evidence for one invariant. It is no evidence if it has `faults`."""

    position: Position
    module: str
    conclusion: Term
    assumptions: list[Stated] = field(default_factory=list)
    hypotheses: list[Stated] = field(default_factory=list)
    lemmas: list[Stated] = field(default_factory=list)  # equations that `--fill` is to prove
    equations: list[Sentence] = field(default_factory=list)
    faults: list[Diagnostic] = field(default_factory=list)

    def substitute(self, values: Mapping[Term, Term], without: Term | None = None) -> None:
        self.conclusion = substitute(self.conclusion, values)
        self.assumptions, self.hypotheses = (
            [
                replace(s, formula=substitute(s.formula, values))
                for s in own
                if s.formula is not without
            ]
            for own in (self.assumptions, self.hypotheses)
        )


@dataclass(eq=False)
class Invariant:
    """`formula` is the operator applied to variables."""

    formula: Term
    position: Position
    attempts: list[Reduct] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.formula.op.name


class Passages:
    """With `fill`, a lemma that is only cited is no fault: it joins what is to be proved."""

    def __init__(self, subject: Subject, fill: bool = False) -> None:
        self._subject, self._signature, self._fill = subject, subject.signature, fill
        self._definitions = abbreviations(subject.theory.sentences)
        self._is_state = cache(partial(is_state_sort, subject.signature))
        self.invariants: dict[Op, Invariant] = {}
        self.notes: list[Diagnostic] = []
        concluded = [(claim, self._conclusion(claim)) for claim in subject.claims]
        cited = {p.op.declaration for claim in subject.claims for p in claim.premises}
        for claim, conclusion in concluded:
            if conclusion is not None and conclusion.op not in self.invariants:
                op = conclusion.op
                if op not in self._guards or op.declaration in cited:
                    self.invariants[op] = self._invariant(op, claim.reduced.position)
        proper = set(self.invariants)
        for claim, conclusion in concluded:
            if conclusion is not None and conclusion.op in proper:
                self.invariants[conclusion.op].attempts.append(self._attempt(claim, conclusion))
            else:
                message = "this concludes no invariant, and is passed over"
                self.notes.append(Diagnostic("warning", message, claim.reduced.position))

    @cached_property
    def _guards(self) -> set[Op]:
        """The operators that the system's own equations test."""
        sentences = self._subject.theory.sentences
        tests = [c for s in sentences for c in s.conditions]
        tests += [s.right for s in sentences if not self._signature.is_formula(s.right)]
        found = {part.op for part in subterms(*tests)}
        bodies = [s.right for op, s in self._definitions.items() if op in found]
        return found | {part.op for part in subterms(*bodies)}

    def _conclusion(self, claim: Claimed) -> Term | None:
        try:
            conclusion = self._reduced_term(claim.conclusion, claim)
        except Foreign:
            return None
        return conclusion if is_predicate(conclusion) and not conclusion.op.assoc else None

    def _reduced_term(self, term: Term, claim: Claimed) -> Term:
        """In the term of a `red`, a variable is a constant too."""
        found = self._subject.translate(term, claim.reduced.scope)
        loose = [v for v in variables(found) if not is_local(v)]
        return substitute(found, {v: variable(LOCAL + v.op.name, v.sort) for v in loose})

    def _invariant(self, op: Op, first: Position) -> Invariant:
        widest = min(op.ranks, key=lambda rank: sum(len(s.above) for s in rank.arguments))
        definition = self._definitions.get(op)
        # A definition on a subsort must not narrow what the invariant's name claims.
        if definition and widest.arguments == tuple(own.sort for own in definition.left.args):
            return Invariant(definition.left, definition.position or first)
        namer = Namer(self._subject.theory)
        return Invariant(op(*map(namer.fresh, widest.arguments)), first)

    def _attempt(self, claim: Claimed, conclusion: Term) -> Reduct:
        reduced, subject = claim.reduced, self._subject
        attempt = Reduct(reduced.position, reduced.scope.base.module.name, conclusion)
        if reduced.failure:
            attempt.faults.append(Diagnostic("warning", reduced.failure, reduced.position))
        try:
            for premise in claim.premises:
                self._premise(attempt, self._reduced_term(premise, claim))
            for sentence in subject.sentences(reduced.scope):
                if not subject.is_unfolded(sentence, reduced.scope):
                    terms = (sentence.left, sentence.right, *sentence.conditions)
                    left, right, *tests = (subject.translate(t, reduced.scope) for t in terms)
                    own = replace(sentence, left=left, right=right, conditions=tuple(tests))
                    self._equation(attempt, own)
        except Foreign as foreign:
            message = f"this uses {foreign}, which {subject.theory.name} does not define"
            attempt.faults.append(Diagnostic("warning", message, reduced.position))
        self._name_successor(attempt)
        _generalise(attempt)
        return attempt

    def _premise(self, attempt: Reduct, formula: Term) -> None:
        stated, op = Stated(formula, attempt.position), formula.op
        parts = conjuncts(expand(formula, self._definitions, depth=1))
        if op in self.invariants:
            attempt.hypotheses.append(stated)
        elif op.role is Role.AND or all(part.op in self.invariants for part in parts):
            for part in formula.args if op.role is Role.AND else parts:
                self._premise(attempt, part)
        elif op in self._definitions and op not in self._guards and self._fill:
            self.invariants[op] = self._invariant(op, attempt.position)
            attempt.hypotheses.append(stated)
        elif op in self._definitions and op not in self._guards:
            message = f"the premise {op.name} is a lemma that the score never proves"
            attempt.faults.append(Diagnostic("warning", message, attempt.position))
        elif formula is not self._signature.true:
            attempt.assumptions.append(stated)

    def _equation(self, attempt: Reduct, sentence: Sentence) -> None:
        attempt.equations.append(sentence)
        formula, place = self._formula(sentence), sentence.position or attempt.position
        if formula.op in self.invariants:
            attempt.hypotheses.append(Stated(formula, place))
        elif all(map(is_local, variables(formula))):
            attempt.assumptions += [Stated(part, place) for part in conjuncts(formula)]
        elif lemma := self._lemma_stating(formula):
            attempt.hypotheses.append(Stated(lemma, place))
        elif self._fill:
            attempt.lemmas.append(Stated(formula, place))
        else:
            message = "this equation is a lemma that the score never proves"
            attempt.faults.append(Diagnostic("warning", message, place))

    def _formula(self, sentence: Sentence) -> Term:
        signature = self._signature
        if sentence.right is signature.false and signature.is_formula(sentence.left):
            return signature.implication(sentence.conditions, signature.negation(sentence.left))
        return replace(sentence, behavioural=False).claim(signature).formula

    def _lemma_stating(self, formula: Term) -> Term | None:
        """The invariant, with arguments, whose definition an equation spells out."""
        for op in self.invariants:
            if definition := self._definitions.get(op):
                for values in matches(definition.right, formula):
                    return substitute(definition.left, values)
        return None

    def _name_successor(self, attempt: Reduct) -> None:
        """`eq s' = a(s,k)` assumes nothing: it says which state the conclusion is about."""
        op = attempt.conclusion.op
        own = [h.formula for h in attempt.hypotheses if h.formula.op is op]
        for place, name in enumerate(attempt.conclusion.args):
            for sentence in attempt.equations:
                value = sentence.right
                if sentence.left is not name or not is_local(name) or name in variables(value):
                    continue
                state = is_constructor(value.op) and self._is_state(name.sort)
                if not sentence.conditions and (
                    state or any(h.args[place] in value.args for h in own)
                ):
                    attempt.substitute({name: value}, without=self._formula(sentence))
                    break


def _generalise(attempt: Reduct) -> None:
    """An argument such as `queue(s)` is any value at all, if `s` occurs nowhere else."""
    for place, value in enumerate(attempt.conclusion.args):
        plain = value.op.role is Role.FREE and not is_constructor(value.op)
        own = {*local_constants(value)}
        if not (plain and own) or any(a.sort.kind is value.sort.kind for a in value.args):
            continue
        values = {value: variable(f"{LOCAL}{value.op.name}#{place}", value.sort)}
        stated = [*attempt.assumptions, *attempt.hypotheses]
        formulas = [
            substitute(f, values) for f in (attempt.conclusion, *(s.formula for s in stated))
        ]
        if own.isdisjoint(variables(*formulas)):
            attempt.substitute(values)
            attempt.equations = [
                replace(s, left=substitute(s.left, values), right=substitute(s.right, values))
                for s in attempt.equations
            ]
