"""The repairs of conflicts, as changes to the text of a file."""

from __future__ import annotations

import re
from collections.abc import Iterator

from hiddenprove.admission import Findings
from hiddenprove.admission.repairs import Redeclaration, Restatement
from hiddenprove.editor.messages import Offer, Replacement
from hiddenprove.editor.text.clauses import Clause
from hiddenprove.editor.text.outlines import Kind, Outline
from hiddenprove.languages.cafeobj import keywords
from hiddenprove.languages.cafeobj.notation import CafeNotation
from hiddenprove.languages.cafeobj.printing import CafePrinter
from hiddenprove.languages.cafeobj.syntax import DIALECT
from hiddenprove.languages.mixfix.grammar import Grammar
from hiddenprove.languages.notation import Notation
from hiddenprove.logic.diagnostics import Position
from hiddenprove.logic.temporal import all_of
from hiddenprove.logic.theory import Sentence

_UNORDERED = re.compile(r" ?\b(?:comm|commutative|idem|idempotent)\b")


def repair_offers(
    notation: Notation, findings: Findings, header: Position, file: Outline, text: str
) -> Iterator[Offer]:
    """Each is offered at its warning, if what it changes stands in this file."""
    for warning, repair in findings.repairs.items():
        change, place = repair.change, warning.position or header
        if isinstance(change, Restatement):
            found = _restated(notation, change, file, text)
        else:
            found = _redeclared(notation, change, file, text)
        if place.file == header.file and (replacements := tuple(found)):
            yield Offer(f"Repair: {repair.edit}", place.line, place.line, None, replacements)


def _written(clause: Clause, text: str) -> str:
    """Without the brace that may close its module."""
    words = [token.text for token in clause]
    extra = words.count("}") - words.count("{")
    return text[clause[0].start : clause[-1 - max(extra, 0)].end]


def _restated(
    notation: Notation, change: Restatement, file: Outline, text: str
) -> Iterator[Replacement]:
    place = change.old.position
    if place is None or place.file != str(file.path):
        return
    starts = ((clause[0].position, clause) for clause in file.clauses)
    earlier = [own for at, own in starts if (at.line, at.column) <= (place.line, place.column)]
    for clause in earlier[-1:]:
        new = _axiom(notation, change.new) if change.new else ""
        yield Replacement(_written(clause, text), new, place.line)


def _axiom(notation: Notation, sentence: Sentence) -> str:
    keyword, theory = "ceq" if sentence.conditions else "eq", notation.theory
    label = f"[{sentence.label.strip('()')}]: " if sentence.label else ""
    if not isinstance(notation, CafeNotation):
        return f"{keyword} {label}{notation.show_sentence(sentence)} ."
    grammar = Grammar(theory.signature, DIALECT, notation.module.home)
    show = CafePrinter(grammar, declared={}).operand
    condition = all_of(theory.signature, sentence.conditions)
    guard = f" if {show(condition)}" if sentence.conditions else ""
    return f"{keyword} {label}{show(sentence.left)} = {show(sentence.right)}{guard} ."


def _redeclared(
    notation: Notation, change: Redeclaration, file: Outline, text: str
) -> Iterator[Replacement]:
    modules = {rank.declaration.module for rank in change.op.ranks}
    scopes = {id(word.clause): word.scope for word in file.words if word.kind is Kind.KEYWORD}
    opening, closing = "{}" if isinstance(notation, CafeNotation) else "[]"
    for clause in file.clauses:
        old = _written(clause, text)
        names = old[len(clause[0].text) :].partition(" : ")[0]
        is_own = clause[0].text in keywords.OPERATORS and scopes.get(id(clause)) in modules
        if not is_own or names.replace(" ", "") != change.op.name.replace(" ", ""):
            continue
        head, _, rank = old.rpartition("->")
        if not change.marks:
            rank = _UNORDERED.sub("", rank)
        elif attributes := re.search(r" [\[{]", rank):
            rank = f"{rank[: attributes.end()]}constr {rank[attributes.end() :]}"
        else:
            rank = re.sub(r"(?= \.$|$)", f" {opening}constr{closing}", rank, count=1)
        yield Replacement(old, f"{head}->{rank}", clause[0].position.line)
