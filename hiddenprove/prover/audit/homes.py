"""The module in which a score's invariants are to hold, without what the score itself adds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from hiddenprove.engines.tableau.rules import abbreviations
from hiddenprove.languages.cafeobj.scopes import PASSAGE
from hiddenprove.languages.modules.module import Module, Part, module_sum
from hiddenprove.languages.modules.recipes import Axiom, Recipe
from hiddenprove.logic.terms import Op


class Homes:
    """An invariant's home is the module that declares and defines it. `module` joins them all."""

    def __init__(
        self, concluded: Iterable[tuple[Op, Module]], modules: Mapping[str, Module]
    ) -> None:
        by_key = {module.home: module for module in modules.values()}
        self._homes = {
            _name(op): _home(op, opened, by_key) for op, opened in dict.fromkeys(concluded)
        }
        homes = list({home.parts: home for home in self._homes.values()}.values())
        tops = [h for h in homes if not any(set(h.parts) < set(other.parts) for other in homes)]
        self._whole = whole = tops[0] if len(tops) == 1 else module_sum(*tops)
        self._lemmas = {
            part: [a for a in part.axioms if any(self._is_lemma(a, part, home) for home in homes)]
            for part in whole.parts
        }
        parts = tuple(
            replace(part, axioms=tuple(a for a in part.axioms if a not in lemmas))
            for part, lemmas in self._lemmas.items()
        )
        self.module = replace(whole, parts=parts) if any(self._lemmas.values()) else whole

    def added_by(self, opened: Module) -> list[Axiom]:
        """The equations of an opened module that are no axioms of `module`."""
        lemmas = {part.key: own for part, own in self._lemmas.items()}
        return [axiom for part in opened.parts for axiom in lemmas.get(part.key, part.axioms)]

    def assumed_by(self, invariant: Op) -> list[str]:
        """Operators from beyond the invariant's home whose equations are more than a definition."""
        home = self._homes.get(_name(invariant), self.module)
        keys = {part.key for part in home.parts}
        parts = [part for part in self.module.parts if part.key not in keys]
        sentences = [a.build(self.module.signature) for part in parts for a in part.axioms]
        defined, counts = abbreviations(sentences), Counter(s.left.op for s in sentences)
        doubtful = [op for op, count in counts.items() if count > 1 or op not in defined]
        return [f"the equations of {op.name}" for op in doubtful]

    def _is_lemma(self, axiom: Axiom, part: Part, home: Module) -> bool:
        """Whether it comes from beyond `home`, and yet rewrites a term of `home`."""
        if part in home.parts:
            return False
        symbols = Recipe.of(axiom.build(self._whole.signature).left).symbols()
        known = {*home.signature.ops, *home.signature.sorts}
        return known.issuperset(symbols)


def _name(op: Op) -> tuple[str, str]:
    return op.name, op.declaration.module


def _home(op: Op, opened: Module, by_key: Mapping[str, Module]) -> Module:
    home = by_key.get(op.declaration.module)
    fits = home is not None and set(home.parts) <= set(opened.parts)
    if home and fits and any(axiom.original.left.op.name == op.name for axiom in home.axioms):
        return home
    return replace(opened, parts=tuple(part for part in opened.parts if part.key != PASSAGE))
