"""The learner on systems whose states are sets of facts, with a teacher that tries every state."""

from itertools import chain, combinations, product

from hiddenprove.search.learning import (
    Breach,
    Breadth,
    Clause,
    Closed,
    Diagram,
    Learner,
    Placeholder,
    Relation,
    Separator,
    Signed,
    TruthTable,
    equality,
)
from hiddenprove.search.learning.clauses import joins, projections

HOLDS, SENT = Relation("holds", ("node",)), Relation("sent", ("node", "node"))
X, Y, Z = (Placeholder("node", n) for n in range(3))


class Facts:
    def __init__(self, size):
        self.nodes = range(size)

    def elements(self, sort):
        return self.nodes

    def truth(self, relation, arguments, states):
        true = sum(1 << n for n, state in enumerate(states) if (relation, *arguments) in state)
        return true, (1 << len(states)) - 1 - true


class TokenPassing:
    """A node that holds the token may send it to any node."""

    def __init__(self, size=2):
        self.structure = Facts(size)
        self.pairs = list(product(range(size), repeat=2))
        self.facts = [*((HOLDS, n) for n in range(size)), *((SENT, *pair) for pair in self.pairs)]
        subsets = chain(*(combinations(self.facts, n) for n in range(4)))
        self.states = list(map(frozenset, subsets))
        self.reachable = [frozenset([fact]) for fact in self.facts]

    def steps(self, state):
        for a, b in self.pairs:
            for old, new in [((HOLDS, a), (SENT, a, b)), ((SENT, a, b), (HOLDS, b))]:
                if old in state:
                    yield state - {old} | {new}

    def satisfies(self, state, clause):
        return not TruthTable(self.structure, [state]).allows(clause.never)

    def cases(self, candidate):
        return ["initial", "step"]

    def attempt(self, candidate, case, assumed):
        if case == "initial":
            first = self.reachable[0]
            holds = self.satisfies(first, candidate)
            return Closed(()) if holds else Breach(None, (self.structure, first))
        for state in self.states:
            if all(self.satisfies(state, each) for each in assumed):
                for after in self.steps(state):
                    if not self.satisfies(after, candidate):
                        return Breach((self.structure, state), (self.structure, after))
        return Closed(tuple(assumed))

    def weaker(self, literal):
        return ()


def differ(x, y):
    return Signed(equality("node"), (x, y), False)


MUTEX = Clause.denying([Signed(HOLDS, (X,)), Signed(HOLDS, (Y,)), differ(X, Y)])


def learn(system, samples, goal=MUTEX):
    table = TruthTable(system.structure, samples)
    return Learner(system, [HOLDS, SENT], [table], Breadth()).prove(goal)


def test_a_lemma_is_as_general_as_the_samples_allow():
    system = TokenPassing()
    found = learn(system, system.reachable)
    assert Clause.denying([Signed(HOLDS, (X,)), Signed(SENT, (Y, Z))]) in found
    assert len(found) == 4  # two more say that there is one message at most


def test_a_lemma_that_too_few_samples_suggest_gives_way_to_weaker_ones():
    system = TokenPassing()
    found = learn(system, system.reachable[:1])
    assert all(system.satisfies(state, each) for state in system.reachable for each in found)


def test_a_false_goal_is_given_up():
    system = TokenPassing()
    assert learn(system, system.reachable[:1], Clause.denying([Signed(SENT, (X, Y))])) is None


def test_the_numbering_of_variables_does_not_matter():
    first = Clause.denying([Signed(SENT, (X, Y)), Signed(HOLDS, (Y,)), differ(X, Y)])
    assert first == Clause.denying([differ(Y, Z), Signed(HOLDS, (Y,)), Signed(SENT, (Z, Y))])


def separating(relations, samples, counterexample):
    structure = Facts(3)
    diagram = Diagram.of(TruthTable(structure, [counterexample]), 0, relations)
    return next(Separator([TruthTable(structure, samples)]).separating(diagram, Breadth()))


def test_a_witness_is_asked_for_where_no_universal_clause_separates():
    samples = [frozenset(), frozenset([(SENT, 0, 1)]), frozenset([(SENT, 0, 1), (HOLDS, 1)])]
    relations = [HOLDS, *projections(SENT)]
    clauses = separating(relations, samples, frozenset([(SENT, 0, 1), (HOLDS, 2)]))
    received = next(each for each in relations if each.name == "some 1: sent[1, 0]")
    assert Clause.denying([Signed(HOLDS, (X,)), Signed(received, (X,), False)]) in clauses


def test_a_join_relates_two_literals_through_one_element():
    (holder,) = (r for r in joins([HOLDS, SENT]) if r.name == "some 1: sent[1, 0] & holds[1]")
    table = TruthTable(Facts(2), [{(SENT, 0, 1)}, {(SENT, 0, 1), (HOLDS, 0)}])
    assert table.possible(Signed(holder, (X,)), {X: 1}) == 0b10
