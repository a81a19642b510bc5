import subprocess
import sys

import pytest

import hiddenprove

MISTAKES = [["check"], ["chek", "a.proof"], ["check", "--nonsense", "a.proof"], []]


def test_version(cli):
    run = cli("--version")
    assert (run.code, run.out) == (0, f"hiddenprove {hiddenprove.__version__}\n")


@pytest.mark.parametrize("words", MISTAKES)
def test_a_usage_error_is_exit_2(cli, words):
    run = cli(*words)
    assert (run.code, run.out) == (2, "")
    assert "Usage: hiddenprove" in run.err


@pytest.mark.parametrize("words", MISTAKES)
def test_a_usage_error_is_json_when_asked(cli, words):
    run = cli(*words, "--json")
    assert (run.code, run.err, run.json["results"]) == (2, "", [])
    assert [diagnostic["severity"] for diagnostic in run.json["diagnostics"]] == ["error"]


def test_help_lists_the_commands_and_imports_only_the_command_line():
    words = [sys.executable, "-X", "importtime", "-m", "hiddenprove", "--help"]
    done = subprocess.run(words, capture_output=True, text=True, timeout=60, check=True)
    assert "  check " in done.stdout
    assert "  verify " in done.stdout
    modules = [line.split("|")[-1].strip() for line in done.stderr.splitlines()]
    assert {name.split(".")[1] for name in modules if name.startswith("hiddenprove.")} == {"cli"}


def test_every_public_name_exists():
    assert [getattr(hiddenprove, name).__name__ for name in hiddenprove.__all__] == (
        hiddenprove.__all__
    )
    assert not hasattr(hiddenprove, "Recorder")
