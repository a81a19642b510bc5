"""The module in which a score's invariants are to hold, without what the score itself adds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from hiddenprove.engines.egraph.triggers import abbreviations
from hiddenprove.languages.modules.keys import PASSAGE
from hiddenprove.languages.modules.module import Module, Part, module_sum
from hiddenprove.languages.modules.recipes import Axiom, Recipe
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.terms import Op
from hiddenprove.logic.theory import Sentence


class Homes:
    """An invariant's home is the first module that defines it. `module` joins them all."""

    def __init__(
        self, concluded: Iterable[tuple[Op, Module]], modules: Mapping[str, Module]
    ) -> None:
        self._homes = {
            _name(op): _home(op, opened, modules.values())
            for op, opened in dict.fromkeys(concluded)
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
        sentences = self._sentences(self._beyond(self._home_of(invariant)))
        defined, counts = abbreviations(sentences), Counter(s.left.op for s in sentences)
        doubtful = [op for op, count in counts.items() if count > 1 or op not in defined]
        return [f"the equations of {op.name}" for op in doubtful]

    def meddling(self, invariant: Op) -> str:
        """How a module beyond the invariant's home restricts that home's models, if one does."""
        home, ops = self._home_of(invariant), self.module.signature.ops
        sorts, operators = set(home.sorts), {ops[own] for own in home.operators}
        stated = {replace(own, module="") for own in home.operators}
        for part in self._beyond(home):
            new = [own for own in part.operators if replace(own, module="") not in stated]
            heads = [*(ops[own] for own in new), *(s.left.op for s in self._sentences([part]))]
            below = [upper for lower, upper in part.subsorts if not lower.builtin]
            below += [own.result for own in new if own.constructor]
            changed = [sort.name for sort in below if sort in sorts]
            changed += [op.name for op in heads if op in operators and op.role is Role.FREE]
            if changed:
                return f"{part.origin} changes `{changed[0]}`, so nothing is shown for {home.name}"
        return ""

    def warnings(self) -> Iterator[Diagnostic]:
        """A module of invariants may also hold lemmas, which are then taken on trust."""
        homes = {home.home: home for home in self._homes.values()}
        for part in self.module.parts:
            home = homes.get(part.key)
            if home is None or any(own.constructor for own in part.operators):
                continue
            imported = replace(home, parts=tuple(p for p in home.parts if p.key != part.key))
            for axiom, sentence in zip(part.axioms, self._sentences([part]), strict=True):
                defines = _name(sentence.left.op) in self._homes
                if not (defines or sentence.transition) and self._is_lemma(axiom, part, imported):
                    message = (
                        f"{home.name} defines invariants, so its equations about imported "
                        "operators, such as this one, count as axioms and get no proof"
                    )
                    yield Diagnostic("warning", message, sentence.position)
                    break

    def _home_of(self, invariant: Op) -> Module:
        return self._homes.get(_name(invariant), self.module)

    def _beyond(self, home: Module) -> list[Part]:
        keys = {part.key for part in home.parts}
        return [part for part in self.module.parts if part.key not in keys]

    def _sentences(self, parts: Iterable[Part]) -> list[Sentence]:
        return [axiom.build(self.module.signature) for part in parts for axiom in part.axioms]

    def _is_lemma(self, axiom: Axiom, part: Part, home: Module) -> bool:
        """Whether it comes from beyond `home`, and yet rewrites a term of `home`."""
        if part in home.parts:
            return False
        symbols = Recipe.of(axiom.build(self._whole.signature).left).symbols()
        known = {*home.signature.ops, *home.signature.sorts}
        return known.issuperset(symbols)


def _name(op: Op) -> tuple[str, str]:
    return op.name, op.declaration.module


def _home(op: Op, opened: Module, modules: Iterable[Module]) -> Module:
    """The smallest module within `opened` that has the operator's first equation."""
    parts = tuple(part for part in opened.parts if part.key != PASSAGE)
    owners = (part for part in opened.parts for _ in part.axioms)
    heads = (sentence.left.op.declaration for sentence in opened.sentences)
    first = next((p for p, head in zip(owners, heads, strict=True) if head == op.declaration), None)
    fitting = [m for m in modules if first in m.parts and {*m.parts} <= {*parts}]
    return min(fitting, key=lambda module: len(module.parts), default=replace(opened, parts=parts))
