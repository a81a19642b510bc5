"""What there is to complete in a term."""

import re

from hiddenprove.logic.theory import Theory


def operator_words(theory: Theory) -> list[str]:
    names = (op.name for op in theory.signature.operators())
    return sorted({word for name in names for word in re.split(r"[_\s]+", name) if word})
