import json

from hiddenprove import (
    Diagnostic,
    OpenCase,
    Position,
    ProofNode,
    Reduction,
    Report,
    Result,
    TraceState,
    Verdict,
)
from hiddenprove.report.as_json import report_json


def test_the_promised_fields():
    result = Result(
        "t",
        "a.proof",
        3,
        Verdict.OPEN,
        statement="∀",
        assumes=("Z3",),
        open_cases=(OpenCase(("zero",), ("p",), "q"),),
        tree=ProofNode("", (), "auto", closed=False),
        trace=(TraceState(None, {"x": "0"}),),
        certificate={"large": True},
    )
    diagnostics = [Diagnostic("error", "e", Position("a.spec", 4, 7)), Diagnostic("note", "n")]
    text = report_json(Report([result], [Reduction("a.cafe", 9, "true", "Bool")], 2, diagnostics))
    assert text.isascii()
    case = {"path": ["zero"], "line": 0, "assumptions": ["p"], "goal": "q", "reason": ""}
    tree = {"label": "", "assumptions": [], "step": "auto", "closed": False, "children": []}
    assert json.loads(text) == {
        "format": 1,
        "results": [
            {
                "name": "t",
                "file": "a.proof",
                "line": 3,
                "verdict": "open",
                "assumes": ["Z3"],
                "caveats": [],
                "trace": [{"action": None, "values": {"x": "0"}}],
                "loop": None,
                "statement": "∀",
                "message": "",
                "uses": [],
                "lemmas": [],
                "cached": False,
                "open_cases": [{**case, "suggestion": None, "busiest": [], "example": []}],
                "tree": tree,
            }
        ],
        "reductions": [{"file": "a.cafe", "line": 9, "term": "true", "sort": "Bool"}],
        "states": 2,
        "diagnostics": [
            {"severity": "error", "file": "a.spec", "line": 4, "column": 7, "message": "e"},
            {"severity": "note", "file": None, "line": None, "column": None, "message": "n"},
        ],
    }
