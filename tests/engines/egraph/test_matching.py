from hiddenprove.engines.egraph.graph import Graph
from hiddenprove.engines.egraph.matching import GraphMatcher
from hiddenprove.logic.budget import Budget
from hiddenprove.logic.declarations import SortDecl
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import variable


def test_scanning_a_large_class_is_charged_once():
    declaration = SortDecl("T", "M")
    signature = Signature([declaration])
    graph, budget = Graph(signature), Budget()
    terms = [variable(f"X{n}", signature.sorts[declaration]) for n in range(320)]
    for term in terms:
        graph.add(term, 0)
        graph.merge(term, terms[0], 0)
    matcher = GraphMatcher(graph, budget)
    for _ in range(3):
        assert len(matcher.heads(graph.root[terms[0]])) == 320
    assert budget.spent == 20
