"""On random ground formulas, search proves exactly what holds in every small model."""

import random
from itertools import product

import pytest

from hiddenprove.engines.egraph import CaseSearch, Extent, Stuck, Tableau
from hiddenprove.kernel.checker import certify, joint_goal
from hiddenprove.languages.library import Library
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import rebuild

SPEC = """
spec* FREE
  sort T .
  ops a b : -> T .
  op f : T -> T .
  op p : T -> Bool .
"""
MEANING = {
    Role.NOT: lambda x: not x,
    Role.AND: lambda *xs: all(xs),
    Role.OR: lambda *xs: any(xs),
    Role.XOR: lambda *xs: sum(xs) % 2 == 1,
    Role.IMPLIES: lambda x, y: y or not x,
    Role.IFF: lambda x, y: x == y,
    Role.EQUAL: lambda x, y: x == y,
    Role.IF: lambda c, x, y: x if c else y,
}


def random_formula(rng, signature, depth):
    op = {name: ops[0] for name, ops in signature.named.items()}
    terms = [op["a"](), op["b"](), op["f"](op["a"]()), op["f"](op["b"]())]
    if depth == 0:
        left, right = rng.sample(terms, 2)
        return op["p"](left) if rng.random() < 0.3 else signature.equal(left, right)
    x, y = (random_formula(rng, signature, rng.randrange(depth)) for _ in range(2))
    role = rng.choice([Role.AND, Role.OR, Role.OR, Role.XOR, Role.IMPLIES, Role.IFF, Role.IF])
    if role is Role.IF:
        chosen = signature.generic(role, terms[0].sort)(x, *rng.sample(terms, 2))
        return signature.implication([y], signature.equal(chosen, rng.choice(terms)))
    return signature.roles[role](signature.negation(x) if rng.random() < 0.3 else x, y)


def holds(formula, b, images, marked):
    free = {"a": lambda: 0, "b": lambda: b, "f": images.__getitem__, "p": marked.__getitem__}
    return rebuild(formula, lambda t, args: (MEANING.get(t.op.role) or free[t.op.name])(*args))


@pytest.mark.parametrize("seed", range(4))
def test_search_agrees_with_brute_force(seed):
    library = Library()
    library.load_text(SPEC)
    theory = library.module("FREE").theory
    tableau, rng, proved = Tableau(theory), random.Random(seed), 0
    # Four terms need at most four elements, and only `a` and `b` are arguments of `f`.
    models = list(product((0, 1), product(range(4), repeat=2), product((False, True), repeat=4)))
    for _ in range(60):
        parts = [random_formula(rng, theory.signature, 3) for _ in range(4)]
        formula = theory.signature.implication(parts[:3], parts[3])
        valid = all(holds(formula, *model) for model in models)
        try:
            proof = CaseSearch(tableau, joint_goal(theory, [formula])).run()
        except Stuck:
            assert not valid
        else:
            assert valid
            assert certify(theory, [formula], proof)[0].proved
            proved += 1
    assert proved > 5


def test_an_equation_on_a_subsort_is_no_abbreviation():
    library = Library()
    library.load_text(
        "spec! CELL\n sorts Item Cell .\n subsort Item < Cell .\n var I : Item .\n var C : Cell .\n"
        " ops full used : Cell -> Bool .\n eq full(I) = true .\n eq used(C) = full(C) .\n"
    )
    assert [op.name for op in Tableau(library.module("CELL").theory).abbreviations] == ["used"]


@pytest.mark.parametrize(
    ("compared", "plain"),
    [
        ("p(X) and (X = Y) = false implies p(f(Y))", "p(X) and not (X = Y) implies p(f(Y))"),
        ("p(X) implies (f(X) = Y or p(Y)) = false", "p(X) implies not (f(X) = Y or p(Y))"),
        ("(true = (f(X) = Y)) implies p(Y)", "f(X) = Y implies p(Y)"),
    ],
)
def test_comparing_with_a_truth_value_adds_no_trigger(compared, plain):
    library = Library()
    library.load_text(f"{SPEC} vars X Y : T .\n eq ({compared}) = true .\n eq ({plain}) = true .\n")
    theory = library.module("FREE").theory
    first, second = ({t.patterns for t in Tableau(theory).triggers(c)} for c in theory.axioms)
    assert first == second != set()


def test_a_known_value_does_not_hide_the_conditions_of_a_definition():
    library = Library()
    library.load_text(
        f"{SPEC} ops safe busy q : T -> Bool .\n var X : T .\n"
        " eq safe(f(X)) = p(X) if busy(X) .\n eq safe(f(X)) = q(X) if not busy(X) .\n"
        " eq safe(X) = true .\n"
    )
    theory = library.module("FREE").theory
    op = {name: ops[0] for name, ops in theory.signature.named.items()}
    a = op["a"]()
    either = theory.signature.roles[Role.OR](op["p"](a), op["q"](a))
    formula = theory.signature.implication([op["safe"](op["f"](a))], either)
    proof = CaseSearch(Tableau(theory), joint_goal(theory, [formula])).run()
    assert certify(theory, [formula], proof)[0].proved


def test_a_recursion_on_an_unknown_value_stops_at_the_depth_of_splits():
    library = Library()
    library.load_text(
        f"{SPEC} op more : T -> Bool .\n var X : T .\n"
        " eq p(X) = p(f(X)) if more(X) .\n eq p(X) = true if not more(X) .\n"
    )
    theory = library.module("FREE").theory
    (p,), (a,) = (theory.signature.named[name] for name in "pa")
    with pytest.raises(Stuck) as caught:
        CaseSearch(Tableau(theory), joint_goal(theory, [p(a())]), extent=Extent(depth=5)).run()
    assert caught.value.exhausted
    assert len(caught.value.sequent.facts) == 6
