"""The same results as CafeOBJ, on generated scores and on published ones."""

import json
import re
import subprocess
from collections import Counter

import pytest
from generated_scores import score

from hiddenprove import run

PASSAGES = 40
EXPLAINED = {"cafeobj/cws", "cafeobj/debt-red"}  # in docs/reference/cafeobj.md


def words(term):
    return Counter(re.findall(r"[^\s(),]+", term))


def comparable(term, sort):
    """Leaves out what CafeOBJ gets wrong or leaves undone: see the documented differences."""
    found = words(term)
    found.pop("none", None)
    if sort in ("Item", "Items"):
        return set(found)
    return found, "if" in found or sort


@pytest.mark.parametrize("seed", range(6))
def test_generated_scores(seed, tmp_path, cafeobj):
    file = tmp_path / "score.cafe"
    file.write_text(score(seed, PASSAGES))
    # CafeOBJ 1.6 loses a declared `_=_` in instances, so its copy goes without the declarations.
    copy = tmp_path / "copy.cafe"
    copy.write_text(re.sub(r"op _=_ : .*?\{comm\}", "", file.read_text()))
    done = subprocess.run([cafeobj, "-batch", copy], capture_output=True, text=True, timeout=120)
    blocks = done.stdout.split("-- reduce in")[1:]
    theirs = [re.search(r"\):\S+\n(\(.*\)):(\S+)\n\(0", block, re.S).groups() for block in blocks]
    ours = [(reduction.term, reduction.sort) for reduction in run(file).reductions]
    assert len(ours) == PASSAGES
    assert [comparable(*result) for result in ours] == [comparable(*result) for result in theirs]


def test_published_scores(shared):
    folder = shared / "corpus" / "cafeobj"
    differing = set()
    for case in json.loads((folder / "cases.json").read_text("utf-8")):
        if "citp" in case:
            continue
        report = run(*(folder / name for name in case["files"]))
        ours = [(words(r.term), r.sort) for r in report.reductions]
        if report.exit_code or ours != [(words(r["term"]), r["sort"]) for r in case["reductions"]]:
            differing.add(case["name"])
    assert differing == EXPLAINED
