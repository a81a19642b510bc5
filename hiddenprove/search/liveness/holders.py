"""Lemmas which say that some agent is there to help: each number in a range has its holder."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product

from hiddenprove.logic.arithmetic import is_number
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.quantifiers import exists
from hiddenprove.logic.temporal import all_of
from hiddenprove.logic.terms import Term, variables
from hiddenprove.models.equational.graphs import StateGraph
from hiddenprove.search.lexicon import Lexicon


def holder_lemmas(
    lexicon: Lexicon, graph: StateGraph, state: Term, terms: Sequence[Term], agent: Term
) -> Iterator[Term]:
    """`∃ agent . held = N ∧ test` for each `N` between two counters, if the graph agrees."""
    signature = lexicon.signature
    counters = [term for term in terms if is_number(term) and variables(term) == (state,)]
    own = [term for term in terms if {*variables(term)} == {state, agent}]
    tests = [signature.equal(term, label) for term in own for label in lexicon.labels(term.sort)]
    tests += [*map(signature.negation, tests), signature.true]
    for (low, high), held in product(permutations(counters, 2), filter(is_number, own)):
        test = next((t for t in tests if _fills(graph, low, high, held, t, agent)), None)
        if test is not None:
            number = Namer(lexicon.theory, [state, agent]).fresh(held.sort)
            roles, holds = signature.roles, all_of(signature, [test, signature.equal(held, number)])
            within = [roles[Role.AT_MOST](low, number), roles[Role.LESS](number, high)]
            yield signature.implication(within, exists(signature, agent, holds))


def _fills(graph: StateGraph, low: Term, high: Term, held: Term, test: Term, agent: Term) -> bool:
    """Some range must have several numbers."""
    found: set[tuple[int, int | None]] = set()
    for naming in graph.namings([agent]):
        numbers = _numbers(graph.values(held, naming))
        found.update((state, numbers[state]) for state in graph.where(test, naming))
    ends = zip(_numbers(graph.values(low, {})), _numbers(graph.values(high, {})), strict=True)
    ranges = [range(first or 0, last or 0) for first, last in ends]
    is_full = all((state, number) in found for state, own in enumerate(ranges) for number in own)
    return is_full and any(len(own) > 1 for own in ranges)


def _numbers(values: Sequence[Term | None]) -> list[int | None]:
    return [v.op.value if v and isinstance(v.op.value, int) else None for v in values]
