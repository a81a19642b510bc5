"""What the server asks of a prover process, and what comes back."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from hiddenprove.logic.diagnostics import Position

CANCEL = "cancel"


@dataclass(frozen=True)
class Replacement:
    """Of several places where the `old` text stands, the one nearest to `line` is meant."""

    old: str
    new: str
    line: int


class Rewrite(StrEnum):
    CASES = "cases"
    STEP = "step"
    PROVE = "prove"


@dataclass(frozen=True)
class Order:
    """A change to the proof of `theorem`. A `step` is taken in the case at `address`."""

    rewrite: Rewrite
    theorem: str
    step: str = ""
    address: tuple[int, ...] = ()


@dataclass(frozen=True)
class Offer:
    """A code action for these lines. It has its `replacements`, or an `order` that makes them."""

    title: str
    first: int
    last: int
    order: Order | None = None
    replacements: tuple[Replacement, ...] = ()


@dataclass(frozen=True)
class Question:
    """About the operator or variable `name`, and the `term` that it heads."""

    module: str
    name: str
    term: str
    binder: tuple[str, ...] = ()  # such as `A:Agent`


@dataclass(frozen=True)
class Request:
    """With no `order` and no `question`, the file is to be checked."""

    file: str
    buffers: dict[str, str]
    library: tuple[str, ...] = ()  # where TLA+ modules are looked for
    order: Order | None = None
    question: Question | None = None


class Gravity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True)
class Remark:
    """A diagnostic. The `code` of one about a theorem is its verdict."""

    gravity: Gravity
    message: str
    position: Position | None = None
    code: str = ""


@dataclass(frozen=True)
class Explanation:
    """What a hover shows on this line."""

    line: int
    text: str


@dataclass(frozen=True)
class Reply:
    """Each adds to those before it. `words` has the operators of each module."""

    remarks: tuple[Remark, ...] = ()
    explanations: tuple[Explanation, ...] = ()
    offers: tuple[Offer, ...] = ()
    replacements: tuple[Replacement, ...] = ()
    words: dict[str, list[str]] = field(default_factory=dict)
    news: str = ""
    last: bool = False
