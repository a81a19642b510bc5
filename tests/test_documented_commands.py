"""Every command in the documentation runs, in a copy of the examples, with the exit code it states.

A line expects exit code 0 unless it ends in `# exit N`. One that ends in `&` is a server.
"""

import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[1]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
# `.ci/run` and tests/test_packaging.py do the set-up; tests/test_benchmarks.py runs one area.
RUN_ELSEWHERE = ("python3 -m venv", "python -m benchmarks")


def blocks(language):
    for page in PAGES:
        for text in re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text("utf-8")):
            yield page.name, text


@pytest.fixture
def starter(tmp_path, monkeypatch):
    for name in ("specs", "proofs"):
        shutil.copytree(PROJECT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    return tmp_path


def stop(server):
    os.killpg(server.pid, signal.SIGKILL)
    server.wait()


def run_block(page, text):
    with ExitStack() as servers:
        for line in text.splitlines():
            if line.endswith("&"):
                quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
                server = subprocess.Popen(shlex.split(line[:-1]), start_new_session=True, **quiet)
                servers.callback(stop, server)
            elif not line.startswith(RUN_ELSEWHERE):
                done = subprocess.run(line, shell=True, input="", capture_output=True, text=True)
                stated = re.search(r"# exit (\d)$", line)
                expected = int(stated[1]) if stated else 0
                assert done.returncode == expected, f"{page}: {line}\n{done.stdout}{done.stderr}"


def test_shell_commands(starter):
    """One test, so that the pages share a cache and `proofs/` is checked once."""
    found = [(page, text) for page, text in blocks("sh") if "dask" not in text]
    assert len(found) > 15
    for page, text in found:
        run_block(page, text)


@pytest.mark.skipif(not find_spec("distributed"), reason="the cluster extra is not installed")
def test_cluster_commands(starter):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    ((page, text),) = [(page, text) for page, text in blocks("sh") if "dask" in text]
    run_block(page, text.replace("8786", str(port)))


def test_python_examples(starter):
    found = list(blocks("python"))
    assert found
    for page, text in found:
        done = subprocess.run([sys.executable, "-c", text], capture_output=True, text=True)
        assert done.returncode == 0, f"{page}\n{done.stderr}"


def test_the_readme_shows_real_text(starter, cli):
    proof, output = re.findall(r"(?ms)^```text\n(.*?)^```", PAGES[0].read_text("utf-8"))
    assert proof in (starter / "proofs/qlock.proof").read_text("utf-8")
    printed = cli("prove", "specs/conjectures.proof").out
    assert [line for line in output.splitlines() if line not in printed] == []
