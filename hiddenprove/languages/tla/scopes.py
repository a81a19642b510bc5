"""What names stand for while a module is read."""

from __future__ import annotations

from collections import ChainMap
from dataclasses import dataclass

from hiddenprove.logic.diagnostics import Position

from .operators import Signature
from .syntax import Apply, Bound, Constant, Definition, Expr, Lambda, Symbol, Unsupported


@dataclass(frozen=True)
class Primitive:
    name: str
    signature: Signature


@dataclass(eq=False)
class ModuleInstance:
    parameters: tuple[Bound, ...]
    names: dict[str, Meaning]


# An `Expr` is what an INSTANCE substitutes for a constant or variable.
Meaning = Symbol | Primitive | ModuleInstance | Expr
Scope = ChainMap[str, Meaning]


def signature(meaning: Meaning) -> Signature:
    match meaning:
        case Primitive():
            return meaning.signature
        case Definition():
            return tuple(p.arity for p in meaning.parameters[meaning.leading :])
        case ModuleInstance() | Lambda():
            return tuple(p.arity for p in meaning.parameters)
        case Bound() | Constant():
            return (0,) * meaning.arity
    return ()


def pending_body(name: str, at: Position) -> Expr:
    """What a definition holds until its body is read."""
    return Unsupported(f"a part of `{name}` within its own definition", at=at)


def fresh_parameters(arity: int, at: Position) -> tuple[Bound, ...]:
    return tuple(Bound(f"x{index + 1}", at) for index in range(arity))


def as_argument(parameter: Bound, at: Position) -> Expr:
    """Pass a parameter on."""
    inner = fresh_parameters(parameter.arity, at)
    use = Apply(parameter, tuple(Apply(p, at=at) for p in inner), at=at)
    return Lambda(inner, use, at=at) if inner else use
