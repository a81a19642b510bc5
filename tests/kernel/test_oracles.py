import pytest
from kernel_workbench import Bench

from hiddenprove.kernel.certificate import Leaf, Rejected
from hiddenprove.kernel.checker import certify
from hiddenprove.logic.terms import variable

INT = Bench(
    "Nat<List",
    "sum: Nat -> Nat; p: Int -> Bool",
    "m n: Nat; z: NzNat; j k: Int; l: List",
    numbers="Int",
)
RAT = Bench(names="n: Nat; q r: Rat; z: NzRat; k: Int", numbers="Rat")
GAUSS = "(2 * sum(n) == n * (n + 1) and sum(n + 1) == sum(n) + n + 1) >> (2 * sum(n + 1) == {})"
TOWER = "(j + k + m + n + 1)"
for _ in range(3):
    TOWER = f"({TOWER} * {TOWER} * {TOWER} + 1)"

ACCEPTED = [
    ("Z3", INT, "0 <= n and 0 < z"),
    ("Z3", INT, "(n < 1) >> (sum(n) == sum(0))"),
    ("Z3", INT, "(j < k and k < j + 2) >> (p(k) == p(j + 1))"),
    ("Z3", INT, "(k == -7) >> (k // 2 == -3 and k % 2 == -1 and k // -2 == 3)"),
    ("Z3", INT, "(0 <= k) == of(k, Nat)"),
    ("Z3", INT, "(l == n) >> (l + 1 == n + 1)"),
    ("Z3", INT, "succ(n) != 0"),
    ("Z3", RAT, "(q < r) >> (q < (q + r) / 2)"),
    ("Z3", RAT, "k + k != 1"),
    ("Z3", RAT, "(k == 7) >> (k // 2 == 3)"),
    ("SymPy", INT, GAUSS.format("(n + 1) * (n + 1 + 1)")),
    ("SymPy", INT, "(j + k) * (j - k) == j * j - k * k"),
    ("SymPy", INT, "sum(n * (m + 1)) == sum(n * m + n) and 2 * k == k + k"),
    ("SymPy", INT, "(j * j == k * k and j * k == 1) >> (j * j * j == k)"),
    ("SymPy", RAT, "(q / z) * z == q"),
]
REJECTED = [
    ("Z3", INT, "0 <= k"),
    ("Z3", INT, "0 <= sum(k)"),
    ("Z3", INT, "l + 1 != l"),
    ("Z3", INT, "of(l, Nat) or l < 0"),
    ("Z3", INT, "(0 <= l) >> of(l, Nat)"),
    ("Z3", INT, "k // 0 == k // (j - j) + 1 or k % 0 == k"),
    ("Z3", RAT, "q + q != 1"),
    ("Z3", RAT, "(q < r) >> (q + 1 < r or q + 1 == r)"),
    ("SymPy", INT, GAUSS.format("(n + 1) * (n + 1)")),
    ("SymPy", INT, "(j * k == j * m) >> (k == m)"),
    ("SymPy", INT, "l * (k + 1) == l * k + l"),
    ("SymPy", INT, f"{TOWER} == 0"),
    ("SymPy", RAT, "(q / r) * r == q"),
]


@pytest.mark.parametrize(("oracle", "bench", "goal"), ACCEPTED)
def test_accepts_and_says_what_it_assumes(oracle, bench, goal):
    (theorem,) = certify(bench.theory, [bench(goal)], Leaf(oracle=oracle))
    assert theorem.assumes == {oracle}


@pytest.mark.parametrize(("oracle", "bench", "goal"), REJECTED, ids=range(len(REJECTED)))
def test_rejects(oracle, bench, goal):
    with pytest.raises(Rejected, match="do not close"):
        certify(bench.theory, [bench(goal)], Leaf(oracle=oracle))


def test_names_never_reach_an_oracle():
    bench = Bench(numbers="Int")
    from_user = variable("t0) (assert false", bench.sorts["Int"])
    bench.names["k"] = from_user
    for oracle in ("Z3", "SymPy"):
        with pytest.raises(Rejected):
            certify(bench.theory, [bench("k * k == k")], Leaf(oracle=oracle))
        assert certify(bench.theory, [bench("k + k == 2 * k")], Leaf(oracle=oracle))
