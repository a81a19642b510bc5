"""The module in which a score's invariants are to hold, without what the score itself adds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from hiddenprove.engines.egraph.triggers import abbreviations
from hiddenprove.languages.modules.keys import PASSAGE
from hiddenprove.languages.modules.module import Module, Part, module_sum
from hiddenprove.languages.modules.recipes import AxiomRecipe, Recipe
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.terms import Op
from hiddenprove.logic.theory import Sentence


class DefiningModules:
    """For each invariant, the first module that defines it. `module` joins them all."""

    def __init__(
        self, concluded: Iterable[tuple[Op, Module]], modules: Mapping[str, Module]
    ) -> None:
        self._modules = {
            _name(op): _defining_module(op, opened, modules.values())
            for op, opened in dict.fromkeys(concluded)
        }
        distinct = list({defining.parts: defining for defining in self._modules.values()}.values())
        tops = [
            h for h in distinct if not any(set(h.parts) < set(other.parts) for other in distinct)
        ]
        self._whole = whole = tops[0] if len(tops) == 1 else module_sum(*tops)
        self._lemmas = {
            part: [
                a
                for a in part.axioms
                if any(self._is_lemma(a, part, defining) for defining in distinct)
            ]
            for part in whole.parts
        }
        parts = tuple(
            replace(part, axioms=tuple(a for a in part.axioms if a not in lemmas))
            for part, lemmas in self._lemmas.items()
        )
        self.module = replace(whole, parts=parts) if any(self._lemmas.values()) else whole

    def added_by(self, opened: Module) -> list[AxiomRecipe]:
        """The equations of an opened module that are no axioms of `module`."""
        lemmas = {part.key: own for part, own in self._lemmas.items()}
        return [axiom for part in opened.parts for axiom in lemmas.get(part.key, part.axioms)]

    def assumed_by(self, invariant: Op) -> list[str]:
        """Operators from beyond the defining module whose equations are more than a definition."""
        sentences = self._sentences(self._beyond(self._module_of(invariant)))
        defined, counts = abbreviations(sentences), Counter(s.left.op for s in sentences)
        doubtful = [op for op, count in counts.items() if count > 1 or op not in defined]
        return [f"the equations of {op.name}" for op in doubtful]

    def meddling(self, invariant: Op) -> str:
        """How a module beyond the defining one restricts the latter's models, if one does."""
        defining, ops = self._module_of(invariant), self.module.signature.ops
        sorts, operators = set(defining.sorts), {ops[own] for own in defining.operators}
        stated = {replace(own, module="") for own in defining.operators}
        for part in self._beyond(defining):
            new = [own for own in part.operators if replace(own, module="") not in stated]
            heads = [*(ops[own] for own in new), *(s.left.op for s in self._sentences([part]))]
            below = [upper for lower, upper in part.subsorts if not lower.builtin]
            below += [own.result for own in new if own.constructor]
            changed = [sort.name for sort in below if sort in sorts]
            changed += [op.name for op in heads if op in operators and op.role is Role.FREE]
            if changed:
                return (
                    f"{part.origin} changes `{changed[0]}`, so nothing is shown for {defining.name}"
                )
        return ""

    def warnings(self) -> Iterator[Diagnostic]:
        """A module of invariants may also hold lemmas, which are then taken on trust."""
        distinct = {defining.home: defining for defining in self._modules.values()}
        for part in self.module.parts:
            defining = distinct.get(part.key)
            if defining is None or any(own.constructor for own in part.operators):
                continue
            imported = replace(
                defining, parts=tuple(p for p in defining.parts if p.key != part.key)
            )
            for axiom, sentence in zip(part.axioms, self._sentences([part]), strict=True):
                defines = _name(sentence.left.op) in self._modules
                if not (defines or sentence.transition) and self._is_lemma(axiom, part, imported):
                    message = (
                        f"{defining.name} defines invariants, so its equations about imported "
                        "operators, such as this one, count as axioms and get no proof"
                    )
                    yield Diagnostic("warning", message, sentence.position)
                    break

    def _module_of(self, invariant: Op) -> Module:
        return self._modules.get(_name(invariant), self.module)

    def _beyond(self, defining: Module) -> list[Part]:
        keys = {part.key for part in defining.parts}
        return [part for part in self.module.parts if part.key not in keys]

    def _sentences(self, parts: Iterable[Part]) -> list[Sentence]:
        return [axiom.build(self.module.signature) for part in parts for axiom in part.axioms]

    def _is_lemma(self, axiom: AxiomRecipe, part: Part, defining: Module) -> bool:
        """Whether it comes from beyond `defining`, and yet rewrites a term of `defining`."""
        if part in defining.parts:
            return False
        symbols = Recipe.of(axiom.build(self._whole.signature).left).symbols()
        known = {*defining.signature.ops, *defining.signature.sorts}
        return known.issuperset(symbols)


def _name(op: Op) -> tuple[str, str]:
    return op.name, op.declaration.module


def _defining_module(op: Op, opened: Module, modules: Iterable[Module]) -> Module:
    """The smallest module within `opened` that has the operator's first equation."""
    parts = tuple(part for part in opened.parts if part.key != PASSAGE)
    owners = (part for part in opened.parts for _ in part.axioms)
    heads = (sentence.left.op.declaration for sentence in opened.sentences)
    first = next((p for p, head in zip(owners, heads, strict=True) if head == op.declaration), None)
    fitting = [m for m in modules if first in m.parts and {*m.parts} <= {*parts}]
    return min(fitting, key=lambda module: len(module.parts), default=replace(opened, parts=parts))
