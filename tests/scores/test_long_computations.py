"""Compiled equations give what the general rewriter gives, and leave it what they cannot do."""

from random import Random

import pytest

import hiddenprove
from hiddenprove.engines.rewriting import compiled, rewriter

MODULE = """mod! WORK { pr(INT)
  [Tree] [Chip < Pile]
  op leaf : -> Tree
  op node : Tree Int Tree -> Tree
  op chip : Int -> Chip
  op none : -> Pile
  op _&_ : Pile Pile -> Pile {assoc comm id: none}
  op plant : Int Tree -> Tree
  op grown : Nat Nat -> Tree
  op chips : Tree -> Pile
  ops worth least : Pile -> Int
  op fib : Int -> Nat
  op unknown : Nat -> Nat
  op first : Int Int -> Int
  op forever : Nat -> Nat
  vars I J : Int
  vars M N : Nat
  vars L R : Tree
  var P : Pile
  eq plant(I, leaf) = node(leaf, I, leaf) .
  ceq plant(I, node(L, J, R)) = node(plant(I, L), J, R) if I < J .
  ceq plant(I, node(L, J, R)) = node(L, J, plant(I, R)) if J <= I .
  eq grown(N, M) = if N == 0 then leaf
    else plant(M - 40, grown(sd(N, 1), (M * 37 + 11) rem 101)) fi .
  eq chips(leaf) = none .
  eq chips(node(L, J, R)) = chips(L) & chip(J) & chips(R) .
  eq worth(none) = 0 .
  eq worth(chip(I) & P) = I + worth(P) .
  eq least(chip(I)) = I .
  ceq least(chip(I) & chip(J) & P) = least(chip(I) & P) if I <= J .
  eq fib(N) = if N < 2 then N else fib(sd(N, 1)) + fib(sd(N, 2)) fi .
  eq first(I, J) = I .
  eq forever(N) = forever(N + 1) + 1 .
}
select WORK .
"""


def reduced(folder, term):
    (folder / "m.cafe").write_text(f"{MODULE}red {term} .\n", "utf-8")
    (reduction,) = hiddenprove.run(folder / "m.cafe").reductions
    return reduction.term


@pytest.fixture
def finished(monkeypatch):
    """The results that compiled code gave."""
    results, result = [], compiled.Program.result

    def recorded(self, calls):
        results.append(result(self, calls))
        return results[-1]

    monkeypatch.setattr(compiled.Program, "result", recorded)
    monkeypatch.setattr(rewriter, "_TURNS", ((1, 50_000),))
    return results


@pytest.mark.parametrize("seed", range(8))
def test_both_ways_agree(tmp_path, monkeypatch, finished, seed):
    random = Random(seed)
    form = random.choice(["{}", "chips({})", "worth(chips({}))", "least(chips({}))"])
    term = form.format(f"grown({random.randint(1, 25)}, {random.randint(0, 100)})")
    fast = reduced(tmp_path, term)
    assert len(finished) == 1
    monkeypatch.setattr(rewriter, "_TURNS", ())
    assert reduced(tmp_path, term) == fast


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("fib(90)", "2880067194370816120"),
        ("first(fib(9), forever(0))", "34"),
        ("unknown(fib(9))", "unknown(34)"),
    ],
    ids=["needs memory", "needs laziness", "stuck"],
)
def test_the_general_rewriter_takes_over(tmp_path, finished, term, value):
    assert reduced(tmp_path, term) == value
    assert not finished
