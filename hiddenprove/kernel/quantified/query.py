"""A leaf as queries: one for each way in which its goal can be false."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from hiddenprove.kernel.certificate import Instance, Rejected
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Op, Term, subterms, variables
from hiddenprove.logic.theory import Sentence, Theory

from .triggers import SELDOM, axiom_trigger
from .unfolding import Literal, Unfoldings, instance, rules_of
from .writer import QueryText, Writer, connected, joined

Case = tuple[Literal, ...]


class _Axioms(Writer):
    def __init__(self, rules: Unfoldings, true: frozenset[Term]) -> None:
        super().__init__(rules, true)
        self._needs = [(axiom, self._needed_by(axiom)) for axiom in rules.axioms]
        self._written: dict[int, QueryText] = {}

    def _needed_by(self, axiom: Sentence) -> frozenset[Op]:
        trigger = [term.op(*map(self.unfold, term.args)) for term in self._trigger(axiom)]
        needs = frozenset(t.op for t in subterms(*trigger) if t.op.role is Role.FREE)
        return needs - {op for op, _ in self.rules.consequences} if axiom.nonexec else needs

    def _text(self, axiom: Sentence) -> QueryText:
        if id(axiom) not in self._written:
            try:
                self._written[id(axiom)] = self._axiom(axiom)
            except Rejected:
                self._written[id(axiom)] = QueryText("true")
        return self._written[id(axiom)]

    def _trigger(self, axiom: Sentence) -> list[Term]:
        literal = None if axiom.nonexec else self.rules.antecedent(axiom)
        return [literal[0]] if literal else axiom_trigger(axiom)

    def relevant(self, live: frozenset[Op]) -> list[QueryText]:
        """The axioms whose triggers can come to match."""
        found: list[QueryText] = []
        waiting = self._needs
        while ready := [self._text(axiom) for axiom, needs in waiting if needs <= live]:
            waiting = [(axiom, needs) for axiom, needs in waiting if not needs <= live]
            live = live.union(*(text.live for text in ready))
            found += ready
        return found

    def _axiom(self, axiom: Sentence) -> QueryText:
        left, right, trigger = axiom.left, axiom.right, self._trigger(axiom)
        literal = None if axiom.nonexec else self.rules.antecedent(axiom)
        general = variables(*trigger) if literal else variables(left, right, *axiom.conditions)
        binding = self.binding(general, 0)
        depth, signature = len(binding), self.rules.signature

        def says(formula: Term, sign: bool) -> QueryText:
            return self.formula(self.unfold(instance(formula, binding)), sign, depth)

        def kept(term: Term) -> Term:
            """Unfolding at the top would remove the very term that the axiom is about."""
            return term.op(*(self.unfold(instance(part, binding)) for part in term.args))

        if literal:
            premise = self.term(instance(left.args[0], binding))
            body = joined("=>", [premise, self.for_all(left.args[1], binding, depth)])
        elif left.op.role is not Role.FREE:
            body = says(left if right is signature.true else signature.equal(left, right), True)
        elif signature.is_formula(left):
            body = joined("ite", [self.term(kept(left)), says(right, True), says(right, False)])
        else:
            body = joined(
                "=", [self.term(kept(left)), self.term(self.unfold(instance(right, binding)))]
            )
        body = connected("or", [*(says(condition, False) for condition in axiom.conditions), body])
        covers = {*variables(*trigger)} == {*general}
        triggers = [[kept(term) for term in trigger if not term.ground]] if covers else []
        weight = SELDOM if signature.true in trigger else 1
        return self.quantified(list(binding.values()), body, triggers, weight)


_writer = lru_cache(maxsize=64)(_Axioms)


class Problem:
    """A bound variable to which an instance gives no value stays quantified."""

    def __init__(self, theory: Theory, sequent: Sequent, instances: Sequence[Instance]) -> None:
        rules = rules_of(theory)
        given = [*((fact, True) for fact in sequent.facts), (sequent.goal, False)]
        evident = [atom for literal in given for atom in rules.evident(*literal)]
        true = frozenset(atom for atom in evident if atom.op in rules.conditions)
        self.writer = writer = _writer(rules, true)
        self._goal = writer.unfold(sequent.goal)
        self.hypotheses = [self._cited(cited) for cited in instances]
        self.facts = [writer.formula(writer.unfold(fact), True, 0) for fact in sequent.facts]
        self._known = {writer.unfold(atom) for atom in evident}
        for cited in instances:
            if cited.claim.bound <= dict(cited.values).keys():
                self._learn(writer.unfold(instance(cited.claim.formula, dict(cited.values))))

    def _cited(self, cited: Instance) -> QueryText:
        if any(v not in cited.claim.bound or not t.sort <= v.sort for v, t in cited.values):
            raise Rejected("an instance gives a value of the wrong sort, or to no bound variable")
        return self.writer.for_all(cited.claim.formula, dict(cited.values), 0, cited.claim.free)

    def _learn(self, formula: Term) -> None:
        self._known.add(formula)
        if formula.op.role is Role.AND:
            for part in formula.args:
                self._learn(part)
        elif formula.op.role is Role.IMPLIES and formula.args[0] in self._known:
            self._learn(formula.args[1])

    def cases(self) -> list[Case]:
        """If the goal is false, all the literals of one of these hold."""
        return list(self._cases(self._goal))

    def _cases(self, goal: Term) -> Iterator[Case]:
        role, parts = goal.op.role, goal.args
        if goal in self._known:
            return
        if role is Role.AND:
            yield from (case for part in parts for case in self._cases(part))
        elif role is Role.IMPLIES:
            yield from (((parts[0], True), *case) for case in self._cases(parts[1]))
        elif (counterexample := self._counterexample(goal)) is not None:
            yield from (((goal, False), *case) for case in self._cases(counterexample))
        else:
            yield ((goal, False),)

    def _counterexample(self, atom: Term) -> Term | None:
        """A formula that is false if `atom` is, by its one axiom `not atom implies not formula`."""
        match list(self.writer.rules.implied(atom, False)):
            case [(formula, binding)] if formula.op.role is Role.NOT:
                if binding.keys() >= {*variables(formula)}:
                    return self.writer.unfold(instance(formula.args[0], binding))
        return None

    def statement(self, case: Case) -> list[QueryText]:
        """Only the last literal needs its consequences: the others' are in the case already."""
        *path, last = case
        writer = self.writer
        return [writer.formula(*literal, 0) for literal in path if literal[1]] + [
            writer.formula(*last, 0)
        ]

    def query(self, case: Case) -> str:
        return self.script([*self.hypotheses, *self.facts, *self.statement(case)])[0]

    def script(
        self, asserted: Sequence[QueryText], mentioned: Sequence[QueryText] = ()
    ) -> list[str]:
        """Commands that assert these with their axioms; then each of `mentioned`, as a formula."""
        writer = self.writer
        asserted = [*writer.relevant(joined("", [*asserted, *mentioned]).live), *asserted]
        body = "".join(f"(assert {text.text})\n" for text in asserted)
        commands = "".join(_BREAK + text.text for text in mentioned)
        declared: dict[str, str] = {}

        def declare(text: str) -> None:
            for name in dict.fromkeys(_NAME.findall(text)):
                if name not in declared:
                    declare(writer.declarations[name].replace(name, ""))
                    declared[name] = writer.declarations[name]

        declare(body + commands)
        text = "".join(declared.values()) + body + commands
        sorts = "".join(f"(declare-sort {s} 0)" for s in dict.fromkeys(_SORT.findall(text)))
        numbers: dict[str, str] = {}
        named = _ANY.sub(lambda m: numbers.setdefault(m[0], f"n{len(numbers)}"), sorts + text)
        return named.split(_BREAK)


_BREAK = "\0"
_NAME, _SORT, _ANY = (re.compile(rf"@{kind}\d+@") for kind in ("f", "U", "[fU]"))
