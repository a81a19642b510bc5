"""`check --scheduler` against a real Dask scheduler and two workers, all on loopback."""

import json
import socket
import sys
from importlib.util import find_spec

import batch_workbench
import pytest
from batch_workbench import CONFIG, children, gone, press_ctrl_c, searching, wait_until, write_slow

import hiddenprove

pytestmark = pytest.mark.skipif(not find_spec("distributed"), reason="Dask is not installed")

# Dask may find its own address by pointing a socket at a public one. Here it cannot.
ON_LOOPBACK = """
import runpy, sys

def loopback_only(event, arguments):
    if event in ("socket.connect", "socket.bind") and arguments[1][0] != "127.0.0.1":
        raise RuntimeError(f"{event} {arguments[1]} leaves loopback")

sys.addaudithook(loopback_only)
runpy.run_module(sys.argv.pop(1), run_name="__main__")
"""
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The address, the workers and the scheduler. They run in a folder without the sources."""
    folder, processes = tmp_path_factory.mktemp("cluster"), []

    def launch(role, *words):
        program = ("-c", ON_LOOPBACK, f"distributed.cli.dask_{role}")
        with open(folder / f"{len(processes)}.log", "w") as log:
            options = {"program": program, "cwd": folder, "stdout": log, "stderr": log}
            processes.append(batch_workbench.start(*words, *LOCAL, **options))

    try:
        launch("scheduler", "--port", 0, "--scheduler-file", "scheduler.json")
        card = folder / "scheduler.json"
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        for _ in range(2):
            launch("worker", address, "--no-nanny", "--nthreads", 1, "--local-directory", folder)
        wait_until(lambda: (folder / "0.log").read_text().count("Register worker") == 2)
        yield address, processes[1:], processes[0]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture
def check(cluster, start):
    def check(*words):
        program = ("-c", ON_LOOPBACK, "hiddenprove")
        return start("check", *words, "--json", "--scheduler", cluster[0], program=program)

    return check


def finish(process):
    out, err = process.communicate(timeout=120)
    assert err == ""
    return json.loads(out)


def busy_worker(workers):
    return next(((host, child) for host in workers if (child := searching(host))), None)


def test_sources_travel_with_the_jobs(work, check, edit, cli):
    (work / "models").mkdir()
    write_slow(work / "models", size=2)
    (work / "models/Top.tla").write_text("---- MODULE Top ----\nEXTENDS Slow\n====\n")
    (work / "models/Top.cfg").write_text(CONFIG)
    edit(
        "peano.proof", "load peano.spec", 'load "../my work/peano.spec"\nexplore a : models/Top.tla'
    )
    edit("peano.proof", "  auto", "  split nonsense")
    for path in ("peano.proof", work):
        report = finish(check(path, "--no-cache"))
        assert [result["verdict"] for result in report["results"]] == ["checked", "proved", "open"]
        assert report == cli("check", path, "--no-cache", "--json").json


def test_a_timeout_holds_on_the_cluster(work, check):
    write_slow(work)
    (work / "slow.proof").write_text("explore slow : Slow.tla\n")
    (result,) = finish(check("slow.proof", "--timeout", 0.5))["results"]
    assert result["message"] == "the time limit of 0.5 s was reached"


def test_ctrl_c_stops_the_remote_work(work, check, cluster):
    write_slow(work)
    (work / "slow.proof").write_text("explore slow : Slow.tla\n")
    process = check("slow.proof")
    _, child = wait_until(lambda: busy_worker(cluster[1]))
    press_ctrl_c(process)
    assert finish(process)["diagnostics"][0]["message"] == "interrupted"
    assert wait_until(lambda: gone(child), seconds=20)


def test_a_worker_stopped_mid_run_loses_nothing(work, check, cluster):
    """It leaves the cluster with one worker, so it comes after the tests that need two."""
    process = check(".")
    host = wait_until(lambda: next((host for host in cluster[1] if children(host)), None))
    orphans = children(host)
    host.kill()
    assert process.poll() is None
    report = finish(process)
    assert [result["verdict"] for result in report["results"]] == ["proved", "proved"]
    assert (process.returncode, all(map(gone, orphans))) == (0, True)
    assert all(result.cached for result in hiddenprove.check(".", cache=True).results)


def test_losing_the_scheduler_is_an_error(work, check, cluster):
    """It ends the cluster, so it is the last test to use it."""
    process = check(".")
    wait_until(lambda: any(host.poll() is None and children(host) for host in cluster[1]))
    cluster[2].kill()
    out, _ = process.communicate(timeout=60)
    assert process.returncode == 2
    assert "internal error" not in out


def test_a_scheduler_that_does_not_answer_is_an_error(work, start):
    impatient = "import hiddenprove.batch.cluster as c; c.CONNECT_SECONDS = 1\n" + ON_LOOPBACK
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        program = ("-c", impatient, "hiddenprove")
        process = start("check", ".", "--json", "--scheduler", address, program=program)
        assert "cannot reach a Dask scheduler" in finish(process)["diagnostics"][0]["message"]


def test_the_missing_extra_is_named(work, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    report = hiddenprove.check(".", scheduler="unused")
    assert "hiddenprove[cluster]" in report.diagnostics[0].message
