"""Module expressions: instances, views, renamings and sums."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hiddenprove.languages.lexer import Cursor, Token, cut
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.module import Module, Parameter, module_sum
from hiddenprove.languages.modules.morphisms import rename
from hiddenprove.languages.modules.names import SortNames, operator_name
from hiddenprove.languages.modules.phrases import read_entries, read_summands
from hiddenprove.languages.modules.recipes import Derived, Recipe
from hiddenprove.languages.modules.views import View, instantiate
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import OpDecl, Role, SortDecl
from hiddenprove.logic.diagnostics import Diagnostic

from .declarations import check_operator_name, check_sort_name
from .sentences import SentenceReader
from .syntax import DIALECT

_MAPS = ("sort", "op", "bop")


@dataclass
class SpecImportReader:
    """`parameters` are those of the module being read; they hide modules of the same name."""

    modules: Mapping[str, Module]
    views: Mapping[str, View]
    warnings: list[Diagnostic]
    parameters: Mapping[str, Parameter] = field(default_factory=dict)

    def expression(self, cursor: Cursor, depth: int = 0) -> Module:
        summands = read_summands(cursor, depth, self._summand)
        return module_sum(*summands) if len(summands) > 1 else summands[0]

    def _summand(self, cursor: Cursor, depth: int) -> Module:
        if cursor.accept("("):
            module = self.expression(cursor, depth + 1)
            cursor.expect(")")
        else:
            module = self._named(cursor.name("a module"))
        if cursor.peek() in ("{", "(") and cursor.peek(1) not in _MAPS:
            module = self._instance(module, cursor, depth)
        while cursor.accept("*"):
            module = _renamed(module, cursor)
        return module

    def _named(self, name: Token) -> Module:
        if name.text in self.parameters:
            return self.parameters[name.text].theory
        if name.text not in self.modules:
            name.fail(unknown("module", name.text, [*self.parameters, *self.modules]))
        return self.modules[name.text]

    def _instance(self, generic: Module, cursor: Cursor, depth: int) -> Module:
        name = cursor.last
        closer = "}" if cursor.take("").text == "{" else ")"
        unbound = list(generic.parameters)
        count = f"{len(unbound)} parameter{'s' * (len(unbound) != 1)}"
        views: dict[Parameter, View] = {}
        by_name = False
        while not views or cursor.accept(","):
            if not unbound:
                name.fail(f"{generic.name} takes {count}")
            parameter = unbound[0]
            if cursor.peek(1) == "<=":
                by_name, formal = True, cursor.take("")
                names = {parameter.name: parameter for parameter in reversed(unbound)}
                if formal.text not in names:
                    formal.fail(unknown("parameter", formal.text, names))
                parameter = names[formal.text]
                cursor.expect("<=")
            unbound.remove(parameter)
            views[parameter] = self._argument(cursor, depth)
        cursor.expect(closer)
        if unbound and not by_name:
            name.fail(f"{generic.name} takes {count}, not {len(views)}")
        return instantiate(generic, views, name.position, self.warnings)

    def _argument(self, cursor: Cursor, depth: int) -> View:
        if cursor.peek() in self.views and cursor.peek() not in self.parameters:
            return self.views[cursor.take("").text]
        return self.view(self.expression(cursor, depth + 1), cursor)

    def view(self, target: Module, cursor: Cursor) -> View:
        """The view to `target` that an optional `{sort A -> B, op f -> g}` describes."""
        sorts: dict[str, SortDecl] = {}
        operators: dict[str, str | Derived] = {}
        for is_sort, old, new in _maps(cursor) if cursor.peek() == "{" else ():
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


def _maps(cursor: Cursor) -> list[tuple[bool, Sequence[Token], Sequence[Token]]]:
    """For each entry: whether it maps a sort, and its two sides."""
    maps: list[tuple[bool, Sequence[Token], Sequence[Token]]] = []
    for keyword, *words in read_entries(cursor, _MAPS):
        words = words[:-1] if words and words[-1].text == "," else words
        is_sort = keyword.text == "sort"
        entry = Cursor(cut(words, "->") if is_sort else words, keyword)
        old = entry.until("->")
        entry.expect("->")
        new = entry.until()
        if not old or not new or (is_sort and len(old) + len(new) > 2):
            keyword.fail(f"expected `{keyword.text} OLD -> NEW`")
        maps.append((is_sort, old, new))
    return maps


def _renamed(module: Module, cursor: Cursor) -> Module:
    names: dict[SortDecl | OpDecl, str] = {}
    for is_sort, old, new in _maps(cursor):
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
        cursor.last.fail(f"this renaming would make two operators of {module.name} one")
    return renamed
