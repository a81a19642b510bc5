import ast
from pathlib import Path

import hiddenprove.kernel

SOURCES = [
    path.read_text("utf-8") for path in Path(hiddenprove.kernel.__file__).parent.glob("*.py")
]


def test_the_kernel_stays_small():
    assert sum(len(source.splitlines()) for source in SOURCES) < 1500


def test_no_check_vanishes_under_optimisation():
    nodes = (node for source in SOURCES for node in ast.walk(ast.parse(source)))
    assert not any(isinstance(node, ast.Assert) for node in nodes)
