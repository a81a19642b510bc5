"""The built-in modules. Their operators have roles instead of equations."""

from dataclasses import replace

from hiddenprove.logic.declarations import BOOL, OpDecl, Role, SortDecl

from .module import Module, Part

ZERO, NZNAT, NAT = (SortDecl(n, "NAT", tight=True, builtin=n) for n in ("Zero", "NzNat", "Nat"))
NZINT, INT = (SortDecl(n, "INT", tight=True, builtin=n) for n in ("NzInt", "Int"))
_ELEMENT = SortDecl("Elt", "TRIV@builtin")


def ranks_of(
    name: str, role: Role, precedence: int | None, *ranks: tuple[SortDecl, ...]
) -> list[OpDecl]:
    monoid = role in (Role.ADD, Role.MULTIPLY)
    shape = OpDecl(
        name,
        (),
        BOOL,
        role,
        assoc=monoid,
        comm=monoid or role is Role.DISTANCE,
        precedence=precedence,
        grouping="left" if precedence in (31, 33) else "",
    )
    return [replace(shape, arguments=rank[:-1], result=rank[-1]) for rank in ranks]


def _arithmetic(number: SortDecl, nonzero: SortDecl) -> list[OpDecl]:
    """What the naturals and the integers both have."""
    closed, division = (number, number, number), (number, nonzero, number)
    comparison = number, number, BOOL
    return [
        *ranks_of("_+_", Role.ADD, 33, closed),
        *ranks_of("_*_", Role.MULTIPLY, 31, closed, (nonzero, nonzero, nonzero)),
        *ranks_of("_quo_", Role.QUOTIENT, 31, division),
        *ranks_of("_rem_", Role.REMAINDER, 31, division),
        *ranks_of("_<_", Role.LESS, 51, comparison),
        *ranks_of("_<=_", Role.AT_MOST, 51, comparison),
        *ranks_of("_>_", Role.GREATER, 51, comparison),
        *ranks_of("_>=_", Role.AT_LEAST, 51, comparison),
    ]


_NATURALS = Part(
    "NAT@builtin",
    "NAT@builtin",
    tight=True,
    sorts=(ZERO, NZNAT, NAT),
    subsorts=((ZERO, NAT), (NZNAT, NAT)),
    operators=(
        *_arithmetic(NAT, NZNAT),
        *ranks_of("_+_", Role.ADD, 33, (NZNAT, NAT, NZNAT)),
        *ranks_of("s_", Role.SUCCESSOR, 15, (NAT, NZNAT)),
        *ranks_of("p_", Role.PREDECESSOR, 15, (NZNAT, NAT)),
        *ranks_of("sd", Role.DISTANCE, None, (NAT, NAT, NAT)),
    ),
)
_INTEGERS = Part(
    "INT@builtin",
    "INT@builtin",
    tight=True,
    sorts=(NZINT, INT),
    subsorts=((NZNAT, NZINT), (NAT, INT), (NZINT, INT)),
    operators=(
        *_arithmetic(INT, NZINT),
        *ranks_of("_-_", Role.SUBTRACT, 33, (INT, INT, INT)),
        *ranks_of("-_", Role.NEGATE, 15, (INT, INT), (NZINT, NZINT)),
        *ranks_of("s_", Role.SUCCESSOR, 15, (INT, INT)),
        *ranks_of("p_", Role.PREDECESSOR, 15, (INT, INT)),
        *ranks_of("abs", Role.ABSOLUTE, None, (INT, NAT), (NZINT, NZNAT)),
    ),
    context=(ZERO, NZNAT, NAT),
)
_TRIVIAL = Part(_ELEMENT.module, _ELEMENT.module, tight=False, sorts=(_ELEMENT,))


def builtin_modules() -> dict[str, Module]:
    modules = (
        Module("BOOL", principal=BOOL),
        Module("NAT", (_NATURALS,), _NATURALS.key, principal=NAT),
        Module("INT", (_NATURALS, _INTEGERS), _INTEGERS.key, principal=INT),
        Module("TRIV", (_TRIVIAL,), _TRIVIAL.key, principal=_ELEMENT),
    )
    return {module.name: module for module in modules}
