"""What a configuration asks to have checked."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace

from hiddenprove.engines.exploration import Checks
from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import split_conjuncts
from hiddenprove.languages.tla.config import Config, Word
from hiddenprove.languages.tla.levels import Level, Levels
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.models.tla.evaluation import State, TlaModel
from hiddenprove.models.tla.evaluation.symmetry import representative

DEADLOCK = "deadlock"


@dataclass
class TlaClaim:
    name: str
    at: Position
    checks: list[str] = field(default_factory=list)  # its parts, as the search names them
    temporal: list[s.Expr] = field(default_factory=list)  # the parts that need whole behaviours


class Claims:
    """`scope` holds only the constraints; `checks` adds the safety checks and the reductions."""

    def __init__(self, model: TlaModel, config: Config) -> None:
        self._model, self._level = model, Levels()
        self.all: list[TlaClaim] = []
        invariants: dict[str, Callable[[State], bool]] = {}
        initially: dict[str, Callable[[State], bool]] = {}
        steps: dict[str, Callable[[State, State], bool]] = {}

        def part_of(claim: TlaClaim) -> str:
            claim.checks.append(f"{len(self.all)}.{len(claim.checks)}")
            return claim.checks[-1]

        for word in _distinct(config.invariants):
            formula = self._formula(word, Level.STATE, "an INVARIANT")
            self.all.append(claim := TlaClaim(word.text, formula.at))
            invariants[part_of(claim)] = model.predicate(formula)
        for word in _distinct(config.properties):
            formula = model.module.formula(word.text, word.at)
            parts = split_conjuncts(formula, self._level)
            self.all.append(claim := TlaClaim(word.text, formula.at, [], parts.temporal))
            initially |= {part_of(claim): model.predicate(part) for part in parts.initial}
            invariants |= {part_of(claim): model.predicate(part) for part in parts.always}
            steps |= {part_of(claim): model.relation(part) for part in parts.steps}
        if config.check_deadlock:
            self.all.append(TlaClaim(DEADLOCK, config.at, [DEADLOCK]))
        states = self._all_of(config.constraints, Level.STATE, "a CONSTRAINT")
        moves = self._all_of(config.action_constraints, Level.ACTION, "an ACTION_CONSTRAINT")
        self.scope: Checks[State] = Checks(
            within=model.predicate(states) if states else None,
            step_within=model.relation(moves) if moves else None,
        )
        self.checks = replace(
            self.scope,
            invariants=invariants,
            initially=initially,
            steps=steps,
            deadlock=DEADLOCK if config.check_deadlock else None,
            identity=self._identity(config),
        )

    def _formula(self, word: Word, highest: Level, role: str) -> s.Expr:
        formula = self._model.module.formula(word.text, word.at)
        if (level := self._level(formula)) > highest:
            kind = ("", "a state function", "an action", "a temporal formula")[level]
            raise InputError(f"`{word.text}` is {kind}, so it cannot be {role}", word.at)
        return formula

    def _all_of(self, words: list[Word], highest: Level, role: str) -> s.Expr | None:
        parts = tuple(self._formula(word, highest, role) for word in words)
        return s.Builtin("/\\", parts, at=words[0].at) if words else None

    def _identity(self, config: Config) -> Callable[[State], Hashable] | None:
        view = None
        if config.view:
            view = self._model.function(self._formula(config.view, Level.STATE, "a VIEW"))
        if config.symmetry is None:
            return view
        formula = self._formula(config.symmetry, Level.CONSTANT, "a SYMMETRY")
        least = representative(self._model.evaluate(formula), config.symmetry.at)
        return (lambda state: least((view(state),))) if view else least


def _distinct(words: list[Word]) -> list[Word]:
    return list({word.text: word for word in words}.values())
