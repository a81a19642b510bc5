"""Modules and formulas for the tests of instances and inspection."""

from pathlib import Path

from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.diagnostics import Position
from hiddenprove.scripts.statements import read_formula
from hiddenprove.scripts.workspace import Workspace

SPECS = Path(__file__).parents[3] / "specs"
MUTEX = "A = B if @_S @_A pc = cs ∧ @_S @_B pc = cs"
OWN_PIDS = "(3) ∀ A, B . A = B if @_A pid = @_B pid"


def shipped(name, old="", new=""):
    text = (SPECS / name).read_text(encoding="utf-8")
    assert old in text
    return text.replace(old, new) if old else text


def workspace(text, module):
    library = Library()
    library.load_text(text, "model.spec")
    return Workspace(library.module(module))


def formula(space, text):
    return read_formula(space.notation, Fragment(text, Position("goal", 1, 1)), {})[0]
