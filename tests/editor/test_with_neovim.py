"""The language server, through a real client."""

import os
import shutil
import sys
from pathlib import Path
from random import Random

import psutil
import pytest

import hiddenprove

pytest.importorskip("pynvim")
from headless_neovim import Neovim

LOCK = """\
-- 𝕃𝕠𝕔𝕜: one bit.
spec* LOCK
  sort Agent .
  data Place = idle | inside .
  state Sys .
  observe at(A : Agent) : Place initially idle .
  observe held : Bool initially false .
  observe log : List{Agent} initially nil .
  action enter(A : Agent) when ¬ held
    at(A) := inside .
    held := true .
  action leave(A : Agent) when at(A) = inside
    at(A) := idle .
    held := false ."""
MUTEX = "theorem mutex in LOCK : ∀ A:Agent, B:Agent . A = B if at(A) = inside ∧ at(B) = inside ."
PROOF = f"""\
load lock.spec

lemma holder in LOCK : ∀ A:Agent . held if at(A) = inside .

{MUTEX}
proof
  induction on Sys with holder  -- both at once
  auto
qed"""
GATE = """\
mod! GATE {
  [Door]
  op shut : -> Door {constr}
  op push : Door -> Door {constr}
  ops unlocked ajar : Door → Bool
  var S : Door
  eq unlocked(shut) = false .
  eq ajar(shut) = false .
  eq unlocked(push(S)) = unlocked(S) .
  eq ajar(push(S)) = true .
  ceq push(S) = S if not unlocked(S) .
}
open GATE .
  red unlocked(push(shut)) .
close"""


@pytest.fixture
def editor(tmp_path, project, monkeypatch):
    program = shutil.which("nvim") or pytest.skip("nvim is not installed")
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for name in ("XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(tmp_path / ".home"))
    neovim = Neovim(program, project, tmp_path)
    neovim.edit("lock.spec", LOCK)
    neovim.edit("lock.proof", PROOF)
    yield neovim
    neovim.quit()


def replays(editor):
    (editor.folder / "lock.spec").write_text(LOCK, "utf-8")
    (editor.folder / "lock.proof").write_text(editor.text, "utf-8")
    return hiddenprove.check(editor.folder / "lock.proof").exit_code == 0


def provers(editor):
    server = psutil.Process(editor.vim.exec_lua("return vim.lsp.get_active_clients()[1].rpc.pid"))
    return server.children()


def test_verdicts_follow_unsaved_edits_of_both_files(editor):
    assert editor.said("proved: mutex")["lnum"] == 4
    editor.edit("lock.spec")
    editor.replace("when ¬ held", "when true")
    editor.edit("lock.proof")
    assert "open case enter" in editor.said("open: mutex")["message"]
    editor.edit("lock.spec")
    editor.replace("when true", "when ¬ hold")
    assert editor.underlined(editor.said("unknown name `hold`")) == "hold"
    editor.edit("lock.proof")
    assert editor.underlined(editor.said("lock.spec:9: unknown name")) == "lock"
    assert [each.name for each in editor.folder.iterdir() if each.is_file()] == []


def test_a_broken_theorem_leaves_the_others_their_verdicts_and_columns_count_right(editor):
    editor.replace("qed", "qed\ntheorem 𝕩𝕪 in LOCK : ∀ 𝔸:Agent . at(𝔸) = outside .")
    assert editor.underlined(editor.said("unknown name `outside`")) == "outside"
    assert editor.said("proved: mutex")
    (place,) = editor.ask("definition", "at(|𝔸) = outside")
    assert place["range"]["start"] == {"line": 9, "character": 25}
    assert place["range"]["end"] == {"line": 9, "character": 27}


def test_a_caveat_is_a_warning(editor):
    editor.replace("qed", "qed\ntheorem empty in LOCK : held if held ∧ ¬ held .")
    assert editor.said("proved with caveats (vacuous): empty")["severity"] == 2


def test_hover(editor):
    assert "at(B) : Place" in editor.hover("|at(B)")
    assert "observe at(A : Agent) : Place" in editor.hover("|at(B)")
    assert "B : Agent" in editor.hover("at(|B)")
    cases = editor.hover("  |auto")
    assert "open case enter(" in cases
    assert "open case leave(" in cases
    assert "proved: mutex" in editor.hover("|theorem mutex")
    editor.replace("qed", "qed\ntheorem first in LOCK : at(head(log)) = idle .")
    assert "op head : List{Agent} -> Agent" in editor.hover("|head(log)")


def test_navigation(editor):
    (place,) = editor.ask("definition", "|held if")
    assert (Path(place["uri"]).name, place["range"]["start"]["line"]) == ("lock.spec", 6)
    assert Path(editor.ask("definition", "load |lock")[0]["uri"]).name == "lock.spec"
    uses = editor.ask("references", "with |holder", context={"includeDeclaration": True})
    assert [each["range"]["start"]["line"] for each in uses] == [2, 6]
    editor.replace("  auto", "  use ho\n  split at(A) = i")
    for marked, labels in [("use h|o", ["holder"]), ("at(A) = |i\n", None)]:
        found = [item["label"] for item in editor.ask("completion", marked)["items"]]
        assert found == labels or {"idle", "inside", "A"} <= set(found)
    editor.edit("lock.spec")
    uses = editor.ask("references", "observe |held", context={"includeDeclaration": False})
    assert sorted(Path(each["uri"]).suffix for each in uses) == [".proof", *[".spec"] * 3]
    (module,) = editor.ask("documentSymbol")
    assert [each["name"] for each in module["children"]][-3:] == ["log", "enter", "leave"]


def test_highlighting(editor):
    editor.edit("lock.spec")
    capabilities = "return vim.lsp.get_active_clients()[1].server_capabilities"
    kinds = editor.vim.exec_lua(capabilities)["semanticTokensProvider"]["legend"]["tokenTypes"]
    data = editor.ask("semanticTokens/full")["data"]
    tokens = [(*data[n : n + 3], kinds[data[n + 3]]) for n in range(0, len(data), 5)]
    assert tokens[:5] == [
        (0, 0, 21, "comment"),
        (1, 0, 5, "keyword"),
        (0, 6, 4, "namespace"),
        (1, 2, 4, "keyword"),
        (0, 5, 5, "type"),
    ]


def test_the_missing_cases_and_the_suggested_steps_make_a_proof(editor):
    editor.replace("  auto\n", "")
    editor.take("|theorem mutex", "Insert the missing cases")
    editor.until(lambda: "case enter(" in editor.text and "admit" in editor.text)
    assert "with holder  -- both at once" in editor.text
    while "admit" in (before := editor.text):
        editor.take("|theorem mutex", "Apply `")
        editor.until(lambda: editor.text != before)
    assert editor.said("proved: mutex")
    assert replays(editor)


def test_a_search_inserts_lemmas_and_proof_or_shows_a_run(editor):
    false = "theorem free in LOCK : ¬ held ."
    editor.edit("lock.proof", f"load lock.spec  -- here\n\n-- 𝕄utual exclusion\n{MUTEX}\n{false}")
    editor.take("|theorem mutex", "Search for a proof")
    editor.replace("¬ held .", "held = false .")
    assert editor.said("proved: mutex")
    assert editor.text.startswith("load lock.spec  -- here\n\nlemma mutex-1 ")
    assert f"\n\n-- 𝕄utual exclusion\n{MUTEX}\nproof\n" in editor.text
    editor.take("|theorem free", "Search for a proof")
    assert "enter(agent1)" in editor.said("refuted: free")["message"]


def test_a_search_that_has_stalled_blocks_nothing(editor):
    editor.replace("qed", "qed\ntheorem later in LOCK : ¬ held .")
    editor.said("open: later")
    others = provers(editor)
    editor.take("|theorem later", "Search for a proof")
    (searcher,) = editor.until(lambda: [each for each in provers(editor) if each not in others])
    searcher.suspend()
    editor.replace("theorem mutex", "theorem alone")
    assert editor.said("proved: alone")
    assert "Place" in editor.hover("|at(B)")
    searcher.resume()
    assert editor.said("refuted: later")


@pytest.mark.parametrize("mishap", ["kill", "suspend"])
def test_a_prover_that_dies_or_hangs_is_replaced(editor, mishap):
    editor.said("proved: mutex")
    (checker,) = provers(editor)
    getattr(checker, mishap)()
    for name in ("second", "third"):
        editor.replace("theorem ", f"theorem {name}-")
        editor.hover("|at(B)")
    assert editor.said("proved: third-second-mutex")


def test_cafeobj_is_run_and_repaired(editor):
    editor.edit("gate.cafe", GATE)
    assert editor.said("inconsistent: GATE")["lnum"] == 0
    assert "false : Bool" in editor.hover("|red ")
    advice = editor.until(lambda: [d for d in editor.diagnostics if "Repair" in d["message"]])[0]
    editor.take("|" + editor.vim.current.buffer[advice["lnum"]], "Repair")
    editor.until(lambda: "ceq ajar(push(S:Door)) = true if unlocked(S:Door) ." in editor.text)
    editor.until(lambda: editor.diagnostics == [])
    editor.replace("Door → Bool", "Door → Boole")
    assert editor.underlined(editor.said("unknown sort")) == "Boole"


def test_half_typed_texts_never_end_the_server(editor):
    random = Random(3)
    for name, text in [("lock.proof", PROOF), ("lock.spec", LOCK), ("gate.cafe", GATE)]:
        for end in random.sample(range(len(text)), 12):
            editor.edit(name, text[:end] + random.choice(["", "(", '"', "\x01", " ∀", "{"]))
            editor.vim.command("normal! G$")
            for feature in ("completion", "definition", "documentSymbol", "semanticTokens/full"):
                assert editor.ask(feature) is not None
        editor.edit(name, text)
    editor.edit("lock.proof")
    assert editor.said("proved: mutex")
