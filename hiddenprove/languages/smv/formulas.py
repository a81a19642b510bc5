"""Reads a HyperLTL formula, and binds its names to one model for each trace."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from hiddenprove.languages.source import read_source
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import InputError
from hiddenprove.logic.hyperltl import (
    FALSE,
    TRUE,
    Formula,
    HyperFormula,
    Observation,
    Proposition,
    Quantifier,
)

from .code import CURRENT, Code, CodeBuilder, Function, Kind, Value, show
from .expressions import SmvExpression, SmvToken, tokens_of
from .model import SmvModel, State
from .names import SmvInstance
from .operators import apply, condition, require
from .parsing import SmvTree, expression, parse

_TEMPORAL = frozenset("GFXURW")
_MAX_DOUBLED = 2_000  # an equivalence holds each of its sides twice
_SPELLINGS = {
    "!": "~",
    "&": "/\\ &&",
    "|": "\\/ ||",
    "->": "=>",
    "<->": "<=>",
    "=": "==",
    "TRUE": "true True",
    "FALSE": "false False",
    "forall": "Forall FORALL ∀",
    "exists": "Exists EXISTS ∃",
}


_STANDARD = {other: word for word, others in _SPELLINGS.items() for other in others.split()}
_QUANTIFIERS = ("forall", "exists")
_COMPARISONS = ("=", "!=", "<", ">", "<=", ">=")


def _terminal(tokens: Sequence[SmvToken], place: int) -> str | None:
    """Without an operand after them, the letters are a name, as in `X[A]`."""
    token, after, third = tokens[place : place + 3]
    in_prefix = place % 3 == 0 and all(t.text in _QUANTIFIERS for t in islice(tokens, 0, place, 3))
    if token.text in _QUANTIFIERS and not in_prefix:
        raise token.error("a quantifier must stand at the front of the formula")
    if place and in_prefix and token.text in ("A", "E") and after.kind and third.text == ".":
        raise token.error("trajectory quantifiers (asynchronous HyperLTL) are not supported")
    has_operand = bool(after.kind) or after.text in ("(", "!", "*")
    return "TEMPORAL" if has_operand and re.fullmatch("[GFX]+", token.text) else None


def _prefix(quantifiers: Sequence[SmvTree]) -> Iterator[Quantifier]:
    bound = set()
    for keyword, name, _ in (tree.tokens for tree in quantifiers):
        if name.text in bound:
            raise name.error(f"the trace `{name.text}` is already bound")
        bound.add(name.text)
        yield Quantifier(name.text, keyword.text == "forall")


def _refuse_bare_comparisons(body: SmvTree) -> None:
    """`G x[A] = 0` would be `(G x[A]) = 0`, but its author may well mean `G(x[A] = 0)`."""
    pending = [body]
    while pending:
        tree = pending.pop()
        pending += tree.trees
        if tree.rule != "infix" or (sign := tree.tokens[0].text) not in _COMPARISONS:
            continue
        last, right = tree.trees
        operator = None
        while last.rule in ("infix", "prefix"):
            operator = last.tokens[0] if _is_temporal_prefix(last) else operator
            last = last.trees[-1]
        while right.rule == "infix":
            right = right.trees[0]
        if operator and last.rule != "group" and not _is_temporal_prefix(right):
            raise operator.error(
                f"`{operator.text}` beside `{sign}` needs parentheses, "
                f"as in `{operator.text}(a {sign} b)`"
            )


def _is_temporal_prefix(tree: SmvTree) -> bool:
    return tree.rule == "prefix" and tree.tokens[0].text.isalpha()


@dataclass(eq=False)
class TraceView:
    """What a formula looks at in one trace's model."""

    model: SmvModel
    expressions: list[str] = field(default_factory=list)
    named: dict[str, tuple[Kind, Function]] = field(default_factory=dict)

    @property
    def key(self) -> object:
        """Equal for views that observe the same."""
        return self.model, *self.expressions

    def observe(self, state: State) -> tuple[Value, ...]:
        observation: tuple[Value, ...] = self._observe(state, None)
        return observation

    def describe(self, state: State) -> dict[str, str]:
        """The value of each name that the formula mentions, where it has one."""
        values = {}
        for name, (kind, read) in self.named.items():
            with suppress(InputError):
                value = read(state, None)
                values[name] = show(bool(value) if kind == "boolean" else value)
        return values

    @cached_property
    def _observe(self) -> Function:
        members = "".join(f"{text}, " for text in self.expressions)
        return self.model.names.builder.function(f"return ({members})")


class FormulaFile:
    def __init__(self, path: Path) -> None:
        tokens = tokens_of(read_source(path), str(path), _STANDARD)
        *quantifiers, body = parse("hyperformula", tokens, (), _terminal).trees
        _refuse_bare_comparisons(body)
        self.position = tokens[0].position
        self.prefix = tuple(_prefix(quantifiers))
        self._body = expression(body)

    def bind(self, models: Sequence[SmvModel]) -> tuple[HyperFormula, list[TraceView]]:
        """`models` has one for each quantifier."""
        binder = _Binder([quantifier.trace for quantifier in self.prefix], models)
        return HyperFormula(self.prefix, binder.formula(self._body)), binder.views


class _Binder:
    """Each largest part that is about one state of one trace is observed as a whole, which lets
    more states count as alike. Each largest part without a temporal operator is an atom."""

    def __init__(self, traces: Sequence[str], models: Sequence[SmvModel]) -> None:
        self._traces = traces
        self.views = [TraceView(model) for model in models]
        self._builder = CodeBuilder()
        self._atoms: dict[str, Proposition] = {}
        self._compiled: dict[int, Code] = {}

    def formula(self, node: SmvExpression) -> Formula:
        if not _is_temporal(node):
            return Formula("is", atom=self._atom(node))
        parts = tuple(map(self.formula, node.parts))
        first, last = parts[0], parts[-1]
        match node.operator:
            case "!":
                return ~first
            case "&" | "|":
                return Formula("and" if node.operator == "&" else "or", parts)
            case "->":
                return Formula("or", (~first, last))
            case "<->" | "=" | "!=":
                if sum(1 for part in parts for _ in part.subformulas()) > _MAX_DOUBLED:
                    raise node.token.error("too many temporal equivalences are nested here")
                last = ~last if node.operator == "!=" else last
                return Formula(
                    "or", (Formula("and", (first, last)), Formula("and", (~first, ~last)))
                )
            case "X":
                return Formula("next", parts)
            case "F" | "U":
                return Formula("until", (TRUE, *parts)[-2:])
            case "G" | "R":
                return Formula("release", (FALSE, *parts)[-2:])
            case "W":
                return Formula("release", (last, Formula("or", parts)))
        raise node.token.error(f"`{node.token.text}` cannot take a temporal formula")

    def _atom(self, node: SmvExpression) -> Proposition:
        def function(text: str) -> Callable[[Sequence[Observation]], Any]:
            compiled = self._builder.function(f"return {text}")
            return lambda seen: compiled(seen, None)

        text, traces = condition(self._instant(node), node.token), self._mentioned(node)
        if text not in self._atoms:
            cuts = range(min(traces, default=0) + 1, max(traces, default=0) + 1)
            summaries = {known: function(self._summary(node, known).text) for known in cuts}
            self._atoms[text] = Proposition(traces, function(text), summaries)
        return self._atoms[text]

    def _summary(self, node: SmvExpression, known: int) -> Code:
        """All that the first `known` traces contribute to the node's value."""
        if all(trace < known for trace in self._mentioned(node)):
            return self._instant(node)
        parts, fixed, rest = [], [], ""
        for place, part in enumerate(node.parts if len(self._mentioned(node)) > 1 else ()):
            traces = self._mentioned(part)
            if any(trace < known for trace in traces):
                parts.append(self._summary(part, known))
                if node.operator in ("&", "|", "->") and max(traces) < known:
                    fixed.append("not " * (node.operator == "->" and place == 0) + parts[-1].text)
                else:
                    rest += f"{parts[-1].text}, "
        # Where the known parts settle a connective, the others drop out.
        text = (" and " if node.operator == "&" else " or ").join([*fixed, f"({rest})"])
        return self._builder.combine(f"({text})", "mixed", parts)

    def _instant(self, node: SmvExpression) -> Code:
        """Code over `s`, which holds an observation for each trace."""
        if id(node) not in self._compiled:
            self._compiled[id(node)] = self._compile(node)
        return self._compiled[id(node)]

    def _compile(self, node: SmvExpression) -> Code:
        traces = self._mentioned(node)
        if len(traces) != 1:
            if node.operator == "name":
                return apply(self._builder, self._symbol(node), [])
            return apply(self._builder, node, [self._instant(part) for part in node.parts])
        (trace,) = traces
        view = self.views[trace]
        code = view.model.state_code(self._in_model(node, view), SmvInstance())
        text = require(code, node.token)
        if text not in view.expressions:
            view.expressions.append(text)
        return Code(f"s[{trace}][{view.expressions.index(text)}]", code.kind, CURRENT)

    def _mentioned(self, node: SmvExpression) -> frozenset[int]:
        if node.operator not in ("index", "field"):
            return frozenset().union(*map(self._mentioned, node.parts))
        trace = node.parts[-1]
        if node.operator == "field" or trace.operator != "name":
            raise node.token.error(f"this name needs a trace, as in `x[{self._traces[0]}]`")
        if trace.text not in self._traces:
            raise trace.token.error(unknown("trace", trace.text, self._traces))
        return frozenset([self._traces.index(trace.text)])

    def _in_model(self, node: SmvExpression, view: TraceView) -> SmvExpression:
        """The same expression without its traces."""
        if node.operator == "name":
            return self._symbol(node)
        if node.operator != "index":
            return node._replace(parts=tuple(self._in_model(part, view) for part in node.parts))
        names = view.model.names
        name = names.flat_name(node.parts[0], SmvInstance())
        if name not in names.entries and name.replace("-", ".") in names.entries:
            name = name.replace("-", ".")  # the older spelling of a name inside an instance
        flat = (
            SmvExpression("name", (), node.token, name) if name in names.entries else node.parts[0]
        )
        if name not in view.named:
            code = view.model.state_code(flat, SmvInstance())
            view.named[name] = code.kind, names.builder.function(f"return {code.text}")
        return flat

    def _symbol(self, node: SmvExpression) -> SmvExpression:
        models = [view.model.names for view in self.views]
        symbols = sorted({symbol for names in models for symbol in names.symbols})
        if node.text in symbols:
            return node._replace(operator="symbol")
        if any(node.text in names.entries for names in models):
            raise node.token.error(
                f"this name needs a trace, as in `{node.text}[{self._traces[0]}]`"
            )
        raise node.token.error(unknown("constant", node.text, symbols))


def _is_temporal(node: SmvExpression) -> bool:
    return node.operator in _TEMPORAL or any(map(_is_temporal, node.parts))
