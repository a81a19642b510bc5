"""A module is a list of parts. A part is what one module text declares, perhaps instantiated."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from hiddenprove.logic.declarations import OpDecl, SortDecl
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.theory import Sentence

from .recipes import ActionRecipe, AxiomRecipe, Derived, VariableRecipe

Symbol = SortDecl | OpDecl | Derived


@dataclass(frozen=True, eq=False)
class Part:
    """Parts with one `key` are the same part, and a module holds it once.

    `key` is the `module` of the sorts and operators that the part introduces. `origin` is the key
    of the text that it is an instance of. `context` lists the symbols of other parts that it
    rests on: another context makes another instance.
    """

    key: str
    origin: str
    tight: bool
    sorts: tuple[SortDecl, ...] = ()
    subsorts: tuple[tuple[SortDecl, SortDecl], ...] = ()
    operators: tuple[OpDecl, ...] = ()
    axioms: tuple[AxiomRecipe, ...] = ()
    dimensions: tuple[SortDecl, ...] = ()
    context: tuple[Symbol, ...] = ()
    # As in CafeOBJ, namesakes of the same kinds in such parts are one operator. Copies stay apart.
    merging: bool = False
    # Of a copy: the part as its text declares it, whose symbols stand in the same order.
    written: Part | None = None
    actions: tuple[ActionRecipe, ...] = ()
    lemmas: tuple[AxiomRecipe, ...] = ()


@dataclass(frozen=True, eq=False)
class Parameter:
    """`theory` is a private copy of the parameter's module, and `keys` name its copied parts."""

    name: str
    theory: Module
    keys: tuple[str, ...]

    @property
    def parts(self) -> list[Part]:
        return [part for part in self.theory.parts if part.key in self.keys]


@dataclass(frozen=True, eq=False)
class Module:
    """Each part comes after those that it rests on. `home` is the key of the module's own."""

    name: str
    parts: tuple[Part, ...] = ()
    home: str = ""
    parameters: tuple[Parameter, ...] = ()
    principal: SortDecl | None = None
    variables: tuple[VariableRecipe, ...] = ()

    @property
    def sorts(self) -> list[SortDecl]:
        return [sort for part in self.parts for sort in part.sorts]

    @property
    def subsorts(self) -> list[tuple[SortDecl, SortDecl]]:
        return [pair for part in self.parts for pair in part.subsorts]

    @property
    def operators(self) -> list[OpDecl]:
        return [operator for part in self.parts for operator in part.operators]

    @property
    def axioms(self) -> list[AxiomRecipe]:
        return [axiom for part in self.parts for axiom in part.axioms]

    @property
    def actions(self) -> list[ActionRecipe]:
        return [action for part in self.parts for action in part.actions]

    @property
    def lemmas(self) -> list[AxiomRecipe]:
        return [lemma for part in self.parts for lemma in part.lemmas]

    @property
    def dimensions(self) -> list[SortDecl]:
        return list(dict.fromkeys(sort for part in self.parts for sort in part.dimensions))

    @property
    def merging(self) -> list[str]:
        return [part.key for part in self.parts if part.merging]

    @cached_property
    def signature(self) -> Signature:
        return Signature(self.sorts, self.subsorts, self.operators, self.merging)

    @cached_property
    def sentences(self) -> tuple[Sentence, ...]:
        return tuple(axiom.build(self.signature) for axiom in self.axioms)


def union(parts: Iterable[Part]) -> tuple[Part, ...]:
    return tuple({part.key: part for part in parts}.values())


def module_sum(*modules: Module) -> Module:
    parameters = {p.keys: p for module in modules for p in module.parameters}
    return Module(
        " + ".join(module.name for module in modules),
        union(part for module in modules for part in module.parts),
        parameters=tuple(parameters.values()),
        principal=next((module.principal for module in modules if module.principal), None),
    )
