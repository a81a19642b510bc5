"""Module expressions: instances, views, renamings and sums."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from hiddenprove.languages.lexer import Token
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.module import Module, Parameter, module_sum
from hiddenprove.languages.modules.morphisms import rename
from hiddenprove.languages.modules.names import SortNames, operator_name
from hiddenprove.languages.modules.phrases import require_nesting
from hiddenprove.languages.modules.recipes import Derived, Recipe
from hiddenprove.languages.modules.views import View, instantiate
from hiddenprove.languages.statements import Phrase
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import OpDecl, Role, SortDecl
from hiddenprove.logic.diagnostics import Diagnostic

from .declarations import check_operator_name, check_sort_name
from .sentences import SentenceReader
from .syntax import DIALECT


@dataclass
class SpecImportReader:
    """`parameters` are those of the module being read; they hide modules of the same name."""

    modules: Mapping[str, Module]
    views: Mapping[str, View]
    warnings: list[Diagnostic]
    parameters: Mapping[str, Parameter] = field(default_factory=dict)

    def expression(self, phrase: Phrase, depth: int = 0) -> Module:
        require_nesting(depth, phrase.first)
        summands = [self._summand(summand, depth) for summand in phrase.nodes()]
        return module_sum(*summands) if len(summands) > 1 else summands[0]

    def _summand(self, phrase: Phrase, depth: int) -> Module:
        inner = phrase.nodes("module")
        module = self.expression(inner[0], depth + 1) if inner else self._named(phrase.first)
        for arguments in phrase.nodes("arguments"):
            module = self._instance(module, phrase.first, arguments.nodes(), depth)
        for maps in phrase.nodes("maps"):
            module = _renamed(module, maps)
        return module

    def _named(self, name: Token) -> Module:
        if name.text in self.parameters:
            return self.parameters[name.text].theory
        if name.text not in self.modules:
            name.fail(unknown("module", name.text, [*self.parameters, *self.modules]))
        return self.modules[name.text]

    def _instance(
        self, generic: Module, name: Token, arguments: Sequence[Phrase], depth: int
    ) -> Module:
        unbound = list(generic.parameters)
        count = f"{len(unbound)} parameter{'s' * (len(unbound) != 1)}"
        views: dict[Parameter, View] = {}
        by_name = False
        for argument in arguments:
            if not unbound:
                name.fail(f"{generic.name} takes {count}")
            parameter = unbound[0]
            for formal in argument.tokens("PARAMETER"):
                by_name = True
                names = {parameter.name: parameter for parameter in reversed(unbound)}
                if formal.text not in names:
                    formal.fail(unknown("parameter", formal.text, names))
                parameter = names[formal.text]
            unbound.remove(parameter)
            views[parameter] = self._argument(argument, depth)
        if unbound and not by_name:
            name.fail(f"{generic.name} takes {count}, not {len(views)}")
        return instantiate(generic, views, name.position, self.warnings)

    def _argument(self, argument: Phrase, depth: int) -> View:
        words = [word.text for word in argument.words("module", "maps")]
        if len(words) == 1 and words[0] in self.views and words[0] not in self.parameters:
            return self.views[words[0]]
        target = self.expression(argument.nodes("module")[0], depth + 1)
        return self.view(target, argument.nodes("maps"))

    def view(self, target: Module, maps: Sequence[Phrase]) -> View:
        """The view to `target` that an optional `{sort A -> B, op f -> g}` describes."""
        sorts: dict[str, SortDecl] = {}
        operators: dict[str, str | Derived] = {}
        for is_sort, old, new in (entry for each in maps for entry in _entries(each)):
            if is_sort:
                names = SortNames(target.signature.sorts, target.home)
                sorts[old[0].text] = names.resolve(new[0]).declaration
            elif (name := operator_name(new)) in target.signature.named:
                operators[operator_name(old)] = name
            else:
                reader = SentenceReader(Grammar(target.signature, DIALECT, target.home), {}, ())
                term = reader.term(new)
                if not term.ground:
                    new[0].fail("a view can map a constant only to a term without variables")
                operators[operator_name(old)] = Derived((), Recipe.of(term))
        return View(target, sorts, operators)


def _entries(maps: Phrase) -> Iterator[tuple[bool, Sequence[Token], Sequence[Token]]]:
    """For each: whether it maps a sort, and its two sides."""
    for entry in maps.nodes():
        sorts = [[name] for name in entry.tokens("SORT")]
        old, new = sorts or [side.words() for side in entry.nodes()]
        yield bool(sorts), old, new


def _renamed(module: Module, maps: Phrase) -> Module:
    names: dict[SortDecl | OpDecl, str] = {}
    for is_sort, old, new in _entries(maps):
        if is_sort:
            sort = SortNames(module.signature.sorts, module.home).resolve(old[0]).declaration
            if sort.builtin or sort not in module.sorts:
                old[0].fail(f"the built-in sort {sort.name} cannot be renamed")
            check_sort_name(new[0])
            if any(
                names.get(other, other.name) == new[0].text
                for other in module.sorts
                if other != sort
            ):
                new[0].fail(f"{module.name} already has a sort {new[0].text}")
            names[sort] = new[0].text
            continue
        name = operator_name(old)
        operators = [operator for operator in module.operators if operator.name == name]
        if not operators:
            old[0].fail(unknown("operator", name, (op.name for op in module.operators)))
        free = [op for op in operators if module.signature.ops[op].role is Role.FREE]
        if not free:
            old[0].fail(f"the built-in operator `{name}` cannot be renamed")
        for operator in free:
            names[operator] = operator_name(new)
            arity = len(operator.arguments) - operator.dimensions
            check_operator_name(names[operator], arity, new[0])
    renamed = rename(module, names)
    if len(renamed.signature.operators()) < len(module.signature.operators()):
        maps.words()[-1].fail(f"this renaming would make two operators of {module.name} one")
    return renamed
