"""What a score is about: its invariants, and the theory in which they are to hold."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from hiddenprove.engines.egraph.choices import is_constructor
from hiddenprove.engines.egraph.triggers import abbreviations, expand
from hiddenprove.languages.cafeobj.meaning import logical_term
from hiddenprove.languages.cafeobj.notation import CafeNotation
from hiddenprove.languages.cafeobj.scopes import Base, Scope
from hiddenprove.languages.modules.keys import PASSAGE
from hiddenprove.languages.modules.recipes import Head, Recipe, VariableRecipe
from hiddenprove.logic.declarations import OpDecl, Role
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.states import is_state_sort
from hiddenprove.logic.terms import Op, Term, rebuild, substitute, subterms, variable
from hiddenprove.logic.theory import Sentence, conjuncts, implication_parts

from .defining_modules import DefiningModules
from .formulas import LOCAL, local_constants
from .score import Reduced, Score


class Foreign(Exception):
    """A term uses a symbol that the theory lacks."""


@dataclass(frozen=True, eq=False)
class Claimed:
    """One conjunct of what a `red` concludes, with abbreviations of steps unfolded."""

    reduced: Reduced
    premises: tuple[Term, ...]
    conclusion: Term


class Subject:
    """The theory is that of the modules which declare the invariants.

    Whatever an opened module adds to those counts as written in the passage.
    """

    def __init__(self, score: Score) -> None:
        self._steps: dict[Base, dict[Op, Sentence]] = {}
        self._defined: dict[Base, dict[Op, Sentence]] = {}
        self._added: dict[Base, list[Sentence]] = {}
        self._terms: dict[Term, Term] = {}
        self._cited = {
            part.op.name
            for reduced in score.reductions
            for premise in implication_parts(reduced.term)[0]
            for part in conjuncts(premise)
        }
        self.claims = [claim for reduced in score.reductions for claim in self._claims(reduced)]
        concluded = [
            (claim.conclusion.op, claim.reduced.scope.base.module)
            for claim in self.claims
            if is_predicate(claim.conclusion)
        ]
        self.defining = DefiningModules(concluded, score.catalogue.modules)
        self.module = self.defining.module
        self.module_names = set(score.catalogue.modules)
        self.warnings: list[Diagnostic] = []
        place = score.reductions[0].position if score.reductions else Position("")
        self.notation = CafeNotation(self.module, place, self.warnings, score.texts(self.module))
        self.theory = self.notation.theory
        self.signature = self.theory.signature
        self._declared = {(d.name, d.module, d.arguments): d for d in self.signature.ops}
        steps = _step_definitions(self.signature, self.theory.sentences, self._cited)
        self._constrained = {
            part.op
            for s in self.theory.sentences
            if s.left.op not in steps
            for part in subterms(s.left, s.right, *s.conditions)
        }

    def _claims(self, reduced: Reduced) -> Iterator[Claimed]:
        scope, base = reduced.scope, reduced.scope.base
        if base not in self._steps:
            self._defined[base] = abbreviations(base.sentences)
            signature = base.module.signature
            self._steps[base] = _step_definitions(signature, base.sentences, self._cited)
        written = [s for s in scope.sentences if s.left.op.declaration.module == PASSAGE]
        own = _definitions(written, self._defined[base])
        term = logical_term(expand(reduced.term, self._steps[base] | own), scope.signature)
        pending: list[tuple[tuple[Term, ...], Term]] = [((), term)]
        while pending:
            inherited, formula = pending.pop()
            premises, conclusion = implication_parts(formula)
            inherited += tuple(part for premise in premises for part in conjuncts(premise))
            if conclusion.op.role is Role.AND:
                pending += [(inherited, part) for part in conclusion.args]
            else:
                yield Claimed(reduced, inherited, conclusion)

    def sentences(self, scope: Scope) -> list[Sentence]:
        """The equations that reduction may use in `scope`, and that are no axioms."""
        base = scope.base
        if base not in self._added:
            added = self.defining.added_by(base.module)
            self._added[base] = [axiom.build(base.module.signature) for axiom in added]
        return [
            s for s in (*self._added[base], *scope.sentences) if not (s.nonexec or s.transition)
        ]

    def is_unfolded(self, sentence: Sentence, scope: Scope) -> bool:
        """Whether it only defines a helper of the score, and so assumes nothing."""
        left = sentence.left
        helper = bool(left.args) or _names_formula(sentence, self._defined[scope.base])
        return helper and not self.has(left.op)

    def show(self, term: Term) -> str:
        """With a passage's constants under their own names."""
        own = local_constants(term)
        names = {c: variable(c.op.name.removeprefix(LOCAL), c.sort) for c in own}
        return self.notation.show(substitute(term, names))

    def has(self, op: Op) -> bool:
        own = op.declaration
        return op.role is not Role.FREE or (own.name, own.module, own.arguments) in self._declared

    def translate(self, term: Term, scope: Scope) -> Term:
        """The term in the theory, with a variable for each constant that stands for any value."""
        if term not in self._terms:
            foreign = [s for s in self.sentences(scope) if not self.has(s.left.op)]
            outside = _definitions(foreign, self._defined[scope.base])
            recipe = Recipe.of(logical_term(expand(term, outside), scope.signature))
            steps = tuple((self._head(head), places) for head, places in recipe.steps)
            try:
                built = replace(recipe, steps=steps).build(self.signature)[0]
            except KeyError as missing:
                raise Foreign(getattr(missing.args[0], "name", missing.args[0])) from None
            self._terms[term] = rebuild(built, self._with_equality)
        return self._terms[term]

    def _with_equality(self, old: Term, arguments: list[Term]) -> Term:
        return self.signature.equal(*arguments) if old.op.role is Role.SAME else old.op(*arguments)

    def _head(self, head: Head) -> Head:
        if not isinstance(head, OpDecl):
            return head
        known = self._declared.get((head.name, head.module, head.arguments))
        if head.role is Role.FREE and not head.arguments:
            op = known and self.signature.ops[known]
            if not op or not (is_constructor(op) or op in self._constrained):
                return VariableRecipe(LOCAL + head.name, head.result)
        return known or head


def is_predicate(term: Term) -> bool:
    return term.op.role is Role.FREE and bool(term.args) and _is_boolean(term.op)


def _is_boolean(op: Op) -> bool:
    return op.ranks[0].result.declaration.builtin == "Bool"


def _definitions(sentences: Sequence[Sentence], defined: Collection[Op]) -> dict[Op, Sentence]:
    """Abbreviations, and names for formulas."""
    names = {s.left.op: s for s in sentences if _names_formula(s, defined)}
    return abbreviations(sentences) | names


def _names_formula(sentence: Sentence, defined: Collection[Op]) -> bool:
    """A constant may name a step or hypotheses. One that equals an observation is a case."""
    left, right = sentence.left, sentence.right
    if (
        left.args
        or sentence.conditions
        or left.op.role is not Role.FREE
        or not _is_boolean(left.op)
    ):
        return False
    formula = right.op.role is Role.IMPLIES or any(p.op in defined for p in conjuncts(right))
    return formula and left not in subterms(right)


def _step_definitions(
    signature: Signature, sentences: Sequence[Sentence], cited: Collection[str]
) -> dict[Op, Sentence]:
    """Such as `istep(I) = inv(s,I) implies inv(s',I)`, and any other about the state `s`.

    One that takes both states as arguments looks like a law of transitivity. Only a law is `cited`.
    """

    def is_step(op: Op, body: Term) -> bool:
        premises, conclusion = implication_parts(body)
        for premise in (part for whole in premises for part in conjuncts(whole)):
            if premise.op is conclusion.op and is_predicate(premise):
                for before, after in zip(premise.args, conclusion.args, strict=False):
                    if before.is_variable and after.is_variable and op.name in cited:
                        continue
                    if before is not after and _is_successor(signature, before, after):
                        return True
        return False

    def is_about_one_state(body: Term) -> bool:
        constants = (t for t in subterms(body) if t.op.role is Role.FREE and not t.args)
        return any(
            t.op not in observed and not is_constructor(t.op) and is_state_sort(signature, t.sort)
            for t in constants
        )

    observed = {a.op for s in sentences for a in s.left.args}
    found = _definitions(sentences, abbreviations(sentences))
    return {
        op: s
        for op, s in found.items()
        if _is_boolean(op) and (is_step(op, s.right) or is_about_one_state(s.right))
    }


def _is_successor(signature: Signature, before: Term, after: Term) -> bool:
    if after.args:
        state = is_state_sort(signature, after.sort) or before.ground
        return state and is_constructor(after.op) and before in after.args
    if before.is_variable and after.is_variable:
        return is_state_sort(signature, after.sort)
    return all(
        t.op.role is Role.FREE and not t.args and not is_constructor(t.op) for t in (before, after)
    )
