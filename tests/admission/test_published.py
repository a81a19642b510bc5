"""Published specifications, which are not part of the project."""

import json

from hiddenprove.admission import inspect
from hiddenprove.languages.library import Library


def findings(path, module):
    library = Library()
    library.load(path)
    return inspect(library.module(module))


def test_the_protocols_give_no_finding(shared):
    folder = shared / "corpus" / "cafeobj"
    for case in json.loads((folder / "invariants.json").read_text(encoding="utf-8")):
        found = findings(folder / case["files"][0], case["module"])
        assert (case["name"], found.inconsistency, found.warnings) == (case["name"], None, [])


def test_the_misprinted_lock_is_inconsistent(shared):
    found = findings(shared / "qlock" / "printed.spec", "QLOCK").inconsistency
    assert found.axioms[0] in ("(16)", "(17)")
