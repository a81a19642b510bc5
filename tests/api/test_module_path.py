"""`--library` and TLA_LIBRARY: where TLA+ modules are found, and what the cache makes of it."""

import os
import zipfile

import pytest

import hiddenprove

USER = """---- MODULE User ----
EXTENDS Naturals, Limit
VARIABLE n
Spec == n = 0 /\\ [][n' = IF n < 2 THEN n + 1 ELSE 0]_n
Small == n \\in 0..Most
====
"""


def limit(most):
    return f"---- MODULE Limit ----\nMost == {most}\n====\n"


@pytest.fixture
def places(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TLA_LIBRARY", raising=False)
    (tmp_path / "User.tla").write_text(USER)
    (tmp_path / "User.cfg").write_text("SPECIFICATION Spec INVARIANT Small\n")
    (tmp_path / "wide").mkdir()
    (tmp_path / "wide/Limit.tla").write_text(limit(2))
    with zipfile.ZipFile(tmp_path / "tight.jar", "w", zipfile.ZIP_DEFLATED) as jar:
        jar.writestr("some/deeper/Limit.tla", limit(9))
        jar.writestr("some/Limit.tla", limit(1))
    return tmp_path


def small(report):
    return str(report.results[0].verdict)


def test_the_first_place_with_the_module_wins(places, monkeypatch):
    assert small(hiddenprove.explore("User.tla", library=["wide", "tight.jar"])) == "checked"
    assert small(hiddenprove.explore("User.tla", library=["tight.jar", "wide"])) == "refuted"
    monkeypatch.setenv("TLA_LIBRARY", os.pathsep.join(["gone", "tight.jar"]))
    assert small(hiddenprove.explore("User.tla")) == "refuted"
    assert small(hiddenprove.explore("User.tla", library="wide")) == "checked"
    (places / "Limit.tla").write_text(limit(2))
    assert small(hiddenprove.explore("User.tla")) == "checked"


def test_every_command_that_reads_tla_takes_a_library(places, cli):
    assert cli("explore", "User.tla", "--library", "wide").code == 0
    assert cli("translate", "User.tla", "--library", "tight.jar").code == 0
    proving = ("prove", "User.tla", "--invariant", "Small", "-o", "user.proof")
    assert cli(*proving, "--library", "wide").code == 0
    assert cli("check", "user.proof", "--certificates", "saved", "--library", "wide").code == 0
    assert cli("verify", "saved", "--library", "wide").code == 0
    assert cli("verify", "saved").code == 2


def test_the_cache_depends_on_the_places_and_their_content(places, monkeypatch):
    (places / "user.proof").write_text("explore bounded : User.tla config User.cfg .\n")

    def checked(**options):
        (result,) = hiddenprove.check("user.proof", cache=True, **options).results
        return str(result.verdict), result.cached

    assert checked(library="wide") == ("checked", False)
    assert checked(library="wide") == ("checked", True)
    monkeypatch.setenv("TLA_LIBRARY", "tight.jar")
    assert checked() == ("refuted", False)
    with zipfile.ZipFile("tight.jar", "w") as jar:
        jar.writestr("Limit.tla", limit(3))
    assert checked() == ("checked", False)


@pytest.mark.parametrize(
    ("module", "library", "words"),
    [
        ("Limit", [], "name the folder or .jar file that has it with --library"),
        ("SequencesExt", [], "download CommunityModules.jar"),
        ("Sequence", [], "did you mean `Sequences`?"),
        ("Limit", ["absent"], "neither a folder nor a .jar"),
        ("Limit", ["User.tla"], "neither a folder nor a .jar"),
        ("Limit", ["broken.jar"], "cannot read broken.jar"),
    ],
)
def test_a_missing_module_comes_with_its_cure(places, cli, module, library, words):
    (places / "broken.jar").write_text("<html>404</html>")
    (places / "User.tla").write_text(USER.replace("Limit", module))
    run = cli("explore", "User.tla", *(f"--library={place}" for place in library))
    assert run.code == 2
    assert words in run.err
