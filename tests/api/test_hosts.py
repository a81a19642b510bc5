"""The prover as a guest: in other threads, locales and versions of Python and Z3."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import z3

import hiddenprove
from hiddenprove.batch import stack
from hiddenprove.kernel import solver

NUMBERS = "spec! M\n  pr NAT .\n  vars A B : Nat .\n"
ORDER = "load m.spec\ntheorem t in M : A < B + 1 if A <= B .\nproof\n  auto\nqed\n"
SUM = r"""---- MODULE Total ----
EXTENDS Naturals
VARIABLE n
RECURSIVE Total(_)
Total(k) == IF k = 0 THEN 0 ELSE k + Total(k - 1)
Init == n = 600
Next == n' = n
Spec == Init /\ [][Next]_n
Right == Total(n) = 180300
Small == n < 601 /\ n > 0
====
"""


@pytest.fixture
def order(tmp_path):
    (tmp_path / "m.spec").write_text(NUMBERS)
    (tmp_path / "m.proof").write_text(ORDER)
    return tmp_path / "m.proof"


@pytest.fixture
def total(tmp_path):
    (tmp_path / "Total.tla").write_text(SUM)
    (tmp_path / "Total.cfg").write_text("SPECIFICATION Spec INVARIANT Right")
    return tmp_path / "Total.tla"


def test_z3_proves_and_its_global_parameters_stay(order):
    names = ("rlimit", "timeout", "smt.mbqi", "auto_config")
    before = [z3.get_param(name) for name in names]
    (result,) = hiddenprove.check(order).results
    assert (result.verdict, result.assumes) == ("proved", ("Z3",))
    assert [z3.get_param(name) for name in names] == before


def test_an_error_of_the_solver_is_an_error(order, monkeypatch):
    def broken(*_):
        raise z3.Z3Exception("no such parameter")

    monkeypatch.setattr(z3.Solver, "check", broken)
    report = hiddenprove.check(order)
    assert report.exit_code == 2
    assert "no such parameter" in report.diagnostics[0].message


def test_unknown_keeps_its_reason():
    cubes = "(assert (and (> x 0) (> y 0) (> z 0) (= (+ (* x x x) (* y y y)) (* z z z))))"
    declared = "".join(f"(declare-const {name} Int)" for name in "xyz")
    reply = solver.solve(declared + cubes, rlimit=2000)
    assert (reply.verdict, bool(reply.reason)) == ("unknown", True)


@pytest.mark.parametrize("own_stack_grows", [True, False])
def test_deep_recursion(total, order, monkeypatch, own_stack_grows):
    if not own_stack_grows:  # as on macOS and Windows
        monkeypatch.setattr(stack, "_grow_stack", lambda: False)
    limit = sys.getrecursionlimit()
    assert hiddenprove.explore(total).results[0].verdict == "checked"
    order.write_text(ORDER.replace("A < B + 1 if A <= B", " + ".join(["A"] * 900) + " = 900 * A"))
    assert hiddenprove.check(order).exit_code == 0
    assert sys.getrecursionlimit() == limit


def test_a_time_limit_holds_in_any_thread(total):
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(hiddenprove.prove, total, invariants=["Right"], timeout=0.01)
        (result,) = job.result(timeout=60).results
    assert (result.verdict, "time limit" in result.message) == ("open", True)


def test_a_translation_loads_whatever_the_locale(total, cli_process, tmp_path):
    run = cli_process(
        "translate", total, "--invariant", "Small", env={"PYTHONIOENCODING": "cp1252"}
    )
    assert "∧" in run.out
    assert "\\u" not in run.out
