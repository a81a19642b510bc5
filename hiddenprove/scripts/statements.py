"""What a `.proof` file states. Uses no engine, so that `verify` can rely on it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import (
    Claimed,
    Fragment,
    Notation,
    Scope,
    Translated,
    Translating,
)
from hiddenprove.languages.proof import Command, StatedCheck, StatedTheorem, parse_proof_file
from hiddenprove.languages.proof.syntax import all_steps
from hiddenprove.languages.source import read_source, require_load_depth, with_extension
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import EQUALITIES
from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position
from hiddenprove.logic.terms import Term, rebuild

from .temporal_statements import read_temporal


@dataclass(frozen=True, eq=False)
class Statement:
    name: str
    position: Position
    notation: Notation
    formula: Term
    text: str
    proof: tuple[Command, ...] | None = None


@dataclass(frozen=True)
class FiniteCheck:
    """A search of finite models: a TLA+ module and its `config`, or a formula and SMV models.

    `refutes` names the property that the search is expected to refute, if there is one.
    """

    name: str
    position: Position
    text: str
    files: tuple[Path, ...]
    config: Path | None = None
    refutes: str | None = None


def read_formula(notation: Notation, text: Fragment, scope: Scope) -> tuple[Term, tuple[Term, ...]]:
    """A stated sentence and its binder. Equality at a hidden sort is behavioural."""
    signature = notation.theory.signature
    sentence, binder = notation.sentence(text, scope)

    def behavioural(old: Term, arguments: list[Term]) -> Term:
        if old.op.role in EQUALITIES and arguments[0].sort.kind.hidden:
            return signature.agree(*arguments)
        return old.op(*arguments)

    return rebuild(sentence.claim(signature).formula, behavioural), binder


def read_theorem(notation: Notation, text: Fragment) -> Term:
    return read_temporal(notation, text) or read_formula(notation, text, {})[0]


def unknown_name(what: str, name: str, known: Collection[str], at: Position) -> InputError:
    return InputError(unknown(what, name, known), at)


class Development:
    """A `.proof` file with all that it loads.

    `entries` holds the file's own theorems and finite checks in order, and `own` those theorems.
    Given `text`, the file need not exist. A `library` may have read the files that it loads.
    """

    def __init__(self, path: Path, text: str | None = None, library: Library | None = None) -> None:
        self.library = library or Library()
        self.statements: dict[str, Statement] = {}
        self._proof_files: dict[Path, bool] = {}  # whether the file is read to its end
        self._places: dict[str, Position] = {}
        self._translated: dict[Position, Translated] = {}
        self.entries = self._read(path, None, text)
        self.own = [entry for entry in self.entries if isinstance(entry, Statement)]

    @property
    def warnings(self) -> list[Diagnostic]:
        return self.library.warnings

    @property
    def files(self) -> list[Path]:
        return [*self._proof_files, *self.library.files]

    def _read(
        self, path: Path, at: Position | None, text: str | None = None
    ) -> list[Statement | FiniteCheck]:
        text = text or read_source(path, at)
        finished = self._proof_files.get(path.resolve())
        if finished is not None:
            if not finished:
                raise InputError(f"{path.name} loads itself, directly or through other files", at)
            return []
        require_load_depth(list(self._proof_files.values()).count(False), at)
        self._proof_files[path.resolve()] = False
        parsed = parse_proof_file(text, str(path))
        for load in parsed.loads:
            target = path.parent / load.text
            if target.suffix.lower() == ".proof":
                self._read(target, load.position)
            else:
                self.library.load(target, load.position)
        self._proof_files[path.resolve()] = True
        stated: list[StatedTheorem | StatedCheck] = [*parsed.theorems, *parsed.checks]
        stated.sort(key=lambda entry: entry.position.line)
        self._translate(parsed.theorems)
        return [self._enter(entry, path.parent) for entry in stated]

    def _translate(self, theorems: Sequence[StatedTheorem]) -> None:
        """A file's theorems about one TLA+ module share a theory, which defines their terms."""
        groups: dict[Translating, list[StatedTheorem]] = {}
        for stated in theorems:
            module = self.library.module(stated.module.text, stated.module.position)
            if isinstance(module, Translating):
                groups.setdefault(module, []).append(stated)
        for translating, group in groups.items():
            found = translating.translate(list(map(_claimed, group)))
            self._translated.update(zip((stated.position for stated in group), found, strict=True))

    def _enter(self, stated: StatedTheorem | StatedCheck, folder: Path) -> Statement | FiniteCheck:
        if (earlier := self._places.get(stated.name)) is not None:
            raise InputError(f"`{stated.name}` is already stated at {earlier}", stated.position)
        self._places[stated.name] = stated.position
        if isinstance(stated, StatedCheck):
            return _finite_check(stated, folder)
        return self._state(stated)

    def _state(self, stated: StatedTheorem) -> Statement:
        if translated := self._translated.get(stated.position):
            notation, formula = translated.notation, translated.formula
        else:
            notation = self.library.module(stated.module.text, stated.module.position)
            formula = read_theorem(notation, stated.sentence)
        text = " ".join(stated.sentence.text.split())
        statement = Statement(stated.name, stated.position, notation, formula, text, stated.proof)
        self.statements[stated.name] = statement
        return statement


def _claimed(stated: StatedTheorem) -> Claimed:
    steps = (step for step in all_steps(stated.proof or ()) if step.keyword == "rank")
    return Claimed(stated.name, stated.sentence, tuple(step.text for step in steps if step.text))


def _finite_check(stated: StatedCheck, folder: Path) -> FiniteCheck:
    files = tuple(folder / file.text for file in stated.files)
    config = folder / stated.config.text if stated.config else None
    kinds = [file.suffix.lower() for file in files]
    target = stated.target
    if kinds == [".tla"]:
        config = config or with_extension(files[0].with_suffix(""), ".cfg")
    elif config is None and (kinds == [".smv"] or (kinds[0], *set(kinds[1:])) == (".hq", ".smv")):
        target = target or (files[0].stem if kinds[0] == ".hq" else None)
    else:
        usage = "`M.tla [config M.cfg]`, `F.hq A.smv...` or `A.smv`"
        raise InputError(f"expected {usage}", stated.files[0].position)
    if stated.expect_refuted and target is None:
        message = "say what is refuted: `expect refuted INVARIANT` or `expect refuted deadlock`"
        raise InputError(message, stated.position)
    refutes = target if stated.expect_refuted else None
    return FiniteCheck(stated.name, stated.position, stated.text, files, config, refutes)
