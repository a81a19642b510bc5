"""Elements of a page. Strings enter only as text or attribute values, so none becomes markup."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from hiddenprove.report.terminal import escape

Content = Element | str | None


def tag(name: str, /, *content: Content, **attributes: str | None) -> Element:
    """`name` is as in CSS: `p.note` is a `p` of class `note`. Whatever is None is left out."""
    name, *classes = name.split(".")
    given = {"class": " ".join(classes) or None, **attributes}
    element = Element(name, {key: value for key, value in given.items() if value is not None})
    for part in content:
        if isinstance(part, Element):
            element.append(part)
        elif part and len(element):
            element[-1].tail = (element[-1].tail or "") + _visible(part)
        elif part:
            element.text = (element.text or "") + _visible(part)
    return element


def fold(name: str, summary: Iterable[Content], *content: Content, unfolded: bool) -> Element:
    return tag(name, tag("summary", *summary), *content, open="" if unfolded else None)


def separated(parts: Iterable[Content], separator: str = ", ") -> list[Content]:
    return [item for part in parts for item in (separator, part)][1:]


def fields(*rows: tuple[str, Iterable[Content]]) -> Element | None:
    """Labelled values. A row without any is left out."""
    listing = tag("dl")
    for label, values in rows:
        if content := [value for value in values if value not in (None, "")]:
            listing.extend([tag("dt", label), tag("dd", *content)])
    return listing if len(listing) else None


def formulas(texts: Iterable[str | None]) -> list[Content]:
    return [tag("code.line", text) for text in texts if text]


def message(text: str) -> Element | None:
    """Messages quote names between backticks."""
    pieces = enumerate(re.split(r"`([^`\n]+)`", text))
    return tag("p.message", *(tag("code", p) if n % 2 else p for n, p in pieces)) if text else None


def _visible(text: str) -> str:
    return "\n".join(map(escape, text.split("\n")))
