"""`explore` on a specification with conjuncts that rule out some runs of `Next`."""

import pytest
from tla_proving import module

from hiddenprove import api


def explored(folder, conjunct):
    body = f"VARIABLE n\nSpec == n = 0 /\\ [][n' = (n + 1) % 6]_n /\\ {conjunct}\nInv == n < 3"
    (folder / "M.cfg").write_text("SPECIFICATION Spec INVARIANT Inv CHECK_DEADLOCK FALSE")
    (result,) = api.explore(module(folder, body), config=folder / "M.cfg").results
    return result


@pytest.mark.parametrize(
    ("conjunct", "verdict", "assumptions"),
    [
        ("[](n # 2)", "checked", 0),
        ("[](n # 3)", "checked", 0),
        ("[](n # 4)", "refuted", 0),
        ("WF_n(n' = (n + 1) % 6)", "refuted", 0),
        ("[]<>(n = 0)", "refuted", 1),
        ("[](n = 1 => [](n = 1))", "open", 0),
    ],
)
def test_a_run_refutes_only_if_the_specification_allows(tmp_path, conjunct, verdict, assumptions):
    result = explored(tmp_path, conjunct)
    assert (result.verdict, len(result.assumes)) == (verdict, assumptions)
