"""What the cache keeps, and what each kind of edit makes it give up."""

import os
import random
import subprocess
import sys

import pytest
from batch_workbench import CONFIG, write_slow

import hiddenprove
from hiddenprove.batch import cache

OTHERS = """
theorem left in PEANO : forall N . add(z, N) = N .
proof
  close
qed

theorem stuck in PEANO : forall M, N . add(M, N) = add(N, M) .
proof
  induction on M
  case z
    close
qed
"""
ALL = {"unit", "twice", "left", "stuck"}


def rechecked(path="."):
    """The names that a cached run decides afresh. Its report must be that of a fresh run."""
    report = hiddenprove.check(path, cache=True)
    assert report == hiddenprove.check(path)
    return {result.name for result in report.results if not result.cached}


def append(path, text):
    path.write_text(path.read_text() + text)


@pytest.fixture
def warm(work):
    append(work / "peano.proof", OTHERS)
    assert rechecked() == ALL
    return work


@pytest.mark.parametrize(
    ("file", "old", "new", "affected"),
    [
        ("peano.proof", "", "", set()),
        ("peano.proof", "load peano.spec", "-- moved\n\n\nload peano.spec", set()),
        ("peano.proof", "  case z\n", "  -- the base\n\n  case z\n", set()),
        ("peano.proof", "  auto", "  close", {"twice"}),
        ("peano.proof", "add(z, N) = N", "add(z, N) = s(N)", {"left"}),
        ("peano.proof", "induction on N", "admit", {"unit", "twice"}),
        ("peano.proof", "add(N, z) = N .", "add(add(N, z), z) = N .", {"unit", "twice"}),
        ("peano.spec", "spec! PEANO", "spec! OTHER\n  sort Other .\nspec! PEANO", set()),
        ("peano.spec", "eq add(z, N) = N", "eq add(z, N) = z", ALL),
        ("peano.spec", "  vars", "  op omega : -> Peano [ctor] .\n  vars", ALL),
        ("peano.spec", "spec!", "spec*", ALL),
    ],
)
def test_an_edit_rechecks_what_it_affects(warm, edit, file, old, new, affected):
    edit(file, old, new)
    assert rechecked() == affected
    assert rechecked() == set()


def test_an_edit_that_keeps_size_and_time_is_seen(warm, edit):
    before = os.stat("peano.spec")
    edit("peano.spec", "eq add(z, N) = N", "eq add(z, N) = z")
    os.utime("peano.spec", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert rechecked() == ALL


def test_an_unchanged_rerun_loads_no_parser_and_says_so(warm):
    words = [sys.executable, "-X", "importtime", "-m", "hiddenprove", "check", "."]
    done = subprocess.run(words, capture_output=True, text=True, timeout=60)
    assert done.stdout.count("(cached)") == len(ALL)
    assert not any(name in done.stderr for name in ("scripts.statements", "kernel", "engines"))


def test_no_cache_neither_reads_nor_writes(warm, cli, cache_folder, edit):
    before = sorted(cache_folder.iterdir())
    edit("peano.proof", "  auto", "  close")
    run = cli("check", ".", "--json", "--no-cache")
    assert [result["cached"] for result in run.json["results"]] == [False] * len(ALL)
    assert sorted(cache_folder.iterdir()) == before


def test_another_version_of_the_tool_starts_afresh(work, tmp_path, monkeypatch):
    (tmp_path / "tool").mkdir()
    monkeypatch.setattr(cache, "__file__", str(tmp_path / "tool/batch/cache.py"))
    for version in "12":
        (tmp_path / "tool/__init__.py").write_text(f"__version__ = '{version}'")
        assert (rechecked(), rechecked()) == ({"unit", "twice"}, set())


@pytest.mark.parametrize("damage", ["verdict", "cut", "noise", "empty", "swap"])
def test_a_damaged_cache_is_rebuilt(warm, cache_folder, damage):
    entries = sorted(cache_folder.glob("*.json"))
    contents = [entry.read_bytes() for entry in entries]
    for index, (entry, data) in enumerate(zip(entries, contents, strict=True)):
        damaged = {
            "verdict": data.replace(b'"verdict":"open"', b'"verdict":"proved"'),
            "cut": data[: len(data) // 2],
            "noise": random.Random(index).randbytes(500),
            "empty": b"",
            "swap": contents[index - 1],
        }
        entry.write_bytes(damaged[damage])
    assert rechecked() == ({"stuck"} if damage == "verdict" else ALL)
    assert rechecked() == set()


def test_a_cache_that_cannot_be_written_does_no_harm(work, monkeypatch):
    monkeypatch.setenv("HIDDENPROVE_CACHE", "peano.spec")
    assert rechecked() == rechecked() == {"unit", "twice"}


def test_only_unused_entries_are_swept(warm, cache_folder, edit):
    old, foreign = cache_folder / f"{'0' * 64}.json", cache_folder / "notes.json"
    for path in (old, foreign, cache_folder / ".swept"):
        path.touch()
        os.utime(path, (0, 0))
    edit("peano.proof", "  auto", "  close")
    assert (rechecked(), old.exists(), foreign.exists()) == ({"twice"}, False, True)


def test_the_default_folder_is_the_users(monkeypatch):
    monkeypatch.delenv("HIDDENPROVE_CACHE")
    assert "hiddenprove" in cache.cache_folder().parts


def test_an_error_is_not_kept(work, edit):
    edit("peano.proof", "use unit", "use unti")
    assert (rechecked(), rechecked()) == ({"unit", "twice"}, {"twice"})


def test_a_second_claim_on_a_companion_is_seen(work):
    joint = "theorem {} in PEANO : add(N, z) = N .\nproof\n  induction on N with both\nqed\n"
    append(work / "peano.proof", "lemma both in PEANO : add(z, N) = N .\n" + joint.format("one"))
    assert rechecked() == {"unit", "twice", "both", "one"}
    append(work / "peano.proof", joint.format("two"))
    assert rechecked() == {"both", "one", "two"}
    assert hiddenprove.check(".", cache=True).exit_code == 2


def test_certificates_come_from_the_cache_too(warm):
    assert all(r.cached for r in hiddenprove.check(".", cache=True, certificates="out").results)
    report = hiddenprove.verify("out")
    assert (len(report.results), report.exit_code) == (3, 0)


def test_warnings_reappear_in_their_new_places(work, edit):
    partial = "  sort Wide .\n  subsort Peano < Wide .\n  op w : -> Wide .\n"
    append(work / "peano.spec", partial + "  ops f g : -> Peano .\n  eq f = w .\n  eq g = w .\n")
    rechecked()
    first = hiddenprove.check(".", cache=True).diagnostics
    edit("peano.spec", "spec!", "\n\nspec!")
    assert rechecked() == set()
    moved = hiddenprove.check(".", cache=True).diagnostics
    assert [d.position.line + 2 for d in first] == [d.position.line for d in moved]
    assert len(moved) >= 2


def test_an_inconsistency_names_the_axioms_where_they_now_stand(work, edit):
    append(work / "peano.spec", "  op b : -> Bool .\n  eq b = true .\n  eq b = false .\n")
    assert (rechecked(), rechecked()) == ({"unit", "twice"}, set())
    assert hiddenprove.check(".", cache=True).exit_code == 1
    edit("peano.spec", "spec!", "\n\nspec!")
    assert rechecked() == {"unit", "twice"}


def test_a_new_file_that_hides_another_is_seen(work):
    module = "mod! M {{ [ S ] ops a b : -> S op c : -> S eq c = {} . }}\n"
    (work / "part.mod").write_text(module.format("a"))
    (work / "top.cafe").write_text("in part\n")
    (work / "top.proof").write_text("load top.cafe\ntheorem t in M : c = a .\nproof\nqed\n")
    assert (rechecked("top.proof"), rechecked("top.proof")) == ({"t"}, set())
    (work / "part.cafe").write_text(module.format("b"))
    assert rechecked("top.proof") == {"t"}


def test_a_finite_check_depends_on_what_its_models_include(work, edit):
    write_slow(work, size=2)
    (work / "Top.tla").write_text("---- MODULE Top ----\nEXTENDS Slow\n====\n")
    (work / "Top.cfg").write_text(CONFIG)
    (work / "a.smv").write_text('#include "b.smv"\n')
    (work / "b.smv").write_text("MODULE main\nVAR x : boolean;\nINVARSPEC x | !x\n")
    (work / "finite.proof").write_text("explore tla : Top.tla\nexplore smv : a.smv\n")
    assert rechecked("finite.proof") == {"tla", "smv"}
    edit("finite.proof", "explore tla", "\nexplore tla")
    assert rechecked("finite.proof") == set()
    edit("Slow.tla", "> i", "< i")
    assert rechecked("finite.proof") == {"tla"}
    edit("b.smv", "|", "&")
    assert rechecked("finite.proof") == {"smv"}
