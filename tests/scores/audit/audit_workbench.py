"""A talking stick, a score for it as data, and a way to audit texts."""

from dataclasses import dataclass, replace

from hiddenprove.batch.recorder import Recorder
from hiddenprove.logic.diagnostics import Position
from hiddenprove.scores.audit.verdicts import audit
from hiddenprove.scores.passages.score import Score

STICK = """
mod* STICK {
  [Room] [Guest]
  op dawn : -> Room {constr}
  ops grab drop : Room Guest -> Room {constr}
  op talks : Room Guest -> Bool
  op taken : Room -> Bool
  op may-grab : Room Guest -> Bool
  var R : Room
  vars A B : Guest
  eq talks(dawn, A) = false .
  eq taken(dawn) = false .
  eq may-grab(R, A) = not taken(R) and not talks(R, A) .
  ceq talks(grab(R, A), B) = (A = B) or talks(R, B) if may-grab(R, A) .
  ceq taken(grab(R, A)) = true if may-grab(R, A) .
  ceq grab(R, A) = R if not may-grab(R, A) .
  ceq talks(drop(R, A), B) = not (A = B) and talks(R, B) if talks(R, A) .
  ceq taken(drop(R, A)) = false if talks(R, A) .
  ceq drop(R, A) = R if not talks(R, A) .
  op alone : Room Guest Guest -> Bool
  op holds : Room Guest -> Bool
  op sane : Room Guest -> Bool
  op mute : Room Guest -> Bool
  eq alone(R, A, B) = (talks(R, A) and talks(R, B) implies A = B) .
  eq holds(R, A) = (talks(R, A) implies taken(R)) .
  eq sane(R, A) = (talks(R, A) or not talks(R, A)) .
  eq mute(R, A) = not talks(R, A) .
}
"""


@dataclass(frozen=True)
class Case:
    assumed: tuple[str, ...]
    red: str

    def text(self, module="STICK", constants="op r : -> Room .\nops a b c d : -> Guest .\n"):
        equations = "".join(f"eq {equation} .\n" for equation in self.assumed)
        return f"open {module} .\n{constants}{equations}red {self.red} .\nclose\n"

    def assuming(self, equation):
        return replace(self, assumed=(*self.assumed, equation))

    def citing(self, premise):
        return replace(self, red=f"{premise} implies {self.red}")


def step(name, arguments, action, *assumed):
    return Case(assumed, f"{name}(r,{arguments}) implies {name}({action}(r,c),{arguments})")


FREE = ("taken(r) = false", "talks(r,c) = false")
CASES = [
    Case((), "alone(dawn,a,b)"),
    step("alone", "a,b", "grab", *FREE, "a = c", "b = c"),
    step("alone", "a,b", "grab", *FREE, "a = c", "(b = c) = false").citing("holds(r,b)"),
    step("alone", "a,b", "grab", *FREE, "(a = c) = false").citing("holds(r,a)"),
    step("alone", "a,b", "grab", "may-grab(r,c) = false"),
    step("alone", "a,b", "drop", "talks(r,c) = true"),
    step("alone", "a,b", "drop", "talks(r,c) = false"),
    Case((), "holds(dawn,a)"),
    step("holds", "a", "grab", "may-grab(r,c) = true"),
    step("holds", "a", "grab", "may-grab(r,c) = false"),
    step("holds", "a", "drop", "talks(r,c) = true").citing("alone(r,a,c)"),
    step("holds", "a", "drop", "talks(r,c) = false"),
]


def score(cases):
    return "".join(case.text() for case in cases)


class Audited:
    def __init__(self, text, spec=STICK):
        def job(recorder):
            read = Score()
            recorder.add(*read.feed(spec, Position("spec")), *read.feed(text, Position("score")))
            recorder.add(*audit(read))

        self.report = Recorder().run(job)
        self.verdicts = {result.name: result.verdict for result in self.report.results}
        self.cases = [case for result in self.report.results for case in result.open_cases]
        self.said = "\n".join(map(str, self.report.diagnostics))
        self.code = self.report.exit_code
