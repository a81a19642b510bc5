"""Reading and printing in the syntax of one `.spec` module."""

from functools import cached_property

from hiddenprove.languages.lexer import Source, Token, strip_comments
from hiddenprove.languages.mixfix.grammar import RELATION, Grammar
from hiddenprove.languages.mixfix.printer import Printer
from hiddenprove.languages.modules.module import Module
from hiddenprove.languages.notation import Fragment, Scope
from hiddenprove.languages.spec.collections import joined_sorts
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Sentence, Theory

from .sentences import SentenceReader
from .syntax import DIALECT


class SpecNotation:
    dialect = DIALECT

    def __init__(self, module: Module, theory: Theory) -> None:
        self.theory = theory
        self._module = module

    @cached_property
    def _grammar(self) -> Grammar:
        return Grammar(self.theory.signature, self.dialect, self._module.home)

    @cached_property
    def _printer(self) -> Printer:
        return Printer(self._grammar)

    def _reader(self, scope: Scope) -> SentenceReader:
        dimensions = [self.theory.signature.sort(sort) for sort in self._module.dimensions]
        visible = {**self.theory.variables, **scope}
        return SentenceReader(self._grammar, visible, dimensions, scope.values())

    def term(self, text: Fragment, scope: Scope, sort: Sort | None = None) -> Term:
        return self._reader(scope).term(self._tokens(text, "a term"), sort)

    def condition(self, text: Fragment, scope: Scope) -> Term:
        return self._reader(scope).condition(self._tokens(text, "a condition"))

    def sentence(self, text: Fragment, scope: Scope) -> tuple[Sentence, tuple[Term, ...]]:
        reader, tokens = self._reader(scope), self._tokens(text, "a sentence")
        return reader.sentence(tokens, tokens[0]), tuple(reader.binder)

    def show(self, term: Term) -> str:
        return self._printer.show(term)

    def show_sentence(self, sentence: Sentence) -> str:
        left, right, conditions = sentence.left, sentence.right, sentence.conditions
        if right is self.theory.signature.true and left.op.role is not Role.EQUAL:
            text = self.show(left)
        else:
            sign = "≈" if sentence.behavioural and left.sort.kind.hidden else "="
            text = f"{self._operand(left, RELATION)} {sign} {self._operand(right, RELATION)}"
        if conditions:
            conjunction = self._grammar.form(self.theory.signature.roles[Role.AND]).precedence
            text += " if " + " ∧ ".join(self._operand(c, conjunction) for c in conditions)
        show_sort = self._grammar.sorts.show
        binder = [f"{v.op.name}:{show_sort(v.sort)}" for v in variables(left, right, *conditions)]
        return f"∀ {', '.join(binder)} . {text}" if binder else text

    def _operand(self, term: Term, precedence: int) -> str:
        layout = self._printer.layout(term)
        loose = layout.form is not None and layout.form.precedence >= precedence
        return f"({layout.text})" if loose else layout.text

    def _tokens(self, fragment: Fragment, expected: str) -> list[Token]:
        tokens = self.dialect.lexer.tokens(Source(strip_comments(fragment.text), fragment.position))
        if not tokens:
            raise InputError(f"expected {expected}", fragment.position)
        return joined_sorts(tokens, anywhere=False)
