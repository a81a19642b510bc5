"""States invariants that are named on the command line as the theorems of a `.proof` file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.logic.naming import Namer
from hiddenprove.logic.terms import Term, variables
from hiddenprove.logic.theory import Theory
from hiddenprove.scripts.statements import Statement

from .arguments import statement_text
from .document import Document, Section
from .drafts import read_passages
from .session import SearchDriver


def invariant_session(
    library: Library,
    files: Sequence[Path],
    module: str,
    invariants: Sequence[str],
    using: Sequence[str],
) -> SearchDriver:
    """`library` has loaded the `files`. Each theorem has the name of its operator."""
    notation = library.module(module)
    names = dict.fromkeys([*(n for n in using if n not in invariants), *invariants])
    stated = {name: _application(notation.theory, name) for name in names}
    passages = [
        _passage("theorem" if name in invariants else "lemma", name, module, notation, formula)
        for name, (formula, _) in stated.items()
    ]
    statements = {
        name: replace(statement, position=stated[name][1] or Position(str(files[-1])))
        for name, statement in read_passages(notation, passages).items()
    }
    document = Document((*(Section(loaded=file) for file in files), *passages))
    return SearchDriver(statements, document)


def formula_session(notation: Notation, formulas: Mapping[str, Term], at: Position) -> SearchDriver:
    """For proofs that are wanted only as certificates, and go into no file."""
    passages = [_passage("theorem", name, "M", notation, own) for name, own in formulas.items()]
    read = read_passages(notation, passages)
    statements = {name: replace(statement, position=at) for name, statement in read.items()}
    return SearchDriver(statements, Document(tuple(passages)))


def _passage(keyword: str, name: str, module: str, notation: Notation, formula: Term) -> Section:
    text = statement_text(keyword, name, module, notation, formula)
    return Section("\n", text, "", name, module)


def invariant_statement(notation: Notation, name: str, otherwise: Position) -> Statement:
    """The theorem that a Boolean operator holds for all its arguments."""
    formula, place = _application(notation.theory, name)
    return Statement(name, place or otherwise, notation, formula, notation.show(formula))


def _application(theory: Theory, name: str) -> tuple[Term, Position | None]:
    """The operator on variables, named as in its definition; and the place of that."""
    signature = theory.signature
    predicates = [
        op
        for op in signature.operators()
        if op.role is Role.FREE and op.kind is signature.bool.kind and op.ranks[0].arguments
    ]
    found = [op for op in predicates if op.name == name]
    if not found and name in signature.named:
        raise InputError(f"{name} is no invariant: it must take a state and give a Bool")
    if not found:
        raise InputError(unknown(f"invariant of {theory.name}", name, [p.name for p in predicates]))
    widest = [
        rank.arguments
        for rank in found[0].ranks
        if all(
            low <= high
            for other in found[0].ranks
            for low, high in zip(other.arguments, rank.arguments, strict=True)
        )
    ]
    if len(found) > 1 or not widest:
        raise InputError(f"{theory.name} has several operators {name}; state one in a .proof file")
    defining = [sentence for sentence in theory.sentences if sentence.left.op is found[0]]
    for sentence in defining:
        left = sentence.left
        distinct = len({argument.op.name for argument in left.args}) == len(left.args)
        if (
            distinct
            and variables(left) == left.args
            and widest[0] == tuple(a.sort for a in left.args)
        ):
            return left, sentence.position
    namer = Namer(theory)
    return found[0](*map(namer.fresh, widest[0])), defining[0].position if defining else None
