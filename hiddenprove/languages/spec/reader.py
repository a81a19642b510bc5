"""Reading a `.spec` file into modules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from hiddenprove.languages.lexer import Token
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
    library_lemmas,
)
from hiddenprove.languages.spec.cures import with_cures
from hiddenprove.languages.spec.parsing import parse_statements
from hiddenprove.languages.statements import Phrase
from hiddenprove.logic.declarations import SortDecl
from hiddenprove.logic.terms import variable
from hiddenprove.logic.theory import Sentence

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
from .syntax import AT, DIALECT
from .system_statements import read_system


@with_cures()
def read_spec(text: str, file: str, catalogue: Catalogue) -> None:
    for statement, body in sections(text, file):
        if statement.rule == "load":
            catalogue.load(Path(file).parent / _file_name(statement), statement.first.position)
        elif statement.rule == "view":
            _read_view(statement, catalogue)
        else:
            name, tight = statement.token("MODULE_NAME"), statement.first.text == "spec!"
            catalogue.claim(name)
            module = _ModuleReader(name, tight, body, catalogue).read(statement)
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


def sections(text: str, file: str) -> list[tuple[Phrase, list[Phrase]]]:
    """The file's own statements; that which begins a module comes with the module's."""
    found: list[tuple[Phrase, list[Phrase]]] = []
    inside = False
    for statement in parse_statements(text, file):
        keyword = statement.first
        if statement.rule in ("header", "load", "view"):
            found.append((statement, []))
            inside = statement.rule == "header"
        elif not inside:
            keyword.fail(f"`{keyword.text}` stands outside a module; begin one with `spec NAME`")
        elif statement.rule == "end":
            inside = False
        else:
            found[-1][1].append(statement)
    return found


def _file_name(load: Phrase) -> str:
    words = load.tokens("FILE")
    return load.first.source.text[words[0].start : words[-1].end].strip('"')


def _read_view(view: Phrase, catalogue: Catalogue) -> None:
    """The fit is checked where the view is used."""
    expressions = SpecImportReader(catalogue.modules, catalogue.views, catalogue.warnings)
    name = view.token("VIEW")
    catalogue.claim(name)
    _, target = map(expressions.expression, view.nodes("module"))
    catalogue.views[name.text] = expressions.view(target, view.nodes("maps"))


class _ModuleReader:
    """Reads statements kind by kind, so that their order in the text does not matter."""

    def __init__(
        self, name: Token, tight: bool, body: Sequence[Phrase], catalogue: Catalogue
    ) -> None:
        self._name = name
        self._body = body
        self._in_library = Path(name.position.file).parent == FOLDER
        self._warnings = catalogue.warnings
        self._draft = Draft(name.text, tight, catalogue.key(name.text))
        self._expressions = SpecImportReader(
            catalogue.modules, catalogue.views, catalogue.warnings, self._draft.parameters
        )

    def _statements(self, *rules: str) -> list[Phrase]:
        return [statement for statement in self._body if statement.rule in rules]

    def read(self, header: Phrase) -> Module:
        draft = self._draft
        for formal in header.nodes("formal"):
            theory = self._expressions.expression(formal.nodes()[0])
            for name in formal.tokens("PARAMETER"):
                draft.add_parameter(name, theory)
        for module in (each for line in self._statements("imports") for each in line.nodes()):
            draft.include(self._expressions.expression(module))
        system = read_system(self._body)
        system.declare_sorts(draft)
        declare_sorts(self._statements("sorts", "subsorts"), draft)
        all_words = [word for s in self._body if s.rule != "imports" for word in s.words()]
        import_collections(all_words, draft, library_file)
        operators = [
            operator
            for statement in self._statements("operators")
            for operator in read_operators(statement, draft)
        ]
        operators += system.declare_operators(draft)
        declare_operators(operators, draft)
        system.refuse_namesakes(draft)
        for statement in self._statements("variables"):
            declare_variables(statement, draft)
        if not self._in_library:
            import_operators(all_words, bool(system.operators), draft, library_file)
        places = {operator.declaration.name: operator.token.position for operator in operators}
        check_integrity(draft.module(), self._name.position, places)
        axioms = self._statements("axiom")
        if any(token.text == AT for axiom in axioms for token in axiom.words()):
            axioms = self._make_flexible(operators, axioms)
        elaborate(system, draft)
        for _, reader, sentence in self._read_axioms(axioms):
            # What is left of this kind is about an imported operator, and would rewrite for ever.
            nonexec = sentence.nonexec or bool(ignored_dimensions(sentence))
            draft.add_axiom(replace(sentence, nonexec=nonexec), reader.as_written)
        return draft.module()

    def _read_axioms(
        self, axioms: Sequence[Phrase], discovering: bool = False
    ) -> Iterator[tuple[Phrase, SentenceReader, Sentence]]:
        module = self._draft.module()
        signature = module.signature
        grammar = Grammar(signature, DIALECT, module.home)
        variables = {v.name: variable(v.name, signature.sort(v.sort)) for v in module.variables}
        dimensions = None if discovering else [signature.sort(s) for s in module.dimensions]
        for statement in axioms:
            reader = SentenceReader(grammar, variables, dimensions)
            yield statement, reader, read_axiom(statement, reader)

    def _make_flexible(
        self, operators: Sequence[SpecOperator], axioms: Sequence[Phrase]
    ) -> list[Phrase]:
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
