"""Strings, records, tuples and small finite sets: the operators and axioms that each one needs."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce

from . import nodes as n
from .draft import TheoryDraft, on
from .nodes import BOOL, FUNCTION, INT, PLAIN, SET, VALUE, Node

MAX_LISTED = 16  # the elements of a range that its axioms list
_MAX_INDICES = 4
_BUILDERS = frozenset(["except", "tail", "append", "concat", "subseq", "singleton", "merge"])


class TlaVocabulary:
    def __init__(self, draft: TheoryDraft) -> None:
        self.draft = draft
        self._made: dict[object, str] = {}
        self._literals: dict[Node, bool] = {}  # whether it is a model value
        self._keys: dict[str, tuple[Node, ...]] = {}  # of each record or tuple constructor
        self._listed: dict[Node, list[Node]] = {}
        self._bodies: dict[Node, Node] = {}  # of the definitions without parameters
        self._counted: set[Node] = set()
        self._counting = False
        self._hinted: set[tuple[str, int]] = set()

    def string(self, text: str) -> Node:
        return self._literal(text, f'"{text}"', is_model_value=False)

    def model_value(self, name: str) -> Node:
        return self._literal(name, name, is_model_value=True)

    def _literal(self, text: str, wish: str, is_model_value: bool) -> Node:
        key = text, is_model_value
        if key not in self._made:
            self._made[key] = self.draft.declare(wish, [], VALUE)
            literal = n.value(self._made[key])
            self._literals[literal] = is_model_value
            code = n.identical(Node("code", (literal,), INT), n.numeral(len(self._literals)))
            kinds = [n.member(literal, n.value("STRING"))]
            if is_model_value:
                kinds += [n.atom("is-int", literal), n.atom("is-fun", literal)]
                kinds += [n.identical(literal, n.as_value(b)) for b in (n.TRUE, n.FALSE)]
                kinds = list(map(n.negation, kinds))
            self.draft.fact(n.conjunction([code, *kinds]), on(literal))
        return n.value(self._made[key], shape=PLAIN)

    def is_literal(self, node: Node) -> bool:
        is_truth = node in map(n.as_value, (n.TRUE, n.FALSE))
        return node.number is not None or node in self._literals or is_truth

    def differ(self, left: Node, right: Node) -> bool:
        """Whether two terms are literals that the axioms make different."""
        numbers = left.number is not None and right.number is not None
        return left != right and (numbers or {left, right} <= self._literals.keys())

    def equal(self, left: Node, right: Node) -> Node:
        """Each of these predicates means `=`; they differ in how they say what makes it true."""
        if left.sort == right.sort == BOOL:
            return n.atom("iff", left, right)
        left, right = n.as_value(left), n.as_value(right)
        if left == right or self.differ(left, right):
            return n.truth(left == right)
        if left.op == right.op and left.op in self._keys:
            return n.conjunction(map(self.equal, left.args, right.args))
        kinds = {left.shape[:1], right.shape[:1]}
        if PLAIN in kinds and _BUILDERS.isdisjoint((left.op, right.op)):
            return n.identical(left, right)
        if SET in kinds or FUNCTION in kinds:
            return n.atom("same-set" if SET in kinds else "same-fun", left, right)
        is_constant = any(not side.variables for side in (left, right))
        return n.atom("same" if is_constant else "=", left, right)

    def record(self, fields: Mapping[str, Node]) -> Node:
        names = sorted(fields)
        op = self._constructor("-".join(["record", *names]), [self.string(f) for f in names])
        return n.value(op, *(fields[name] for name in names), shape=PLAIN)

    def sequence(self, parts: Sequence[Node]) -> Node:
        if not parts:
            return n.value("nil", shape=PLAIN)
        keys = [n.integer(index + 1) for index in range(len(parts))]
        return n.value(self._constructor(f"tuple{len(parts)}", keys), *parts, shape=PLAIN)

    def _constructor(self, wish: str, keys: Sequence[Node]) -> str:
        if (*keys,) not in self._made:
            is_tuple = keys[0].number is not None
            domain = self.interval(keys[0], keys[-1]) if is_tuple else n.enumeration(keys)
            op = self._made[(*keys,)] = self.draft.declare(wish, [VALUE] * len(keys), VALUE)
            self._keys[op] = (*keys,)
            parts = [n.variable("x") for _ in keys]
            whole = n.value(op, *parts)
            keyed = n.value("dom", whole)
            facts = [n.atom("is-fun", whole), n.identical(keyed, domain)]
            for key, part in zip(keys, parts, strict=True):
                facts += [n.member(key, keyed)]
                self.draft.equation(n.apply(whole, key), part)
                self.draft.equation(n.apply(whole, key), part, on(whole))
            self.draft.fact(n.conjunction(facts), on(whole))
        return self._made[(*keys,)]

    def product(self, sets: Node) -> Node:
        """The records or tuples whose parts lie in those of `sets`, which is one of their kind."""
        keys = self._keys[sets.op]

        def define(op: str) -> None:
            draft, element = self.draft, n.variable("x")
            shaped = n.atom(draft.declare(f"is-{sets.op}", [VALUE], BOOL), element)
            parts = [n.apply(element, key) for key in keys]
            rebuilt = n.value(sets.op, *parts)
            alike = n.identical(n.value("dom", element), n.value("dom", rebuilt))
            draft.consequence(shaped, n.identical(element, rebuilt))
            draft.consequence(
                n.negation(shaped), n.negation(n.conjunction([n.atom("is-fun", element), alike]))
            )
            factors = [n.variable("a") for _ in keys]
            typed = n.conjunction([shaped, *map(n.member, parts, factors)])
            whole = n.value(op, *factors)
            draft.equation(n.member(element, whole), typed)
            finite, size = n.atom("finite", whole), n.value("card", whole)
            given = [n.atom("finite", factor) for factor in factors]
            draft.fact(finite, *given, on(finite))
            sizes = (n.value("card", factor) for factor in factors)
            draft.equation(size, reduce(partial(n.value, "times"), sizes), *given, on(size))

        op = self.once(("product", sets.op), f"{sets.op}-set", [VALUE] * len(keys), define)
        return n.value(op, *sets.args, shape=SET + PLAIN)

    def case(self, arms: Sequence[tuple[Node, Node]], other: Node) -> Node:
        """Any one of the values whose guard holds, or else `other`."""

        def define(op: str) -> None:
            pairs = [(n.variable("guard", BOOL), n.variable("x")) for _ in arms]
            default = n.variable("other")
            result = n.value(op, *(part for pair in pairs for part in pair), default)
            taken = [n.conjunction([guard, n.identical(result, x)]) for guard, x in pairs]
            none = [n.negation(guard) for guard, _ in pairs]
            taken.append(n.conjunction([*none, n.identical(result, default)]))
            self.draft.fact(n.disjunction(taken), on(result))

        sorts = [BOOL, VALUE] * len(arms) + [VALUE]
        op = self.once(("case", len(arms)), f"case{len(arms)}", sorts, define)
        return n.value(op, *(part for arm in arms for part in arm), other, shape=arms[0][1].shape)

    def once(self, key: object, wish: str, sorts: list[str], define: Callable[[str], None]) -> str:
        if key not in self._made:
            self._made[key] = self.draft.declare(wish, sorts, VALUE)
            define(self._made[key])
        return self._made[key]

    def divide_by(self, divisor: int) -> None:
        """Ties a remainder to its quotient. For an unknown divisor that would not be linear."""
        if ("mod", divisor) not in self._hinted:
            self._hinted.add(("mod", divisor))
            x, k = n.variable("x"), n.integer(divisor)
            rest = n.value("mod", x, k)
            whole = n.value("plus", n.value("times", k, n.value("div", x, k)), rest)
            self.draft.fact(n.identical(x, whole), n.atom("is-int", x), on(rest))

    def list_indices(self, comparison: str, bound: int) -> None:
        """Names the first indices of a sequence that is too long, for an argument by counting."""
        if 0 < bound <= _MAX_INDICES and (comparison, bound) not in self._hinted:
            self._hinted.add((comparison, bound))
            x = n.variable("x")
            short = n.atom(comparison, n.value("len", x), n.integer(bound))
            indices = map(n.integer, range(1, bound + 1 + (comparison == "le")))
            inside = n.conjunction(n.member(index, n.value("dom", x)) for index in indices)
            self.draft.fact(inside, n.atom("is-seq", x), n.negation(short), on(short), on(n.TRUE))

    def interval(self, low: Node, high: Node) -> Node:
        whole = n.value("range", low, high, shape=SET + PLAIN)
        first, last = low.number, high.number
        small = first is not None and last is not None and 0 <= last - first < MAX_LISTED
        if small and whole not in self._listed and first is not None and last is not None:
            members = [n.integer(number) for number in range(first, last + 1)]
            element = n.variable("x")
            listed = n.disjunction(n.identical(element, member) for member in members)
            self.draft.equation(n.member(element, whole), listed, nonexec=True)
            self.draft.fact(n.conjunction(n.member(m, whole) for m in members), on(whole))
            self._list(whole, members)
        return whole

    def enumeration(self, parts: Sequence[Node]) -> Node:
        members = list(dict.fromkeys(parts))
        whole = n.enumeration(members)
        numbers = all(member.number is not None for member in members)
        if 1 < len(members) <= MAX_LISTED and (numbers or all(map(self._literals.get, members))):
            self._list(whole, members)
        return whole

    def alias(self, name: Node, body: Node) -> None:
        self._bodies[name] = self.body(body)

    def body(self, name: Node) -> Node:
        return self._bodies.get(name, name)

    def members(self, collection: Node) -> list[Node] | None:
        """The elements of a small set of literals, which all differ."""
        return self._listed.get(self.body(collection))

    def _list(self, whole: Node, members: list[Node]) -> None:
        self._listed[whole] = members
        if self._counting:
            self.count_subsets()

    def count_subsets(self) -> None:
        """From now on, say of each small set of literals how to count its subsets."""
        self._counting = True
        for whole, members in self._listed.items():
            if whole not in self._counted:
                self._counted.add(whole)
                part = n.variable("a")
                size, within = n.value("card", part), n.atom("subset", part, whole)
                total = n.how_many(n.member(member, part) for member in members)
                self.draft.equation(size, total, within, on(size), on(whole))
                finite = n.atom("finite", part)
                self.draft.fact(finite, within, on(finite), on(whole))
