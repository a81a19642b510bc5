"""Whatever the closure or an oracle refutes has no small model."""

import random
from itertools import product

import pytest
from kernel_workbench import Bench

from hiddenprove.kernel import polynomials, smt
from hiddenprove.kernel.certificate import Leaf
from hiddenprove.kernel.leaves import leaf_closure
from hiddenprove.logic.arithmetic import OPERATIONS
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import subterms

FINITE = Bench("S", "a b c: -> S; f: S -> S; p: S -> Bool")
NUMBERS = Bench(names="m n: Nat; k: Int", numbers="Int")
MEANINGS = {
    **OPERATIONS,
    Role.NOT: lambda a: not a,
    Role.AND: lambda *parts: all(parts),
    Role.OR: lambda *parts: any(parts),
    Role.XOR: lambda *parts: sum(parts) % 2 == 1,
    Role.IMPLIES: lambda a, b: not a or b,
    Role.EQUAL: lambda a, b: a == b,
    Role.IF: lambda condition, a, b: a if condition else b,
}


def satisfied(formulas, terms, model):
    values = {}
    for term in terms:
        arguments = [values[argument] for argument in term.args]
        if term.op.role in MEANINGS:
            values[term] = MEANINGS[term.op.role](*arguments)
        else:
            meaning = model.get(term.op.name, term.op.value)
            values[term] = meaning[arguments[0]] if arguments else meaning
    return all(values[formula] for formula in formulas)


def formula(chance, atom, depth):
    if not depth:
        return f"({atom()})"
    left, right = formula(chance, atom, depth - 1), formula(chance, atom, chance.randrange(depth))
    op = chance.choice(["and", "or", "^", ">>", "==", "!="])
    return f"({left} {op} {right})"


def random_leaf(chance, bench, atom):
    texts = [formula(chance, atom, chance.randrange(3)) for _ in range(5)]
    return leaf_closure(bench.sequent(*texts), Leaf())


def test_the_closure_refutes_nothing_that_has_a_finite_model():
    chance, refuted = random.Random(1), 0

    def element():
        plain = chance.choice(["a", "b", "f(a)", "f(b)", "f(f(a))"])
        return plain if chance.random() < 0.85 else f"(a if p(b) else {plain})"

    def atom():
        return chance.choice([f"p({element()})", f"{element()} == {element()}"])

    models = [
        {"a": 0, "b": b, "f": f, "p": p}
        for b, f, p in product(
            (0, 1), product(range(3), repeat=3), product((False, True), repeat=3)
        )
    ]
    for _ in range(300):
        closure, formulas = random_leaf(chance, FINITE, atom)
        if closure.contradictory:
            refuted += 1
            terms = list(subterms(*formulas))
            assert not any(satisfied(formulas, terms, model) for model in models), formulas
    assert 40 < refuted < 260


@pytest.mark.parametrize("oracle", ["Z3", "SymPy"])
def test_an_oracle_refutes_nothing_that_small_numbers_satisfy(oracle):
    chance, refuted = random.Random(2), 0

    def number():
        left, right = (chance.choice(["m", "n", "k", "0", "1", "-2"]) for _ in range(2))
        shapes = ["{0}", "{0} + {1}", "{0} - {1}", "{0} * {1}", "{0} // -2", "{0} % 3"]
        return chance.choice(shapes).format(left, right)

    def atom():
        return f"{number()} {chance.choice(['==', '==', '<', '<='])} {number()}"

    models = [{"m": m, "n": n, "k": k} for m, n, k in product(range(4), range(4), range(-4, 4))]
    for _ in range(150):
        closure, formulas = random_leaf(chance, NUMBERS, atom)
        if closure.contradictory:
            continue
        if smt.refutes(closure, formulas) if oracle == "Z3" else polynomials.refutes(closure):
            refuted += 1
            terms = list(subterms(*formulas))
            assert not any(satisfied(formulas, terms, model) for model in models), formulas
    assert refuted > 0
