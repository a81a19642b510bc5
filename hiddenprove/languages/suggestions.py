"""Messages about names that nothing declares."""

from collections.abc import Iterable

_LONGEST = 80


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is unknown, and offer the nearest of the `known` names."""
    if len(name) > _LONGEST:
        return f"unknown {what} `{name[: _LONGEST - 3]}...`"
    return f"unknown {what} `{name}`{nearest(name, known)}"


def nearest(name: str, known: Iterable[str]) -> str:
    """The end of a message that offers a known name, if one is near."""
    from difflib import get_close_matches

    folded = {candidate.lower(): candidate for candidate in known if candidate != name}
    close = get_close_matches(name[:_LONGEST].lower(), folded, n=1)
    return f"; did you mean `{folded[close[0]]}`?" if close else ""
