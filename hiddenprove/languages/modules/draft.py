"""A module while its text is being read."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace

from hiddenprove.languages.lexer import Token
from hiddenprove.languages.modules.recipes import Derived
from hiddenprove.logic.declarations import BOOL, BOOLEAN_OPERATORS, LIBRARY, OpDecl, SortDecl
from hiddenprove.logic.sorts import Sort, SortOrder
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Sentence

from .module import Module, Parameter, Part, Symbol, module_sum
from .morphisms import make_parameter
from .names import SortNames
from .recipes import ActionRecipe, AxiomRecipe, Recipe, VariableRecipe


class Draft:
    """`key` must differ from that of every other module text; it defaults to the name."""

    def __init__(self, name: str, tight: bool, key: str = "") -> None:
        self.name = name
        self.key = key or name
        self.tight = tight
        self.merging = False
        self.imported = Module(name)
        self.parameters: dict[str, Parameter] = {}
        self.principal: SortDecl | None = None
        self.sorts: list[SortDecl] = []
        self.subsorts: list[tuple[SortDecl, SortDecl]] = []
        self.operators: list[OpDecl] = []
        self.dimensions: list[SortDecl] = []
        self.variables: dict[str, VariableRecipe] = {}
        self.axioms: list[AxiomRecipe] = []
        self.actions: list[ActionRecipe] = []
        self.collections: list[Part] = []  # of this module's own sorts, and so a piece of its part
        self._order: SortOrder | None = None
        self._current: tuple[dict[SortDecl, Sort], SortNames] | None = None

    def include(self, module: Module) -> None:
        self.imported = module_sum(self.imported, module)
        self._order = self._current = None

    def add_collection(self, part: Part) -> None:
        self.collections.append(part)
        self.sorts += part.sorts
        self._order = self._current = None

    def add_parameter(self, name: Token, theory: Module, shared: Collection[str] = ()) -> None:
        if name.text in self.parameters:
            name.fail(f"there are two parameters named {name.text}")
        parameter = self.parameters[name.text] = make_parameter(name.text, theory, self.key, shared)
        self.include(parameter.theory)

    def add_sort(self, name: str, hidden: bool = False, generated: bool = False) -> SortDecl:
        """A `generated` sort is tight even in a loose module. If visible, it is `data`."""
        exhaustive = generated and not hidden
        sort = SortDecl(name, self.key, hidden, self.tight or generated, exhaustive=exhaustive)
        if sort not in self.sorts:
            self.sorts.append(sort)
            if self._order:
                self._order.add_sort(sort)
            self._current = None
        return sort

    def add_subsort(self, lower: Sort, upper: Sort, at: Token) -> None:
        if lower.members or upper.members:
            at.fail("an error sort cannot stand in a subsort declaration")
        if lower.declaration.is_collection or upper.declaration.is_collection:
            at.fail("a collection cannot stand in a subsort declaration")
        if lower.hidden != upper.hidden:
            at.fail(f"only one of {lower.name} and {upper.name} is hidden")
        order = self._ordered()[0]
        if order[upper.declaration] <= order[lower.declaration]:
            at.fail(f"{lower.name} < {upper.name} makes a cycle of subsorts")
        self.subsorts.append((lower.declaration, upper.declaration))
        if self._order:
            self._order.add_subsort(*self.subsorts[-1])
        self._current = None

    def _ordered(self) -> tuple[dict[SortDecl, Sort], SortNames]:
        if self._order is None:
            sorts = [BOOL, *self.imported.sorts, *self.sorts]
            self._order = SortOrder(sorts, [*self.imported.subsorts, *self.subsorts])
        if self._current is None:
            order = self._order.with_kinds()
            self._current = order, SortNames(order, self.key)
        return self._current

    @property
    def sort_names(self) -> SortNames:
        return self._ordered()[1]

    def kind(self, sort: SortDecl) -> Sort:
        return self.sort(sort).kind

    def sort(self, sort: SortDecl) -> Sort:
        order = self._ordered()[0]
        if sort in order:
            return order[sort]
        return next(
            member.kind
            for own, member in order.items()
            if (f"?{own.name}", own.module) == (sort.name, sort.module)
        )

    def add_operator(self, operator: OpDecl) -> OpDecl:
        """A rank in the kinds of an imported namesake overloads it; any other is this module's."""
        kinds = self.kinds(operator)
        overloaded = (
            other.module
            for other in (*BOOLEAN_OPERATORS, *self.imported.operators)
            if (other.name, other.dimensions) == (operator.name, operator.dimensions)
            and self.kinds(other) == kinds
            and other.module != LIBRARY
        )
        self.operators.append(replace(operator, module=next(overloaded, self.key)))
        return self.operators[-1]

    def kinds(self, operator: OpDecl) -> list[Sort]:
        return [self.kind(sort) for sort in (*operator.arguments, operator.result)]

    def add_axiom(self, sentence: Sentence, as_written: Callable[[Term], Term]) -> None:
        """A view may take a parameter's operator to one without its attributes.

        Its terms are then wanted as they were written, and not in their canonical form.
        """
        parameters = [*self.parameters.values(), *self.imported.parameters]
        formal = (op for p in parameters for part in p.parts for op in part.operators)
        terms = [sentence.left, sentence.right, *sentence.conditions]
        if any(op.assoc or op.comm or op.identity is not None for op in formal):
            terms = list(map(as_written, terms))
        self.axioms.append(AxiomRecipe(Recipe.of(*terms), sentence))

    def module(self) -> Module:
        """The module as declared so far."""
        part = Part(
            self.key,
            self.key,
            self.tight,
            tuple(self.sorts),
            tuple(self.subsorts),
            (*(op for each in self.collections for op in each.operators), *self.operators),
            (*(axiom for each in self.collections for axiom in each.axioms), *self.axioms),
            tuple(self.dimensions),
            self._context(),
            self.merging,
            actions=tuple(self.actions),
            lemmas=tuple(lemma for each in self.collections for lemma in each.lemmas),
        )
        return Module(
            self.name,
            (*self.imported.parts, part),
            self.key,
            (*self.parameters.values(), *self.imported.parameters),
            self.principal or self._default_principal(),
            tuple(self.variables.values()),
        )

    def _default_principal(self) -> SortDecl | None:
        """The greatest sort above the first that the module declares, among its own."""
        if not self.sorts:
            return self.imported.principal
        order = self._ordered()[0]
        above = [sort for sort in self.sorts if order[self.sorts[0]] <= order[sort]]
        return min(above, key=lambda sort: len(order[sort].above))

    def _context(self) -> tuple[Symbol, ...]:
        parameters = [*self.parameters.values(), *self.imported.parameters]
        symbols: list[SortDecl | OpDecl] = [*self.dimensions]
        for part in (part for parameter in parameters for part in parameter.parts):
            symbols += [*part.sorts, *part.operators]
        symbols += [sort for pair in self.subsorts for sort in pair]
        for operator in self.operators:
            symbols += [*operator.arguments, operator.result]
            if isinstance(operator.identity, OpDecl):
                symbols.append(operator.identity)
        for axiom in self.axioms:
            symbols += axiom.recipe.symbols()
        for action in self.actions:
            symbols += action.recipe.symbols()
        symbols += [
            s for each in self.collections for s in each.context if not isinstance(s, Derived)
        ]
        own = set(self.operators)
        return tuple(s for s in dict.fromkeys(symbols) if s.module != self.key and s not in own)
