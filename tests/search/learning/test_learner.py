"""The learner on a system whose states are sets of facts, each of them one cell."""

from itertools import product

from hiddenprove.engines.circuits.gates import OFF, ON, Circuit
from hiddenprove.engines.circuits.systems import BitSystem, Move, Slot
from hiddenprove.search.learning.clauses import (
    PLAIN,
    Clause,
    Placeholder,
    Relation,
    Signed,
    equality,
    joins,
)
from hiddenprove.search.learning.instances import Instance, TruthTable
from hiddenprove.search.learning.learner import Learner
from hiddenprove.search.learning.separation import Breadth, Separator
from hiddenprove.search.learning.vocabulary import Vocabulary

HOLDS, SENT = Relation("holds", ("node",)), Relation("sent", ("node", "node"))
X, Y, Z = (Placeholder("node", n) for n in range(3))
BREADTH = Breadth(3 * PLAIN + 1, 4)


class TokenPassing:
    """A node that holds the token may send it to any node. At first node 0 holds it."""

    def __init__(self, size=2):
        circuit, nodes = Circuit(), range(size)
        pairs = list(product(nodes, repeat=2))
        facts = [*((HOLDS, n) for n in nodes), *((SENT, *pair) for pair in pairs)]
        self.cells = cells = {fact: circuit.input() for fact in facts}
        self.reachable = [{fact} for fact in facts]
        moves = [
            Move("pass", cells[old], {cells[old]: OFF, cells[new]: ON})
            for a, b in pairs
            for old, new in [((HOLDS, a), (SENT, a, b)), ((SENT, a, b), (HOLDS, b))]
        ]
        slots = [Slot(fact[0], (cell,), is_flag=True) for fact, cell in cells.items()]
        initial = circuit.all(cell if fact == facts[0] else -cell for fact, cell in cells.items())
        system = BitSystem(circuit, slots, initial, moves)
        self.instance = Instance(system, {"node": nodes}, lambda own, given: cells[own, *given])

    def table(self, states):
        on = [frozenset(self.cells[fact] for fact in state) for state in states]
        return TruthTable(self.instance, self.instance.system.states(on))

    def vocabulary(self, samples):
        """These samples take the place of random runs."""
        self.instance.reachable = self.table(samples)
        return Vocabulary([self.instance], [HOLDS, SENT])


def differ(x, y):
    return Signed(equality("node"), (x, y), False)


MUTEX = Clause.denying([Signed(HOLDS, (X,)), Signed(HOLDS, (Y,)), differ(X, Y)])


def learn(system, samples, goal=MUTEX):
    learner = Learner(system.vocabulary(samples), [system.instance], BREADTH, lambda news: None)
    return learner.prove(goal)


def test_a_lemma_is_as_general_as_the_samples_allow():
    system = TokenPassing()
    found = learn(system, system.reachable)
    assert Clause.denying([Signed(HOLDS, (X,)), Signed(SENT, (Y, Z))]) in found
    assert len(found) == 4  # two more say that there is one message at most


def test_a_lemma_that_too_few_samples_suggest_gives_way_to_weaker_ones():
    system = TokenPassing()
    found = learn(system, system.reachable[:1])
    assert not any(system.table(system.reachable).allows(each.never) for each in found)


def test_a_false_goal_is_given_up():
    system = TokenPassing()
    assert learn(system, system.reachable[:1], Clause.denying([Signed(SENT, (X, Y))])) is None


def test_the_numbering_of_variables_does_not_matter():
    first = Clause.denying([Signed(SENT, (X, Y)), Signed(HOLDS, (Y,)), differ(X, Y)])
    assert first == Clause.denying([differ(Y, Z), Signed(HOLDS, (Y,)), Signed(SENT, (Z, Y))])


def test_a_witness_is_asked_for_where_no_universal_clause_separates():
    system = TokenPassing(3)
    vocabulary = system.vocabulary([set(), {(SENT, 0, 1)}, {(SENT, 0, 1), (HOLDS, 1)}])
    vocabulary.add_projections()
    separator = Separator([system.instance.reachable], vocabulary, BREADTH)
    groups = separator.separating(system.table([{(SENT, 0, 1), (HOLDS, 2)}]), frozenset(), [])
    clauses = next(filter(None, groups))
    received = next(each for each in vocabulary.relations if each.name == "some 1: sent[1, 0]")
    assert Clause.denying([Signed(HOLDS, (X,)), Signed(received, (X,), False)]) in clauses


def test_a_join_relates_two_literals_through_one_element():
    (holder,) = (r for r in joins([HOLDS, SENT]) if r.name == "some 1: sent[1, 0] & holds[1]")
    table = TokenPassing().table([{(SENT, 0, 1)}, {(SENT, 0, 1), (HOLDS, 0)}])
    assert table.where(Signed(holder, (X,)), {X: 1}) == 0b10
