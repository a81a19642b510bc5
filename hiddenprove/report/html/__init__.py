"""A report as one HTML page, which loads nothing and runs no script."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from click import unstyle

from hiddenprove.logic.diagnostics import Diagnostic
from hiddenprove.logic.results import Report, Result, Verdict
from hiddenprove.report.text import QUALIFIED, STANDINGS, caveat_text, standing, summary_lines

from . import proofs, traces
from .lemmas import Links
from .markup import Content, fields, fold, formulas, message, separated, tag

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_RESULTS_UNFOLDED = 4
_MEANINGS: dict[str, str] = {
    Verdict.PROVED: "The kernel accepted a proof for all models and parameters.",
    QUALIFIED: "The kernel accepted a proof, but it may say less than it seems to.",
    Verdict.CHECKED: "A complete search of one finite model gave the answer expected.",
    Verdict.REFUTED: "There is a counterexample, confirmed against the input.",
    Verdict.INCONSISTENT: "The axioms give true = false.",
    Verdict.OPEN: "Undecided: cases remain, a budget ran out, or a lemma is admitted.",
}


def render(report: Report) -> str:
    summary = unstyle("".join(summary_lines(report))) or "no results"
    links = Links(report.results)
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", content=_POLICY, **{"http-equiv": "Content-Security-Policy"}),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"hiddenprove: {summary}"),
        tag("style", files(__name__).joinpath("page.css").read_text("utf-8")),
    )
    body = tag(
        "body",
        tag("header", tag("p.place", "hiddenprove report"), tag("h1", summary)),
        tag(
            "main",
            _all_caveats(report.results, links),
            _attention(report.results, links),
            _diagnostics(report.diagnostics),
            *_files(report.results, links),
            _assumed(report.results, links),
            _reductions(report),
        ),
        tag("footer", _legend(report.results)),
    )
    page = tostring(tag("html", head, body, lang="en"), "unicode", method="html")
    return f"<!DOCTYPE html>\n{page}\n"


def _badge(word: str) -> Element:
    return tag(f"span.verdict.{'qualified' if word == QUALIFIED else word}", word)


def _holds(result: Result) -> bool:
    return standing(result) in (Verdict.PROVED, Verdict.CHECKED)


def _all_caveats(results: Sequence[Result], links: Links) -> Element | None:
    """At the top, each once, with the results that have it."""
    having: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, result in enumerate(results):
        for caveat in result.caveats:
            having[caveat.kind, caveat_text(caveat, result)].append(index)
    items = [
        tag("li", _badge(kind), " ", *links.to(indices), message(text))
        for (kind, text), indices in having.items()
    ]
    title = tag("h2", "These proofs may say less than they seem to")
    return tag("section.caveats", title, tag("ul", *items)) if items else None


def _attention(results: Sequence[Result], links: Links) -> Element | None:
    """On a long page, the way to the results that do not plainly hold."""
    failing = [
        tag("p", _badge(verdict), " ", *links.to(indices))
        for verdict in STANDINGS
        if (
            indices := [
                n for n, r in enumerate(results) if standing(r) == verdict and not _holds(r)
            ]
        )
    ]
    return tag("nav", *failing) if failing and len(results) > _RESULTS_UNFOLDED else None


def _diagnostics(diagnostics: Sequence[Diagnostic]) -> Element | None:
    items = [
        tag(
            "li",
            _badge(diagnostic.severity),
            " ",
            tag("span.place", str(diagnostic.position or "")),
            message(diagnostic.message),
        )
        for diagnostic in diagnostics
    ]
    return tag("section", tag("h2", "Diagnostics"), tag("ul.said", *items)) if items else None


def _files(results: Sequence[Result], links: Links) -> Iterator[Element]:
    cards: dict[str, list[Element]] = defaultdict(list)
    for index, result in enumerate(results):
        unfolded = not _holds(result) or len(results) <= _RESULTS_UNFOLDED
        cards[result.file].append(_card(result, index, links, unfolded))
    for file, found in cards.items():
        yield tag("section", tag("h2", file), *found)


def _card(result: Result, index: int, links: Links, unfolded: bool) -> Element:
    remarks = [f"line {result.line}" if result.line else "", "cached" if result.cached else ""]
    summary: list[Content] = [
        _badge(standing(result)),
        " ",
        tag("h3", result.name),
        " ",
        tag("span.place", ", ".join(filter(None, remarks))),
        *formulas([result.statement]),
    ]
    leader = links.leader(index)
    details = [
        message(result.message),
        *_caveats(result),
        fields(
            ("assumes", separated(result.assumes)),
            ("uses", links.uses(index)),
            ("used by", links.used_by(index)),
            ("proof", ["together with ", *leader] if leader else []),
        ),
        proofs.tree(result.tree) if result.tree and not leader else None,
        *map(proofs.open_case, result.open_cases),
        traces.table(result.trace, result.loop) if result.trace else None,
    ]
    if any(detail is not None for detail in details):
        card = fold("details.result", summary, tag("div.details", *details), unfolded=unfolded)
    else:
        card = tag("div.result", tag("div.summary", *summary))
    card.set("id", links.anchor(index))
    return card


def _caveats(result: Result) -> Iterator[Element]:
    for caveat in result.caveats:
        title = tag("h4", f"Caveat: {caveat.kind}")
        yield tag("div.caveat", title, message(caveat_text(caveat, result)))


def _assumed(results: Sequence[Result], links: Links) -> Element | None:
    resting: dict[str, list[int]] = defaultdict(list)
    for index, result in enumerate(results):
        for assumption in result.assumes:
            resting[assumption].append(index)
    if not resting:
        return None
    return tag(
        "section",
        tag("h2", "What is assumed"),
        tag("p", "Beyond the axioms and the kernel, these results rest on:"),
        fields(*((assumption, links.to(indices)) for assumption, indices in resting.items())),
    )


def _reductions(report: Report) -> Element | None:
    rows = [(f"{r.file}:{r.line}", formulas([f"{r.term} : {r.sort}"])) for r in report.reductions]
    return tag("section", tag("h2", "Reductions"), fields(*rows)) if rows else None


def _legend(results: Sequence[Result]) -> Element | None:
    seen = set(map(standing, results))
    return fields(*((verdict, [_MEANINGS[verdict]]) for verdict in STANDINGS if verdict in seen))
