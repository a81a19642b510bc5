"""Module expressions: instances, views, renamings and sums."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hiddenprove.languages.lexer import Cursor, Token, cut, outermost
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.module import Module, Parameter, Part, module_sum
from hiddenprove.languages.modules.morphisms import rename
from hiddenprove.languages.modules.names import SortNames, short_name
from hiddenprove.languages.modules.phrases import read_entries, read_summands
from hiddenprove.languages.modules.recipes import Derived, Recipe, VariableRecipe
from hiddenprove.languages.modules.views import View, instantiate
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import OpDecl, Role, SortDecl
from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.terms import Term, variable, variables

from .declarations import name_of
from .sentences import TermReader
from .syntax import DIALECT

_ENTRIES = ("sort", "hsort", "op", "bop", "var", "vars")
_Entry = tuple[str, list[Token], list[Token]]


@dataclass
class CafeImportReader:
    """`parameters` are those of the module being read; they hide modules of the same name."""

    find: Callable[[Token], Module]
    views: Mapping[str, View]
    warnings: list[Diagnostic]
    parameters: Mapping[str, Parameter] = field(default_factory=dict)

    def whole(self, tokens: Sequence[Token], before: Token) -> Module:
        cursor = Cursor(tokens, before)
        module = self.expression(cursor)
        cursor.finish()
        return module

    def expression(self, cursor: Cursor, depth: int = 0) -> Module:
        summands = read_summands(cursor, depth, self._summand)
        if len(summands) == 1:
            return summands[0]
        # The equations of a sum are tried in the alphabetical order of its modules.
        ordered = module_sum(*sorted(summands, key=lambda module: module.name, reverse=True))
        return replace(module_sum(*summands), parts=ordered.parts)

    def _summand(self, cursor: Cursor, depth: int) -> Module:
        if cursor.accept("("):
            module = self.expression(cursor, depth + 1)
            cursor.expect(")")
        else:
            name = cursor.name("a module")
            parameter = self.parameters.get(name.text)
            module = parameter.theory if parameter else self.find(name)
        while cursor.peek() in ("(", "[", "*"):
            if cursor.accept("*"):
                module = _renamed(module, _entries(cursor))
            else:
                module = self._instance(module, cursor, depth)
        return module

    def _instance(self, generic: Module, cursor: Cursor, depth: int) -> Module:
        name = cursor.last
        closer = ")" if cursor.take("").text == "(" else "]"
        views: dict[Parameter, View] = {}
        while not views or cursor.accept(","):
            unbound = [parameter for parameter in generic.parameters if parameter not in views]
            if not unbound:
                count = len(generic.parameters)
                name.fail(f"{generic.name} takes {count} parameter{'s' * (count != 1)}")
            parameter = unbound[0]
            if cursor.peek(1) == "<=":
                parameter = _parameter(cursor.take(""), unbound)
                cursor.expect("<=")
            views[parameter] = _restricted(self._argument(parameter, cursor, depth), parameter)
        cursor.expect(closer)
        return instantiate(generic, views, name.position, self.warnings, merging=True)

    def _argument(self, parameter: Parameter, cursor: Cursor, depth: int) -> View:
        if cursor.peek() in self.views and cursor.peek() not in self.parameters:
            return self.views[cursor.take("").text]
        if cursor.accept("view"):
            if cursor.accept("from"):
                self.expression(cursor, depth + 1)
            cursor.expect("to")
        return read_view(parameter.theory, self.expression(cursor, depth + 1), cursor)


def _parameter(name: Token, parameters: Sequence[Parameter]) -> Parameter:
    """`X`, `X.MODULE`, or `X.Y` for the parameter X of the theory of the parameter Y."""
    own, _, owner = name.text.partition(".")
    for outer in (parameter for parameter in parameters if parameter.name == owner):
        inner = [p.key for p in outer.parts if short_name(p.origin.rpartition("/")[2]) == own]
        if inner:
            return Parameter(own, outer.theory, tuple(inner))
    named = [parameter for parameter in parameters if parameter.name == own]
    if not named:
        name.fail(unknown("parameter", name.text, (parameter.name for parameter in parameters)))
    owned = (p for p in named if any(f"@{owner}" in part.origin for part in p.parts))
    return next(owned, named[0])


def _restricted(view: View, parameter: Parameter) -> View:
    """A view may also mention what the parameter shares with its target."""
    sorts = {sort.name for part in parameter.parts for sort in part.sorts}
    operators = {operator.name for part in parameter.parts for operator in part.operators}
    shared = {sort.name for sort in parameter.theory.signature.sorts} - sorts
    shared |= parameter.theory.signature.named.keys() - operators
    # A sort of the target's own parameters is a namesake by accident.
    own, target = parameter.theory.principal, view.target
    formal = {sort.name for part in target.parts if "/" in part.origin for sort in part.sorts}
    mapped = dict(view.sorts)
    if own and own.name in formal and len(sorts) == 1 and target.principal:
        mapped.setdefault(own.name, target.principal)
    return View(
        target,
        {old: new for old, new in mapped.items() if old not in shared or new.name != old},
        {old: new for old, new in view.operators.items() if old not in shared or new != old},
    )


def read_view(source: Module, target: Module, cursor: Cursor) -> View:
    """The view that an optional `{sort A -> B, op f -> g}` describes."""
    entries = _entries(cursor) if cursor.peek() == "{" else []
    old_sorts = SortNames(source.signature.sorts, source.home)
    new_sorts = SortNames(target.signature.sorts, target.home)
    sorts: dict[str, SortDecl] = {}
    operators: dict[str, str | Derived] = {}
    declared: dict[str, Term] = {}
    for kind, old, new in entries:
        if kind == "sort":
            sorts[old_sorts.resolve(old[0]).name] = new_sorts.resolve(new[0]).declaration
        elif kind == "var":
            declared |= {v.text: variable(v.text, old_sorts.resolve(new[0])) for v in old}
    for _, old, new in (entry for entry in entries if entry[0] == "op"):
        name, image = name_of(old), name_of(new)
        if name == "_=_" and name not in source.signature.named:
            if image not in ("_=_", "_==_"):
                new[0].fail("`_=_` is equality, so a view cannot map it to another operator")
        elif name in source.signature.named and image in target.signature.named:
            operators[name] = image
        else:
            if "_" in name and name not in source.signature.named:
                old[0].fail(unknown("operator", name, source.signature.named))
            name, derived = _derived(source, View(target, sorts), declared, old, new)
            operators[name] = derived
    return View(target, sorts, operators)


def _derived(
    source: Module, view: View, declared: Mapping[str, Term], old: list[Token], new: list[Token]
) -> tuple[str, Derived]:
    """`op f(X:S) -> TERM`, or `op _f_ -> _==_` for an operator that no module declares."""
    target = view.target

    def image(name: str, sort: SortDecl) -> Term:
        namesakes = (other for other in target.signature.sorts if other.name == sort.name)
        mapped = view.sorts.get(sort.name) or next(namesakes, target.principal)
        if mapped is None:
            old[0].fail(f"say which sort of {target.name} stands for {sort.name}")
        return variable(name, target.signature.sort(mapped))

    ops = source.signature.named.get(name_of(old))
    if ops:
        name = ops[0].name
        formal = [image(f"X{n}", sort) for n, sort in enumerate(ops[0].declaration.arguments)]
        if formal:
            names = iter(v.op.name for v in formal)
            pieces = cut(new, "_")
            new = [t._replace(text=next(names, "_")) if t.text == "_" else t for t in pieces]
    else:
        left = TermReader(Grammar(source.signature, DIALECT, source.home), declared).term(old)
        if left.is_variable or len(set(variables(left)) & set(left.args)) != len(left.args):
            old[0].fail("expected an operator, alone or applied to distinct variables")
        written = [token.text.partition(":")[0] for token in old]
        ordered = sorted(left.args, key=lambda v: written.index(v.op.name))
        name, formal = left.op.name, [image(v.op.name, v.sort.declaration) for v in ordered]
    # On the right, an inline variable may repeat the sort that it has on the left.
    known = {v.op.name: v for v in formal}
    new = [
        t._replace(text=t.text.partition(":")[0]) if t.text.partition(":")[0] in known else t
        for t in new
    ]
    right = TermReader(Grammar(target.signature, DIALECT, target.home), known).term(new)
    if not set(variables(right)) <= set(formal):
        new[0].fail("this term has a variable that the operator on the left lacks")
    parameters = tuple(VariableRecipe(v.op.name, v.sort.declaration) for v in formal)
    return name, Derived(parameters, Recipe.of(right))


def _entries(cursor: Cursor) -> list[_Entry]:
    """For each entry: `sort`, `op` or `var`, and its two sides."""
    entries = []
    for keyword, *words in read_entries(cursor, _ENTRIES):
        words = words[:-1] if words and words[-1].text in (",", ".") else words
        kind = keyword.text.lstrip("hb").removesuffix("s")
        sign = ":" if kind == "var" else "->"
        words = words if kind == "op" else cut(words, sign)
        at = next(iter(outermost(words, sign)), 0)
        old, new = words[:at], words[at + 1 :]
        if not old or not new or (kind == "sort" and len(words) > 3):
            keyword.fail(f"expected `{keyword.text} OLD {sign} NEW`")
        entries.append((kind, old, new))
    return entries


def _renamed(module: Module, entries: Sequence[_Entry]) -> Module:
    names: dict[SortDecl | OpDecl, str] = {}
    stand_ins = []
    for kind, old, new in entries:
        if kind == "sort":
            found = SortNames(module.signature.sorts, module.home).find(old[0].text)
            for sort in found or [SortNames(module.signature.sorts).resolve(old[0])]:
                if sort.declaration.builtin:
                    stand_ins.append(_stand_in(module, sort.declaration, new[0].text))
                else:
                    names[sort.declaration] = new[0].text
            continue
        name, image = name_of(old), name_of(new)
        operators = [operator for operator in module.operators if operator.name == name]
        if not operators and name != "_=_":
            old[0].fail(unknown("operator", name, (op.name for op in module.operators)))
        free = [op for op in operators if module.signature.ops[op].role is Role.FREE]
        if not free and image != name:
            old[0].fail(f"renaming the built-in operator `{name}` is unsupported")
        for operator in free:
            if "_" in (image[0], image[-1]) and image.count("_") != len(operator.arguments):
                new[0].fail(f"`{image}` does not take as many arguments as `{name}`")
            names[operator] = image
    renamed = rename(module, names) if names else module
    principal = next((p.sorts[0] for p in stand_ins if module.principal in p.context), None)
    parts = (*renamed.parts, *stand_ins)
    return replace(renamed, parts=parts, principal=principal or renamed.principal)


def _stand_in(module: Module, builtin: SortDecl, name: str) -> Part:
    """A literal has one sort, so a new name for a built-in sort is a sort above it."""
    key = f"{builtin.module}@{name}"
    sort = SortDecl(name, key, tight=True)
    operators = [
        replace(
            operator,
            arguments=tuple(sort if s == builtin else s for s in operator.arguments),
            result=sort if operator.result == builtin else operator.result,
            widened=True,
        )
        for operator in module.operators
        if builtin in operator.arguments
    ]
    return Part(key, key, True, (sort,), ((builtin, sort),), tuple(operators), context=(builtin,))
