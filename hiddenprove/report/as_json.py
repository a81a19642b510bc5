"""A report as one JSON object. Field names are a promise, so each is spelled out here."""

import json

from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.results import OpenCase, ProofNode, Report, Result

FORMAT = 1
_Object = dict[str, object]


def report_json(report: Report) -> str:
    """ASCII only, so that it survives any terminal encoding."""
    return json.dumps(
        {
            "format": FORMAT,
            "results": [_result(result) for result in report.results],
            "reductions": [_pick(r, "file", "line", "term", "sort") for r in report.reductions],
            "states": report.states,
            "diagnostics": [_diagnostic(diagnostic) for diagnostic in report.diagnostics],
        }
    )


def _pick(value: object, *names: str) -> _Object:
    return {name: getattr(value, name) for name in names}


def _result(result: Result) -> _Object:
    trace = result.trace and [{"action": s.action, "values": dict(s.values)} for s in result.trace]
    return {
        **_pick(result, "name", "file", "line", "verdict", "assumes"),
        "caveats": [_pick(c, "kind", "message", "file", "line") for c in result.caveats],
        "trace": trace,
        **_pick(result, "loop", "statement", "message", "uses", "lemmas", "cached"),
        "open_cases": [_open_case(case) for case in result.open_cases],
        "tree": result.tree and _node(result.tree),
    }


def _open_case(case: OpenCase) -> _Object:
    advice = "reason", "suggestion", "busiest", "example"
    return _pick(case, "path", "line", "assumptions", "goal", *advice)


def _node(node: ProofNode) -> _Object:
    children = [_node(child) for child in node.children]
    return {**_pick(node, "label", "assumptions", "step", "closed"), "children": children}


def _diagnostic(diagnostic: Diagnostic) -> _Object:
    place = diagnostic.position
    return {
        "severity": diagnostic.severity,
        "file": place.file if place else None,
        "line": (place and place.line) or None,
        "column": (place and place.column) or None,
        "message": diagnostic.message,
    }
