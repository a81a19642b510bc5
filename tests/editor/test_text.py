"""Positions and names, in whole texts and in broken ones."""

from pathlib import Path
from random import Random

import pytest
from lsprotocol import types

from hiddenprove.editor import navigation
from hiddenprove.editor.files import Files
from hiddenprove.editor.text.places import Places

SCOPES = """\
mod! A { [Elt] op top : -> Elt var X : Elt }
mod! B { [Elt] op top : -> Elt }
mod! C { pr(A)
  op _beats_ : Elt Elt -> Bool
  var X : Elt
  eq [won]: X beats top = Y:Elt beats Y .
}
open C .
  op e : -> Elt .
  red e beats X .
close
open C .
  red e .
close
"""


def utf16(text):
    return len(text.encode("utf-16-le")) // 2


@pytest.mark.parametrize(
    ("name", "text", "read", "shown"),
    [
        ("a.spec", "𝕒 x", (1, 3), (0, 3)),
        ("a.spec", "\u200bﬁt x", (1, 5), (0, 4)),
        ("a.spec", "\ufeffa\r\nb\rc x", (3, 3), (2, 2)),
        ("a.spec", "a\u2028b x", (2, 3), (0, 4)),
        ("a.cafe", "op f : A → 𝔹 x", (1, 15), (0, 14)),
    ],
)
def test_the_place_of_x(name, text, read, shown):
    places = Places(text, Path(name), utf16)
    assert places.lines[read[0] - 1][read[1] - 1] == "x"
    assert places.in_editor(*read) == shown
    assert places.from_editor(*shown) == read


@pytest.mark.parametrize(
    ("line", "word", "declared"),
    [
        (5, "top", [0]),
        (5, "X", [4]),
        (5, "beats", [3]),
        (5, "Y .", [5]),
        (3, "Elt", [0]),
        (2, "A", [0]),
        (9, "e b", [8]),
        (9, "X", [4]),
        (12, "e .", []),
    ],
)
def test_a_name_means_the_declaration_in_scope(tmp_path, line, word, declared):
    files, path = Files(utf16), tmp_path / "m.cafe"
    files.put(path, path.as_uri(), SCOPES)
    at = types.Position(line, SCOPES.split("\n")[line].index(word))
    assert [each.range.start.line for each in navigation.definitions(files, path, at)] == declared


def test_any_piece_of_an_example_has_an_outline(tmp_path, project):
    random, files = Random(1), Files(utf16)
    suffixes = (".spec", ".proof", ".cafe")
    for example in sorted(p for p in project.glob("[ps]*/**/*") if p.suffix in suffixes):
        text, path = example.read_text("utf-8"), tmp_path / example.name
        for _ in range(4):
            start, end = sorted(random.sample(range(len(text)), 2))
            piece = random.choice([text[:end], text[start:], text[:start] + text[end:]])
            files.put(path, path.as_uri(), piece)
            at = types.Position(random.randrange(piece.count("\n") + 2), random.randrange(40))
            tokens = navigation.semantic_tokens(files, path).data
            assert min(tokens, default=0) >= 0
            for symbol in navigation.symbols(files, path):
                assert symbol.range.start <= symbol.selection_range.start <= symbol.range.end
            assert all(item.label for item in navigation.completions(files, path, at, {}))
            uses = navigation.references(files, path, at, None, True)
            assert len(uses) >= len(navigation.definitions(files, path, at)) or "load" in piece
