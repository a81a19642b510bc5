"""Sentences: a binder, an equation or formula, and conditions."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, partial

from hiddenprove.languages.lexer import Cursor, Token, condition_starts, cut, outermost
from hiddenprove.languages.mixfix.building import TermBuilder, descendants, operands, refuse_unfixed
from hiddenprove.languages.mixfix.chart import Reading
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.mixfix.parser import TermParser
from hiddenprove.languages.modules.frames import unused
from hiddenprove.languages.spec.cures import blame_unclosed_if
from hiddenprove.languages.spec.quantifiers import BINDER_ENDS, quantified_spans
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import EQUALITIES, Role
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.quantifiers import exists, forall
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, variable
from hiddenprove.logic.theory import Sentence

from .nominals import lies_in
from .syntax import term_tokens

_CONNECTIVES = ("/\\", "\\/", "->", "<->", "implies", "iff")
_OPERATORS = (*_CONNECTIVES, "and", "or", "xor", "not")
_MAX_SPLITS = 16


class SentenceReader:
    """Reads one sentence, term or condition.

    `dimensions` are the sorts that `@` may fix, or None while they are being discovered. The
    variables in `fixed` are those that the surroundings already quantify.
    """

    def __init__(
        self,
        grammar: Grammar,
        variables: Mapping[str, Term],
        dimensions: Sequence[Sort] | None,
        fixed: Collection[Term] = (),
    ) -> None:
        self._grammar = grammar
        self.signature = grammar.signature
        self._parser = TermParser(grammar, variables)
        self._builder = TermBuilder(grammar, self._unfixed)
        self.as_written = self._builder.as_written
        self._dimensions = dimensions
        self._fixed = {term.op for term in fixed}
        self._implicit: dict[Sort, Term] | None = None
        self._kept_a_sort = False
        self.binder: list[Term] = []
        self.indices: list[Reading] = []

    def term(self, tokens: Sequence[Token], sort: Sort | None = None) -> Term:
        reading = self._reading(self._words(tokens), sort)
        self._check_indices([reading])
        return self._builder.term(reading)

    def condition(self, tokens: Sequence[Token]) -> Term:
        reading = self._formula(self._words(tokens))
        self._check_indices([reading])
        self._check_patterns([], _conjuncts(reading))
        return self._builder.term(reading)

    def sentence(self, tokens: Sequence[Token], before: Token, equation: bool = False) -> Sentence:
        """With `equation`, an outermost `=` binds loosest even beside `∧`, `∨` and `→`."""
        variables, fixed = dict(self._parser.variables), set(self._fixed)
        try:
            return self._sentence(tokens, before, equation, as_list=False)
        except InputError as error:
            if not self._kept_a_sort:
                raise
            self._parser.variables.clear()
            self._parser.variables.update(variables)
            self._fixed, self.binder = fixed, []
            try:
                return self._sentence(tokens, before, equation, as_list=True)
            except InputError:
                raise error from None

    def _sentence(
        self, tokens: Sequence[Token], before: Token, equation: bool, as_list: bool
    ) -> Sentence:
        self._implicit = {}
        cursor = Cursor(tokens, before)
        while cursor.accept("forall"):
            for name, term in self._binding(cursor, as_list):
                self._quantify(name, term)
        tokens = self._words([cursor.take("a sentence"), *cursor.until()])
        sides, conditions = self._clauses(tokens, equation)
        self._check_indices([*sides, *conditions])
        self._check_patterns(sides, conditions)
        behavioural = sides[0].build == self.signature.agree and len(sides) == 1
        if len(sides) == 1 and (behavioural or _role(sides[0]) is Role.EQUAL):
            self._builder.term(sides[0])  # Reports a rival reading before it is taken apart.
            sides = sides[0].args
        left, right, *_ = *map(self._builder.term, sides), self.signature.true
        built = tuple(map(self._builder.term, conditions))
        return Sentence(left, right, built, behavioural=behavioural, position=before.position)

    def _words(self, tokens: Sequence[Token]) -> list[Token]:
        """The tokens for the term parser, in which each quantified formula is one word."""
        words, phrases = list(tokens), self._parser.phrases
        for start, end in reversed(list(quantified_spans(tokens, self._parser.knows))):
            first, last = tokens[start], tokens[end - 1]
            text = unused(f"{'∀' if first.text == 'forall' else '∃'} …", phrases)
            # It is read in its turn, when the variables declared before it are known.
            phrases[text] = cache(partial(self._quantified, tokens[start:end]))
            words[start:end] = [first._replace(text=text, end=last.end)]
        return term_tokens(words, self._parser)

    def _quantified(self, tokens: Sequence[Token]) -> Reading:
        keyword, cursor = tokens[0], Cursor(tokens[1:], tokens[0])
        names, stated = zip(*self._binding(cursor, as_list=False), strict=True)
        # An `@` outside may bring in another variable of the same name.
        bound = [variable(f"{term.op.name}#{keyword.start}", term.sort) for term in stated]
        variables = self._parser.variables
        hidden = {name.text: variables[name.text] for name in names if name.text in variables}
        for name, term in zip(names, bound, strict=True):
            if term.sort.kind.hidden:
                name.fail("only the `∀` that begins a sentence can range over hidden states")
            variables[name.text] = term
        try:
            body = self._formula(self._words([cursor.take("a formula"), *cursor.until()]))
        finally:
            for name in names:
                variables.pop(name.text, None)
            variables.update(hidden)
        for node in descendants(body):
            if _compares_states(node):
                node.token.fail("hidden states cannot be compared under a quantifier")
        quantify = forall if keyword.text == "forall" else exists

        def build(formula: Term) -> Term:
            for term in reversed(bound):
                formula = quantify(self.signature, term, formula)
            return formula

        return Reading(build, (body,), self.signature.bool, keyword, faults=body.faults)

    def _binding(self, cursor: Cursor, as_list: bool) -> Iterator[tuple[Token, Term]]:
        """`S, A .` or `S:Sys, A:Agent .` or `S T : Stream .`

        A declared name before a comma keeps its sort, unless the names are read `as_list`.
        """
        keyword = cursor.last
        words = cut(cursor.until(*BINDER_ENDS), ":")
        if not cursor.accept(*BINDER_ENDS):
            keyword.fail(
                f"the variables after `{keyword.text}` must be followed by a period and a space"
            )
        binder = Cursor(words, keyword)
        declared = self._parser.variables
        pending = [binder.name("a variable")]
        last_comma = 0  # how many of the pending names stand before it
        while binder.peek():
            if binder.accept(":"):
                sort = self._grammar.sorts.resolve(binder.take("a sort"))
                for place, name in enumerate(pending):
                    own = declared.get(name.text) if place < last_comma and not as_list else None
                    self._kept_a_sort |= own is not None and own.sort is not sort
                    yield name, own or variable(name.text, sort)
                pending, last_comma = [], 0
            elif binder.accept(","):
                last_comma = len(pending)
            else:
                pending.append(binder.name("a variable"))
        for name in pending:
            if name.text not in declared:
                message = unknown("variable", name.text, declared)
                name.fail(f"{message} (declare it, or write `{name.text}:Sort`)")
            yield name, declared[name.text]

    def _quantify(self, name: Token, term: Term) -> None:
        if any(other.op.name == name.text for other in self.binder):
            name.fail(f"the variable {name.text} is bound twice")
        if name.text[0].isdigit():
            name.fail(f"`{name.text}` cannot name a variable")
        self._parser.variables[name.text] = term
        self._fixed.add(term.op)
        self.binder.append(term)

    def _clauses(
        self, tokens: Sequence[Token], equation: bool
    ) -> tuple[Sequence[Reading], Sequence[Reading]]:
        """The sides and the conditions. An `if` may also belong to an operator of the module."""
        errors = []
        for at in [*condition_starts(tokens, _MAX_SPLITS), len(tokens)]:
            body, rest = tokens[:at], tokens[at:]
            if len(rest) == 1:
                rest[0].fail("expected a condition after `if`")
            try:
                sides = self._body(body, equation)
                return sides, _conjuncts(self._formula(rest[1:])) if rest else []
            except InputError as error:
                errors.append(error)
        blame_unclosed_if(tokens)
        raise errors[0]

    def _body(self, tokens: Sequence[Token], equation: bool) -> Sequence[Reading]:
        """Two sides, if an outermost `=` leaves terms of one kind; else one formula."""
        signs = outermost(tokens, "=")[:_MAX_SPLITS]
        joined = outermost(tokens, *(_OPERATORS if len(signs) > 1 else _CONNECTIVES))
        if joined and not equation:
            signs = []
        splits, errors = [], []
        for at in signs:
            try:
                splits.append((at, *self._sides(tokens, at)))
            except InputError as error:
                errors.append(error)
        if len(splits) > 1:
            tokens[splits[1][0]].fail(
                "ambiguous sentence: this `=` or an earlier one could divide it; add parentheses"
            )
        if splits:
            _, lefts, rights = splits[0]
            left = self._builder.choose(lefts)
            return left, self._builder.choose(rights, left.sort)
        try:
            return [self._formula(tokens)]
        except InputError:
            if len(errors) == 1 and not outermost(tokens, *_OPERATORS):
                raise errors[0] from None
            raise

    def _sides(self, tokens: Sequence[Token], at: int) -> tuple[list[Reading], list[Reading]]:
        if at in (0, len(tokens) - 1):
            tokens[at].fail("expected a term on each side of `=`")
        lefts, rights = map(self._parser.readings, (tokens[:at], tokens[at + 1 :]))
        shared = [left for left in lefts if any(r.sort.kind is left.sort.kind for r in rights)]
        if not shared:
            left, right = (self._grammar.sorts.show(side[0].sort) for side in (lefts, rights))
            tokens[at].fail(f"sort mismatch: the left side has sort {left}, the right {right}")
        return shared, rights

    def _reading(self, tokens: Sequence[Token], sort: Sort | None) -> Reading:
        try:
            return self._builder.choose(self._parser.readings(tokens), sort)
        except InputError:
            blame_unclosed_if(tokens)
            raise

    def _formula(self, tokens: Sequence[Token]) -> Reading:
        return self._reading(tokens, self.signature.bool)

    def _unfixed(self, reading: Reading, dimension: Sort) -> Term:
        if self._implicit is None:
            # A step may leave out the `@` where its case has only one state.
            states = [op() for op in self._fixed if dimension.hidden and op().sort <= dimension]
            return states[0] if len(states) == 1 else refuse_unfixed(reading, dimension)
        if dimension.kind not in self._implicit:
            name = f"#{dimension.name}"
            while name in self._parser.variables:
                name += "'"
            self._implicit[dimension.kind] = variable(name, dimension)
        return self._implicit[dimension.kind]

    def _check_indices(self, readings: Sequence[Reading]) -> None:
        self.indices = [node.args[0] for node in descendants(*readings) if node.build is None]
        if self._dimensions is None:
            return
        for index in self.indices:
            if not any(lies_in(index, sort) for sort in self._dimensions):
                known = " and ".join(sort.name for sort in self._dimensions) or "none"
                index.token.fail(
                    f"sort mismatch: `@` is given a term of sort {index.sort.name}, "
                    f"but the dimensions of this module are {known}"
                )

    def _check_patterns(self, sides: Sequence[Reading], conditions: Sequence[Reading]) -> None:
        """Only a `:=` that is a whole condition may bring in variables."""
        bound = self._fixed | {node.build for node in _outside_patterns(sides[:1])}
        for reading in (*conditions, *sides):
            if _role(reading) is Role.MATCH and reading not in sides:
                bound |= {node.build for node in descendants(reading.args[0])}
            for match in (node for node in descendants(reading) if _role(node) is Role.MATCH):
                for node in descendants(match.args[0]):
                    if _role(node) is Role.VARIABLE and node.build not in bound:
                        node.token.fail(
                            f"`:=` can bind {node.token.text} only as a whole condition; "
                            "under `¬` or `∨` it would hide a quantifier"
                        )


def _role(reading: Reading) -> Role | None:
    return reading.build.role if isinstance(reading.build, Op) else None


def _compares_states(reading: Reading) -> bool:
    """`≠` and `≈` are built by functions, and have no role."""
    if len(reading.args) != 2 or reading.build is None:
        return False
    return _role(reading) in (None, *EQUALITIES) and reading.args[0].sort.kind.hidden


def _conjuncts(reading: Reading) -> Sequence[Reading]:
    return operands(reading) if _role(reading) is Role.AND and not reading.rivals else [reading]


def _outside_patterns(readings: Sequence[Reading]) -> Iterator[Reading]:
    stack = list(readings)
    while stack:
        reading = stack.pop()
        yield reading
        stack += reading.args[_role(reading) is Role.MATCH :]
