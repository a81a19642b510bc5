"""Definitions, references, the outline, completion and highlighting. None needs a prover."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from lsprotocol import types

from hiddenprove.languages.spec.statements import ACTIONS

from .files import Files, span
from .text.clauses import language_of
from .text.outlines import Kind, Word

LEGEND = types.SemanticTokensLegend([kind.value for kind in Kind], ["declaration"])
_SYMBOLS = {
    Kind.MODULE: types.SymbolKind.Module,
    Kind.SORT: types.SymbolKind.Class,
    Kind.OPERATOR: types.SymbolKind.Function,
    Kind.THEOREM: types.SymbolKind.Key,
}
_ITEMS = {
    Kind.MODULE: types.CompletionItemKind.Module,
    Kind.SORT: types.CompletionItemKind.Class,
    Kind.OPERATOR: types.CompletionItemKind.Function,
    Kind.VARIABLE: types.CompletionItemKind.Variable,
    Kind.THEOREM: types.CompletionItemKind.Reference,
    Kind.KEYWORD: types.CompletionItemKind.Keyword,
}
_LONGEST_DECLARATION = 300


def declaration_text(word: Word) -> str:
    """On one line. Of a binder, only the variable and its sort; of an action, no updates."""
    clause = word.clause
    if word.is_local:
        return f"{word.text} : {binder_sort(word)}"
    written = clause[0].source.text[clause[0].start : clause[-1].end]
    text = " ".join((written.partition("\n")[0] if clause[0].text in ACTIONS else written).split())
    return text[:_LONGEST_DECLARATION].removesuffix(" {")


def binder_sort(variable: Word) -> str:
    """With the arguments of a collection."""
    text, depth = "", 0
    for token in [t for t in variable.clause if t.start > variable.token.start][1:]:
        if text and not depth and token.text not in "{$" and not text.endswith("$"):
            break
        depth += (token.text == "{") - (token.text == "}")
        text += token.text
    return text


def definitions(files: Files, path: Path, at: types.Position) -> list[types.Location]:
    names = files.names(path)
    if (word := names.own.word_at(files.offset(path, at))) is None:
        return []
    if word in names.own.loads and (loaded := names.loaded(word)):
        return [types.Location(files.uri(loaded.path), span((0, 0), (0, 0)))]
    return [files.location(each.token) for each in names.declarations(word)]


def references(
    files: Files, path: Path, at: types.Position, root: str | None, with_declarations: bool
) -> list[types.Location]:
    """In the files that this one loads, the open ones, and those under the `root`."""
    names, found = files.names(path), []
    word = names.own.word_at(files.offset(path, at))
    if word is None or not (meant := {each.token.position for each in names.declarations(word)}):
        return []
    nearby = dict.fromkeys([*(file.path for file in names.files), *files.around(root)])
    for other in (each for each in nearby if word.text in files.places(each).read):
        own = files.names(other)
        for use in (each for each in own.own.words if each.text == word.text):
            refers = any(each.token.position in meant for each in own.declarations(use))
            if refers and (with_declarations or use.token.position not in meant):
                found.append(files.location(use.token))
    return found


def symbols(files: Files, path: Path) -> list[types.DocumentSymbol]:
    """Theorems, and modules with what they declare."""
    found: list[types.DocumentSymbol] = []
    modules: dict[str, types.DocumentSymbol] = {}
    for word in files.names(path).own.words:
        if not word.declares or word.kind not in _SYMBOLS:
            continue
        whole = files.location(word.clause[0], word.clause[-1]).range
        name, detail = files.location(word.token).range, declaration_text(word)
        symbol = types.DocumentSymbol(word.text, _SYMBOLS[word.kind], whole, name, detail)
        if word.kind is not Kind.MODULE and (module := modules.get(word.scope)):
            module.children = [*(module.children or ()), symbol]
            module.range = types.Range(module.range.start, whole.end)
        else:
            found.append(symbol)
        if word.kind is Kind.MODULE:
            modules[word.text] = symbol
    return found


def completions(
    files: Files, path: Path, at: types.Position, operators: Mapping[str, Sequence[str]]
) -> list[types.CompletionItem]:
    """`operators` has those of each module, the built-in ones too."""
    names, offset, language = files.names(path), files.offset(path, at), language_of(path)
    line = files.places(path).read[:offset].rpartition("\n")[2]
    earlier = [word for word in names.own.words if word.token.start < offset]
    typed = earlier[-1] if earlier and earlier[-1].token.end >= offset else None
    begun = typed.text[: offset - typed.token.start] if typed else ""
    before = line[: len(line) - len(begun)].split()
    offers: dict[str, tuple[Kind, str | None]] = {}
    if language is not None and not before:
        offers |= _plain(Kind.KEYWORD, filter(lambda w: w[0].isalpha(), sorted(language.openers)))
    wanted = _wanted(before)
    for each in names.visible(earlier[-1]) if earlier else ():
        if each is not typed and each.kind and wanted in (None, each.kind):
            offers.setdefault(each.text, (each.kind, declaration_text(each)))
    if language is not None and earlier and before and wanted is None:
        built_in = operators.get(earlier[-1].module, ())
        keywords = _plain(Kind.KEYWORD, sorted(language.inner))
        offers = _plain(Kind.OPERATOR, built_in) | keywords | offers
    number, column = files.places(path).from_editor(at.line, at.character)
    replaced = span(
        files.places(path).in_editor(number, column - len(begun)), (at.line, at.character)
    )
    return [
        types.CompletionItem(
            name, kind=_ITEMS[kind], detail=detail, text_edit=types.TextEdit(replaced, name)
        )
        for name, (kind, detail) in offers.items()
        if name.startswith(begun)
    ]


def _plain(kind: Kind, names: Iterable[str]) -> dict[str, tuple[Kind, str | None]]:
    return dict.fromkeys(names, (kind, None))


def _wanted(before: Sequence[str]) -> Kind | None:
    """The only kind of name that can follow these words of a line."""
    match before:
        case ["theorem" | "lemma", _, "in"] | ["pr" | "open" | "select"]:
            return Kind.MODULE
        case ["use" | "chain", *rest] if "with" not in rest:
            return Kind.THEOREM
        case ["induction" | "coinduction", *rest] if "with" in rest:
            return Kind.THEOREM
    return None


def semantic_tokens(files: Files, path: Path) -> types.SemanticTokens:
    names, places, kinds = files.names(path), files.places(path), list(Kind)
    spans = [(start, end, Kind.COMMENT, False) for start, end in names.own.comments]
    for word in names.own.words:
        if kind := names.kind(word):
            spans.append((word.token.start, word.token.end, kind, word.declares))
    data: list[int] = []
    row = column = end_before = 0
    for start, end, kind, declares in sorted(spans, key=lambda each: each[0]):
        first, last = places.of_offset(start), places.of_offset(end)
        # A token may neither overlap another nor span lines.
        if start >= end_before and first[0] == last[0] and first < last:
            step = first[1] - (column if first[0] == row else 0)
            data += [first[0] - row, step, last[1] - first[1], kinds.index(kind), int(declares)]
            (row, column), end_before = first, end
    return types.SemanticTokens(data)
