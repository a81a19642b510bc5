"""Concrete syntax trees of `.tla` files."""

from __future__ import annotations

import re
import warnings
from bisect import bisect_left
from pathlib import Path
from typing import TYPE_CHECKING

from hiddenprove.languages.source import read_source
from hiddenprove.languages.typography import ARROWS, respelled
from hiddenprove.logic.diagnostics import InputError, Position

from .nesting import refuse_deep_nesting

if TYPE_CHECKING:
    from tree_sitter import Node, Parser

_COMMENTS = ("comment", "block_comment")
_HEADER = re.compile(r"-{4,}\s*MODULE\b")
_MARK = re.compile(r'\(\*|\*\)|\\\*[^\n]*|"(?:[^"\\\n]|\\.)*"|-{4,}\s*MODULE\b|={4,}')
_COMMENT_MARK = re.compile(r"\(\*|\*\)")
_ALGORITHM = re.compile(r"--(fair\s+)?algorithm\b")
_SPELLINGS = {**ARROWS, "≙": "≜", "≝": "≜", "◊": "◇", "⋄": "◇", "〈": "⟨", "〉": "⟩", "∗": "*"}
_TAB_WIDTH = 8  # as in SANY; columns decide what belongs to a bulleted list


class ParsedFile:
    """A parsed file. Comments are blanked first, so PlusCal and prose never reach the grammar."""

    def __init__(self, path: Path, at: Position | None = None, text: str = "") -> None:
        self.path = path
        original = text or read_source(path, at)
        self.text = respelled(code_only(original, str(path)), _SPELLINGS)
        algorithm = _ALGORITHM.search(original)
        self.algorithm = algorithm and _place(original, algorithm.start(), str(path))
        self._lines = self.text.split("\n")
        self._data = self.text.expandtabs(_TAB_WIDTH).encode()
        refuse_deep_nesting(self._data.decode(), str(path))
        root = self._parse(_new_parser())
        if root is None or root.has_error:
            raise self._syntax_error()
        self.modules = [node for node in root.named_children if node.type == "module"]
        if not self.modules:
            raise InputError("this file holds no module", Position(str(path)))

    def position(self, node: Node) -> Position:
        row, column = node.start_point
        if self._lines[row].isascii() and "\t" not in self._lines[row]:
            return Position(str(self.path), row + 1, column + 1)
        return self._position(row, node.start_byte)

    def _position(self, row: int, byte: int) -> Position:
        before = self._data[self._data.rfind(b"\n", 0, byte) + 1 : byte]
        line, column = self._lines[row], len(before.decode(errors="replace"))
        if "\t" in line:
            column = bisect_left(
                range(len(line)), column, key=lambda n: len(line[:n].expandtabs(_TAB_WIDTH))
            )
        return Position(str(self.path), row + 1, column + 1)

    def _parse(self, parser: Parser) -> Node | None:
        """Gives up at an error, since recovery from many takes quadratic time."""
        try:
            tree = parser.parse(
                lambda byte, _point: self._data[byte : byte + 1024],
                progress_callback=lambda _byte, has_error: has_error,
            )
        except ValueError:
            return None
        return tree.root_node

    def _syntax_error(self) -> InputError:
        """Recovery blurs the place in the tree, so the parser's log says where it first stuck."""
        places, stuck = [(0, 0)], False

        def listen(_kind: object, message: str) -> None:
            nonlocal stuck
            stuck = stuck or message.startswith("resume version")
            if not stuck and (place := re.match(r"process .* row:(\d+), col:(\d+)", message)):
                places.append((int(place[1]), int(place[2])))

        parser = _new_parser()
        parser.logger = listen
        self._parse(parser)
        row, column = max(places)
        lines = self._data.split(b"\n")
        rest = self._data[sum(len(line) + 1 for line in lines[:row]) + column :].lstrip()
        byte = len(self._data) - len(rest)
        word = re.match(r"\w+|[^\w\s]+", rest[:40].decode(errors="ignore"))
        at = self._position(self._data.count(b"\n", 0, byte), byte)
        return InputError(f"syntax error at {f'`{word[0]}`' if word else 'the end'}", at)


def text_of(node: Node) -> str:
    return (node.text or b"").decode()


def parts(node: Node) -> list[Node]:
    return [child for child in node.named_children if child.type not in _COMMENTS]


def fields(node: Node, name: str) -> list[Node]:
    return [child for child in node.children_by_field_name(name) if child.is_named]


def field(node: Node, name: str) -> Node:
    return fields(node, name)[0]


def _new_parser() -> Parser:
    import tree_sitter
    import tree_sitter_tlaplus

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return tree_sitter.Parser(tree_sitter.Language(tree_sitter_tlaplus.language()))


def _place(text: str, offset: int, file: str) -> Position:
    return Position(file, text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset))


def code_only(text: str, file: str) -> str:
    """`text` with spaces for comments and for whatever lies outside the modules."""
    if not _HEADER.search(text):
        raise InputError("expected a line such as `---- MODULE Name ----`", Position(file))
    pieces: list[str] = []
    done = depth = 0

    def advance(end: int, keep: bool) -> int:
        pieces.append(text[done:end] if keep else re.sub(r"[^\n\t]", " ", text[done:end]))
        return end

    while mark := (_MARK if depth else _HEADER).search(text, done):
        done = advance(mark.start(), depth > 0)
        if mark[0] == "(*":
            done = advance(comment_end(text, mark.start(), file), False)
        elif mark[0][0] == '"' and "\t" in mark[0]:
            raise InputError("write a tab in a string as `\\t`", _place(text, done, file))
        else:
            depth += {"-": 1, "=": -1}.get(mark[0][0], 0)
            done = advance(mark.end(), mark[0][0] != "\\")
    if depth:
        end = _place(text, len(text.rstrip()), file)
        raise InputError("the module does not end with a line of `====`", end)
    return "".join(pieces) + "\n"


def comment_end(text: str, start: int, file: str) -> int:
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "(*" else -1
        if not depth:
            return mark.end()
    raise InputError("this comment is never closed", _place(text, start, file))


def unescape(quoted: str) -> str:
    escapes = {"n": "\n", "t": "\t", "r": "\r", "f": "\f", '"': '"', "\\": "\\"}
    return re.sub(r"\\(.)", lambda found: escapes.get(found[1], found[0]), quoted[1:-1])
