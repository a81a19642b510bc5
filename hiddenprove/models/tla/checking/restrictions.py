"""The conjuncts of a specification beyond `Init`, `[][Next]_vars` and fairness."""

from dataclasses import replace

from hiddenprove.languages.tla import syntax as s
from hiddenprove.languages.tla.behaviours import Behaviour, is_fairness, split_conjuncts, unfolded
from hiddenprove.logic.results import Result, Verdict
from hiddenprove.models.tla.evaluation import BehaviourSystem, TlaModel


class Restrictions:
    """Each may rule out a run that `Next` allows."""

    def __init__(self, behaviour: Behaviour) -> None:
        self._always: list[s.Expr] = []
        self.eventual: list[s.Expr] = []
        self.others: list[s.Expr] = []
        for part in behaviour.fairness:
            if always := split_conjuncts(part).always:
                self._always += always
            elif not is_fairness(part):
                (self.eventual if _is_eventual(part) else self.others).append(part)

    def impose(self, model: TlaModel, system: BehaviourSystem) -> None:
        """No behaviour passes through a state that breaks a `[]P`."""
        if self._always:
            allowed = model.predicate(s.Builtin("/\\", tuple(self._always), at=self._always[0].at))
            initial, steps = system.initial_states, system.successors
            system.initial_states = lambda: filter(allowed, initial())
            system.successors = lambda state: (step for step in steps(state) if allowed(step[1]))

    def qualified(self, refuted: Result) -> Result:
        """What a finite run shows, given the conjuncts that the search did not heed."""
        if self.others:
            message = f"this run breaks it, but the conjunct in line {self.others[0].at.line}"
            return replace(refuted, verdict=Verdict.OPEN, message=f"{message} may rule the run out")
        lines = dict.fromkeys(part.at.line for part in self.eventual)
        assumes = (f"that the run can go on to satisfy the conjunct in line {n}" for n in lines)
        return replace(refuted, assumes=tuple(assumes))


def _is_eventual(formula: s.Expr) -> bool:
    """Whether its form asks only for something to happen later."""
    match unfolded(formula):
        case s.Fairness() | s.Builtin("<>" | "~>"):
            return True
        case s.Builtin("/\\", parts):
            return all(map(_is_eventual, parts))
        case s.Builtin("\\/", parts):
            return any(map(_is_eventual, parts))
        case s.Builtin("[]", (body,)) | s.Builtin("=>", (_, body)):
            return _is_eventual(body)
        case s.Forall(_, body) | s.Exists(_, body) | s.Let(_, body):
            return _is_eventual(body)
    return False
