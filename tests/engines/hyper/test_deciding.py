"""The automata against the semantics, on seeded random models and formulas."""

import itertools
import random

import pytest

from hiddenprove.engines.exploration import Limits, StateMeter
from hiddenprove.engines.hyper import KripkeStructure, decide
from hiddenprove.engines.hyper.ltl import holds_on_lasso
from hiddenprove.engines.hyper.models import Quotient
from hiddenprove.logic.budget import Stopped
from hiddenprove.logic.hyperltl import FALSE, TRUE, Formula, HyperFormula, Proposition, Quantifier


def bit(trace):
    return Formula("is", atom=Proposition(frozenset([trace]), lambda seen: seen[trace] == 1))


def same(a, b):
    return Formula("is", atom=Proposition(frozenset([a, b]), lambda seen: seen[a] == seen[b]))


def always(part):
    return Formula("release", (FALSE, part))


def eventually(part):
    return Formula("until", (TRUE, part))


def iff(a, b):
    return Formula("or", (Formula("and", (a, b)), Formula("and", (~a, ~b))))


def quantified(kinds, body):
    return HyperFormula(tuple(Quantifier(f"T{n}", k == "A") for n, k in enumerate(kinds)), body)


def random_body(rng, traces, depth):
    if depth == 0:
        a, b = rng.randrange(traces), rng.randrange(traces)
        atom = bit(a) if a == b else same(a, b)
        return rng.choice([atom, ~atom])
    left, right = (random_body(rng, traces, rng.randrange(depth)) for _ in range(2))
    binary = [Formula(name, (left, right)) for name in ("and", "or", "until", "release") * 2]
    unary = [always(left), eventually(left), Formula("next", (left,))]
    return rng.choice([*binary, *unary, always(eventually(left)), eventually(always(left))])


def random_model(rng, size, branching=(0, 1, 1, 2, 2, 2)):
    while True:
        edges = [rng.sample(range(size), rng.choice(branching)) for _ in range(size)]
        model = KripkeStructure(rng.randint(1, 2), edges, [rng.randrange(2) for _ in range(size)])
        if model.has_trace:
            return model


def model_with_few_traces(rng):
    """Branches only before its loops, so its lassos are all of its traces."""
    edges = [rng.sample(range(n + 1, 7), rng.choice([0, 1, 2, 2])) for n in range(3)]
    model = KripkeStructure(2, [*edges, [3], [5], [4], [6]], [rng.randrange(2) for _ in range(7)])
    return model if model.has_trace else model_with_few_traces(rng)


def lassos(model, length):
    """Each trace with a lasso of at most `length` states, as a stem and a loop of observations."""
    found, paths = set(), [(state,) for state in range(model.initial)]
    for path in paths:
        word = tuple(model.observations[state] for state in path)
        found |= {(word[:n], word[n:]) for n, s in enumerate(path) if s in model.edges[path[-1]]}
        if len(path) < length:
            paths += [(*path, target) for target in model.edges[path[-1]]]
    return {tuple(itertools.islice(itertools.chain(s, itertools.cycle(c)), 17)) for s, c in found}


def value(formula, words, now=0):
    """The textbook semantics on words of 17 letters whose last 12 repeat."""
    if formula.atom:
        return formula.atom.holds([word[now] for word in words]) == (formula.operator == "is")
    if formula.operator in ("and", "or"):
        join = all if formula.operator == "and" else any
        return join(value(part, words, now) for part in formula.parts)
    future = [*range(now, 17), *range(5, 17)]
    if formula.operator == "next":
        return value(formula.parts[0], words, future[1])
    until = formula.operator == "until"
    for later in dict.fromkeys(future):
        if value(formula.parts[1], words, later) == until:
            return until
        if value(formula.parts[0], words, later) != until:
            return not until
    return not until


def brute_force(formula, traces, chosen=()):
    if len(chosen) == len(traces):
        return value(formula.body, chosen)
    join = all if formula.prefix[len(chosen)].universal else any
    return join(brute_force(formula, traces, (*chosen, word)) for word in traces[len(chosen)])


@pytest.mark.parametrize("kinds", ["A", "E", "AA", "EE", "AE", "EA", "AAE", "AEE", "EAE", "AEA"])
def test_verdicts_agree_with_brute_force(kinds):
    rng, verdicts = random.Random(kinds), set()
    for _ in range(120):
        models = [model_with_few_traces(rng) for _ in kinds]
        formula = quantified(kinds, random_body(rng, len(kinds), 3))
        expected = brute_force(formula, [lassos(model, 5) for model in models])
        assert decide(formula, models, StateMeter()).holds == expected
        verdicts.add(expected)
    assert verdicts == {True, False}


@pytest.mark.parametrize("kinds", ["A", "E", "AE", "EA"])
def test_no_short_lasso_is_missed_in_models_with_many_traces(kinds):
    """`decide` evaluates the evidence that it finds, so only its absence is in question."""
    rng, unwitnessed = random.Random(kinds), 0
    for _ in range(150):
        models = [random_model(rng, 3) for _ in kinds]
        body = random_body(rng, len(kinds), 3)
        decision = decide(quantified(kinds, body), models, StateMeter())
        if decision.evidence is not None:
            continue
        unwitnessed += 1
        for word in lassos(models[0], 4):
            if len(kinds) == 1:
                assert value(body, [word]) == decision.holds
            else:  # with the first trace fixed there is no alternation, and so no complement
                fixed = KripkeStructure(1, [[n] for n in (*range(1, 17), 5)], word)
                rest = decide(quantified(kinds[1] * 2, body), [fixed, models[1]], StateMeter())
                assert rest.holds == decision.holds
    assert unwitnessed > 20


def test_the_lasso_evaluator_agrees_with_the_textbook():
    rng = random.Random(1)
    for _ in range(300):
        words = [[rng.randrange(2) for _ in range(17)] for _ in range(2)]
        body = random_body(rng, 2, 3)
        assert holds_on_lasso(body, list(zip(*words, strict=True)), 5) == value(body, words)


def test_reduction_keeps_the_traces():
    def words(quotient):
        ends = {((), quotient.start)}
        for _ in range(7):
            moves = ((word, move) for word, place in ends for move in quotient.moves[place])
            ends = {((*word, label), end) for word, (label, reached) in moves for end in reached}
        return {word for word, _ in ends}

    rng, saved = random.Random(2), 0
    for _ in range(200):
        model = random_model(rng, 9)
        small, large = Quotient(model), Quotient(model, reduce=False)
        assert words(small) == words(large)
        saved += len(large.moves) - len(small.moves)
    assert saved > 50


ANYTHING = KripkeStructure(2, [[0, 1], [0, 1]], [0, 1])
SETTLES = KripkeStructure(4, [[0, 1, 2, 3], [0, 1, 2, 3], [2], [3]], [0, 1, 0, 1])


def test_a_witness_may_depend_on_the_whole_future():
    foresees = iff(bit(1), always(eventually(bit(0))))
    assert decide(quantified("AE", foresees), [ANYTHING, ANYTHING], StateMeter()).holds


def test_a_loop_is_given_when_every_prefix_can_be_matched():
    settled = Formula("or", (eventually(always(bit(1))), eventually(always(~bit(1)))))
    body = Formula("and", (always(same(0, 1)), settled))
    evidence = decide(quantified("AE", body), [ANYTHING, SETTLES], StateMeter()).evidence
    assert evidence.decisive is None
    assert {state for (state,) in evidence.instants[evidence.loop :]} == {0, 1}


def test_a_path_into_a_dead_end_is_no_trace():
    dies = KripkeStructure(1, [[0, 1], [2], []], [0, 1, 1])
    assert decide(quantified("A", always(~bit(0))), [dies], StateMeter()).holds
    blinks = KripkeStructure(1, [[1], [2], [2]], [0, 1, 0])
    matches_twice = Formula("and", (same(0, 1), Formula("next", (same(0, 1),))))
    assert not decide(quantified("AE", matches_twice), [blinks, dies], StateMeter()).holds


def test_the_prefix_is_a_shortest_one():
    long_way_first = KripkeStructure(1, [[1, 4], [2], [3], [5], [5], [5]], [0, 0, 0, 0, 0, 1])
    silent = KripkeStructure(1, [[0]], [0])
    decision = decide(quantified("AE", always(same(0, 1))), [long_way_first, silent], StateMeter())
    assert decision.evidence.instants[: decision.evidence.decisive] == ((0,), (4,), (5,))


def test_a_prefix_counts_only_if_it_can_go_on_to_meet_the_premise():
    premise_fails = Formula("is", atom=Proposition(frozenset([0]), lambda seen: seen[0] == 2))
    formula = quantified("AE", Formula("or", (eventually(premise_fails), always(same(0, 1)))))
    model = KripkeStructure(1, [[1, 3], [2], [2], [4], [4]], [0, 1, 2, 0, 1])
    evidence = decide(formula, [model, KripkeStructure(1, [[0]], [0])], StateMeter()).evidence
    assert (evidence.decisive, evidence.conditional) == (3, True)
    assert evidence.instants[:3] == ((0,), (3,), (4,))


def test_the_search_obeys_its_limits():
    ring = KripkeStructure(1, [[(n + 1) % 50] for n in range(50)], [n == 0 for n in range(50)])
    with pytest.raises(Stopped):
        decide(quantified("AE", always(same(0, 1))), [ring, ring], StateMeter(Limits(states=10)))
