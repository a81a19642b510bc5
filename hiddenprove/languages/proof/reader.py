"""Reads `.proof` files by `proof.lark`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NoReturn

from hiddenprove.languages.lexer import Source, Token
from hiddenprove.languages.notation import Fragment
from hiddenprove.languages.statements import Lexeme, Misfit, Phrase, StatementGrammar
from hiddenprove.languages.suggestions import nearest

from .layout import INDENT, MISALIGNED, statements, tokens
from .syntax import STATEMENTS, STEPS, Command, ProofFile, StatedCheck, StatedTheorem

GRAMMAR = StatementGrammar(Path(__file__).with_name("proof.lark"), "file", "steps", "assignments")
_TEXTS = ("variable", "term", "sentence", "assignments")


def parse_proof_file(text: str, file: str) -> ProofFile:
    tree = GRAMMAR.parse("file", statements(text, file), _refuse)
    return ProofFile(
        [_file(load.words("path")) for load in tree.nodes("load")],
        [_theorem(theorem) for theorem in tree.nodes("theorem")],
        [_check(check) for check in tree.nodes("explore")],
    )


def parse_steps(text: str, file: str) -> tuple[Command, ...]:
    """Steps as they stand between `proof` and `qed`."""
    return _block(GRAMMAR.parse("steps", statements(text, file, in_proof=True), _refuse))


def assignments(text: Fragment) -> Iterator[tuple[str, Fragment]]:
    """The parts of `X := term, Y := term`, which is the text of a step."""
    words = tokens(Token(text.text, 0, len(text.text), Source(text.text, text.position)))
    for part in GRAMMAR.parse("assignments", [words]).nodes():
        yield part.first.text, _fragment(part.words("term"))


def _fragment(words: Sequence[Token]) -> Fragment:
    return Fragment(words[0].source.text[words[0].start : words[-1].end], words[0].position)


def _file(words: Sequence[Token]) -> Fragment:
    name = _fragment(words)
    if not name.text.strip('"'):
        words[0].fail("expected the name of a file")
    return Fragment(name.text.strip('"'), name.position)


def _theorem(node: Phrase) -> StatedTheorem:
    return StatedTheorem(
        node.token("NAME").text,
        node.first.position,
        _fragment(node.tokens("MODULE")),
        _fragment(node.words("sentence")),
        next(map(_block, node.nodes("proof")), None),
    )


def _check(node: Phrase) -> StatedCheck:
    files, config, refuted = node.tokens("FILE"), node.words("config"), node.words("refuted")
    return StatedCheck(
        node.token("NAME").text,
        node.first.position,
        " ".join(_fragment([*files, *config, *refuted]).text.split()),
        tuple(_file([file]) for file in files),
        _file(config[1:]) if config else None,
        bool(refuted),
        refuted[2].text if refuted[2:] else None,
    )


def _block(node: Phrase) -> tuple[Command, ...]:
    return tuple(map(_command, node.nodes("step")))


def _command(step: Phrase) -> Command:
    text = step.words(*_TEXTS)
    return Command(
        step.first.text,
        _fragment([step.first, step.end]),
        _fragment(text) if text else None,
        tuple(name.text for name in step.tokens("THEOREM")),
        from_right=bool(step.nodes("from_right")),
        by_attributes=bool(step.nodes("by_attributes")),
        block=_block(step),
    )


def _refuse(misfit: Misfit) -> NoReturn:
    found = misfit.found
    if isinstance(found, Lexeme) and found.type == INDENT:
        found.token.fail(MISALIGNED)
    keyword = misfit.statement[0]
    if found is keyword:
        *others, last = (f"`{word}`" for word in STATEMENTS)
        expected = f"{', '.join(others)} or {last}" if "load" in misfit.literals else "a proof step"
        hint = nearest(keyword.text, misfit.literals)
        keyword.fail(f"expected {expected}, found `{keyword.text[:40]}`{hint}")
    usage = (STATEMENTS | STEPS).get(keyword.text)
    if usage is None:
        keyword.fail(f"`{keyword.text}` stands on a line of its own")
    if isinstance(found, Lexeme):
        keyword.fail(f"expected `{usage}`")
    found.fail(f"expected `{usage}`, found `{found.text[:40]}`")
