"""Which terms of the e-graph call for an instance of a claim."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

from hiddenprove.kernel.closure import CONNECTIVES
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Op, Term, substitute, subterms, variable, variables
from hiddenprove.logic.theory import Claim, conjuncts, implication_parts

EQUALITIES = frozenset({Role.EQUAL, Role.MATCH, Role.SAME})
_LOGICAL = CONNECTIVES | EQUALITIES | {Role.IF, Role.MEMBER}
_MAX_VARIANTS = 16
_MAX_SEEDS = 8

# Patterns that must match in one class. A bare variable ranges over the classes of its sort.
Unit = tuple[Term, ...]


@dataclass(frozen=True, eq=False)
class Trigger:
    """A match of all `units` gives values to `holes`; `preset` has the other bound variables'.

    A trigger with a `penalty` is a guess: it builds terms that nothing has asked for.
    With an operator as its `source`, it asks for that operator's law to be applied to the holes.
    """

    source: Claim | Op
    units: tuple[Unit, ...]
    holes: tuple[Term, ...]
    preset: tuple[tuple[Term, Term], ...] = ()
    penalty: int = 0


def claim_triggers(claim: Claim) -> list[Trigger]:
    holes = tuple(v for v in variables(claim.formula) if v in claim.bound)
    found = []
    for units, penalty in _covers(claim, frozenset(holes)):
        for preset in islice(_collapses(units, claim.bound), _MAX_VARIANTS):
            collapsed = tuple(tuple(substitute(p, preset) for p in unit) for unit in units)
            rest = tuple(hole for hole in holes if hole not in preset)
            found.append(Trigger(claim, collapsed, rest, tuple(preset.items()), penalty))
    return found


def attribute_triggers(op: Op) -> list[Trigger]:
    """Where an argument only equals a product or the identity, so that canonical form misses it."""
    a, b, c = holes = tuple(variable(f"#{name}", op.kind) for name in "abc")
    # Terms are canonical, so a grouped pattern has to be built from a copy without the laws.
    plain = Op(op.ranks)
    plain.assoc = plain.comm = False
    found = []
    if op.assoc:
        nestings = [plain(plain(a, b), c), plain(a, plain(b, c))]
        found += [Trigger(op, ((p,),), holes) for p in nestings[: 1 if op.comm else 2]]
    if op.identity is not None:
        x, y = (variable("#a", sort.kind) for sort in op.ranks[0].arguments)
        for hole, parts in ((x, (x, op.identity)), (y, (op.identity, y))):
            if hole.sort is op.kind:
                found.append(Trigger(op, ((plain(*parts),),), (hole,)))
    return found


def _covers(claim: Claim, holes: frozenset[Term]) -> list[tuple[tuple[Unit, ...], int]]:
    """Sets of units that mention every hole, each with its penalty."""

    def mentioned(*units: Unit) -> frozenset[Term]:
        return holes.intersection(variables(*(pattern for unit in units for pattern in unit)))

    def atoms(formula: Term) -> list[Unit]:
        return [(atom,) for atom in _atoms(formula) if mentioned((atom,))]

    premises, conclusion = implication_parts(claim.formula)
    stated = atoms(conclusion)
    # The general side of an equation would match its own instances for ever.
    wanted = [u for u in stated if not any(_generalises(u[0], other, holes) for (other,) in stated)]
    given: list[Unit] = []
    asked: list[Unit] = []
    for premise in (part for whole in premises for part in conjuncts(whole)):
        sides = premise.args if premise.op.role in EQUALITIES else ()
        if sides and all((side,) in atoms(side) for side in sides):
            given.append(sides)
            asked += [(premise,)] if premise.op.role is Role.EQUAL else []
        else:
            given += atoms(premise)

    def completed(seed: tuple[Unit, ...], pool: Sequence[Unit]) -> tuple[Unit, ...]:
        while missing := holes - mentioned(*seed):
            best = max(pool, key=lambda unit: len(mentioned(unit) & missing), default=())
            if not mentioned(best) & missing:
                return (*seed, *((v,) for v in variables(claim.formula) if v in missing))
            seed = (*seed, best)
        return seed

    options = [completed((unit,), given) for unit in (wanted + given + asked)[:_MAX_SEEDS]]
    options += [completed((unit,), given + wanted) for unit in wanted[:_MAX_SEEDS]]
    ranked = []
    for units in options:
        ranging = sum(unit[0].is_variable for unit in units)
        forward = bool(wanted) and not any(unit in wanted for unit in units)
        ranked.append((units, 2 * ranging + 2 * forward))
    if len(holes) == 1 or not ranked:
        ranked.append((completed((), ()), 2 * len(holes) if ranked else 1))
    kept: list[tuple[tuple[Unit, ...], int]] = []
    for units, penalty in sorted(ranked, key=lambda option: (option[1], len(option[0]))):
        if not any(set(other) <= set(units) for other, _ in kept):
            kept.append((units, penalty))
    return kept


def _atoms(formula: Term) -> list[Term]:
    """The largest subterms that are no logical structure, and the states within views."""
    found: dict[Term, None] = {}
    seen = {formula}
    pending = [formula]
    for term in pending:
        if term.op.role not in _LOGICAL and not term.is_variable:
            found[term] = None
        if term.op.role in _LOGICAL or term.op.role is Role.VIEW:
            parts = term.args[1:] if term.op.role is Role.VIEW else term.args
            pending += [part for part in parts if part not in seen]
            seen.update(parts)
    return list(found)


def _generalises(pattern: Term, term: Term, holes: frozenset[Term]) -> bool:
    """Whether `term` is `pattern` with a hole replaced by something larger that holds it."""
    pairs, grows = [(pattern, term)], False
    for general, special in pairs:
        if general in holes:
            grows = grows or (general is not special and general in variables(special))
            if general not in variables(special):
                return False
        elif general.op is not special.op or len(general.args) != len(special.args):
            return False
        elif general is not special:
            pairs += zip(general.args, special.args, strict=True)
    return grows


def _collapses(units: Sequence[Unit], bound: frozenset[Term]) -> Iterator[dict[Term, Term]]:
    """The ways of taking some variables to be the identity of the operator above them."""
    optional = {
        argument: identity
        for term in subterms(*(pattern for unit in units for pattern in unit))
        if (identity := term.op.identity) is not None
        for argument in term.args
        if argument in bound and identity.sort <= argument.sort
    }
    for count in range(len(optional) + 1):
        yield from map(dict, combinations(optional.items(), count))
