"""The relations that lemmas about a module are made of: by its types, and from its own text."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.levels import Level
from hiddenprove.languages.tla.traversal import children, reachable, substitute
from hiddenprove.models.tla.evaluation.values import FALSE, TRUE, Known
from hiddenprove.models.tla.symbolic import kinds as k
from hiddenprove.models.tla.symbolic.expressions import Syntax
from hiddenprove.search.learning.clauses import PLAIN, ROUNDABOUT, Relation

from .formulas import NOWHERE, Atom, assembled, joined, known, op, use
from .wording import Unwritable, Wording

NUMBER = "Int"  # the sort of the numbers in messages
_MOST_PARAMETERS = 4
_CONNECTIVES = ("/\\", "\\/", "~", "=>", "<=>")
_ORDERS = ("<", "<=", ">", ">=")


class Part(NamedTuple):
    """A term with sorted parameters. It has a value of its kind where the `guards` hold."""

    expr: s.Expr
    kind: k.Kind
    parameters: tuple[tuple[s.Bound, str], ...] = ()
    guards: tuple[s.Expr, ...] = ()

    def renamed(self) -> Part:
        fresh = tuple((s.Bound(own.name, NOWHERE), sort) for own, sort in self.parameters)
        names: dict[s.Symbol, s.Expr] = {
            old: use(new) for (old, _), (new, _) in zip(self.parameters, fresh, strict=True)
        }
        guards = tuple(substitute(guard, names) for guard in self.guards)
        return Part(substitute(self.expr, names), self.kind, fresh, guards)


def combined(expr: s.Expr, kind: k.Kind, *parts: Part) -> Part:
    parameters = tuple(each for part in parts for each in part.parameters)
    return Part(expr, kind, parameters, tuple(guard for part in parts for guard in part.guards))


class Atoms:
    """`domains` has the set of each sort. `roots` are the specification and what is claimed."""

    def __init__(
        self,
        inference: k.Inference,
        kinds: Mapping[s.Variable, k.Kind],
        roots: Sequence[s.Expr],
        syntax: Syntax,
        wording: Wording,
    ) -> None:
        self._inference, self._roots, self._syntax = inference, roots, syntax
        self._wording, self.domains = wording, dict[str, s.Expr]()
        self.terms = [
            leaf for x, kind in kinds.items() for leaf in self._leaves(Part(use(x), kind))
        ]
        for domain in inference.domains:
            self._sort(domain)

    def relations(self) -> list[Relation]:
        typed = [each for term in self.terms for each in self._about(term)]
        typed += [*self._of_sorts(), *self._comparisons()]
        own = (each for root in self._roots for each in self._own(root, {}, is_formula=True))
        found: dict[str, Relation] = {}
        for each in (*typed, *own):
            found.setdefault(each.name, each)
        return list(found.values())

    def relation(
        self, formula: s.Expr, *parts: Part, cost: int = PLAIN, family: Hashable = None
    ) -> Iterator[Relation]:
        """None if it is too wide, or cannot be written."""
        whole = combined(formula, k.AnyOf(()), *parts)
        formula = joined("/\\", [*whole.guards, formula])
        parameters = dict(whole.parameters)
        names: dict[s.Symbol, str] = {
            own: f"_{n}{sort}" for n, (own, sort) in enumerate(parameters.items())
        }
        with suppress(Unwritable):
            if len(parameters) <= _MOST_PARAMETERS:
                name, meaning = self._wording(formula, names), Atom(tuple(parameters), formula)
                yield Relation(name, tuple(parameters.values()), meaning, cost, family)

    def _sort(self, domain: s.Expr) -> str | None:
        with suppress(Unwritable):
            if (largest := self._inference.sort_of(domain)) is not None:
                self.domains.setdefault(name := self._wording(largest), largest)
                return name
        return None

    def _variable(self, sort: str) -> Part:
        bound = s.Bound("x", NOWHERE)
        return Part(use(bound), k.Within(self.domains[sort]), ((bound, sort),))

    def _patterns(self, kind: k.Kind) -> Iterator[Part]:
        """Terms over new parameters, which between them have all the values of the kind."""
        match kind:
            case k.Within(domain) if sort := self._sort(domain):
                yield self._variable(sort)
            case k.Exactly(constant):
                yield Part(constant, kind)
            case k.Numbers():
                self.domains.setdefault(NUMBER, op(NUMBER))
                yield self._variable(NUMBER)
            case k.AnyOf(options):
                yield from (each for option in options for each in self._patterns(option))
            case k.RecordOf(fields):
                for row in product(*(self._patterns(part) for _, part in fields)):
                    pairs = [(key, part.expr) for (key, _), part in zip(fields, row, strict=True)]
                    yield combined(assembled(pairs), kind, *row)

    def _leaves(self, term: Part) -> Iterator[Part]:
        match term.kind:
            case k.FunctionOf(keys, result, is_total):
                domain = Part(op("DOMAIN", term.expr), k.SetOf(keys), *term[2:])
                yield from () if is_total else [domain]
                for key in self._patterns(keys):
                    if not is_total or any(map(self._is_narrow, k.parts(keys))):
                        key = key._replace(guards=(op("\\in", key.expr, domain.expr),))
                    applied = op("apply", term.expr, key.expr)
                    yield from self._leaves(combined(applied, result, term, key))
            case k.RecordOf(fields):
                for name, kind in fields:
                    yield from self._leaves(
                        Part(op("apply", term.expr, known(name)), kind, *term[2:])
                    )
            case k.SequenceOf(element, longest):
                yield term
                yield Part(op("Len", term.expr), k.Numbers(0, longest), *term[2:])
                guards = (*term.guards, op("~", op("=", term.expr, op("<<>>"))))
                yield from self._leaves(
                    Part(op("Head", term.expr), element, term.parameters, guards)
                )
            case _:
                yield term

    def _is_narrow(self, kind: k.Kind) -> bool:
        """Whether its sort has further elements."""
        return (
            isinstance(kind, k.Within) and self._inference.sort_of(kind.domain) is not kind.domain
        )

    def _about(self, term: Part) -> Iterator[Relation]:
        match term.kind:
            case k.SetOf(element):
                for each in self._patterns(element):
                    yield from self.relation(op("\\in", each.expr, term.expr), term, each)
                yield from self.relation(op("=", term.expr, op("{}")), term)
                for other in map(self._variable, self._sorts(frozenset)):
                    yield from self.relation(op("\\subseteq", other.expr, term.expr), term, other)
            case k.SequenceOf(element):
                yield from self._about_sequence(term, list(self._patterns(element)))
            case k.Numbers():
                pass
            case _:
                for option in (each for each in k.options(term.kind) if isinstance(each, k.SetOf)):
                    yield from self._about(term._replace(kind=option))
                for each in self._patterns(term.kind):
                    value = each.expr.value if isinstance(each.expr, Known) else None
                    test = term.expr if value in (TRUE, FALSE) else op("=", term.expr, each.expr)
                    is_label = not each.parameters and test is not term.expr
                    yield from self.relation(
                        test, term, each, family=term.expr if is_label else None
                    )

    def _about_sequence(self, term: Part, elements: Sequence[Part]) -> Iterator[Relation]:
        """What it holds, and in which order. Before itself stands only what is repeated."""
        first, second = (s.Bound(name, NOWHERE) for name in "jk")
        places = [s.Binder((each,), op("DOMAIN", term.expr)) for each in (first, second)]

        def at(place: s.Bound, element: Part) -> s.Expr:
            return op("=", op("apply", term.expr, use(place)), element.expr)

        for each in elements:
            yield from self.relation(
                s.Exists((places[0],), at(first, each), at=NOWHERE), term, each
            )
        for one, other in product(elements, [each.renamed() for each in elements]):
            body = op("/\\", op("<", use(first), use(second)), at(first, one), at(second, other))
            before = s.Exists(tuple(places), body, at=NOWHERE)
            yield from self.relation(before, term, one, other, cost=ROUNDABOUT)

    def _sorts(self, of: type) -> list[str]:
        sets = self._inference.domains
        return [
            sort
            for sort, domain in self.domains.items()
            if isinstance(next(iter(sets[domain][0])) if domain in sets else 0, of)
        ]

    def _of_sorts(self) -> Iterator[Relation]:
        for domain in self._inference.domains:
            if (sort := self._sort(domain)) and self.domains[sort] is not domain:
                element = self._variable(sort)
                yield from self.relation(op("\\in", element.expr, domain), element)
        for sort, other in product(self.domains, self._sorts(frozenset)):
            element, whole = self._variable(sort), self._variable(other)
            yield from self.relation(op("\\in", element.expr, whole.expr), element, whole)
        for sort, constant in product(self.domains, self._inference.named):
            element = self._variable(sort)
            yield from self.relation(op("=", element.expr, constant), element)

    def numbers(self) -> list[Part]:
        """The terms that are numbers, and then the constants that are."""
        named = self._inference.named.items()
        constants = [name for name, values in named if isinstance(values[0], int)]
        terms = [term for term in self.terms if self._is_number(term.kind)]
        return terms + [Part(constant, k.Exactly(constant)) for constant in constants]

    def _is_number(self, kind: k.Kind) -> bool:
        match kind:
            case k.Within(domain):
                return self._sort(domain) in self._sorts(int)
            case k.Exactly(constant):
                return isinstance(constant, Known) and isinstance(constant.value, int)
        return isinstance(kind, k.Numbers) or (
            isinstance(kind, k.AnyOf) and all(map(self._is_number, kind.options))
        )

    def _comparisons(self) -> Iterator[Relation]:
        written = list(reachable(*self._roots))
        is_ordered = any(
            isinstance(e, s.Builtin) and e.name in (*_ORDERS, "+", "-") for e in written
        )
        numbers = self.numbers() + list(map(self._variable, self._sorts(int))) if is_ordered else []
        numbers += [Part(known(n), k.Exactly(known(n))) for n in (0, 1)]
        for one, other in combinations_with_replacement(numbers, 2):
            other = other.renamed()
            if len(one.parameters) + len(other.parameters) < _MOST_PARAMETERS:
                yield from self.relation(op("=", one.expr, other.expr), one, other)
                yield from self.relation(op("<=", one.expr, other.expr), one, other)
                yield from self.relation(op("<=", other.expr, one.expr), one, other)

    def _own(
        self, expr: s.Expr, scope: Mapping[s.Symbol, str | None], is_formula: bool
    ) -> Iterator[Relation]:
        """The tests that the text makes. `scope` has the sorts of the variables bound around it."""
        syntax = self._syntax
        if syntax.is_closed(expr) or isinstance(expr, s.Enabled):
            return
        connects = isinstance(expr, s.Builtin) and expr.name in _CONNECTIVES
        if not connects and syntax.level(expr) <= Level.STATE:
            yield from self._as_written(expr, scope, is_formula)
        if (inner := syntax.inside(expr)) is not None:
            yield from self._own(inner, scope, is_formula)
            return
        binders = getattr(expr, "binders", [expr.binder] if hasattr(expr, "binder") else [])
        scope = {**scope, **{x: self._range(b) for b in binders for x in b.variables}}
        scope |= {expr.old: None} if isinstance(expr, s.Except) else {}
        for part in children(expr):
            match expr:
                case s.Forall(_, test) | s.Exists(_, test) | s.SetFilter(_, test) | s.If(test):
                    is_test = part is test or (is_formula and isinstance(expr, s.If))
                case _:
                    is_test = connects
            yield from self._own(part, scope, is_test)

    def _range(self, binder: s.Binder) -> str | None:
        match domain := binder.domain and self._syntax.opened(binder.domain):
            case s.Builtin("Nat" | "Int") if NUMBER in self.domains:
                return NUMBER
            case s.Builtin("\\", (whole, _)):
                domain = whole
        is_plain = domain and not binder.is_tuple and self._syntax.is_closed(domain)
        return self._sort(domain) if domain and is_plain else None

    def _as_written(
        self, expr: s.Expr, scope: Mapping[s.Symbol, str | None], is_formula: bool
    ) -> Iterator[Relation]:
        inside = list(reachable(expr))
        free = [e.symbol for e in inside if isinstance(e, s.Apply) and e.symbol in scope]
        sorted_ = tuple((x, sort) for x in free if isinstance(x, s.Bound) and (sort := scope[x]))
        if len(sorted_) < len(free):
            return
        part = Part(expr, k.AnyOf(()), sorted_)
        if is_formula:
            quantifies = any(isinstance(e, s.Forall | s.Exists) for e in inside)
            yield from self.relation(expr, part, cost=ROUNDABOUT if quantifies else PLAIN)
        elif self._syntax.level(expr) == Level.CONSTANT and len(inside) > 1:
            # A neighbour, say.
            for other in map(self._variable, list(self.domains)):
                yield from self.relation(op("=", other.expr, expr), part, other)
