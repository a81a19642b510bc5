"""The union-find model is live, has the published faults, and is proved for a reason."""

import re
import shutil
import subprocess

import pytest
from proving import results

# The published labels tell the Finds after an attempt to link from those before the first.
RETRIES = r"""---- MODULE Retries ----
EXTENDS Instances
VARIABLE again
CountedInit == Init /\ again = {}
CountedNext == Next /\ again' = {p \in Procs : pc[p] = "link" \/ p \in again}
                                  \ {p \in Procs : pc'[p] \in {"compare", "link"}}
CountedView == <<LiveView, again>>
====
"""
COUNTED = """INIT CountedInit NEXT CountedNext VIEW CountedView
CONSTANTS N = {nodes} Procs = {procs}
INVARIANTS Linearizable Types Shapes Control Classes Arguments Cursors Calls
"""
FAULTS = [
    ("Deadlock", "deadlock", 9),
    ("Backwards", "Linearizable", 40),
    ("StaleRoot", "Linearizable", 27),
]
LAST_STEP = r"""
load Invariant.tla
lemma all in Invariant :
  Spec => [](Types /\ Shapes /\ Control /\ Classes /\ Arguments /\ Cursors /\ Calls) .
proof
  admit
qed
theorem linearizable in Invariant : Spec => [](M # {}) .
proof
  use all
  induction on S
qed
"""


@pytest.fixture
def models(tmp_path, project):
    return shutil.copytree(project / "specs/union-find", tmp_path / "specs/union-find")


def explore(cli, models, module, config):
    return cli("explore", models / f"{module}.tla", "--config", models / f"{config}.cfg", "--json")


def counted(models, nodes, procs):
    (models / "Retries.tla").write_text(RETRIES)
    (models / "Retries.cfg").write_text(COUNTED.format(nodes=nodes, procs=procs))


def tlc_output(tlc, models, module, config):
    words = [tlc[0], "-XX:TieredStopAtLevel=1", *tlc[1:], "-workers", "1"]
    words += ["-config", f"{config}.cfg", module]
    return subprocess.run(words, cwd=models, capture_output=True, text=True, timeout=120).stdout


def test_every_action_and_branch_fires(cli, models):
    run = explore(cli, models, "Instances", "Instances")
    assert set(run.verdicts.values()) == {"checked"}
    assert run.json["diagnostics"] == []


@pytest.mark.parametrize(("nodes", "procs", "states"), [(3, "{1}", 3003), (2, "{1, 2}", 53057)])
def test_it_has_the_states_of_the_repaired_publication(cli, models, nodes, procs, states):
    counted(models, nodes, procs)
    run = explore(cli, models, "Retries", "Retries")
    assert (run.code, run.json["states"]) == (0, states)


@pytest.mark.parametrize(("config", "claim", "length"), FAULTS)
def test_a_fault_has_its_shortest_trace(cli, models, config, claim, length):
    found = explore(cli, models, "Faults", config).json["results"]
    assert [(r["name"], len(r["trace"])) for r in found if r["verdict"] == "refuted"] == [
        (claim, length)
    ]


def test_as_published_it_holds_because_no_unite_completes(cli, models):
    run = explore(cli, models, "Faults", "Vacuous")
    assert run.verdicts == dict.fromkeys(
        ["Linearizable", "NoUniteCompletes", "NothingIsLinked"], "checked"
    )
    assert "action `OnLink` never fires" in [d["message"] for d in run.json["diagnostics"]]


def test_tlc_counts_the_same_states(tlc, models):
    counted(models, 3, "{1}")
    output = tlc_output(tlc, models, "Retries", "Retries")
    assert "No error has been found" in output
    assert " 3003 distinct states found" in output


def test_tlc_finds_the_stale_root_too(tlc, models):
    output = tlc_output(tlc, models, "Faults", "StaleRoot")
    assert "Invariant Linearizable is violated" in output
    assert len(re.findall(r"^State \d+:", output, re.M)) == 27


def test_the_proof_fails_where_the_model_is_broken(cli, models):
    tracker = models / "UnionFind.tla"
    text = tracker.read_text(encoding="utf-8")
    assert "Returned(p, x[p])" in text
    tracker.write_text(text.replace("Returned(p, x[p])", "Returned(p, u[p])"), encoding="utf-8")
    assert explore(cli, models, "Instances", "Instances").verdicts["Linearizable"] == "refuted"

    result = results(models, LAST_STEP)["linearizable"]
    assert [case.path for case in result.open_cases] == [("OnReturnFind(S, P)",)]
