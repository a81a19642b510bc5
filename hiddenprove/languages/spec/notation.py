"""Reading and printing in the syntax of one `.spec` module."""

from functools import cached_property

from hiddenprove.languages.lexer import Source, Token, strip_comments
from hiddenprove.languages.mixfix.grammar import RELATION, Grammar
from hiddenprove.languages.mixfix.printer import Printer
from hiddenprove.languages.modules.module import Module
from hiddenprove.languages.notation import Fragment, Scope
from hiddenprove.languages.spec.collections import joined_sorts
from hiddenprove.languages.spec.cures import with_cures
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.naming import spoken
from hiddenprove.logic.quantifiers import deep_subterms
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Sentence, Theory

from .sentences import SentenceReader
from .syntax import DIALECT


class SpecNotation:
    dialect = DIALECT

    def __init__(self, module: Module, theory: Theory) -> None:
        self.theory = theory
        self.module = module

    @cached_property
    def _grammar(self) -> Grammar:
        return Grammar(self.theory.signature, self.dialect, self.module.home)

    @cached_property
    def _printer(self) -> Printer:
        return Printer(self._grammar)

    def _reader(self, scope: Scope) -> SentenceReader:
        dimensions = [self.theory.signature.sort(sort) for sort in self.module.dimensions]
        visible = {**self.theory.variables, **scope}
        return SentenceReader(self._grammar, visible, dimensions, scope.values())

    @with_cures()
    def term(self, text: Fragment, scope: Scope, sort: Sort | None = None) -> Term:
        return self._reader(scope).term(self._tokens(text, "a term"), sort)

    @with_cures()
    def condition(self, text: Fragment, scope: Scope) -> Term:
        return self._reader(scope).condition(self._tokens(text, "a condition"))

    @with_cures()
    def sentence(self, text: Fragment, scope: Scope) -> tuple[Sentence, tuple[Term, ...]]:
        reader, tokens = self._reader(scope), self._tokens(text, "a sentence")
        return reader.sentence(tokens, tokens[0]), tuple(reader.binder)

    def show(self, term: Term) -> str:
        return self._printer.show(term)

    def show_sentence(self, sentence: Sentence) -> str:
        left, right, conditions = sentence.left, sentence.right, sentence.conditions
        unspoken = _implicit(left, right, *conditions)
        printer = Printer(self._grammar, unspoken=unspoken) if unspoken else self._printer

        def operand(term: Term, precedence: int) -> str:
            layout = printer.layout(term)
            loose = layout.form is not None and layout.form.precedence >= precedence
            return f"({layout.text})" if loose else layout.text

        if right is self.theory.signature.true and left.op.role is not Role.EQUAL:
            text = printer.show(left)
        else:
            sign = "≈" if sentence.behavioural and left.sort.kind.hidden else "="
            text = f"{operand(left, RELATION)} {sign} {operand(right, RELATION)}"
        if conditions:
            conjunction = self._grammar.form(self.theory.signature.roles[Role.AND]).precedence
            text += " if " + " ∧ ".join(operand(c, conjunction) for c in conditions)
        named = [v for v in variables(left, right, *conditions) if v not in unspoken]
        binder = [f"{v.op.name}:{self._grammar.sorts.show(v.sort)}" for v in named]
        return f"∀ {', '.join(binder)} . {text}" if binder else text

    def _tokens(self, fragment: Fragment, expected: str) -> list[Token]:
        tokens = self.dialect.lexer.tokens(Source(strip_comments(fragment.text), fragment.position))
        if not tokens:
            raise InputError(f"expected {expected}", fragment.position)
        return joined_sorts(tokens, anywhere=False)


def _implicit(*terms: Term) -> list[Term]:
    """The variables that a sentence gets back if their `@` is left out."""
    parts = [part for part in deep_subterms(*terms) if not part.op.binder]
    written = {a for part in parts for a in part.args[part.op.declaration.dimensions :]}
    return [v for v in variables(*terms) if spoken(v) != v.op.name and v not in {*written, *terms}]
