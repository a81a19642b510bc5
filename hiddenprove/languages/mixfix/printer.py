"""Terms as text that reads back, with few parentheses."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from hiddenprove.languages.modules.frames import unused
from hiddenprove.languages.modules.names import qualified_name
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.quantifiers import Binder, deep_subterms, opposite
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms, variable

from .forms import HOLE, Form, written_kinds
from .grammar import Grammar, relation

_ORDER_PREFIX = 60
_NO_WORDS: frozenset[str] = frozenset()
_CONNECTIVES = (Role.AND, Role.OR, Role.XOR, Role.IMPLIES, Role.IFF)


class Layout(NamedTuple):
    """Text as a tree, so that deep terms take linear time.

    `form` is the outermost form if it has a hole at an edge, and `exposed` holds the keywords
    outside all parentheses. `lead` is the beginning of the text.
    """

    pieces: Sequence[str | Layout]
    lead: str
    size: int = 1
    form: Form | None = None
    exposed: frozenset[str] = _NO_WORDS

    @property
    def text(self) -> str:
        words: list[str] = []
        stack: list[str | Layout] = [self]
        while stack:
            piece = stack.pop()
            if isinstance(piece, str):
                words.append(piece)
            else:
                stack += reversed(piece.pieces)
        return "".join(words)


def _joined(*pieces: str | Layout) -> Layout:
    lead = "".join([p if isinstance(p, str) else p.lead for p in pieces[:_ORDER_PREFIX]])
    size = 1 + sum(piece.size for piece in pieces if not isinstance(piece, str))
    return Layout(pieces, lead[:_ORDER_PREFIX], size)


def _enclosed(layout: Layout) -> Layout:
    return Layout(("(", layout, ")"), layout.lead, layout.size)


class Printer:
    """An `explicit` printer puts every nested mixfix term in parentheses.

    It leaves out an `@` whose index is one of the `unspoken` variables.
    """

    def __init__(
        self, grammar: Grammar, explicit: bool = False, unspoken: Collection[Term] = ()
    ) -> None:
        self._unspoken = unspoken
        self._grammar = grammar
        self._explicit = explicit
        self._agreement = relation(grammar.signature, "≈", Role.EQUAL)

    def show(self, term: Term) -> str:
        return self.layout(term).text

    def layout(self, term: Term) -> Layout:
        layouts: dict[Term, Layout] = {}
        for subterm in subterms(term):
            layouts[subterm] = self._layout(subterm, layouts)
        return layouts[term]

    def _layout(self, term: Term, layouts: dict[Term, Layout]) -> Layout:
        op = term.op
        if op.binder:
            return self._quantified("∃" if op.role is Role.EXISTS else "ε", op.binder, term)
        if op.role is Role.NOT and (inner := term.args[0].op).role is Role.EXISTS and inner.binder:
            return self._quantified("∀", inner.binder, term.args[0])
        if op.role is Role.VIEW:
            return _joined("⟦", layouts[term.args[1]], "⟧")
        if op.role is Role.LITERAL:
            return _joined(_literal(term))
        if isinstance(op.value, Sort):
            return self._mixfix(self._grammar.sort_test(op.value), [layouts[term.args[0]]])
        if op.role is Role.EQUAL and all(map(_is_full_view, term.args)):
            states = _in_order(op, [view.args[1] for view in term.args], layouts)
            return self._mixfix(self._agreement, [layouts[state] for state in states])
        count = op.declaration.dimensions
        args = _in_order(op, term.args[count:], layouts)
        children = [layouts[arg] for arg in args]
        if op.role in _CONNECTIVES:
            # Bare, `p and q = r` would be taken for an equation at the top of a sentence.
            children = [
                _enclosed(child) if self._equates_formulas(arg) else child
                for arg, child in zip(args, children, strict=True)
            ]
        layout = self._application(term, children)
        indices = [index for index in term.args[:count] if index not in self._unspoken]
        if indices and layout.form:
            layout = _enclosed(layout)
        for index in reversed(indices):
            shown = layouts[index]
            simple = not index.args and re.fullmatch(r"[\w'#]+", shown.text)
            layout = _joined(*(("@_", shown, " ") if simple else ("@_{", shown, "} ")), layout)
        return layout

    def _quantified(self, symbol: str, binder: Binder, term: Term) -> Layout:
        taken = {part.op.name for part in deep_subterms(term)}
        bound = variable(unused(binder.name, taken), binder.bound.sort)
        body = binder.at(bound, term.args)
        if symbol == "∀":
            body = opposite(self._grammar.signature, body)
        head = f"{symbol} {bound.op.name}:{self._grammar.sorts.show(bound.sort)} . "
        return _enclosed(_joined(head, self.layout(body)))

    def _equates_formulas(self, term: Term) -> bool:
        bool_kind = self._grammar.signature.bool.kind
        return term.op.role is Role.EQUAL and term.args[0].sort.kind is bool_kind

    def _application(self, term: Term, children: list[Layout]) -> Layout:
        op = term.op
        if term.is_variable:
            return _joined(op.name)
        namesakes = self._namesakes(op)
        name = op.name
        if any(other.kind is op.kind for other in namesakes):
            modules = [other.declaration.module for other in namesakes]
            name = qualified_name(name, op.declaration.module, modules)
        if not children:
            layout = _joined(name)
        elif name != op.name or (form := self._grammar.form(op)).parts[1] == "(":
            layout = self._call(name, op, children)
        else:
            layout = self._mixfix(form, children)
        if namesakes and name == op.name:
            return _joined("(", layout, f"):{self._grammar.sorts.show(term.sort)}")
        return layout

    def _namesakes(self, op: Op) -> list[Op]:
        """The other operators that the same name and arguments could mean."""
        named = self._grammar.signature.named.get(op.name, ())
        if len(named) < 2 or op not in named:
            return []
        kinds = written_kinds(op)
        return [
            other
            for other in named
            if (other.kind, other.declaration.module) != (op.kind, op.declaration.module)
            and written_kinds(other) == kinds
            and not self._grammar.hides(other)
        ]

    def _call(self, name: str, op: Op, children: list[Layout]) -> Layout:
        if len(children) > 1 or len(self._grammar.calls.get(op.name, ())) > 1:
            children = [_enclosed(c) if "," in c.exposed else c for c in children]
        while op.assoc and len(children) > 2:
            children[-2:] = [_joined(name, "(", children[-2], ", ", children[-1], ")")]
        pieces = [piece for child in children for piece in (", ", child)]
        return _joined(name, "(", *pieces[1:], ")")

    def _mixfix(self, form: Form, children: list[Layout]) -> Layout:
        parts = form.parts
        if len(children) > form.arity:
            if form.open_left and form.open_right:
                parts += parts[1:] * (len(children) - 2)
            else:
                while len(children) > 2:
                    children[-2:] = [self._mixfix(form, children[-2:])]
        pieces: list[str | Layout] = []
        exposed = set(filter(None, parts))
        remaining = iter(children)
        for place, part in enumerate(parts):
            if place and self._spaced(parts[place - 1], part):
                pieces.append(" ")
            if part != HOLE:
                pieces.append(part)
                continue
            child = next(remaining)
            if self._needs_parentheses(child, form, parts, place):
                child = _enclosed(child)
            exposed |= child.exposed
            pieces.append(child)
        outer = form if form.open_left or form.open_right else None
        return _joined(*pieces)._replace(form=outer, exposed=frozenset(exposed))

    def _needs_parentheses(
        self, child: Layout, form: Form, parts: Sequence[str], place: int
    ) -> bool:
        inner = child.form
        if inner is None:
            return False
        if self._explicit or HOLE in (
            *parts[place + 1 : place + 2],
            *parts[max(place - 1, 0) : place],
        ):
            return True
        side = "left" if place == 0 else "right" if place == len(parts) - 1 else ""
        if not side and len(parts) == len(form.parts):
            return not child.exposed.isdisjoint(parts)
        if not form.open_left and form.arity == 1 and inner.open_left:
            return True
        if inner.precedence != form.precedence:
            return inner.precedence > form.precedence
        if not (form.open_left or inner.open_left):
            return False
        return not (side and side == form.grouping == inner.grouping)

    def _spaced(self, previous: str, part: str) -> bool:
        indexing = previous == HOLE and part == "["
        return not (indexing or part in (",", "]", "}") or previous in ("[", "{"))


def _is_full_view(term: Term) -> bool:
    return term.op.role is Role.VIEW and term.args[0].op.role is Role.UNBOUNDED


def _literal(term: Term) -> str:
    if not isinstance(term.op.value, str):
        return term.op.name
    if term.sort.declaration.builtin == "Id":
        return f"'{term.op.value}"
    return '"' + re.sub(r'(["\\])', r"\\\1", term.op.value) + '"'


def _in_order(op: Op, args: Sequence[Term], layouts: dict[Term, Layout]) -> Sequence[Term]:
    """The arguments of a `comm` operator as a person would list them."""
    if not op.comm:
        return args

    def rank(term: Term) -> tuple[object, ...]:
        layout, value = layouts[term], term.op.value
        if term.op.role is Role.LITERAL and not isinstance(value, str):
            return 1, value
        size = -layout.size if op.role is Role.EQUAL else 0
        return 0, size, not term.args and not term.is_variable, layout.lead

    return sorted(args, key=rank)
