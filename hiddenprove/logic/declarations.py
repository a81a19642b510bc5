"""Sort and operator declarations: plain values, which the module algebra copies and renames."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto


class Role(Enum):
    """The fixed meaning of a built-in operator. A user's operator is `FREE`."""

    FREE = auto()
    VARIABLE = auto()
    LITERAL = auto()
    # Evaluated by the rewriter under its name; uninterpreted in proofs.
    NATIVE = auto()

    TRUE = auto()
    FALSE = auto()
    NOT = auto()
    AND = auto()
    OR = auto()
    XOR = auto()
    IMPLIES = auto()
    IFF = auto()

    EQUAL = auto()
    MATCH = auto()  # `pattern := term`: equality that binds variables when rewriting
    SAME = auto()  # `==`: equality in proofs, comparison of normal forms when rewriting
    IF = auto()
    MEMBER = auto()  # `term :: Sort`

    # See `quantifiers`.
    EXISTS = auto()
    WITNESS = auto()

    # `view(d, s)` is all that experiments of depth `d` show of the hidden state `s`.
    VIEW = auto()
    DEEPER = auto()
    UNBOUNDED = auto()

    # The parts of `P ~> Q`, which `temporal` describes.
    LEADS_TO = auto()
    WEAKLY_FAIR = auto()
    STRONGLY_FAIR = auto()

    ADD = auto()
    SUBTRACT = auto()
    NEGATE = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    QUOTIENT = auto()  # truncates towards zero
    REMAINDER = auto()  # has the sign of the dividend
    SUCCESSOR = auto()
    PREDECESSOR = auto()
    DISTANCE = auto()
    ABSOLUTE = auto()
    LESS = auto()
    AT_MOST = auto()
    GREATER = auto()
    AT_LEAST = auto()

    # Enum's own hash is a Python call, and roles are looked up in every inner loop.
    __hash__ = object.__hash__


@dataclass(frozen=True, slots=True)
class SortDecl:
    """`module` tells apart sorts of one name: it names the declaring module or parameter.

    `builtin` is the standard name of a built-in sort, and survives renaming: Bool, Zero, NzNat,
    Nat, NzInt, Int, NzRat, Rat, String or Id. An `exhaustive` sort is declared with a list of
    all its constructors, so a proof may rely on that list without a caveat.
    """

    name: str
    module: str
    hidden: bool = False
    tight: bool = False
    builtin: str = ""
    exhaustive: bool = False

    @property
    def is_collection(self) -> bool:
        """No declared sort can have a brace in its name."""
        return "{" in self.name


@dataclass(frozen=True, slots=True)
class OpDecl:
    """One rank of an operator. `_` in `name` marks an argument's place.

    The first `dimensions` arguments are the implicit ones of a flexible operator, written with `@`.
    `behavioural` marks an observer: an operator that experiments on hidden states may use.
    Ranks overload one another only if they agree on `module`, which names the module that
    introduced the operator and is empty for built-in ones.
    """

    name: str
    arguments: tuple[SortDecl, ...]
    result: SortDecl
    role: Role = Role.FREE
    assoc: bool = False
    comm: bool = False
    idem: bool = False
    identity: OpDecl | int | None = None
    constructor: bool = False
    behavioural: bool = False
    dimensions: int = 0
    precedence: int | None = None
    grouping: str = ""  # "left", "right" or neither
    strategy: tuple[int, ...] | None = None
    memo: bool = False
    module: str = ""
    # For reduction only. A `coherent` operator is said, not shown, to respect behavioural equality.
    # A `widened` rank takes the meaning or the laws of a narrower one, which nobody stated of it.
    coherent: bool = False
    widened: bool = False
    # Declared by `observe`: it keeps its value under each `action` that does not update it.
    framed: bool = False


BOOL = SortDecl("Bool", "BOOL", tight=True, builtin="Bool")
_TWO = (BOOL, BOOL)
BOOLEAN_OPERATORS = (
    OpDecl("true", (), BOOL, Role.TRUE, constructor=True),
    OpDecl("false", (), BOOL, Role.FALSE, constructor=True),
    OpDecl("not_", (BOOL,), BOOL, Role.NOT, precedence=53),
    OpDecl("_and_", _TWO, BOOL, Role.AND, assoc=True, comm=True, precedence=55, grouping="right"),
    OpDecl("_xor_", _TWO, BOOL, Role.XOR, assoc=True, comm=True, precedence=57, grouping="right"),
    OpDecl("_or_", _TWO, BOOL, Role.OR, assoc=True, comm=True, precedence=59, grouping="right"),
    OpDecl("_implies_", _TWO, BOOL, Role.IMPLIES, precedence=61, grouping="right"),
    OpDecl("_iff_", _TWO, BOOL, Role.IFF, precedence=63, grouping="right"),
)


CONNECTIVES = frozenset({Role.NOT, Role.AND, Role.OR, Role.IMPLIES, Role.XOR, Role.IFF})
EQUALITIES = frozenset({Role.EQUAL, Role.MATCH, Role.SAME})

# The `module` of the operators on collections, which give way to a user's own namesakes.
LIBRARY = "library@builtin"
