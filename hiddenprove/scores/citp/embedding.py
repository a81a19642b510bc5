"""`:embed`: modules that hold proved goals as equations or attributes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from hiddenprove.kernel.checker import ADMITTED
from hiddenprove.languages.cafeobj.citp import Embedding
from hiddenprove.languages.cafeobj.session import Session
from hiddenprove.languages.modules.module import Module, Part
from hiddenprove.languages.modules.recipes import AxiomRecipe
from hiddenprove.logic.declarations import OpDecl, Role
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import Caveat, CaveatKind
from hiddenprove.logic.terms import Op, variables
from hiddenprove.logic.theory import Sentence

from .context import CitpContext, symbols
from .verdicts import GoalSentence


@dataclass(frozen=True)
class Embedded:
    """What one `:embed` added to `origin`, and what it had to leave out."""

    origin: CitpContext
    added: Sequence[GoalSentence]
    withheld: Sequence[GoalSentence]


class Embeddings:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._by_key: dict[str, Embedded] = {}

    def within(self, module: Module) -> list[Embedded]:
        return [self._by_key[part.origin] for part in module.parts if part.origin in self._by_key]

    def caveats(self, module: Module) -> tuple[Caveat, ...]:
        """A goal that was proved for a few named agents says no more once it is an axiom."""
        added = (target for embedded in self.within(module) for target in embedded.added)
        return tuple(c for t in added for c in t.result.caveats if c.kind is CaveatKind.CLOSED_SORT)

    def doubts(self, module: Module, at: Position) -> list[str]:
        """The embedded goals that need not hold in `module`, which has changed their origin."""
        found: list[GoalSentence] = []
        for place, part in enumerate(module.parts):
            embedded = self._by_key.get(part.origin)
            if embedded is None:
                continue
            later = [p for p in module.parts[place:] if p.origin not in self._by_key]
            before = replace(module, parts=(*module.parts[:place], *later))
            if part.key != part.origin:  # a copy, in an instance or a renaming
                found += embedded.added
            elif _enlarges(before, embedded.origin.module):
                found += _unconfirmed(embedded.added, before, at)
        return [ADMITTED + target.key for target in found]

    def embed(
        self, command: Embedding, targets: Sequence[GoalSentence], current: CitpContext
    ) -> Iterator[Diagnostic]:
        name, catalogue = command.name, self._session.catalogue
        module, origin = current.module, current
        if command.existing:
            module = self._session.module(name)
            earlier = self._by_key.get(module.home)
            origin = (
                earlier.origin
                if earlier
                else CitpContext(module, name.position, catalogue.warnings)
            )
        added: list[GoalSentence] = []
        for target in targets:
            citation = target.cited_in(origin)
            if target.proved and citation and citation.proved:
                added.append(target)
            else:
                message = f"{target.result.name} is not proved for {name.text}, and is left out"
                yield Diagnostic("warning", message, name.position)
        laws = [(target.written, _attribute(target.written)) for target in added]
        wanted = [attribute.text for attribute in command.attributes]
        for attribute in command.attributes:
            if len(added) == len(targets) and attribute.text not in dict(laws).values():
                attribute.fail(f"none of these goals states `{attribute.text}` for all arguments")
        operators: tuple[OpDecl, ...] = ()
        for law, stated in laws:
            if stated in wanted:
                operators += _redeclared(law.left.op, stated, [*module.operators, *operators])
        axioms = tuple(AxiomRecipe.of(law) for law, stated in laws if stated not in wanted)
        key = f"{name.text} embedding {len(self._by_key)}"
        part = Part(key, key, False, operators=operators, axioms=axioms, context=symbols(module))
        larger = replace(module, name=name.text, parts=(*module.parts, part), home=key)
        try:
            _ = larger.sentences
        except KeyError:
            name.fail(f"{name.text} lacks a sort or an operator of these goals")
        self._by_key[key] = Embedded(origin, added, [t for t in targets if t not in added])
        self._session.register(larger, name.position)


def _enlarges(module: Module, origin: Module) -> bool:
    """Whether it gives an induction of `origin` more cases, or a coinduction more observers."""
    sorts, own = set(origin.sorts), set(origin.operators)
    new = [operator for operator in module.operators if operator not in own]
    return (
        any(o.constructor and o.result in sorts for o in new)
        or any(o.behavioural and not sorts.isdisjoint(o.arguments) for o in new)
        or any(upper in sorts for _, upper in set(module.subsorts) - set(origin.subsorts))
    )


def _unconfirmed(
    targets: Sequence[GoalSentence], module: Module, at: Position
) -> list[GoalSentence]:
    try:
        context = CitpContext(module, at, [])
    except KeyError:  # Its later equations are written with an embedded attribute.
        return list(targets)
    return [t for t in targets if not ((citation := t.cited_in(context)) and citation.proved)]


def _attribute(law: Sentence) -> str:
    """`assoc` or `comm`, if `law` says that of every rank of an operator."""
    op, names = law.left.op, variables(law.left)
    if law.conditions or law.behavioural or op.role is not Role.FREE or len(law.left.args) < 2:
        return ""
    sorts = [sort for rank in op.ranks for sort in rank.arguments]
    if len(op.ranks[0].arguments) != 2 or not all(s <= v.sort for s in sorts for v in names):
        return ""
    sides = {law.left, law.right}
    if len(names) == 2 and sides == {op(*names), op(*names[::-1])}:
        return "comm"
    if len(names) == 3 and op.kind is sorts[0].kind:
        for x, y, z in permutations(names):
            if sides == {op(op(x, y), z), op(x, op(y, z))}:
                return "assoc"
    return ""


def _redeclared(op: Op, attribute: str, operators: Sequence[OpDecl]) -> tuple[OpDecl, ...]:
    """The latest declaration of each rank of `op`, with one more attribute."""
    ranks = {(op.name, rank.declaration.module, rank.declaration.arguments) for rank in op.ranks}
    latest = {o.arguments: o for o in operators if (o.name, o.module, o.arguments) in ranks}
    return tuple(
        replace(own, assoc=True) if attribute == "assoc" else replace(own, comm=True)
        for own in latest.values()
    )
