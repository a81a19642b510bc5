"""Proof trees that fold, and the cases that stay open."""

import re
from collections import Counter
from xml.etree.ElementTree import Element

from hiddenprove.logic.results import OpenCase, ProofNode

from .markup import Content, fields, fold, formulas, tag

_CASES_UNFOLDED = 16


def tree(root: ProofNode) -> Element:
    """The first cases show, and every way down to an open one; a small proof shows whole."""
    return tag("ul.tree", _case(root, None, _size(root) <= _CASES_UNFOLDED, set()))


def open_case(case: OpenCase) -> Element:
    path = " › ".join(filter(None, case.path))
    line = tag("span.place", f"line {case.line}") if case.line else None
    return tag(
        "div.open-case",
        tag("h4", "Open case ", tag("code", path), " ", line),
        fields(
            ("assume", formulas(case.assumptions)),
            ("goal", formulas([case.goal])),
            ("reason", [case.reason]),
            ("example", formulas(case.example)),
            ("busiest", formulas(case.busiest)),
            ("try", formulas([case.suggestion])),
        ),
    )


def _is_named(assumption: str) -> bool:
    return re.match(r"\S+ : ", assumption) is not None


def _size(node: ProofNode) -> int:
    return 1 + sum([_size(child) for child in node.children])


def _case(node: ProofNode, parent: ProofNode | None, whole: bool, shown: set[str]) -> Element:
    """A hypothesis that is `shown` already goes by its name."""
    continued = parent is not None and node.label == parent.label and not node.assumptions
    row: list[Content] = [tag("span.label", "then" if continued else node.label)]
    known = [a.partition(" : ")[0] for a in node.assumptions if a in shown]
    if known:
        row += [" ", tag("span.assumption", f"with {', '.join(dict.fromkeys(known))}")]
    for assumption in (each for each in node.assumptions if each not in shown):
        row += [" ", tag("span.assumption", "assume ", tag("code", assumption))]
    if node.step and not (parent and parent.step == node.step == "auto"):
        row += [" ", tag("code.step", node.step)]
    if not node.closed:
        row += [" ", tag("span.verdict.open", "open")]
    if not node.children:
        return tag("li", tag("div.leaf.closed" if node.closed else "div.leaf", *row))
    counts = Counter(a for child in node.children for a in child.assumptions if _is_named(a))
    shared = [each for each, count in counts.items() if count > 1 and each not in shown]
    above = fields(("hypotheses", formulas(shared)))
    cases = tag("ul", *[_case(child, node, whole, {*shown, *shared}) for child in node.children])
    return tag(
        "li", fold("details", row, above, cases, unfolded=whole or not parent or not node.closed)
    )
