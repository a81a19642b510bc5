"""The modules that CafeOBJ files use without defining them."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from hiddenprove.languages.modules.builtin import (
    INT,
    NAT,
    NZINT,
    NZNAT,
    builtin_modules,
    ranks_of,
)
from hiddenprove.languages.modules.module import Module, Part
from hiddenprove.logic.declarations import BOOL, OpDecl, Role, SortDecl
from hiddenprove.logic.diagnostics import Position

from .definitions import read_module
from .expressions import CafeImportReader
from .statements import statements

# Marks the parts whose equations only help reduction: proofs know the numbers by their roles.
SHORTCUTS = "@shortcuts"
VALUES = "@values"

_NZRAT, _RAT = (SortDecl(n, "RAT", tight=True, builtin=n) for n in ("NzRat", "Rat"))
_STRING = SortDecl("String", "STRING", tight=True, builtin="String")
_QID = SortDecl("Qid", "QID", tight=True, builtin="Id")
_EMPTY = ("BOOL", "BASE-BOOL", "TRUTH", "TRUTH-VALUE", "EQL", "RWL")
_NUMBERS = {
    "NAT": """vars M : Nat  vars P : NzNat
        eq M + 0 = M .      eq M * 1 = M .
        eq 0 <= M = true .  eq M >= 0 = true .   eq 0 < P = true .    eq P > 0 = true .
        eq 0 > M = false .  eq M < 0 = false .   eq 0 >= P = false .  eq P <= 0 = false .""",
    "INT": """vars A B : Int
        eq A + 0 = A .  eq A * 1 = A .  eq A - B = A + - B .  eq s A = A + 1 .""",
    "RAT": """vars A B : Rat
        eq A + 0 = A .  eq A * 1 = A .  eq A - B = A + - B .""",
}
_TUPLES = {f"{size}TUPLE": size for size in (2, 3, 4)}
NAMES = (*_EMPTY, "TRIV", "NZNAT", *_NUMBERS, "STRING", "QID", *_TUPLES)


@cache
def standard_module(name: str) -> Module:
    if name in _EMPTY:
        return Module(name, principal=BOOL)
    if name == "TRIV":
        return builtin_modules()[name]
    if name == "NZNAT":
        return replace(standard_module("NAT"), principal=NZNAT)
    if name in _TUPLES:
        return _read(_tuple_text(_TUPLES[name]), f"{name}@builtin", standard_module("TRIV"))
    values = _values(name)
    if name not in _NUMBERS:
        return values
    module = _read(f"mod! {name} {{ pr(VALUES) {_NUMBERS[name]} }}", name + SHORTCUTS, values)
    return replace(module, variables=(), home=values.home)


def _read(text: str, key: str, imported: Module) -> Module:
    (statement,) = statements(text, Position("<built-in>"), set())
    return read_module(statement, key, CafeImportReader(lambda name: imported, {}, []))


def _tuple_text(size: int) -> str:
    places = range(1, size + 1)
    whole = "<< " + " ; ".join(f"X{n}:Elt.C{n}" for n in places) + " >>"
    parts = [f"op {n}*_ : {size}Tuple -> Elt.C{n}  eq {n}* {whole} = X{n} ." for n in places]
    return f"""mod! {size}TUPLE ({", ".join(f"C{n} :: TRIV" for n in places)}) {{ [{size}Tuple]
        op <<{";".join("_" * size)}>> : {" ".join(f"Elt.C{n}" for n in places)} -> {size}Tuple
        {{constr}} {" ".join(parts)} }}"""


def _native(name: str, *rank: SortDecl) -> OpDecl:
    precedence = 51 if name == "_divides_" else None
    return OpDecl(name, rank[:-1], rank[-1], Role.NATIVE, precedence=precedence)


def _values(name: str) -> Module:
    """The sorts and operators of a built-in module, on top of the module before it."""
    key = name + VALUES
    part = Part(key, key, tight=True)
    if name == "NAT":
        below = builtin_modules()["NAT"]
        part = replace(part, operators=(_native("_divides_", NZNAT, NAT, BOOL),))
        return replace(below, parts=(*below.parts, part))
    below = standard_module({"RAT": "INT", "QID": "STRING"}.get(name, "NAT"))
    if name == "INT":
        shared = builtin_modules()["INT"].parts[-1]
        # CafeOBJ's integers lack these, so its users define their own.
        operators = [op for op in shared.operators if op.name not in ("abs", "p_")]
        operators.append(_native("_divides_", NZINT, INT, BOOL))
        part = replace(shared, key=key, origin=key, operators=tuple(operators))
    elif name == "RAT":
        subsorts = (NZINT, _NZRAT), (INT, _RAT), (_NZRAT, _RAT)
        part = replace(part, sorts=(_NZRAT, _RAT), subsorts=subsorts, operators=_rationals())
    elif name == "STRING":
        part = replace(part, sorts=(_STRING,), operators=_strings())
    else:
        conversions = _native("string", _QID, _STRING), _native("qid", _STRING, _QID)
        part = replace(part, sorts=(_QID,), operators=conversions)
    return Module(name, (*below.parts, part), key, principal=part.sorts[-1])


def _rationals() -> tuple[OpDecl, ...]:
    closed = _RAT, _RAT, _RAT
    order = {"_<_": Role.LESS, "_<=_": Role.AT_MOST, "_>_": Role.GREATER, "_>=_": Role.AT_LEAST}
    return (
        *ranks_of("_+_", Role.ADD, 33, closed),
        *ranks_of("_-_", Role.SUBTRACT, 33, closed),
        *ranks_of("_*_", Role.MULTIPLY, 31, closed),
        *ranks_of("_/_", Role.DIVIDE, 31, (_RAT, _NZRAT, _RAT), (_NZRAT, _NZRAT, _NZRAT)),
        *ranks_of("-_", Role.NEGATE, 15, (_RAT, _RAT), (_NZRAT, _NZRAT)),
        *(op for n, role in order.items() for op in ranks_of(n, role, 51, (_RAT, _RAT, BOOL))),
    )


def _strings() -> tuple[OpDecl, ...]:
    orders = ("=", "<", "<=", ">", ">=")
    return (
        _native("_++_", _STRING, _STRING, _STRING),
        _native("length", _STRING, NAT),
        _native("substring", _STRING, NAT, NAT, _STRING),
        *(_native(name, _STRING, NAT, _STRING) for name in ("substring", "rsubstring")),
        *(_native(name, _STRING, _STRING) for name in ("upcase", "downcase")),
        *(_native(f"string{order}", _STRING, _STRING, BOOL) for order in orders),
    )
