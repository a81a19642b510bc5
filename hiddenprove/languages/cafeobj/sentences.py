"""Terms, equations and transitions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hiddenprove.languages.lexer import Token, condition_starts, cut, outermost
from hiddenprove.languages.mixfix.building import TermBuilder
from hiddenprove.languages.mixfix.chart import Reading
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.mixfix.parser import TermParser
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Term
from hiddenprove.logic.theory import Sentence

from . import keywords
from .statements import CafeStatement
from .syntax import GATHERERS, TRAILING, join_arrows

_MAX_SPLITS = 8


class TermReader:
    """Reads one statement, since inline variables last to its end.

    `names` holds variables and the terms that `let` names.
    """

    def __init__(self, grammar: Grammar, names: Mapping[str, Term]) -> None:
        self._grammar = grammar
        self._parser = TermParser(grammar, names)
        self._builder = TermBuilder(grammar)
        self.as_written = self._builder.as_written

    def term(self, tokens: Sequence[Token], sort: Sort | None = None) -> Term:
        return self._term(self._prepared(tokens), sort)

    def subject(self, statement: CafeStatement, tokens: Sequence[Token]) -> Term:
        """The term that `tokens`, the end of a command, stand for."""
        if not tokens:
            statement.keyword.fail(f"expected a term after `{statement.keyword.text}`")
        try:
            return self.term(tokens)
        except InputError:
            statement.check_period(self._parser.knows)
            raise

    def axiom(self, statement: CafeStatement) -> Sentence:
        try:
            return self._axiom(statement)
        except InputError:
            statement.check_period(self._parser.knows)
            raise

    def _prepared(self, tokens: Sequence[Token]) -> Sequence[Token]:
        arrows = False
        for token in tokens:
            if ":" in token.text:
                self._parser.knows(token)  # An inline variable may be used before it is declared.
            elif token.text in ("#!", "#!!"):
                token.fail(f"`{token.text}`: Lisp escapes are unsupported")
            elif "=>" in token.text:
                arrows = True
        return join_arrows(tokens, self._grammar) if arrows else tokens

    def _term(self, tokens: Sequence[Token], sort: Sort | None) -> Term:
        return self._builder.term(self._builder.choose(self._parser.readings(tokens), sort))

    def _axiom(self, statement: CafeStatement) -> Sentence:
        keyword, signature = statement.keyword, self._grammar.signature
        labels, tokens = _labels(statement.tokens())
        transition = keyword.text in keywords.TRANSITIONS
        signs = outermost(tokens, "=>" if transition else "=")
        if not signs:
            keyword.fail(f"expected `{'=>' if transition else '='}` in this `{keyword.text}`")
        errors = []
        for at in signs[:_MAX_SPLITS]:
            try:
                before, after = self._prepared(tokens[:at]), self._prepared(tokens[at + 1 :])
                sentence = self._clauses(before, tokens[at], after, "c" in keyword.text)
                break
            except InputError as error:
                errors.append(error)
        else:
            raise errors[0]
        for shape in (GATHERERS[label] for label in labels if label in GATHERERS):
            if not sentence.right.sort <= signature.bool.kind:
                keyword.fail("only a Boolean equation can combine its matches")
            gathered = signature.predicate(shape, [signature.bool])(sentence.right)
            sentence = replace(sentence, right=gathered)
        return replace(
            sentence,
            label=next((label for label in labels if label[0] != ":"), ""),
            nonexec=":nonexec" in labels or ":non-exec" in labels,
            otherwise=":owise" in labels or ":otherwise" in labels,
            behavioural="b" in keyword.text,
            transition=transition,
            position=keyword.position,
        )

    def _clauses(
        self, before: Sequence[Token], sign: Token, after: Sequence[Token], conditional: bool
    ) -> Sentence:
        """An `if` may begin the condition, or belong to an operator."""
        if not (before and after):
            sign.fail(f"expected a term on each side of `{sign.text}`")
        lefts = self._parser.readings(before)
        starts = condition_starts(after, _MAX_SPLITS)
        if conditional and not starts:
            sign.fail("a conditional axiom needs `if` and a condition")
        errors = []
        for at in starts if conditional else [len(after), *starts]:
            try:
                left, right = self._sides(lefts, sign, self._parser.readings(after[:at]))
                if at == len(after):
                    return Sentence(left, right)
                if at == len(after) - 1:
                    after[at].fail("expected a condition after `if`")
                condition = self._term(after[at + 1 :], self._grammar.signature.bool)
                return Sentence(left, right, (condition,))
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def _sides(self, lefts: list[Reading], sign: Token, rights: list[Reading]) -> tuple[Term, Term]:
        shared = [left for left in lefts if any(r.sort.kind is left.sort.kind for r in rights)]
        if not shared:
            one, other = (self._grammar.sorts.show(side[0].sort) for side in (lefts, rights))
            sign.fail(f"sort mismatch: the left side has sort {one}, the right {other}")
        left = self._builder.choose(shared)
        below = [right for right in rights if right.sort <= left.sort]
        right = self._builder.choose(below or rights, left.sort)
        return self._builder.term(left), self._builder.term(right)


def _labels(tokens: list[Token]) -> tuple[list[str], list[Token]]:
    """Takes off `[name :nonexec] :` in front, and CafeInMaude's `{owise}` behind."""
    labels = []
    texts = [token.text for token in tokens]
    if texts[:1] == ["["] and "]" in texts[:-1]:
        end = texts.index("]")
        if texts[end + 1].startswith(":") and texts[end + 1] not in (":is", ":="):
            labels = [text for text in texts[1:end] if text != ","]
            tokens = [*cut(tokens[end + 1 : end + 2], "^:")[1:], *tokens[end + 2 :]]
    if texts[-1:] in (["}"], ["]"]) and (starts := outermost(tokens, "{", "[")):
        attributes = [token.text for token in tokens[starts[-1] + 1 : -1]]
        if attributes and attributes[0] in TRAILING:
            labels += [f":{word}" if word in TRAILING else word for word in attributes]
            tokens = tokens[: starts[-1]]
    return [label for label in labels if label[0] != '"'], tokens
