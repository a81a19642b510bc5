"""Terms apart from any signature, so that every module that imports them can build its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from hiddenprove.logic.actions import Action, Fairness
from hiddenprove.logic.declarations import OpDecl, Role, SortDecl
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.quantifiers import binder
from hiddenprove.logic.signature import UNDECLARED, Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, Value, subterms, variable
from hiddenprove.logic.theory import Sentence

_GENERIC = (Role.EQUAL, Role.MATCH, Role.SAME, Role.IF, Role.VIEW)


@dataclass(frozen=True, slots=True)
class VariableRecipe:
    name: str
    sort: SortDecl


@dataclass(frozen=True, slots=True)
class LiteralRecipe:
    value: Value
    builtin: str


@dataclass(frozen=True, slots=True)
class Generic:
    role: Role
    sort: SortDecl


@dataclass(frozen=True, slots=True)
class Predicate:
    """A native operator that takes its kinds from its arguments."""

    shape: OpDecl


@dataclass(frozen=True, slots=True)
class QuantifierRecipe:
    """Its arguments are the body, the bound variable, the parameters, and then their values."""

    role: Role
    name: str


@dataclass(frozen=True, slots=True)
class Derived:
    """An operator that a view defines by a term."""

    parameters: tuple[VariableRecipe, ...]
    body: Recipe


Head = OpDecl | VariableRecipe | LiteralRecipe | Generic | Predicate | QuantifierRecipe | Derived


@dataclass(frozen=True, slots=True)
class Recipe:
    """Each step applies a head to the results of earlier steps; `roots` are the terms wanted."""

    steps: tuple[tuple[Head, tuple[int, ...]], ...]
    roots: tuple[int, ...]

    @staticmethod
    def of(*terms: Term) -> Recipe:
        places = {term: place for place, term in enumerate(dict.fromkeys(_all_parts(terms)))}
        steps = tuple((_head(term), tuple([places[a] for a in _parts(term)])) for term in places)
        return Recipe(steps, tuple(places[term] for term in terms))

    def build(self, signature: Signature, bound: Mapping[Head, Term] | None = None) -> list[Term]:
        terms: list[Term] = []
        for head, places in self.steps:
            known = bound.get(head) if bound else None
            terms.append(known or _apply(head, [terms[place] for place in places], signature))
        return [terms[root] for root in self.roots]

    def symbols(self) -> Iterator[SortDecl | OpDecl]:
        for head, _ in self.steps:
            if isinstance(head, OpDecl):
                yield head
            elif isinstance(head, Derived):
                yield from head.body.symbols()
            elif not isinstance(head, LiteralRecipe | Predicate | QuantifierRecipe):
                yield head.sort


@dataclass(frozen=True, slots=True)
class AxiomRecipe:
    """`original` supplies the label, flags and position; its terms are of another signature."""

    recipe: Recipe
    original: Sentence

    @staticmethod
    def of(sentence: Sentence) -> AxiomRecipe:
        return AxiomRecipe(Recipe.of(sentence.left, sentence.right, *sentence.conditions), sentence)

    def build(self, signature: Signature) -> Sentence:
        left, right, *conditions = self.recipe.build(signature)
        return replace(self.original, left=left, right=right, conditions=tuple(conditions))


@dataclass(frozen=True, slots=True)
class ActionRecipe:
    """The roots are the call, the guard and a cell of each updated observer."""

    recipe: Recipe
    fairness: Fairness
    position: Position | None

    def build(self, signature: Signature) -> Action:
        call, guard, *cells = self.recipe.build(signature)
        return Action(call, guard, tuple(cell.op for cell in cells), self.fairness, self.position)


def _parts(term: Term) -> Sequence[Term]:
    own = term.op.binder
    return (own.body, own.bound, *own.parameters, *term.args) if own else term.args


def _all_parts(terms: Sequence[Term]) -> Iterator[Term]:
    for term in subterms(*terms):
        if term.op.binder:
            yield from _all_parts(_parts(term))
        yield term


def _head(term: Term) -> Head:
    op = term.op
    if op.binder:
        return QuantifierRecipe(op.role, op.binder.name)
    if op.role is Role.VARIABLE:
        return VariableRecipe(op.name, term.sort.declaration)
    if isinstance(op.value, Sort):
        return Generic(op.role, op.value.declaration)
    if op.value is not None:
        return LiteralRecipe(op.value, term.sort.declaration.builtin)
    if op.role in _GENERIC:
        return Generic(op.role, op.ranks[0].arguments[-1].members[0].declaration)
    if op.role is Role.NATIVE and op.declaration.module == UNDECLARED:
        return Predicate(op.declaration)
    return op.declaration


def _apply(head: Head, args: list[Term], signature: Signature) -> Term:
    if isinstance(head, VariableRecipe):
        return variable(head.name, signature.sort(head.sort))
    if isinstance(head, LiteralRecipe):
        return signature.literal(head.value, head.builtin)
    if isinstance(head, Generic):
        return signature.generic(head.role, signature.sort(head.sort))(*args)
    if isinstance(head, Predicate):
        return signature.predicate(head.shape, [arg.sort for arg in args])(*args)
    if isinstance(head, QuantifierRecipe):
        body, bound, *rest = args
        count = len(rest) // 2
        own = binder(signature, bound, rest[:count], signature.holds(body), head.name)
        return own.op(head.role)(*rest[count:])
    if isinstance(head, OpDecl):
        op = signature.ops[head]
        if op.assoc or len(args) == len(head.arguments):
            return op(*args)
    elif len(args) == len(head.parameters):
        return head.body.build(signature, dict(zip(head.parameters, args, strict=True)))[0]
    # A view took an `assoc` operator to one that is not.
    result = args[-1]
    for arg in args[-2::-1]:
        result = _apply(head, [arg, result], signature)
    return result
