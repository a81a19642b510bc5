from dataclasses import replace

import pytest
from kernel_workbench import Bench

from hiddenprove.engines.arithmetic import close_by_arithmetic
from hiddenprove.kernel.certificate import Leaf
from hiddenprove.kernel.leaves import check_leaf

B = Bench("", "sum: Nat -> Nat", "N m n: Nat", ["sum(N + 1) == sum(N) + N + 1"], numbers="Int")
CITED = Leaf(tuple(B.instance(0, N=value) for value in ("m", "n", "m + n", "7")))


@pytest.mark.parametrize(
    ("goal", "fact", "oracle"),
    [
        ("2 * sum(n + 1) == (n + 1) * (n + 2)", "2 * sum(n) == n * (n + 1)", "SymPy"),
        ("5 < sum(n + 1)", "4 < n", "Z3"),
        ("n * n < sum(n + 1)", "n * n <= sum(n)", "Z3"),
        ("sum(n + 1) == 3", "sum(n) + n + 1 == 3", ""),
    ],
)
def test_keeps_only_what_is_needed(goal, fact, oracle):
    sequent = B.sequent(goal, "m < 9", fact)
    leaf, facts = close_by_arithmetic(sequent, CITED)
    assert (leaf, facts) == (Leaf(CITED.instances[1:2], (), oracle), (B(fact),))
    check_leaf(replace(sequent, facts=facts), leaf, B.axioms)


def test_gives_up_on_what_does_not_follow():
    assert close_by_arithmetic(B.sequent("n * m < sum(n + 1)"), CITED) is None
