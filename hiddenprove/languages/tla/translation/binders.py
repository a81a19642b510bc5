"""Quantifiers, comprehensions and CHOOSE as operators of their own, with axioms that define them.

The parameters of such an operator are the greatest parts of the body that do not mention the bound
variable. So a formula about variables that a step leaves alone is the same term after the step.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from hiddenprove.logic.diagnostics import Position

from . import nodes as n
from .draft import TheoryDraft, on
from .nodes import BOOL, FUNCTION, SET, VALUE, Node


@dataclass(frozen=True)
class Witness:
    """A value worth testing for membership, for each way of matching the `triggers`."""

    value: Node
    triggers: tuple[Node, ...]


class Binders:
    """`home` names the definition being translated, and `at` the binder."""

    def __init__(self, draft: TheoryDraft) -> None:
        self.draft = draft
        self.home = ""
        self._extremes: dict[str, list[str]] = {}
        self._made: dict[object, str] = {}

    def _lift(
        self,
        kind: str,
        sort: str,
        at: Position,
        bound: Sequence[Node],
        parts: Sequence[Node],
        define: Callable[..., None],
    ) -> Node:
        """`define` gets the new operator and the parts, all over variables for its parameters."""
        parameters: dict[Node, Node] = {}

        def abstract(node: Node) -> Node:
            if not node.variables or node in bound:
                return node
            if node.serial or (node.sort == VALUE and not any(v in bound for v in node.variables)):
                name = node.op if node.serial or node.args[0].sort == n.STATE else "a"
                return parameters.setdefault(node, n.variable(name, node.sort))
            return Node(node.op, tuple(map(abstract, node.args)), node.sort)

        general = [abstract(part) for part in parts]
        own = (*bound, *parameters.values())
        numbered = {v: Node("", (), v.sort, -index) for index, v in enumerate(own, 1)}
        key = kind, len(bound), *(n.replaced(part, numbered) for part in general)
        if key not in self._made:
            sorts = [parameter.sort for parameter in parameters]
            op = self._made[key] = self.draft.declare(f"{self.home}-{kind}", sorts, sort)
            self.draft.places[op] = at
            define(Node(op, tuple(parameters.values()), sort), *general)
        return Node(self._made[key], tuple(parameters), sort)

    def for_all(self, bound: Node, body: Node, at: Position) -> Node:
        return self._quantifier(True, bound, body, at, ())

    def for_all_at_once(self, bound: Sequence[Node], body: Node, at: Position) -> Node:
        """Z3 then matches the variables together, instead of trying each combination."""

        def define(whole: Node, body: Node) -> None:
            self.draft.consequence(whole, body)
            exceptions = {variable: self._witness(whole, variable) for variable in bound}
            self.draft.consequence(n.negation(whole), n.negation(n.replaced(body, exceptions)))

        return self._lift("all", BOOL, at, bound, [body], define)

    def _witness(self, whole: Node, bound: Node) -> Node:
        sorts = [parameter.sort for parameter in whole.args]
        op = self.draft.declare(f"{whole.op}-{bound.op}", sorts, VALUE)
        self.draft.spellings[op] = bound.op.lstrip("$")
        self.draft.witnesses.add(op)
        return n.value(op, *whole.args)

    def exists(self, bound: Node, body: Node, at: Position, guesses: Sequence[Node] = ()) -> Node:
        return self._quantifier(False, bound, body, at, guesses)

    def _quantifier(
        self, universal: bool, bound: Node, body: Node, at: Position, guesses: Sequence[Node]
    ) -> Node:
        def define(whole: Node, body: Node) -> None:
            if universal:
                self._extremes[whole.op] = list(_extremes(bound, body))
            always, body = (whole, body) if universal else (n.negation(whole), n.negation(body))
            witness = self._witness(whole, bound)
            for instance in (bound, *guesses):
                self.draft.consequence(always, n.replaced(body, {bound: instance}))
            exception = n.replaced(body, {bound: witness})
            self.draft.consequence(n.negation(always), n.negation(exception))
            if any(node.op == "times" and bound in node.args for node in n.subnodes(body)):
                # No term suggests the next multiple, so name the neighbours of each witness.
                beside = (n.atom("is-int", n.value(step, witness)) for step in ("up", "down"))
                self.draft.fact(n.conjunction(beside), n.atom("is-int", witness), on(witness))

        if bound not in body.variables:
            return body
        kind = "all" if universal else "able" if guesses else "some"
        return self._lift(kind, BOOL, at, [bound], [body], define)

    def collection(
        self,
        element: Node,
        condition: Node,
        witnesses: Sequence[Witness],
        sources: Sequence[Node],
        at: Position,
    ) -> Node:
        """The values that meet `condition`: at most one for each choice from the `sources`."""

        def define(whole: Node, condition: Node, sets: Node, *hints: Node) -> None:
            self.draft.equation(n.member(element, whole), condition)
            finite, size = n.atom("finite", whole), n.value("card", whole)
            given = [n.atom("finite", source) for source in sets.args]
            self.draft.fact(finite, *given, on(finite))
            if len(given) == 1:
                self.draft.fact(n.atom("le", size, n.value("card", *sets.args)), *given, on(size))
            for parameter in whole.args:
                other = n.replaced(whole, {parameter: n.variable(parameter.op[1:], parameter.sort)})
                self.draft.fact(n.atom("alike", whole, other), on(size), on(n.value("card", other)))
            for hint in hints:
                witness, *triggers = hint.args
                instance = n.replaced(condition, {element: witness})
                marks = map(on, (whole, *triggers))
                self.draft.equation(n.member(witness, whole), instance, *marks)

        bound = [element, *(t.args[0] for witness in witnesses for t in witness.triggers)]
        hints = [n.atom("hint", witness.value, *witness.triggers) for witness in witnesses]
        parts = [condition, n.atom("sources", *sources), *hints]
        whole = self._lift("set", VALUE, at, [*dict.fromkeys(bound)], parts, define)
        return n.value(whole.op, *whole.args, shape=SET + element.shape)

    def function(self, argument: Node, domain: Node, result: Node, at: Position) -> Node:
        def define(whole: Node, domain: Node, result: Node) -> None:
            typed = [n.atom("is-fun", whole), n.identical(n.value("dom", whole), domain)]
            self.draft.fact(n.conjunction(typed), on(whole))
            application, inside = n.apply(whole, argument), n.member(argument, domain)
            self.draft.equation(application, result, inside, nonexec=True)

        whole = self._lift("fun", VALUE, at, [argument], [domain, result], define)
        return n.value(whole.op, *whole.args, shape=FUNCTION + result.shape)

    def unspecified(self, kind: str, bound: Sequence[Node], body: Node, at: Position) -> Node:
        """Nothing is known of it, except that it depends only on what is free in `body`."""
        return self._lift(kind, VALUE, at, bound, [body], lambda *_: None)

    def choice(self, bound: Node, domain: Node | None, body: Node, at: Position) -> Node:
        """If any value meets the condition, the chosen one does. Nothing else is said of it."""

        def define(whole: Node, condition: Node, *domains: Node) -> None:
            chosen = n.replaced(condition, {bound: whole})
            guesses = []
            if domains and ends:
                # Trying every element for an extreme one would never end: each suggests a better.
                guesses = [n.value(end, domains[0]) for end in dict.fromkeys(ends)]
            elif domains:
                self.draft.fact(chosen, condition, on(whole), on(n.member(bound, domains[0])))
            else:
                self.draft.fact(chosen, self.exists(bound, condition, at), on(whole))
                sets = (node.args[1] for node in n.subnodes(condition) if node.op == "mem")
                guesses = [n.value("outside", s) for s in sets if bound not in s.variables]
            for guess in guesses:
                self.draft.fact(chosen, n.replaced(condition, {bound: guess}), on(whole))

        about = (node.op for node in n.subnodes(body) if bound in node.args)
        ends = [end for op in about for end in self._extremes.get(op, ())]
        condition = n.conjunction([n.member(bound, domain), body]) if domain else body
        parts = [condition, domain] if domain else [condition]
        whole = self._lift("choice", VALUE, at, [bound], parts, define)
        return n.value(whole.op, *whole.args, shape=bound.shape)


def _extremes(bound: Node, formula: Node, sign: bool = True) -> Iterator[str]:
    """The element that a parameter may be, if a formula compares it with each `bound`."""
    if formula.op in ("le", "lt") and bound in formula.args:
        if all(side.serial for side in formula.args):
            yield "least" if (formula.args[1] == bound) == sign else "greatest"
    elif formula.op in ("not", "implies", "and", "or"):
        for place, part in enumerate(formula.args):
            is_negated = formula.op == "not" or (formula.op, place) == ("implies", 0)
            yield from _extremes(bound, part, sign != is_negated)
