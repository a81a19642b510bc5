"""Convicts axioms of having no model with two different elements in each loose sort.

It instantiates them with ground terms and closes the instances under congruence, using only the
product's terms and none of its reasoning. Every step is an inference, so a conviction is right.
The limits only choose the instances, so an acquittal shows nothing.
"""

import copy
import math
import operator
from itertools import islice, product

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import variable, variables

ROUNDS = 7
NEW_TERMS = 6  # of one sort in one round
FLAT_POOL = 4  # terms in all, of a visible sort that has no recursive constructor
INSTANCES = 200  # of one axiom in one round
PROBES = 12
TERMS = 2_000
MERGES = 30_000
TERM_SIZE = 60

ARITHMETIC = {
    Role.ADD: lambda *numbers: sum(numbers),
    Role.MULTIPLY: lambda *numbers: math.prod(numbers),
    Role.SUCCESSOR: lambda number: number + 1,
    Role.LESS: operator.lt,
    Role.AT_MOST: operator.le,
    Role.GREATER: operator.gt,
    Role.AT_LEAST: operator.ge,
}
EQUALITIES = (Role.EQUAL, Role.SAME, Role.MATCH)


class Contradiction(Exception):
    pass


class Facts:
    """Classes of equal ground terms. A formula is a term, and holds if it equals `true`."""

    def __init__(self, signature, distinct):
        self.signature, self.true, self.false = signature, signature.true, signature.false
        self.distinct = {self.true, self.false, *distinct}
        self.leader, self.members, self.users, self.size = {}, {}, {}, {}
        self.pending = []
        self.merges = 0
        self.add(self.true)
        self.add(self.false)

    def fork(self):
        other = copy.copy(self)
        other.leader, other.members = dict(self.leader), dict(self.members)
        other.users, other.pending = dict(self.users), []
        return other

    def is_value(self, term):
        """Two different values are unequal."""
        return term in self.distinct or term.op.role is Role.LITERAL

    def instance(self, term, binding):
        if term in binding:
            return self.leader[binding[term]]
        return self.apply(term.op, [self.instance(argument, binding) for argument in term.args])

    def apply(self, op, arguments):
        return self.add(self.simplified(op, arguments) or op(*arguments))

    def add(self, term):
        if term not in self.leader:
            leaders = [self.add(argument) for argument in term.args]
            self.leader[term], self.members[term], self.users[term] = term, (term,), ()
            self.size[term] = 1 + sum(self.size[argument] for argument in term.args)
            for leader in leaders:
                self.users[leader] += (term,)
        return self.leader[term]

    def negation(self, formula):
        return self.apply(self.signature.roles[Role.NOT], [formula])

    def simplified(self, op, arguments):
        """What a built-in operator gives on these arguments, if they tell."""
        role, true, false = op.role, self.true, self.false
        if role is Role.NOT:
            return {true: false, false: true}.get(arguments[0])
        if role is Role.IF:
            return {true: arguments[1], false: arguments[2]}.get(arguments[0])
        if role in (Role.AND, Role.OR):
            neutral, decisive = (true, false) if role is Role.AND else (false, true)
            rest = [argument for argument in arguments if argument is not neutral]
            return decisive if decisive in rest else op(*rest) if rest else neutral
        if role is Role.IMPLIES:
            premise, conclusion = arguments
            if premise is false or conclusion is true:
                return true
            if premise is true:
                return conclusion
            return self.negation(premise) if conclusion is false else None
        if role in EQUALITIES or role is Role.IFF:
            left, right = arguments
            if left is right:
                return true
            if self.is_value(left) and self.is_value(right):
                return false
            return self.signature.equal(left, right)
        if role is Role.MEMBER and arguments[0].sort <= op.value:
            return true
        if role in ARITHMETIC and all(isinstance(a.op.value, int) for a in arguments):
            result = ARITHMETIC[role](*[argument.op.value for argument in arguments])
            if isinstance(result, bool):
                return true if result else false
            return self.signature.literal(result)
        return None

    def assume(self, formula, truth):
        self.pending.append((formula, truth))
        while self.pending and self.merges < MERGES:
            self.merge(*[self.leader[term] for term in self.pending.pop()])

    def merge(self, first, second):
        if first is second:
            return
        if self.is_value(first) and self.is_value(second):
            raise Contradiction(f"{first} = {second}")
        self.merges += 1
        kept, lost = sorted((first, second), key=self.complexity)
        members, users = self.members.pop(lost), self.users.pop(lost)
        self.leader.update(dict.fromkeys(members, kept))
        self.members[kept] += members
        self.users[kept] += users
        if kept in (self.true, self.false):
            for formula in members:
                self.pending += self.consequences(formula, kept)
        for user in users:
            if self.size[user] < TERM_SIZE:
                arguments = [self.leader[argument] for argument in user.args]
                self.pending.append((user, self.apply(user.op, arguments)))

    def complexity(self, term):
        # A least sort comes first, so that the leader may stand wherever a member may.
        depth = -len(term.sort.above)
        return not self.is_value(term), depth, not term.op.marked_constructor, self.size[term]

    def consequences(self, formula, truth):
        role, holds = formula.op.role, truth is self.true
        if role is Role.NOT:
            return [(formula.args[0], self.false if holds else self.true)]
        if role is (Role.AND if holds else Role.OR):
            return [(argument, truth) for argument in formula.args]
        if role is Role.IMPLIES and not holds:
            return [(formula.args[0], self.true), (formula.args[1], self.false)]
        return [formula.args] if role is Role.EQUAL and holds else []

    def probe(self):
        """Split on open formulas: where one side is contradictory, the other holds."""
        undecided = [
            term
            for term in self.members
            if term.sort <= self.signature.bool and not self.is_value(term)
        ]
        for formula in undecided[:PROBES]:
            for guess, opposite in ((self.true, self.false), (self.false, self.true)):
                try:
                    self.fork().assume(formula, guess)
                except Contradiction:
                    self.assume(formula, opposite)

    def appearance(self, term):
        """What is known of a term through the operators that lead out of its sort."""
        return frozenset(
            (user.op, tuple(None if a is term else a for a in user.args), self.leader[user])
            for user in self.users[term]
            if term in user.args
            and user.op.role is Role.FREE
            and user.sort.kind is not term.sort.kind
            and self.leader[user] is not user
        )


class Pool:
    """The terms that the variables of one sort take."""

    def __init__(self, sort, constructors):
        self.sort, self.terms = sort, []
        self.recursive = sort.hidden or any(
            rank.result is sort and sort in rank.arguments for rank in constructors
        )

    def grow(self, facts):
        """Of states that look alike one is enough, which lets a few rounds reach far."""
        self.terms = list(dict.fromkeys(facts.leader[term] for term in self.terms))
        seen = {facts.appearance(term) for term in self.terms}
        limit = len(self.terms) + NEW_TERMS if self.recursive else FLAT_POOL
        for term in facts.members:
            if len(self.terms) < limit and term.sort <= self.sort and term not in self.terms:
                appearance = facts.appearance(term)
                if not (self.recursive and appearance and appearance in seen):
                    seen.add(appearance)
                    self.terms.append(term)


def conviction(theory):
    """An absurd equation that follows from the axioms, or None if none is found."""
    try:
        _saturate(theory)
    except Contradiction as contradiction:
        return str(contradiction)
    return None


def _saturate(theory):
    signature = theory.signature
    ranks = [rank for op in signature.operators() for rank in op.ranks]
    constructors = [rank for rank in ranks if rank.declaration.constructor]
    axioms = [
        (axiom, variables(axiom.left, axiom.right, *axiom.conditions))
        for axiom in theory.sentences
        if not (axiom.behavioural or axiom.otherwise or axiom.transition)
    ]
    pools = {v.sort: Pool(v.sort, constructors) for _, bound in axioms for v in bound}
    facts = _first_terms(signature, pools, constructors)
    done = set()
    for _ in range(ROUNDS):
        for pool in pools.values():
            pool.grow(facts)
        for index, (axiom, bound) in enumerate(axioms):
            choices = product(*[pools[v.sort].terms for v in bound])
            for values in islice((c for c in choices if (index, c) not in done), INSTANCES):
                done.add((index, values))
                _assume_instance(facts, axiom, dict(zip(bound, values, strict=True)))
        if len(facts.leader) > TERMS:
            return
        facts.probe()


def _first_terms(signature, sorts, constructors):
    """Facts that know the constants, a few numerals, and elements of each ungenerated sort."""
    elements = [
        variable(f"{sort.name}#{number}", sort)
        for sort in sorts
        if not sort.declaration.builtin
        and not any(other <= sort for other in sort.kind.members if other is not sort)
        and not any(rank.result is sort for rank in constructors)
        for number in (1, 2)
    ]
    # Hidden states need not differ.
    facts = Facts(signature, [element for element in elements if not element.sort.hidden])
    constants = [op() for op in signature.operators() if not op.ranks[0].arguments]
    numerals = [signature.literal(n) for n in range(3)] if "Nat" in signature.builtin else []
    for term in (*elements, *numerals, *constants):
        facts.add(term)
    return facts


def _assume_instance(facts, axiom, binding):
    signature = facts.signature
    premises = [facts.instance(condition, binding) for condition in axiom.conditions]
    if facts.false in premises:
        return
    sides = [facts.instance(side, binding) for side in (axiom.left, axiom.right)]
    if all(premise is facts.true for premise in premises):
        facts.assume(*sides)
        return
    formula = facts.apply(signature.generic(Role.EQUAL, axiom.left.sort), sides)
    for premise in premises:
        formula = facts.apply(signature.roles[Role.IMPLIES], [premise, formula])
    facts.assume(formula, facts.true)
