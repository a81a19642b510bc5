"""Messages about names that nothing declares."""

from collections.abc import Iterable


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is unknown, and offer the nearest of the `known` names."""
    from difflib import get_close_matches

    if len(name) > 80:
        return f"unknown {what} `{name[:77]}...`"
    folded = {candidate.lower(): candidate for candidate in known if candidate != name}
    nearest = get_close_matches(name.lower(), folded, n=1)
    hint = f"; did you mean `{folded[nearest[0]]}`?" if nearest else ""
    return f"unknown {what} `{name}`{hint}"
