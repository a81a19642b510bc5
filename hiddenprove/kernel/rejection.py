"""How the kernel refuses a certificate."""

from collections.abc import Callable

from hiddenprove.logic.terms import Term

_DEPTH_SHOWN = 5
_ARGUMENTS_SHOWN = 4


class Rejected(Exception):
    """The certificate is no proof. `reason` says why, about the `terms`."""

    def __init__(self, reason: str, *terms: Term) -> None:
        self.reason, self.terms = reason, terms
        super().__init__(self.explained(_outline))

    def explained(self, show: Callable[[Term], str]) -> str:
        """The message, with the terms as `show` prints them."""
        if not self.terms:
            return self.reason
        return f"{self.reason}: {', '.join(f'`{show(term)}`' for term in self.terms)}"

    def within(self, context: str) -> "Rejected":
        return Rejected(f"{context}: {self.reason}", *self.terms)

    def __reduce__(self) -> tuple[type["Rejected"], tuple[str]]:
        # Terms belong to one process.
        return Rejected, (str(self),)


def _outline(term: Term, depth: int = _DEPTH_SHOWN) -> str:
    """The top of a term. With sharing, a small certificate can hold one too large to print."""
    if not term.args:
        return term.op.name
    if depth == 0:
        return "..."
    parts = [_outline(argument, depth - 1) for argument in term.args[:_ARGUMENTS_SHOWN]]
    if len(term.args) > _ARGUMENTS_SHOWN:
        parts.append("...")
    return f"{term.op.name}({', '.join(parts)})"
