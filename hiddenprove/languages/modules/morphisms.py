"""Carrying modules along a map of their symbols: the step behind renaming and instantiation."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hiddenprove.logic.declarations import OpDecl, SortDecl
from hiddenprove.logic.diagnostics import InputError

from .keys import copy_key
from .module import Module, Parameter, Part, Symbol, union
from .recipes import (
    ActionRecipe,
    AxiomRecipe,
    Derived,
    Generic,
    Head,
    LiteralRecipe,
    Recipe,
    VariableRecipe,
)

MAX_PARTS = 500  # each level of instances can double their number


@dataclass
class Morphism:
    """Symbols that it does not list stay, but for the sorts in their ranks."""

    sorts: dict[SortDecl, SortDecl] = field(default_factory=dict)
    operators: dict[OpDecl, OpDecl | Derived] = field(default_factory=dict)

    def sort(self, sort: SortDecl) -> SortDecl:
        if sort.name.startswith("?"):
            for old, new in self.sorts.items():
                if (f"?{old.name}", old.module) == (sort.name, sort.module):
                    return SortDecl(f"?{new.name}", new.module, new.hidden)
        return self.sorts.get(sort, sort)

    def rank(self, operator: OpDecl) -> OpDecl:
        """The same operator over the images of its sorts and identity."""
        return replace(
            operator,
            arguments=tuple(map(self.sort, operator.arguments)),
            result=self.sort(operator.result),
            identity=self._identity(operator),
        )

    def _identity(self, operator: OpDecl) -> OpDecl | int | None:
        if not isinstance(operator.identity, OpDecl):
            return operator.identity
        image: Head = self.operator(operator.identity)
        while isinstance(image, Derived) and len(image.body.steps) == 1:
            image = image.body.steps[0][0]
        if isinstance(image, LiteralRecipe) and isinstance(image.value, int):
            return image.value
        if not isinstance(image, OpDecl):
            raise InputError(f"the identity of `{operator.name}` must stay a constant")
        return image

    def operator(self, operator: OpDecl) -> OpDecl | Derived:
        return self.operators.get(operator) or self.rank(operator)

    def symbol(self, symbol: Symbol) -> Symbol:
        if isinstance(symbol, SortDecl):
            return self.sort(symbol)
        return self.operator(symbol) if isinstance(symbol, OpDecl) else self._derived(symbol)

    def variable(self, variable: VariableRecipe) -> VariableRecipe:
        return VariableRecipe(variable.name, self.sort(variable.sort))

    def axiom(self, axiom: AxiomRecipe) -> AxiomRecipe:
        return AxiomRecipe(self._recipe(axiom.recipe, self._apart(axiom.recipe)), axiom.original)

    def action(self, action: ActionRecipe) -> ActionRecipe:
        return replace(action, recipe=self._recipe(action.recipe, self._apart(action.recipe)))

    def _apart(
        self, recipe: Recipe, parameters: Sequence[VariableRecipe] = ()
    ) -> dict[Head, VariableRecipe]:
        """Variables of one name stay distinct though their sorts become one."""
        written = (head for head, _ in recipe.steps if isinstance(head, VariableRecipe))
        variables = dict.fromkeys([*parameters, *written])
        names = {variable.name for variable in variables}
        images: dict[Head, VariableRecipe] = {}
        for variable in variables:
            image = self.variable(variable)
            if image in images.values():
                while image.name in names:
                    image = replace(image, name=f"{image.name}'")
                names.add(image.name)
            images[variable] = image
        return images

    def _recipe(self, recipe: Recipe, variables: Mapping[Head, VariableRecipe]) -> Recipe:
        steps = (
            (variables[head] if isinstance(head, VariableRecipe) else self._head(head), args)
            for head, args in recipe.steps
        )
        return Recipe(tuple(steps), recipe.roots)

    def _derived(self, derived: Derived) -> Derived:
        images = self._apart(derived.body, derived.parameters)
        parameters = tuple(images[parameter] for parameter in derived.parameters)
        return Derived(parameters, self._recipe(derived.body, images))

    def _head(self, head: Head) -> Head:
        if isinstance(head, OpDecl):
            return self.operator(head)
        if isinstance(head, Generic):
            return Generic(head.role, self.sort(head.sort))
        return self._derived(head) if isinstance(head, Derived) else head


@dataclass
class Transport:
    """Copies each part that the morphism touches, and adds the copy's symbols to the morphism.

    `names` renames symbols, `origins` forces copies of parts under new origins, and the parts
    `dropped` are those that the morphism replaces.
    """

    morphism: Morphism = field(default_factory=Morphism)
    names: Mapping[SortDecl | OpDecl, str] = field(default_factory=dict)
    origins: Mapping[str, str] = field(default_factory=dict)
    dropped: Collection[str] = ()
    images: dict[str, Part] = field(default_factory=dict)

    def module(self, module: Module) -> Module:
        if len(module.parts) > MAX_PARTS:
            raise InputError(f"{module.name[:80]} is made of more than {MAX_PARTS:,} modules")
        for part in module.parts:
            if part.key not in self.dropped and part.key not in self.images:
                self.images[part.key] = self._part(part)
        parameters = [
            Parameter(p.name, self.module(p.theory), tuple(self.images[key].key for key in p.keys))
            for p in module.parameters
            if not any(key in self.dropped for key in p.keys)
        ]
        return Module(
            module.name,
            union(self.images[part.key] for part in module.parts if part.key in self.images),
            self.images[module.home].key if module.home in self.images else "",
            tuple(parameters),
            module.principal and self.morphism.sort(module.principal),
            tuple(map(self.morphism.variable, module.variables)),
        )

    def _part(self, part: Part) -> Part:
        morphism = self.morphism
        context = tuple(map(morphism.symbol, part.context))
        own: list[SortDecl | OpDecl] = [*part.sorts, *part.operators]
        names = [self.names.get(symbol, symbol.name) for symbol in own]
        origin = self.origins.get(part.key, part.origin)
        if (origin, context, names) == (part.origin, part.context, [s.name for s in own]):
            return part
        written = part.written or part
        first: list[SortDecl | OpDecl] = [*written.sorts, *written.operators]
        renamed = [(old, new) for old, new in zip(first, names, strict=True) if old.name != new]
        key = copy_key(origin, [*zip(written.context, context, strict=True), *renamed])
        for sort in part.sorts:
            morphism.sorts[sort] = replace(sort, name=self.names.get(sort, sort.name), module=key)
        # Constants first, since they are the identities of the others.
        for operator in sorted(part.operators, key=lambda operator: bool(operator.arguments)):
            morphism.operators[operator] = self._operator(operator, part.key, key)
        return Part(
            key,
            origin,
            part.tight,
            tuple(map(morphism.sort, part.sorts)),
            tuple((morphism.sort(lower), morphism.sort(upper)) for lower, upper in part.subsorts),
            tuple(op for op in map(morphism.operator, part.operators) if isinstance(op, OpDecl)),
            tuple(map(morphism.axiom, part.axioms)),
            tuple(map(morphism.sort, part.dimensions)),
            context,
            written=written,
            actions=tuple(map(morphism.action, part.actions)),
            lemmas=tuple(map(morphism.axiom, part.lemmas)),
        )

    def _operator(self, operator: OpDecl, old_key: str, key: str) -> OpDecl:
        image = replace(self.morphism.rank(operator), name=self.names.get(operator, operator.name))
        if operator.module == old_key:
            return replace(image, module=key)
        # An overload of another part's operator goes where that operator went.
        identity = operator.name, operator.module, len(operator.arguments)
        for old, new in self.morphism.operators.items():
            if (old.name, old.module, len(old.arguments)) == identity and isinstance(new, OpDecl):
                return replace(image, name=new.name, module=new.module)
        return image


def rename(module: Module, names: Mapping[SortDecl | OpDecl, str]) -> Module:
    return Transport(names=names).module(module)


def make_parameter(
    name: str, theory: Module, owner: str, shared: Collection[str] = ()
) -> Parameter:
    """Copy the theory and the loose modules that it imports; tight and `shared` ones stay."""
    origins = {
        part.key: f"{name}@{owner}/{part.key}"
        for part in theory.parts
        if not (part.tight or part.key in shared)
        or (part.key == theory.home and not any(s.builtin for s in part.sorts))
    }
    transport = Transport(origins=origins)
    copy = replace(transport.module(theory), parameters=())
    return Parameter(name, copy, tuple(transport.images[key].key for key in origins))
