import ast
import pickle
from pathlib import Path

import pytest
from kernel_examples import LISTS

import hiddenprove.kernel
from hiddenprove.kernel.certificate import Leaf, Rejected
from hiddenprove.kernel.checker import certify


def rejection(goal):
    with pytest.raises(Rejected) as raised:
        certify(LISTS.theory, [goal], Leaf())
    return raised.value


def test_a_rejection_names_its_terms():
    refusal = rejection(LISTS("empty(l)"))
    assert str(refusal).endswith("do not close its case: `empty(l)`")
    assert refusal.explained(lambda term: term.op.name.upper()).endswith("`EMPTY`")


def test_a_rejection_outlines_a_term_too_large_to_print():
    doubled = LISTS("l")
    for _ in range(200):
        doubled = LISTS("app(l, l)").op(doubled, doubled)
    assert len(str(rejection(LISTS("empty(l)").op(doubled)))) < 500


def test_a_rejection_can_leave_its_process():
    refusal = rejection(LISTS("empty(l)"))
    assert str(pickle.loads(pickle.dumps(refusal))) == str(refusal)


def test_no_check_vanishes_under_optimisation():
    for path in Path(hiddenprove.kernel.__file__).parent.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        assert not any(isinstance(node, ast.Assert) for node in nodes), path
