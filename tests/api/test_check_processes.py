"""`check` with real worker processes and real signals."""

import json
import os
import pty
import signal
from xml.etree import ElementTree

import pytest
from batch_workbench import (
    children,
    gone,
    press_ctrl_c,
    put_slow_check_first,
    searching,
    wait_until,
)

import hiddenprove

AFTER_SLOW = [("slow", "open"), ("unit", "proved"), ("twice", "proved")]


def verdicts(out):
    return [(result["name"], result["verdict"]) for result in json.loads(out)["results"]]


def proofs_cached(folder):
    return sum(b'"verdict":"proved"' in entry.read_bytes() for entry in folder.glob("*.json"))


def test_workers_give_the_report_of_one_process(project):
    files = [project / "proofs" / f"{name}.proof" for name in ("qlock-tutorial", "objects")]
    assert hiddenprove.check(*files, jobs=2) == hiddenprove.check(*files)


def test_a_timeout_costs_one_result_and_keeps_the_order(work, cli):
    put_slow_check_first(work)
    run = cli("check", ".", "--json", "--jobs", 2, "--timeout", 4)
    assert (run.code, verdicts(run.out)) == (3, AFTER_SLOW)
    assert run.json["results"][0]["message"] == "the time limit of 4 s was reached"


@pytest.mark.parametrize(
    ("blow", "cause"), [(signal.SIGKILL, "lack of memory"), (signal.SIGTERM, "crashed")]
)
def test_a_dead_worker_costs_one_result(work, start, cache_folder, blow, cause):
    put_slow_check_first(work)
    process = start("check", ".", "--json", "--jobs", 1)
    wait_until(lambda: searching(process)).send_signal(blow)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, verdicts(out), err) == (2, AFTER_SLOW, "")
    assert cause in json.loads(out)["diagnostics"][0]["message"]
    assert not any(cause in entry.read_text() for entry in cache_folder.iterdir())


def test_ctrl_c_keeps_what_is_finished_and_leaves_nothing_behind(work, start, cache_folder):
    put_slow_check_first(work)
    process = start("check", ".", "--json", "-j2", "--junit", "out/j.xml", "--certificates", "out")
    wait_until(lambda: proofs_cached(cache_folder) == 2)
    workers = children(process)
    press_ctrl_c(process)
    out, err = process.communicate(timeout=10)
    assert (process.returncode, verdicts(out), err) == (130, AFTER_SLOW[1:], "")
    assert [gone(worker) for worker in workers] == [True, True]
    assert sorted(os.listdir("out")) == ["j.xml", "peano.twice.cert", "peano.unit.cert"]
    assert ElementTree.parse("out/j.xml").find(".//error").get("message") == "interrupted"


def test_ctrl_c_while_a_worker_starts_is_quiet(work, start):
    put_slow_check_first(work)
    process = start("check", ".")
    workers = wait_until(lambda: children(process))
    press_ctrl_c(process)
    assert (process.communicate(timeout=10)[1], process.returncode) == ("error: interrupted\n", 130)
    assert all(map(gone, workers))


def test_workers_do_not_outlive_a_killed_parent(work, start):
    put_slow_check_first(work)
    process = start("check", ".", "-j1")
    worker = wait_until(lambda: searching(process))
    process.kill()
    assert wait_until(lambda: gone(worker), seconds=10)


def test_a_terminal_gets_a_progress_bar(work, start):
    put_slow_check_first(work)
    screen, terminal = pty.openpty()
    process = start("check", ".", "-j2", stderr=terminal, env={**os.environ, "TERM": "xterm"})
    os.close(terminal)
    shown = bytearray()
    wait_until(lambda: shown.extend(os.read(screen, 4096)) or b"#-------] 2/3" in shown)
    press_ctrl_c(process)
    assert process.communicate(timeout=10)[0].endswith("2 proved, 1 error\n")
    os.close(screen)


def test_watch_reruns_on_each_kind_of_save(work, edit, start):
    specification = (work / "peano.spec").rename(work / "elsewhere")
    with open(work / "log", "w") as log:
        process = start("check", ".", "--watch", "--json", stdout=log)

    def report(number):
        wait_until(lambda: (work / "log").read_text().count("\n") >= number)
        results = json.loads((work / "log").read_text().splitlines()[number - 1])["results"]
        return [(result["name"], result["cached"]) for result in results]

    assert report(1) == []
    specification.rename(work / "peano.spec")
    assert report(2) == [("unit", False), ("twice", False)]
    edit("peano.proof", "  auto", "  close")
    assert report(3) == [("unit", True), ("twice", False)]
    (work / "z.proof").write_text("load peano.spec\ntheorem new in PEANO : z = z .\n")
    assert report(4) == [("unit", True), ("twice", True), ("new", False)]
    press_ctrl_c(process)
    assert "Traceback" not in process.communicate(timeout=10)[1]
    assert (process.returncode, (work / "log").read_text().count("\n")) == (130, 4)


@pytest.mark.parametrize(
    "words",
    [
        ["--jobs", "0"],
        ["--timeout", "0"],
        ["--timeout", "nan"],
        ["--junit", "peano.proof"],
        ["--junit", "."],
        ["--scheduler", ""],
        ["--scheduler", "", "--jobs", "2"],
    ],
)
def test_bad_options_are_refused(work, cli, words):
    before = (work / "peano.proof").read_text()
    run = cli("check", ".", "--json", *words)
    assert (run.code, run.verdicts, (work / "peano.proof").read_text()) == (2, {}, before)
