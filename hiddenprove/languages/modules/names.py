"""Plain and qualified names: `Elt`, `Elt.X` and `X$Elt`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from hiddenprove.languages.lexer import Token
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import SortDecl
from hiddenprove.logic.sorts import Sort


def short_name(module: str) -> str:
    """Instances and parameters are known as `NAME@digest`; users write only the name."""
    return module.partition("@")[0]


def qualifies(qualifier: str, module: str) -> bool:
    return qualifier in (module, short_name(module))


def readings_of_name(word: str) -> list[tuple[str, str]]:
    """The ways to take a word for a name and its qualifier."""
    dotted, _, module = word.rpartition(".")
    parameter, _, name = word.partition("$")
    return [pair for pair in ((dotted, module), (name, parameter)) if all(pair)]


def qualified_name(name: str, module: str, rivals: Iterable[str]) -> str:
    """`name`, qualified enough to tell it from its namesakes in the modules `rivals`."""
    if not module:
        return name
    clash = short_name(module) in map(short_name, rivals)
    return f"{name}.{module if clash else short_name(module)}"


def operator_name(tokens: Sequence[Token]) -> str:
    if len(tokens) > 2 and (tokens[0].text, tokens[-1].text) == ("(", ")"):
        tokens = tokens[1:-1]
    name = tokens[0].text
    for previous, token in pairwise(tokens):
        name += token.text if previous.touches(token) else f" {token.text}"
    return re.sub(" ?_ ?", "_", name)


def refuse_open_string(name: str, at: Token) -> None:
    """Where the operator is used, a word that starts with a quote would be read as a string."""
    if any(re.fullmatch('"[^"]*', word) for word in re.split(r"[_\s()\[\]{},]", name)):
        at.fail(f'`{name}` cannot be used: `"` begins a string')


class SortNames:
    """The sorts of module `home` hide their namesakes. `?S` is the kind of `S`."""

    def __init__(self, sorts: Mapping[SortDecl, Sort], home: str = "") -> None:
        self._home = home
        self.names: dict[str, list[Sort]] = {}
        for declaration, sort in sorts.items():
            if declaration.module != "#":
                self.names.setdefault(declaration.name, []).append(sort)

    def find(self, word: str) -> list[Sort]:
        if word in self.names:
            sorts = self.names[word]
            return [sort for sort in sorts if sort.declaration.module == self._home] or sorts
        if word.startswith("?") and not word.startswith("??"):
            return [sort.kind for sort in self.find(word[1:])]
        return [
            sort
            for name, qualifier in readings_of_name(word)
            for sort in self.names.get(name, ())
            if qualifies(qualifier, sort.declaration.module)
        ]

    def resolve(self, token: Token) -> Sort:
        sorts = self.find(token.text)
        if not sorts:
            known = list(self.names)
            if readings_of_name(token.text):
                declared = [sort.declaration for group in self.names.values() for sort in group]
                style = "{1}${0}" if "$" in token.text else "{0}.{1}"
                known = [style.format(d.name, short_name(d.module)) for d in declared]
            token.fail(unknown("sort", token.text, known))
        if len(sorts) > 1:
            choices = " or ".join(f"`{self.show(sort)}`" for sort in sorts)
            token.fail(f"ambiguous sort `{token.text}`: write {choices}, or rename one")
        return sorts[0]

    def show(self, sort: Sort) -> str:
        """The shortest name that finds only this sort."""
        if sort.members:
            return "?" + self.show(min(sort.members, key=lambda member: len(member.above)))
        if self.find(sort.name) in ([], [sort]):
            return sort.name
        rivals = [other.declaration.module for other in self.names[sort.name] if other is not sort]
        return qualified_name(sort.name, sort.declaration.module, rivals)
