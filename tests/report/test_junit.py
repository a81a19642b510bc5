from xml.etree import ElementTree

from hiddenprove import Diagnostic, OpenCase, Position, Report, Result, Verdict
from hiddenprove.report.junit import render


def parsed(report):
    return ElementTree.fromstring(render(report).encode())


def test_only_proved_and_checked_pass():
    case = OpenCase(("step",), (), "x = y")
    results = [Result(v.value, "a.proof", 3, v, open_cases=(case,), seconds=1) for v in Verdict]
    diagnostics = [
        Diagnostic("error", "no such file", Position("b.proof")),
        Diagnostic("warning", "odd", Position("a.spec", 2)),
    ]
    root = parsed(Report(results, diagnostics=diagnostics))
    counts = [root.get(name) for name in ("tests", "failures", "errors", "time")]
    assert counts == ["6", "3", "1", "5.000"]
    assert [suite.get("name") for suite in root] == ["a.proof", "b.proof", "a.spec"]
    failures = {failure.get("type"): failure.text for failure in root.iter("failure")}
    assert list(failures) == ["refuted", "inconsistent", "open"]
    assert "x = y" in failures["open"]
    assert root.findtext(".//system-err") == "a.spec:2: warning: odd"


def test_users_text_stays_text():
    name = '_<b>_ [red] " ) &amp; ]]> ∀'
    root = parsed(Report([Result(name, "\x01\udc80.proof", 1, Verdict.OPEN, name, name)]))
    case = root.find(".//testcase")
    assert (case.get("name"), case.get("file")) == (name, "\\x01\\udc80.proof")
    assert [element.tag for element in case.iter()] == ["testcase", "failure"]
    assert name in case.findtext("failure")
