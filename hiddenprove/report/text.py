"""Results as lines of text, styled for a terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator

from click import style

from hiddenprove.logic.results import (
    Caveat,
    OpenCase,
    ProofNode,
    Reduction,
    Report,
    Result,
    Verdict,
)

from .terminal import escape, hang
from .traces import trace_lines

CASES_SHOWN = 5
QUALIFIED = "proved with caveats"
STANDINGS = (Verdict.PROVED, QUALIFIED, *(v for v in Verdict if v is not Verdict.PROVED))
_COLOURS = {
    Verdict.PROVED: "green",
    Verdict.CHECKED: "green",
    Verdict.REFUTED: "red",
    Verdict.INCONSISTENT: "red",
    Verdict.OPEN: "yellow",
}


def standing(result: Result) -> str:
    """The verdict, but a proof with caveats is counted apart."""
    return QUALIFIED if result.qualified else result.verdict


def caveat_text(caveat: Caveat, result: Result) -> str:
    """With its place, unless that is the theorem's own."""
    if not caveat.file or (caveat.file, caveat.line) == (result.file, result.line):
        return caveat.message
    return f"{caveat.file}{f':{caveat.line}' if caveat.line else ''}: {caveat.message}"


def result_lines(result: Result, verbose: bool = False) -> list[str]:
    colour = "yellow" if result.qualified else _COLOURS[result.verdict]
    verdict = style(f"{result.verdict:<7}", fg=colour, bold=True)
    place = escape(f"{result.file}:{result.line}" if result.line else result.file)
    place += " (cached)" if result.cached else ""
    heading = f"{verdict} {escape(result.name)}  {style(place, dim=True)}"
    return [heading, *_indent(detail_lines(result, verbose))]


def reduction_lines(reduction: Reduction) -> list[str]:
    place = style(escape(f"{reduction.file}:{reduction.line}:"), dim=True)
    return [f"{place} {escape(reduction.term)} : {escape(reduction.sort)}"]


def summary_lines(report: Report) -> list[str]:
    verdicts = Counter(map(standing, report.results))
    severities = Counter(diagnostic.severity for diagnostic in report.diagnostics)
    parts = [f"{verdicts[verdict]} {verdict}" for verdict in STANDINGS if verdicts[verdict]]
    counts = {
        "reduction": len(report.reductions),
        "state": report.states,
        "error": severities["error"],
        "warning": severities["warning"],
    }
    parts += [_counted(count, noun) for noun, count in counts.items() if count]
    return [style(", ".join(parts), bold=True)] if parts else []


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _indent(lines: Iterable[str]) -> Iterator[str]:
    return ("  " + line for line in lines)


def detail_lines(result: Result, verbose: bool) -> Iterator[str]:
    if result.statement and (verbose or result.verdict not in (Verdict.PROVED, Verdict.CHECKED)):
        yield from hang("theorem: ", result.statement)
    if result.message:
        yield from hang("", result.message)
    for caveat in result.caveats:
        yield from hang(f"caveat ({caveat.kind}): ", caveat_text(caveat, result))
    if result.assumes:
        yield from hang("assumes: ", ", ".join(result.assumes))
    if verbose and result.uses:
        yield from hang("uses: ", ", ".join(result.uses))
    for lemma in result.lemmas:
        yield from hang("proved on the way: ", lemma)
    if verbose and result.tree:
        yield from _tree(result.tree)
    shown = result.open_cases if verbose else result.open_cases[:CASES_SHOWN]
    for case in shown:
        yield from open_case_lines(case)
    if hidden := len(result.open_cases) - len(shown):
        yield f"and {_counted(hidden, 'more open case')}; -v shows all"
    if result.trace and result.verdict is Verdict.CHECKED and not verbose:
        yield f"-v shows the trace of {_counted(len(result.trace), 'state')}"
    elif result.trace:
        yield from trace_lines(result.trace, result.loop)


def open_case_lines(case: OpenCase) -> Iterator[str]:
    path = " > ".join(label for label in case.path if label)
    title = " ".join(filter(None, ["open case", path, f"(line {case.line})" if case.line else ""]))
    yield style(escape(title), bold=True)
    fields = {
        "assume": case.assumptions,
        "goal": [case.goal],
        "reason": [case.reason],
        "example": case.example,
        "busiest": case.busiest,
        "try": [case.suggestion or ""],
    }
    for label, texts in fields.items():
        if any(texts):
            yield from hang(f"  {label:<8}", "\n".join(texts))


def _tree(node: ProofNode) -> Iterator[str]:
    text = escape(": ".join(filter(None, [node.label, node.step])))
    yield f"- {text}" + ("" if node.closed else style(" (open)", fg="yellow"))
    for assumption in node.assumptions:
        yield from hang("    assume ", assumption)
    for child in node.children:
        yield from _indent(_tree(child))
