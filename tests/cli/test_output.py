"""How any job's report reaches the user, in real processes."""

import json
import os
import signal
import subprocess
import sys

import pytest

PROGRAM = """
import sys
from hiddenprove.cli import commands, main
commands.__path__.append(sys.argv.pop(1))
main()
"""
COMMAND = """
import sys, time, click
from hiddenprove import Result, Verdict
from hiddenprove.cli.options import json_option
from hiddenprove.cli.output import deliver

def forever(n):
    return sorted([n], key=forever)

def job(recorder):
    recorder.add(Result("∀", "a.proof", 1, Verdict.PROVED))
    {then}

command = click.command("trial")(json_option(lambda as_json: deliver(job, as_json)))
"""


@pytest.fixture
def start(tmp_path):
    """Starts a command whose job proves one theorem and `then` does something else."""

    def start(then, *words, stdout=subprocess.PIPE, **env):
        (tmp_path / "trial.py").write_text(COMMAND.format(then=then), encoding="utf-8")
        return subprocess.Popen(
            [sys.executable, "-c", PROGRAM, tmp_path, "trial", *words],
            env={**os.environ, "HIDDENPROVE_TRACEBACK": "", **env},
            stdout=stdout,
            stderr=subprocess.PIPE,
            text=True,
            # A shell starts its background jobs with Ctrl-C ignored.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    return start


def finish(process):
    out, err = process.communicate(timeout=60)
    return process.returncode, out, err


@pytest.mark.parametrize(
    ("then", "message"),
    [("1 / 0", "internal error: ZeroDivisionError"), ("forever(0)", "the input is nested too")],
)
def test_a_crash_keeps_the_results_and_shows_no_traceback(start, then, message):
    code, out, err = finish(start(then, "--json"))
    report = json.loads(out)
    assert (code, err, len(report["results"])) == (2, "", 1)
    assert report["diagnostics"][0]["message"].startswith(message)


def test_the_traceback_can_be_asked_for(start):
    code, _, err = finish(start("1 / 0", HIDDENPROVE_TRACEBACK="1"))
    assert code == 2
    assert "Traceback" in err


def test_stray_output_stays_out_of_the_json(start):
    code, out, err = finish(start("print('noise')", "--json"))
    assert (code, json.loads(out)["results"][0]["name"], err) == (0, "∀", "noise\n")


def test_ctrl_c_keeps_the_finished_results(start):
    process = start("print('ready', file=sys.stderr, flush=True); time.sleep(50)", "--json")
    assert process.stderr.readline() == "ready\n"
    process.send_signal(signal.SIGINT)
    code, out, err = finish(process)
    report = json.loads(out)
    assert (code, err, len(report["results"])) == (130, "", 1)
    assert report["diagnostics"][0]["message"] == "interrupted"


@pytest.mark.parametrize("words", [[], ["--json"]])
def test_a_closed_pipe_ends_the_run_quietly(start, words):
    reader, writer = os.pipe()
    os.close(reader)
    process = start("pass", *words, stdout=writer)
    os.close(writer)
    assert finish(process) == (141, None, "")


@pytest.mark.parametrize("encoding", ["ascii", "latin-1"])
def test_a_terminal_without_unicode_gets_escapes(start, encoding):
    outcome = finish(start("pass", PYTHONIOENCODING=encoding))
    assert outcome == (0, "proved  \\u2200  a.proof:1\n1 proved\n", "")
