"""The backpressure model is the published one, and its proofs fail where it is broken."""

import shutil
import subprocess

import pytest

from hiddenprove.logic.results import Verdict
from hiddenprove.scripts.replay import Replay
from hiddenprove.scripts.statements import Development

PROPERTIES = {
    "MutedInv", "UnmutableInv", "MuteMapInv", "MuteSetInv", "RefcountInv",
    "AssertAction", "AssertComplete", "Termination", "RefcountDrop",
}  # fmt: skip
LABELS = """
Label == [new |-> "Send", pinning |-> "Unmute", taking |-> "Acquire", running |-> "Action",
          releasing |-> "Complete", done |-> "Done", waiting |-> "BarrierWait",
          scanning |-> "MutorWait", unmuting |-> "UnmuteSet"]
"""
OURS_AS_PUBLISHED = rf"""EXTENDS Backpressure {LABELS}
Other == INSTANCE Printed WITH
  defaultInitValue <- None, available <- free, unmutable <- pinned, mute_map <- mutedBy,
  refcount <- demand, rc_barrier <- sent, required <- wanted, acquired <- owned, next_ <- cursor,
  mutor <- blamed, muting <- victims, next <- None,
  pc <- [p \in 0..BehaviourCount |-> Label[IF p = 0 THEN scanner ELSE stage[p]]]
"""
PUBLISHED_AS_OURS = rf"""EXTENDS Printed {LABELS}
Stage(p) == CHOOSE s \in DOMAIN Label : Label[s] = pc[p]
Other == INSTANCE Backpressure WITH
  CownCount <- 3, free <- available, pinned <- unmutable, mutedBy <- mute_map, demand <- refcount,
  sent <- rc_barrier, wanted <- required, owned <- acquired, cursor <- next_, blamed <- mutor,
  victims <- muting, scanner <- Stage(0), stage <- [b \in 1..BehaviourCount |-> Stage(b)]
"""
# A change to the model, a claim that it falsifies, and the first theorem that must notice.
FAULTS = {
    "any order": (
        "LET c == Least(wanted[b])\n  IN", "\\E c \\in wanted[b] :\n    ", "deadlock", "bp-ordered",
    ),
    "no pinning": (" /\\ wanted[b] \\subseteq pinned", "", "NeverMuted", "bp-quiet"),
    "double release": ("(owned[b], -1)", "(owned[b], -2)", "RefcountInv", "bp-counted"),
    "idle scanner": ("/\\ WF_vars(Scan)", "", "Termination", "bp-termination"),
    "endless scan": (
        'Look("scanning", "done")', 'Look("scanning", "waiting")', "Termination", "bp-termination",
    ),
}  # fmt: skip


@pytest.fixture
def models(tmp_path, project):
    return shutil.copytree(project / "specs/backpressure", tmp_path / "specs/backpressure")


def explore(cli, models, module, config):
    (models / "Test.cfg").write_text(config)
    return cli("explore", models / f"{module}.tla", "--config", models / "Test.cfg", "--json")


def replace_once(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_the_small_instance_passes_and_never_unmutes(cli, models):
    run = explore(cli, models, "Invariant", (models / "Small.cfg").read_text())
    assert (run.code, run.json["states"]) == (0, 21444)
    assert run.verdicts.keys() >= PROPERTIES
    said = {diagnostic["message"] for diagnostic in run.json["diagnostics"]}
    assert said >= {"action `UnmuteSet` never fires", "`muted` is always {}"}


def test_tlc_agrees_on_the_small_instance(tlc, models):
    words = [tlc[0], "-XX:TieredStopAtLevel=1", *tlc[1:], "-workers", "1"]
    words += ["-config", "Small.cfg", "Invariant"]
    output = subprocess.run(words, cwd=models, capture_output=True, text=True, timeout=120).stdout
    assert "No error has been found" in output
    assert " 21444 distinct states found" in output


@pytest.mark.parametrize(
    ("mapping", "constants"),
    [
        (OURS_AS_PUBLISHED, "CownCount = 3 BehaviourCount = 2"),
        (PUBLISHED_AS_OURS, "defaultInitValue = 0"),
    ],
    ids=["ours refines it", "it refines ours"],
)
def test_it_has_the_steps_of_the_published_model(cli, shared, models, mapping, constants):
    text = (shared / "models/backpressure/backpressure.tla").read_text(encoding="utf-8")
    text = text.replace("MODULE backpressure", "MODULE Printed").replace("1..4", "1..3")
    (models / "Printed.tla").write_text(text.replace("Count == 3", "Count == 2"), encoding="utf-8")
    refines = "Refines == Other!Init /\\ [][Other!Next]_(Other!vars)"
    (models / "Both.tla").write_text(f"---- MODULE Both ----\n{mapping}{refines}\n====\n")
    run = explore(cli, models, "Both", f"SPECIFICATION Spec CONSTANTS {constants} PROPERTY Refines")
    assert (run.verdicts["Refines"], run.json["states"]) == ("checked", 21444)


def test_the_proofs_replay(cli, project):
    sized, general = (project / f"proofs/backpressure{end}.proof" for end in ("", "-any-size"))
    run = cli("check", sized, general, "--json")
    assert run.code == 0
    assert run.verdicts["bp-refcount-drop"] == run.verdicts["bp-any-unmute-set-dead"] == "proved"
    assert [len(r["trace"]) for r in run.json["results"] if r["verdict"] == "checked"] == [13]


@pytest.mark.parametrize(("old", "new", "claim", "theorem"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_not_proved_away(cli, project, tmp_path, models, old, new, claim, theorem):
    replace_once(models / "Backpressure.tla", old, new)
    asked = {"deadlock": "", "Termination": "PROPERTY Termination"}.get(claim, f"INVARIANT {claim}")
    config = f"SPECIFICATION Spec CONSTANTS CownCount = 2 BehaviourCount = 2 {asked}"
    assert explore(cli, models, "Properties", config).verdicts[claim] == "refuted"

    (tmp_path / "proofs").mkdir()
    proof = tmp_path / "proofs/backpressure.proof"
    shutil.copy(project / "proofs/backpressure.proof", proof)
    result = Replay(Development(proof)).check(theorem)
    assert result.verdict is not Verdict.PROVED
    assert result.open_cases
