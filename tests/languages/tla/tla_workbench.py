"""Writes small TLA+ modules, and has them explored here and by TLC."""

import re
import subprocess

from hiddenprove.api.exploring import explore_tla
from hiddenprove.batch.recorder import Recorder

STANDARD = "EXTENDS Integers, Sequences, FiniteSets, Bags, TLC\n"


def write_module(folder, text, name="M"):
    path = folder / f"{name}.tla"
    path.write_text(f"---- MODULE {name} ----\n{text}\n====\n", encoding="utf-8")
    return path


def explored(folder, text, config="SPECIFICATION Spec", limits=None):
    path = write_module(folder, STANDARD + text)
    path.with_suffix(".cfg").write_text(config + "\n", encoding="utf-8")
    return Recorder().run(lambda recorder: explore_tla(recorder, path, None, limits))


def verdicts(report):
    assert not said(report, "error")
    return {result.name: str(result.verdict) for result in report.results}


def result_of(report, name):
    return next(result for result in report.results if result.name == name)


def said(report, severity):
    return [each.message for each in report.diagnostics if each.severity == severity]


def run_tlc(tlc, folder, *options):
    """TLC's output for the module that `explored` wrote last, and its count of states."""
    words = [tlc[0], "-XX:TieredStopAtLevel=1", *tlc[1:], "-workers", "1", *options, "M"]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=120)
    counts = re.findall(r"(\d+) distinct states found", done.stdout)
    return done.stdout, int(counts[-1]) if counts else None
