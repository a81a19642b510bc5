"""An installed copy does the main job from another folder, with the examples that it ships."""

import json
import os
import shutil
import subprocess
import sys

import pytest

# The dependencies and the build backend are those of the current environment.
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--no-cache-dir"]
OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]


def run(*words, **options):
    done = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=300, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def tree(folder):
    files = [file for name in ("specs", "proofs") for file in (folder / name).rglob("[!.]*")]
    return {file.relative_to(folder): file.read_bytes() for file in files if file.is_file()}


@pytest.fixture(scope="module")
def checkout(project, tmp_path_factory):
    """A copy of the working tree, so that uncommitted work is tested too."""
    folder = tmp_path_factory.mktemp("checkout")
    for name in ("hiddenprove", "specs", "proofs"):
        shutil.copytree(project / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(project / name, folder)
    return folder


def wheel(checkout, folder):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, checkout)
    (built,) = folder.glob("hiddenprove-*-py3-none-any.whl")
    return built


def git_url(checkout, folder):
    git = shutil.which("git") or pytest.skip("git is not installed")
    settings = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], ["commit", "--message", "Start"]):
        run(git, *settings, *words, cwd=checkout)
    return f"git+{checkout.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_checks_its_examples(source, checkout, tmp_path):
    site, elsewhere = tmp_path / "site", tmp_path / "my work"
    elsewhere.mkdir()
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, source(checkout, tmp_path))
    there = {"cwd": elsewhere, "env": {**os.environ, "PYTHONPATH": str(site)}}
    home = run(sys.executable, "-c", "import hiddenprove; print(hiddenprove.__file__)", **there)
    assert home.strip() == str(site / "hiddenprove/__init__.py")
    for file in (checkout / "hiddenprove").rglob("*"):
        assert (site / file.relative_to(checkout)).exists()

    (command,) = site.glob("bin/hiddenprove*")
    run(command, "examples", "starter", **there)
    assert tree(elsewhere / "starter") == tree(checkout)
    assert "proved  mutex" in run(command, "check", "starter/proofs/qlock.proof", **there)


def test_examples_are_copied_from_a_clone(cli, project, tmp_path):
    assert cli("examples", tmp_path / "new/starter").code == 0
    assert tree(tmp_path / "new/starter") == tree(project)


def test_examples_can_report_as_json(cli, tmp_path):
    run = cli("examples", tmp_path, "--json")
    assert json.loads(run.out)["diagnostics"] == [] and "new files" in run.err


def test_examples_restore_what_is_missing(cli, tmp_path):
    cli("examples", tmp_path)
    (tmp_path / "proofs/qlock.proof").unlink()
    assert cli("examples", tmp_path).out.startswith("1 new file in")


def test_examples_never_overwrite(cli, tmp_path):
    own = tmp_path / "specs/qlock.spec"
    own.parent.mkdir()
    own.write_text("mine")
    done = cli("examples", tmp_path)
    assert (done.code, f"{own}: error" in done.err) == (2, True)
    assert tree(tmp_path) == {own.relative_to(tmp_path): b"mine"}


@pytest.mark.parametrize("name", ["starter", "starter/proofs"])
def test_examples_need_folders(cli, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    done = cli("examples", tmp_path / "starter")
    assert (done.code, "need a folder" in done.err) == (2, True)
    assert not (tmp_path / "starter/specs").exists()
