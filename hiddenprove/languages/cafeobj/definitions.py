"""Definitions of modules and views."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from hiddenprove.languages.lexer import Cursor, Token, cut
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.languages.modules.module import Module
from hiddenprove.languages.modules.recipes import AxiomRecipe, VariableRecipe
from hiddenprove.languages.modules.views import View
from hiddenprove.logic.terms import Term

from . import keywords
from .declarations import declare_sorts, read_operators, read_variables
from .expressions import CafeImportReader, read_view
from .operators import declare_operators, identity_laws
from .sentences import TermReader
from .statements import CafeStatement
from .syntax import DIALECT


def defined_name(statement: CafeStatement) -> tuple[Token, Cursor]:
    """The name that a `mod`, `make` or `view` defines, and the words after it."""
    cursor = Cursor(cut(statement.tokens(), "::"), statement.keyword)
    return cursor.take("a name"), cursor


def read_module(statement: CafeStatement, key: str, expressions: CafeImportReader) -> Module:
    shared: set[str] = set()
    draft, principal = _header(statement, key, expressions, shared)
    if any(len(parameter.keys) > 1 for parameter in draft.parameters.values()):
        # What both a parameter's theory and the module itself import is no part of the parameter.
        trial = replace(expressions, warnings=[], parameters=draft.parameters)
        shared = {part.key for module in _imports(statement.body, trial) for part in module.parts}
        draft, principal = _header(statement, key, expressions, shared)
    draft.merging = True
    expressions = replace(expressions, parameters=draft.parameters)
    return read_body(statement.body, draft, expressions, principal)


def _header(
    statement: CafeStatement, key: str, expressions: CafeImportReader, shared: Collection[str]
) -> tuple[Draft, Token | None]:
    name, header = defined_name(statement)
    draft = Draft(name.text, statement.keyword.text.endswith("!"), key)
    expressions = replace(expressions, parameters=draft.parameters)
    if statement.keyword.text == "make":
        draft.include(expressions.expression(header))
    while header.accept("(", "["):
        for parameter, theory in _parameters(header, expressions):
            draft.add_parameter(parameter, theory, shared)
    principal = header.take("a sort") if header.accept("principal-sort", "psort") else None
    header.finish()
    return draft, principal


def _imports(body: Sequence[CafeStatement], expressions: CafeImportReader) -> Iterator[Module]:
    for statement in body:
        if statement.keyword.text in keywords.IMPORTS:
            tokens = statement.tokens()
            aliased = tokens[0].text == "as"
            yield expressions.whole(tokens[2:] if aliased else tokens, statement.keyword)


def _parameters(header: Cursor, expressions: CafeImportReader) -> Iterator[tuple[Token, Module]]:
    closer = ")" if header.last.text == "(" else "]"
    while True:
        names = [name for name in header.until("::", closer) if name.text != ","]
        header.expect("::")
        theory = expressions.expression(header)
        for name in names[1:] if names[1:] and names[0].text in keywords.IMPORTS else names:
            yield name, theory
        if not header.accept(","):
            break
    header.expect(closer)


def read_body(
    body: Sequence[CafeStatement],
    draft: Draft,
    expressions: CafeImportReader,
    principal: Token | None = None,
) -> Module:
    """Imports, sorts and operators may come in any order. The rest is read as it is written."""

    def those(kinds: Collection[str]) -> list[CafeStatement]:
        return [statement for statement in body if statement.keyword.text in kinds]

    for module in _imports(body, expressions):
        draft.include(module)
    for statement in those(keywords.SORTS):
        declare_sorts(statement, draft)
    if principal:
        draft.principal = draft.sort_names.resolve(principal).declaration
    operators = [o for s in those(keywords.OPERATORS) for o in read_operators(s, draft.sort_names)]
    by_rules = declare_operators(operators, draft)
    rest = those({*keywords.VARIABLES, *keywords.AXIOMS, "let"})
    if not (rest or by_rules):
        return draft.module()
    grammar = Grammar(draft.module().signature, DIALECT, draft.key)
    draft.axioms += [AxiomRecipe.of(law) for own in by_rules for law in identity_laws(own, grammar)]
    names: dict[str, Term] = {}
    for statement in rest:
        if statement.keyword.text in keywords.AXIOMS:
            reader = TermReader(grammar, names)
            draft.add_axiom(reader.axiom(statement), reader.as_written)
        else:
            names |= read_names(statement, grammar, names)
    for name, term in names.items():
        if term.is_variable and term.op.name == name:
            draft.variables[name] = VariableRecipe(name, term.sort.declaration)
    return draft.module()


def read_names(
    statement: CafeStatement, grammar: Grammar, names: Mapping[str, Term]
) -> dict[str, Term]:
    """What a `var` or a `let` adds to `names`."""
    if statement.keyword.text != "let":
        return read_variables(statement, grammar.sorts)
    cursor = Cursor(tokens := statement.tokens(), statement.keyword)
    name = cursor.take("a name")
    cursor.expect("=")
    return {name.text: TermReader(grammar, names).subject(statement, tokens[2:])}


def read_named_view(statement: CafeStatement, expressions: CafeImportReader) -> View:
    """`view NAME from THEORY to MODULE {...}`; the fit is checked where the view is used."""
    _, cursor = defined_name(statement)
    cursor.expect("from")
    source = expressions.expression(cursor)
    cursor.expect("to")
    view = read_view(source, expressions.expression(cursor), cursor)
    cursor.finish()
    return view
