"""Reading a `.spec` file into modules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from hiddenprove.languages.lexer import Cursor, Source, Token, cut, strip_comments
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.modules.catalogue import Catalogue
from hiddenprove.languages.modules.draft import Draft
from hiddenprove.languages.modules.integrity import check_integrity
from hiddenprove.languages.modules.module import Module
from hiddenprove.languages.modules.partiality import theory_of
from hiddenprove.languages.modules.recipes import AxiomRecipe
from hiddenprove.languages.spec.collections import (
    FOLDER,
    import_collections,
    import_operators,
    joined_sorts,
    library_lemmas,
)
from hiddenprove.languages.spec.cures import with_cures
from hiddenprove.logic.declarations import SortDecl
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.terms import variable
from hiddenprove.logic.theory import Sentence

from . import statements as kinds
from .axioms import read_axiom
from .declarations import (
    SpecOperator,
    declare_operators,
    declare_sorts,
    declare_variables,
    read_operators,
)
from .elaboration import elaborate
from .expressions import SpecImportReader
from .nominals import find_dimensions, flexible, flexible_states, ignored_dimensions
from .notation import SpecNotation
from .sentences import SentenceReader
from .statements import SpecStatement, statements
from .syntax import AT, DIALECT, LEXER
from .system_statements import read_system


@with_cures()
def read_spec(text: str, file: str, catalogue: Catalogue) -> None:
    for (keyword, words), body in sections(text, file):
        if keyword.text == "load":
            catalogue.load(Path(file).parent / _file_name(keyword, words), keyword.position)
        elif keyword.text == "view":
            _read_view(Cursor(words, keyword), catalogue)
        else:
            cursor = Cursor(cut(words, "::"), keyword)
            name = cursor.name("the name of the module")
            catalogue.claim(name)
            module = _ModuleReader(name, keyword.text == "spec!", body, catalogue).read(cursor)
            theory = theory_of(module, catalogue.warnings)
            catalogue.define(module, SpecNotation(module, theory))


@cache
def library_file(stem: str) -> list[Module]:
    """Each module with the lemmas that the `.proof` file beside it states."""
    catalogue, path = Catalogue(lambda *_: None), FOLDER / f"{stem}.spec"
    read_spec(path.read_text("utf-8"), str(path), catalogue)
    modules = []
    for name, notation in catalogue.notations.items():
        lemmas = tuple(
            AxiomRecipe.of(replace(notation.sentence(stated.sentence, {})[0], label=stated.name))
            for stated in library_lemmas(stem)
            if stated.module.text == name
        )
        *below, own = catalogue.modules[name].parts
        modules.append(Module(name, (*below, replace(own, lemmas=lemmas))))
    return modules


def sections(text: str, file: str) -> list[tuple[SpecStatement, list[SpecStatement]]]:
    """The file's own statements; that which begins a module comes with the module's."""
    tokens = LEXER.tokens(Source(strip_comments(text), Position(file)))
    found: list[tuple[SpecStatement, list[SpecStatement]]] = []
    inside = False
    for statement in statements(tokens):
        keyword = statement.keyword
        if keyword.text in (*kinds.HEADERS, "load", "view"):
            found.append((statement, []))
            inside = keyword.text in kinds.HEADERS
        elif not inside:
            keyword.fail(f"`{keyword.text}` stands outside a module; begin one with `spec NAME`")
        elif keyword.text == "end":
            inside = False
        else:
            found[-1][1].append(statement)
    return found


def _file_name(keyword: Token, words: Sequence[Token]) -> str:
    if not words:
        keyword.fail("expected a file after `load`")
    return keyword.source.text[words[0].start : words[-1].end].strip('"')


def _read_view(cursor: Cursor, catalogue: Catalogue) -> None:
    """`view NAME from THEORY to MODULE {...}`; the fit is checked where the view is used."""
    expressions = SpecImportReader(catalogue.modules, catalogue.views, catalogue.warnings)
    name = cursor.name("the name of the view")
    catalogue.claim(name)
    cursor.expect("from")
    expressions.expression(cursor)
    cursor.expect("to")
    catalogue.views[name.text] = expressions.view(expressions.expression(cursor), cursor)
    cursor.finish()


class _ModuleReader:
    """Reads statements kind by kind, so that their order in the text does not matter."""

    def __init__(
        self, name: Token, tight: bool, body: Sequence[SpecStatement], catalogue: Catalogue
    ) -> None:
        self._name = name
        self._body = [
            SpecStatement(keyword, joined_sorts(words, keyword.text in kinds.DECLARATIONS))
            if keyword.text not in kinds.IMPORTS
            else SpecStatement(keyword, words)
            for keyword, words in body
        ]
        self._warnings = catalogue.warnings
        self._draft = Draft(name.text, tight, catalogue.key(name.text))
        self._expressions = SpecImportReader(
            catalogue.modules, catalogue.views, catalogue.warnings, self._draft.parameters
        )

    def _statements(self, keywords: Sequence[str]) -> list[SpecStatement]:
        return [statement for statement in self._body if statement.keyword.text in keywords]

    def read(self, header: Cursor) -> Module:
        draft = self._draft
        self._parameters(header)
        for keyword, words in self._statements(kinds.IMPORTS):
            cursor = Cursor(words, keyword)
            draft.include(self._expressions.expression(cursor))
            while cursor.accept(","):
                draft.include(self._expressions.expression(cursor))
            cursor.finish()
        system = read_system(self._statements(kinds.SYSTEMS))
        system.declare_sorts(draft)
        declare_sorts(self._statements(kinds.SORTS), draft)
        all_words = [word for statement in self._body for word in statement.body]
        import_collections(all_words, draft, library_file)
        operators = [
            operator
            for statement in self._statements(kinds.OPERATORS)
            for operator in read_operators(statement, draft)
        ]
        operators += system.declare_operators(draft)
        declare_operators(operators, draft)
        system.refuse_namesakes(draft)
        for statement in self._statements(kinds.VARIABLES):
            declare_variables(statement, draft)
        import_operators(all_words, draft, library_file)
        places = {operator.declaration.name: operator.token.position for operator in operators}
        check_integrity(draft.module(), self._name.position, places)
        axioms = self._statements(kinds.AXIOMS)
        if any(token.text == AT for axiom in axioms for token in axiom.body):
            axioms = self._make_flexible(operators, axioms)
        elaborate(system, draft)
        for _, reader, sentence in self._read_axioms(axioms):
            # What is left of this kind is about an imported operator, and would rewrite for ever.
            nonexec = sentence.nonexec or bool(ignored_dimensions(sentence))
            draft.add_axiom(replace(sentence, nonexec=nonexec), reader.as_written)
        return draft.module()

    def _parameters(self, header: Cursor) -> None:
        if header.accept("{", "("):
            closer = "}" if header.last.text == "{" else ")"
            while not self._draft.parameters or header.accept(","):
                names = [header.name("a parameter")]
                while header.accept(",") or header.peek() not in ("::", ":", closer, ""):
                    names.append(header.name("a parameter"))
                header.expect("::")
                theory = self._expressions.expression(header)
                for name in names:
                    self._draft.add_parameter(name, theory)
            header.expect(closer)
        header.finish()

    def _read_axioms(
        self, axioms: Sequence[SpecStatement], discovering: bool = False
    ) -> Iterator[tuple[SpecStatement, SentenceReader, Sentence]]:
        module = self._draft.module()
        signature = module.signature
        grammar = Grammar(signature, DIALECT, module.home)
        variables = {v.name: variable(v.name, signature.sort(v.sort)) for v in module.variables}
        dimensions = None if discovering else [signature.sort(s) for s in module.dimensions]
        for statement in axioms:
            reader = SentenceReader(grammar, variables, dimensions)
            yield statement, reader, read_axiom(statement, reader)

    def _make_flexible(
        self, operators: Sequence[SpecOperator], axioms: Sequence[SpecStatement]
    ) -> list[SpecStatement]:
        """Give operators their dimensions; return the axioms that do more than ignore one."""
        draft = self._draft
        readers = [reader for _, reader, _ in self._read_axioms(axioms, discovering=True)]
        indices = [index for reader in readers for index in reader.indices]
        draft.dimensions = find_dimensions(readers[0].signature, draft.module().dimensions, indices)
        declared = declare_operators([flexible(op, draft.dimensions) for op in operators], draft)
        ignored: list[set[SortDecl]] = [set() for _ in operators]
        remaining, defined = [], set()
        for statement, _, sentence in self._read_axioms(axioms):
            ranks = [rank.declaration for rank in sentence.left.op.ranks]
            places = ignored_dimensions(sentence)
            if not places or any(rank not in declared or rank.framed for rank in ranks):
                remaining.append(statement)
                defined.add(sentence.left.op.name)
                continue
            for own, sorts in zip(declared, ignored, strict=True):
                sorts.update(own.arguments[place] for place in places if own in ranks)
        narrowed = [
            flexible(operator, [sort for sort in draft.dimensions if sort not in sorts])
            for operator, sorts in zip(operators, ignored, strict=True)
        ]
        declare_operators(narrowed, draft)
        undefined = [op for op in narrowed if op.declaration.name not in defined]
        self._warnings += flexible_states(undefined, draft.module().signature)
        return remaining
