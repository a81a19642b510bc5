"""The text of an exported score."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, count

from hiddenprove.engines.rewriting import Rewriter
from hiddenprove.kernel.format import Derivation
from hiddenprove.languages.cafeobj.meaning import logical_term
from hiddenprove.languages.cafeobj.notation import CafeNotation
from hiddenprove.languages.cafeobj.scopes import Base
from hiddenprove.languages.modules.recipes import Recipe
from hiddenprove.logic.declarations import OpDecl
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import Term, substitute, variable, variables
from hiddenprove.logic.theory import Sentence
from hiddenprove.scores.passages.writing import Equation, PassageWriter
from hiddenprove.scores.running.interpreter import Interpreter

from .growing import Grower
from .obligations import PassageGoal, PassageGoals

_STEPS = 200_000  # of one reduction


def score_text(
    notation: CafeNotation, derivations: Sequence[Derivation], modules: Collection[str] = ()
) -> str:
    """Raises `NoForm`. A module for the lemmas is named apart from `modules`."""
    theory, name = notation.theory, notation.module.name
    names = chain([f"{name}-LEMMAS"], (f"{name}-LEMMAS{n}" for n in count(2)))
    extension = next(own for own in names if own not in modules)
    source = PassageGoals(theory, extension)
    obligations = [own for derivation in derivations for own in source.of(derivation)]
    writer = PassageWriter(replace(theory, signature=source.signature), notation.module.home)
    reducer = _Reducer(notation, source.signature, source.definitions)
    blocks = []
    if source.definitions:
        blocks.append("\n".join(_module(extension, name, source.definitions, writer)))
        name = extension
    for own in obligations:
        passages = Grower(own, reducer.reduce, writer).passages()
        texts = [writer.passage(name, p.equations, p.premises, own.goal) for p in passages]
        blocks.append(f"-- {own.title}\n" + "\n\n".join(texts))
    return "\n\n".join(blocks) + "\n"


def case_text(notation: CafeNotation, own: PassageGoal, facts: Sequence[Term]) -> str:
    """The passages for the case of `own` that `facts` describe. Raises `NoForm`."""
    theory, module = notation.theory, notation.module
    writer = PassageWriter(theory, module.home)
    reducer = _Reducer(notation, theory.signature, ())
    passages = Grower(own, reducer.reduce, writer).passages(facts)
    return "\n".join(
        writer.passage(module.name, p.equations, p.premises, own.goal) for p in passages
    )


def _module(
    name: str, base: str, definitions: Sequence[Sentence], writer: PassageWriter
) -> Iterator[str]:
    printer = writer.printer
    yield from (f"mod {name} {{", f"  pr({base})")
    for definition in definitions:
        head = definition.left
        sorts = [printer.sort(parameter.sort) for parameter in head.args]
        names = writer.constants(head.args, {})
        values = {v: variable(names[v].op.name.upper(), v.sort) for v in head.args}
        typed = [f"{values[v].op.name}:{sort}" for v, sort in zip(head.args, sorts, strict=True)]
        body = printer.operand(substitute(definition.right, values))
        yield f"  op {head.op.name} : {' '.join(sorts)} -> Bool ."
        yield f"  eq {head.op.name}({', '.join(typed)}) = {body} ."
    yield "}"


class _Reducer:
    """Reduces terms of the theory with the module as it is run, which has its own signature."""

    def __init__(
        self, notation: CafeNotation, signature: Signature, definitions: Sequence[Sentence]
    ) -> None:
        scope = Base(notation.module).scope
        added = [definition.left.op.declaration for definition in definitions]
        self._running = scope.signature.extended(added) or scope.signature
        self._there, self._back = _Mover(self._running), _Mover(signature)
        self._signature = signature
        moved = [Sentence(self._there(d.left), self._there(d.right)) for d in definitions]
        self._base = Interpreter(lambda line: None).rewriter(scope).extended(self._running, moved)
        self._base.budget = _STEPS
        self._under = lru_cache(maxsize=8)(self._rewriter)

    def reduce(self, equations: tuple[Equation, ...], term: Term) -> Term:
        normal = self._under(equations).simplify(self._there(term))
        return self._back(logical_term(normal, self._running))

    def _rewriter(self, equations: tuple[Equation, ...]) -> Rewriter:
        sentences = [Sentence(self._there(left), self._there(right)) for left, right in equations]
        fixed = variables(*(side for s in sentences for side in (s.left, s.right)))
        return self._base.extended(self._running, sentences, fixed)


class _Mover:
    """Proofs may read an operator at a wider result sort, so ranks go by their arguments."""

    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._ranks = {(own.name, own.module, own.arguments): own for own in signature.ops}

    def __call__(self, term: Term) -> Term:
        recipe = Recipe.of(term)
        steps = tuple(
            (self._ranks[h.name, h.module, h.arguments] if isinstance(h, OpDecl) else h, places)
            for h, places in recipe.steps
        )
        return replace(recipe, steps=steps).build(self._signature)[0]
