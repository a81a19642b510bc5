"""A temporal formula as an initial predicate, step relations, invariants and the rest."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from hiddenprove.languages.tla.syntax import Forall
from hiddenprove.logic.diagnostics import InputError

from .config import Config
from .levels import Level, Levels
from .syntax import Apply, Builtin, Definition, Expr, Fairness, Let, Module, Unsupported
from .traversal import call, reachable


@dataclass
class Conjuncts:
    initial: list[Expr] = field(default_factory=list)
    steps: list[Builtin] = field(default_factory=list)  # each `[A]_v` of a `[][A]_v`
    always: list[Expr] = field(default_factory=list)  # each state predicate `P` of a `[]P`
    temporal: list[Expr] = field(default_factory=list)


@dataclass(frozen=True)
class Behaviour:
    """`init /\\ [][next]_subscript /\\ fairness`. With INIT and NEXT there is no subscript."""

    init: Expr
    next: Expr
    subscript: Expr | None = None
    fairness: tuple[Expr, ...] = ()  # every other conjunct: WF, SF, `\A` over them, or any formula


def split_conjuncts(formula: Expr, level: Levels | None = None) -> Conjuncts:
    level = level or Levels()
    found = Conjuncts()
    for part in _conjuncts(formula, level):
        match part:
            case _ if level(part) <= Level.STATE:
                found.initial.append(part)
            case Builtin("[]", (body,)) if level(body) <= Level.STATE:
                found.always.append(body)
            case Builtin("[]", (body,)) if step := _as_step(body):
                found.steps.append(step)
            case _ if level(part) == Level.ACTION:
                raise InputError("an action is no temporal formula: write `[][A]_v`", part.at)
            case _:
                found.temporal.append(part)
    return found


def decompose(specification: Expr) -> Behaviour:
    found = split_conjuncts(specification)
    for part in found.temporal:
        if isinstance(part, Unsupported):
            raise part.error()
    if not found.initial or len(found.steps) != 1:
        message = "a specification must have the form `Init /\\ [][Next]_vars`, with any fairness"
        place = specification.symbol if isinstance(specification, Apply) else specification
        raise InputError(message, place.at)
    init = Builtin("/\\", tuple(found.initial), at=found.initial[0].at)
    action, subscript = found.steps[0].arguments
    rest = (*(Builtin("[]", (p,), at=p.at) for p in found.always), *found.temporal)
    return Behaviour(init if found.initial[1:] else found.initial[0], action, subscript, rest)


def configured_behaviour(module: Module, config: Config) -> Behaviour | None:
    """`None` if the configuration names no behaviour at all."""
    specification, init, step = config.specification, config.init, config.next
    if specification and not (init or step):
        return decompose(module.formula(specification.text, specification.at))
    if init and step and not specification:
        return Behaviour(module.formula(init.text, init.at), module.formula(step.text, step.at))
    if word := init or step:
        raise InputError("give either SPECIFICATION, or both INIT and NEXT", word.at)
    return None


def is_fairness(conjunct: Expr) -> bool:
    """Whether `WF` and `SF` are its only temporal operators."""
    parts = list(reachable(conjunct))
    temporal = any(isinstance(e, Builtin) and e.name in ("[]", "<>", "~>", "-+->") for e in parts)
    return not temporal and any(isinstance(part, Fairness) for part in parts)


def unfolded(expr: Expr) -> Expr:
    """`expr` without definitions or LET at its top."""
    for _ in range(1000):
        match expr:
            case Apply(Definition(recursive=False) as definition, arguments):
                expr = call(definition, arguments)
            case Let(definitions, Builtin(name, parts)) if name in ("/\\", "[]", "[]_"):
                inner = tuple(Let(definitions, part, at=part.at) for part in parts)
                return Builtin(name, inner, at=expr.at)
            case Let(definitions, body) if (opened := unfolded(body)) is not body:
                expr = Let(definitions, opened, at=expr.at)
            case _:
                return expr
    raise InputError("this definition is circular", expr.at)


def _as_step(expr: Expr) -> Builtin | None:
    opened = unfolded(expr)
    return opened if isinstance(opened, Builtin) and opened.name == "[]_" else None


def _as_always(formula: Expr, level: Levels) -> Expr | None:
    """The state predicate, if all that the formula says is that one always holds."""
    found = split_conjuncts(formula, level) if level(formula) == Level.TEMPORAL else Conjuncts()
    if found.always and not (found.initial or found.steps or found.temporal):
        return Builtin("/\\", tuple(found.always), at=formula.at)
    return None


def _conjuncts(formula: Expr, level: Levels) -> Iterator[Expr]:
    if level(formula) < Level.TEMPORAL:
        yield formula
        return
    match opened := unfolded(formula):
        case Builtin("/\\", parts):
            for part in parts:
                yield from _conjuncts(part, level)
        case Forall(binders, body) if all(
            each.domain and level(each.domain) == Level.CONSTANT for each in binders
        ) and (always := _as_always(body, level)):
            yield Builtin("[]", (Forall(binders, always, at=opened.at),), at=opened.at)
        case _:
            yield opened
