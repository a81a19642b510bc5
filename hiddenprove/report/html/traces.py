"""A counterexample as a table, with each value marked that differs from the state before."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from hiddenprove.logic.results import TraceState

from .markup import tag


def table(trace: Sequence[TraceState], loop: int | None) -> Element:
    observers = list(dict.fromkeys(name for state in trace for name in state.values))
    header = tag("tr", *(tag("th", name, scope="col") for name in ("#", "action", *observers)))
    rows = []
    for index, state in enumerate(trace):
        before = trace[max(index - 1, 0)].values
        row = tag("tr.loop" if loop is not None and index >= loop else "tr")
        row.append(tag("th", str(index), scope="row"))
        row.append(tag("td.action", state.action or ("" if index else "(initial)")))
        for name in observers:
            value = state.values.get(name, "")
            row.append(tag("td", value if value == before.get(name, "") else tag("mark", value)))
        rows.append(row)
    caption = tag("figcaption", tag("mark", "Marked"), " values have just changed.")
    if loop is not None:
        caption.append(tag("strong.loop", f"↺ Then back to state {loop}, for ever."))
    grid = tag("table", tag("thead", header), tag("tbody", *rows))
    return tag("figure.trace", tag("div.scroll", grid, tabindex="0"), caption)
