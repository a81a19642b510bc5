"""Terms and triggers in egglog's language.

Programs consist of fixed words and integers only: operators, sorts, constants and rules are all
numbered. egglog gives no proofs, so each class has a `witness`: one of its terms, written in a
sort `W` whose values are never merged. A rule logs the witnesses that it fired on.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

from hiddenprove.logic.declarations import CONNECTIVES, EQUALITIES, Role
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import Sort
from hiddenprove.logic.terms import Op, Term, subterms, variable, variables
from hiddenprove.logic.theory import Claim

from .triggers import EQUATION, GUESS, Trigger, TriggeredClaim, as_pattern, completed

_PRELUDE = """
(sort T) (sort W) (ruleset load) (ruleset logic)
(constructor class (i64) T) (constructor atom (i64) T) (constructor literal (i64) T)
(constructor yes () T) (constructor no () T)
(constructor negation (T) T) (constructor either (T T) T) (constructor same (T T) T)
(constructor choice (T T T) T)
(constructor known (i64) W) (relation fired (W)) (relation below (i64 i64))
(function witness (i64 T) W :merge old)
"""
_LOGIC = (
    ("(= x (negation (yes)))", "(union x (no))"),
    ("(= x (negation (no)))", "(union x (yes))"),
    ("(= (yes) (negation a))", "(union a (no))"),
    ("(= (no) (negation a))", "(union a (yes))"),
    ("(= x (either a b))", "(union x (either b a))"),
    ("(= x (either (yes) b))", "(union x (yes))"),
    ("(= x (either (no) b))", "(union x b)"),
    ("(= (no) (either a b))", "(union a (no))"),
    ("(= x (same a b))", "(union x (same b a))"),
    ("(= x (same a a))", "(union x (yes))"),
    ("(= (yes) (same a b))", "(union a b)"),
    ("(= x (same (yes) b))", "(union x b)"),
    ("(= x (same (no) b))", "(union x (negation b))"),
    ("(= x (same (literal m) (literal n))) (!= m n)", "(union x (no))"),
    ("(= (literal m) (literal n)) (!= m n)", "(union (yes) (no))"),
    ("(= x (choice (yes) a b))", "(union x a)"),
    ("(= x (choice (no) a b))", "(union x b)"),
    ("(= w (witness s x)) (below s t)", "(set (witness t x) w)"),
)
_LOGICAL = CONNECTIVES | EQUALITIES | {Role.IF}


@dataclass(frozen=True, eq=False)
class Compiled:
    """A trigger as the ruleset `name`. It can match only once all the tables in `needs` have rows.

    `factors` has, for each pattern, the table whose size bounds its matches; "" for a variable.
    """

    trigger: Trigger
    name: str
    text: str
    needs: frozenset[str]
    builds: frozenset[str]
    factors: tuple[str, ...]


class Encoding:
    """Numbers the things of one signature. `pending` holds declarations that egglog yet lacks."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.things: list[object] = []
        self.tables: dict[str, Op] = {}
        self.pending = [_PRELUDE, *(f"(rule ({q}) ({a}) :ruleset logic)" for q, a in _LOGIC)]
        self._numbers: dict[Hashable, int] = {}
        self._declared: set[str] = set()
        self._compiled: dict[Trigger, Compiled] = {}
        self._laws: dict[Op, list[Trigger]] = {}
        self._lawful: dict[Op, Op] = {}

    def number(self, thing: Hashable) -> int:
        if thing not in self._numbers:
            self._numbers[thing] = len(self.things)
            self.things.append(thing)
        return self._numbers[thing]

    def declare(self, text: str) -> None:
        if text not in self._declared:
            self._declared.add(text)
            self.pending.append(text)

    def lawful(self, op: Op) -> Op:
        """The operator itself, for the copy without attributes in which its laws are stated."""
        return self._lawful.get(op, op)

    def table(self, op: Op) -> str:
        op = self.lawful(op)
        name = f"op{self.number(op)}"  # not `f`: egglog has a sort `f64`
        if name not in self.tables:
            self.tables[name] = op
            self.pending.append(f"(constructor {name} ({'T ' * len(op.ranks[0].arguments)}) T)")
            if op.comm:
                self.pending.append(
                    f"(rule ((= x ({name} a b))) ((union x ({name} b a))) :ruleset logic)"
                )
            if op.role is Role.MEMBER:
                witness = f"(witness {self.number(op.value)} a)"
                self.pending += [
                    f"(rule ((= x ({name} a)) (= w {witness})) ((union x (yes))) :ruleset logic)",
                    f"(rule ((= (yes) ({name} a)) (= w (witness s a))) ((set {witness} w))"
                    " :ruleset logic)",
                ]
            elif op.role is Role.FREE and (op.assoc or len(op.ranks) > 1):
                self.pending += [self._rank_rule(op, rank[0], rank[1]) for rank in op.ranks]
        return name

    def _rank_rule(self, op: Op, sorts: Sequence[Sort], result: Sort) -> str:
        places = range(len(sorts))
        query = f"(= x {self.node(op, [f'a{n}' for n in places])})"
        query += "".join(f" (= w{n} (witness {self.number(sorts[n])} a{n}))" for n in places)
        witness = self._witness(op, [f"w{n}" for n in places])
        return (
            f"(rule ({query}) ((set (witness {self.number(result)} x) {witness})) :ruleset logic)"
        )

    def constant(self, term: Term) -> str:
        if term.op.role in (Role.TRUE, Role.FALSE):
            return "(yes)" if term.op.role is Role.TRUE else "(no)"
        return f"({'literal' if term.op.role is Role.LITERAL else 'atom'} {self.number(term)})"

    def node(self, op: Op, parts: Sequence[str]) -> str:
        """An associative operator is nested to the right."""
        if op.assoc and len(parts) > 2:
            parts = [parts[0], self.node(op, parts[1:])]
        first, joined = parts[0], " ".join(parts)
        match op.role:
            case Role.NOT:
                return f"(negation {first})"
            case Role.OR:
                return f"(either {joined})"
            case Role.AND:
                return f"(negation (either (negation {first}) (negation {parts[1]})))"
            case Role.IMPLIES:
                return f"(either (negation {first}) {parts[1]})"
            case Role.XOR:
                return f"(negation (same {joined}))"
            case Role.IFF | Role.EQUAL | Role.MATCH | Role.SAME:
                return f"(same {joined})"
            case Role.IF:
                return f"(choice {joined})"
        return f"({self.table(op)} {joined})"

    def row(self, op: Op, parts: Sequence[int], result: int, term: Term) -> str:
        """A fact that puts one node in a class. egglog reads these far faster than terms."""
        name, count = f"row{len(parts)}", len(parts)
        arguments = [f"a{n}" for n in range(count)]
        node = self.node(op, [f"(class {argument})" for argument in arguments])
        self.declare(f"(relation {name} ({'i64 ' * (count + 4)}))")
        self.declare(
            f"(rule (({name} {self.number(op)} c s k {' '.join(arguments)}))"
            f" ((union (class c) {node}) (set (witness s (class c)) (known k))) :ruleset load)"
        )
        numbers = self.number(op), result, self.number(term.sort), self.number(term), *parts
        return f"({name} {' '.join(map(str, numbers))})"

    def _witness(self, head: Op | TriggeredClaim, parts: Sequence[str]) -> str:
        self.declare(f"(constructor w{len(parts)}- (i64 {'W ' * len(parts)}) W)")
        number = self.number(self.lawful(head) if isinstance(head, Op) else head)
        return f"(w{len(parts)}- {number} {' '.join(parts)})"

    def laws(self, op: Op) -> list[Trigger]:
        """`assoc` and `id:` as rules, since egglog matches modulo nothing."""
        if op not in self._laws:
            plain = Op(op.ranks)
            plain.assoc = plain.comm = False
            self._lawful[plain] = op
            self._laws[op] = []
            for pattern, other, cost in _attribute_laws(op, plain):
                claim = Claim.closed(self.signature.equal(pattern, other))
                self._laws[op].append(
                    Trigger(TriggeredClaim(claim, variables(pattern)), (pattern,), cost)
                )
        return self._laws[op]

    def compiled(self, trigger: Trigger) -> Compiled:
        if trigger not in self._compiled:
            self._compiled[trigger] = self._compile(trigger)
        return self._compiled[trigger]

    def _compile(self, trigger: Trigger) -> Compiled:
        rule = trigger.rule
        classes = {bound: f"v{n}" for n, bound in enumerate(rule.variables)}
        query = list(self._query(trigger, classes))
        witnesses = {bound: f"w{n}" for n, bound in enumerate(rule.variables)}
        query += [
            f"(= {witness} (witness {self.number(bound.sort)} {classes[bound]}))"
            for bound, witness in witnesses.items()
        ]
        actions = [f"(fired {self._witness(rule, list(witnesses.values()))})"]
        formula = as_pattern(self.signature, rule.claim.formula)
        actions += self._assertion(formula, classes, witnesses)
        name = f"r{self.number(trigger)}"
        text = f"(ruleset {name}) (rule ({' '.join(query)}) ({' '.join(actions)}) :ruleset {name})"
        factors = tuple(self._tables(p, "")[-1] for p in completed(rule, trigger.patterns))
        needs = frozenset(table for p in trigger.patterns for table in self._tables(p))
        return Compiled(trigger, name, text, needs, frozenset(self._tables(formula)), factors)

    def _tables(self, term: Term, *first: str) -> list[str]:
        inner = (t.op for t in subterms(term) if t.args and t.op.role not in _LOGICAL)
        return [*first, *map(self.table, inner)]

    def _query(self, trigger: Trigger, classes: dict[Term, str]) -> Iterator[str]:
        """Adds the patterns' subterms to `classes`."""
        for pattern in trigger.patterns:
            merged = pattern.op.role in EQUALITIES and not trigger.lazy
            for term in subterms(*pattern.args) if merged else subterms(pattern):
                if term not in classes:
                    node = self._applied(term, classes, self.node, self.constant)
                    classes[term] = f"e{len(classes)}"
                    yield f"(= {classes[term]} {node})"
            if merged:
                left, right = pattern.args
                yield f"(= {classes[left]} {classes[right]})"
                if left.op.role is Role.VIEW and left.op is right.op:
                    yield f"(!= {classes[left.args[1]]} {classes[right.args[1]]})"

    def _assertion(
        self, formula: Term, classes: dict[Term, str], witnesses: dict[Term, str]
    ) -> Iterator[str]:
        sides = formula.args if formula.op.role in EQUALITIES else (formula, self.signature.true)
        for term in subterms(*sides):
            if term not in witnesses:
                witnesses[term] = self._applied(
                    term, witnesses, self._witness, lambda t: f"(known {self.number(t)})"
                )
            if term not in classes:
                node = self._applied(term, classes, self.node, self.constant)
                classes[term] = name = f"e{len(classes)}"
                yield f"(let {name} {node})"
                if term.op.role not in _LOGICAL and term.op.role is not Role.VIEW:
                    yield f"(set (witness {self.number(term.sort)} {name}) {witnesses[term]})"
        yield f"(union {classes[sides[0]]} {classes[sides[1]]})"

    def _applied(
        self,
        term: Term,
        texts: dict[Term, str],
        apply: Callable[[Op, Sequence[str]], str],
        constant: Callable[[Term], str],
    ) -> str:
        return apply(term.op, [texts[a] for a in term.args]) if term.args else constant(term)


def _attribute_laws(op: Op, plain: Op) -> Iterator[tuple[Term, Term, int]]:
    if op.assoc:
        a, b, c = (variable(f"#{name}", op.kind) for name in "abc")
        yield plain(plain(a, b), c), plain(a, plain(b, c)), EQUATION
        if not op.comm:
            yield plain(a, plain(b, c)), plain(plain(a, b), c), EQUATION
    if op.identity is not None:
        a, b = (variable("#a", sort.kind) for sort in op.ranks[0].arguments)
        for kept, product in ((a, plain(a, op.identity)), (b, plain(op.identity, b))):
            if kept.sort is op.kind:
                yield product, kept, EQUATION
                yield kept, product, GUESS
