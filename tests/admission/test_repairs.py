"""A conflict comes with the edit that removes it, and one run reports every conflict."""

import pytest
from conflicting_modules import EFFECT, EQUALITY, LOOKUP, REMOVAL, SHORT_CUT, UNION

import hiddenprove


def warnings_about(folder, body):
    (folder / "m.cafe").write_text(f"mod! M {{{body}}}\n", "utf-8")
    (folder / "m.proof").write_text("load m.cafe\ntheorem t in M : true .\n", "utf-8")
    report = hiddenprove.check(folder / "m.proof")
    assert report.results[0].verdict in ("inconsistent", "open")
    return [each.message for each in report.diagnostics]


@pytest.mark.parametrize(
    ("body", "edit"),
    [
        (SHORT_CUT, "m.cafe:7"),
        (REMOVAL, "then less(T, G) else"),
        (LOOKUP, "take `comm` from `_&_`"),
        (EFFECT, "if unlocked(S)"),
        (UNION, "mark `_+_` with `constr`"),
        (EQUALITY, "compare every argument"),
    ],
    ids=["short cut", "removal", "lookup", "effect", "union", "equality"],
)
def test_each_idiom_gets_its_edit(tmp_path, body, edit):
    repairs = [text.partition("this conflict: ")[2] for text in warnings_about(tmp_path, body)]
    assert any(edit in repair for repair in repairs)


def test_independent_conflicts_come_in_one_run(tmp_path):
    found = warnings_about(tmp_path, REMOVAL + EFFECT + LOOKUP)
    assert sum("a further conflict" in text for text in found) >= 1
    assert sum("Repair" in text for text in found) == 3


def test_no_edit_is_suggested_that_leaves_the_conflict(tmp_path):
    body = REMOVAL + "  eq less(T, T) = T .\n"
    assert not any("go on in the rest" in text for text in warnings_about(tmp_path, body))
