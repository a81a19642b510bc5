import pytest
from click import unstyle

from hiddenprove import (
    Diagnostic,
    OpenCase,
    Position,
    ProofNode,
    Report,
    Result,
    TraceState,
    Verdict,
)
from hiddenprove.report.diagnostics import diagnostic_lines
from hiddenprove.report.text import result_lines, summary_lines
from hiddenprove.report.traces import trace_lines


def plain(lines):
    return [unstyle(line) for line in lines]


def result(verdict=Verdict.OPEN, name="t", **fields):
    return Result(name, "a.proof", 3, verdict, **fields)


def test_an_open_case_shows_what_remains():
    case = OpenCase(("step", "try"), ("a = b", "p"), "@_s q", "stuck", "split r", ("(4)",), 7)
    assert plain(result_lines(result(statement="q", assumes=("Z3",), open_cases=(case,)))) == [
        "open    t  a.proof:3",
        "  theorem: q",
        "  assumes: Z3",
        "  open case step > try (line 7)",
        "    assume  a = b",
        "            p",
        "    goal    @_s q",
        "    reason  stuck",
        "    busiest (4)",
        "    try     split r",
    ]


def test_only_verbose_shows_every_open_case():
    stuck = result(open_cases=tuple(OpenCase((), (), f"g{n}") for n in range(7)))
    assert result_lines(stuck)[-1] == "  and 2 more open cases; -v shows all"
    assert result_lines(stuck, verbose=True)[-1].endswith("g6")


def test_only_verbose_shows_the_tree():
    tree = ProofNode("", (), "induction", (ProofNode("zero", ("n = 0",), "auto"),))
    proved = result(Verdict.PROVED, tree=tree)
    assert plain(result_lines(proved)) == ["proved  t  a.proof:3"]
    assert result_lines(proved, True)[1:] == [
        "  - induction",
        "    - zero: auto",
        "        assume n = 0",
    ]


def test_users_text_stays_text():
    text = "[red]_<b>_\x1b[2J\r\u202e\nproved"
    case = OpenCase((text,), (text,), text, text, text, (text,))
    trace = (TraceState(text, {text: text}),)
    tree = ProofNode(text, (text,), text)
    stuck = result(name=text, message=text, open_cases=(case,), trace=trace, tree=tree)
    lines = plain(result_lines(stuck, verbose=True))
    assert r"[red]_<b>_\x1b[2J\r\u202e\nproved" in lines[0]
    assert all(line.isprintable() and line.startswith("  ") for line in lines[1:])


def test_a_trace_marks_changes_and_its_loop():
    trace = [
        TraceState(None, {"pc": "rm", "queue": "empty"}),
        TraceState("want(a)", {"pc": "wt", "queue": "a"}),
        TraceState("try(a)", {"pc": "cs", "queue": "a"}),
    ]
    assert plain(trace_lines(trace, 1)) == [
        "#  action      pc   queue",
        "0  (initial)   rm   empty",
        "1  want(a)    *wt  *a",
        "2  try(a)     *cs   a",
        "then back to state 1, for ever",
    ]


def test_a_wide_trace_lists_the_changes():
    wide = "w" * 200
    trace = [TraceState(None, {"x": wide, "y": "0"}), TraceState("inc", {"x": wide, "y": "1"})]
    assert plain(trace_lines(trace, None))[-3:] == ["     y = 0", "1  inc", "   * y = 1"]


def test_the_summary_counts():
    results = [result(), result(Verdict.PROVED), result(Verdict.PROVED)]
    report = Report(results, states=1200, diagnostics=[Diagnostic("error", "e")])
    assert plain(summary_lines(report)) == ["2 proved, 1 open, 1,200 states, 1 error"]


@pytest.mark.parametrize(
    ("line", "shown", "indent"),
    [
        ("eq X", "eq X", 3),
        ("\teq X", "    eq X", 7),
        ("列∀ X", "列∀ X", 4),
        ("a" * 500 + "X", "..." + "a" * 70 + "X", 73),
    ],
)
def test_the_caret_is_under_the_column(tmp_path, line, shown, indent):
    path = tmp_path / "a.spec"
    path.write_bytes(f"first\r\n{line}\r\n".encode())
    place = Position(str(path), 2, line.index("X") + 1)
    assert plain(diagnostic_lines(Diagnostic("error", "unknown", place))) == [
        f"{place}: error: unknown",
        f"  2 | {shown}",
        f"    | {' ' * indent}^",
    ]


def test_a_diagnostic_stands_without_its_source():
    diagnostic = Diagnostic("warning", "one\ntwo", Position("gone.spec", 4, 1))
    assert plain(diagnostic_lines(diagnostic)) == ["gone.spec:4:1: warning: one", "  two"]
