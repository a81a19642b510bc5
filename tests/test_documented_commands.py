"""Every command in the documentation runs, in a copy of the examples, with the exit code it states.

A line expects exit code 0 unless it ends in `# exit N`. One that ends in `&` is a server.
A block whose heading names a file is written to it, or as a `diff` changes it. The lines of an
`output` block are among those that the commands before it printed.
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
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").rglob("*.md"))]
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
    printed = []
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
                printed += done.stdout.splitlines()
    return printed


def change(file, diff):
    """A line with `-` gives way to the next. One with `+` alone is added at the end."""
    text, old = file.read_text("utf-8"), None
    for line in diff.splitlines():
        if line[0] == "-":
            old = line[1:]
            assert old in text
        else:
            text, old = text.replace(old, line[1:], 1) if old else f"{text}{line[1:]}\n", None
    file.write_text(text, "utf-8")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```sh" in p.read_text("utf-8")], ids=lambda p: p.stem
)
def test_a_page_can_be_followed(starter, page):
    printed = []
    for kind, name, text in re.findall(
        r"(?ms)^```(\w*) ?(\S*)\n(.*?)^```", page.read_text("utf-8")
    ):
        if kind == "diff":
            change(starter / name, text)
        elif name:
            (starter / name).write_text(text, "utf-8")
        elif kind == "sh" and "dask" not in text:
            printed = run_block(page.name, text)
        elif kind == "output":
            assert [line for line in text.splitlines() if line not in printed] == [], printed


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
