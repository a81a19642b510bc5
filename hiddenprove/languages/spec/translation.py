"""A `.spec` file with `state`, `observe` and `action` replaced by what they stand for.

`data` stays, with its equations as comments: no other statement lists all of a sort's constructors.
"""

import re
from collections.abc import Iterator, Mapping, Sequence

from hiddenprove.languages.modules.names import SortNames
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.spec.system_statements import SYSTEM_RULES, read_system
from hiddenprove.languages.spec.systems import INITIAL
from hiddenprove.languages.statements import Phrase
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import subterms

from .notation import SpecNotation
from .reader import sections
from .syntax import AT

_Edit = tuple[int, int, str]


def with_equations(text: str, file: str, notations: Mapping[str, Notation]) -> str:
    """All else stays as it is written, except that operators are marked to stay rigid."""
    edits: list[_Edit] = []
    for header, body in sections(text, file):
        if any(statement.rule in SYSTEM_RULES for statement in body):
            notation = notations[header.token("MODULE_NAME").text]
            if isinstance(notation, SpecNotation):
                edits += _edits(text, body, notation)
    for start, end, new in sorted(edits, reverse=True):
        text = text[:start] + new + text[end:]
    return re.sub(r"\n{3,}", "\n\n", re.sub(r"[ \t]+\n", "\n", text.rstrip() + "\n"))


def _edits(text: str, body: Sequence[Phrase], notation: SpecNotation) -> Iterator[_Edit]:
    module = notation.module
    if len(module.dimensions) > 1:
        body[0].first.fail("`translate` cannot print observers beside a second dimension")
    flexible = any(word.text == AT for statement in body for word in statement.words())
    system = [statement for statement in body if statement.rule in SYSTEM_RULES]
    for statement in body:
        start, last = statement.first.start, statement.words()[-1]
        period = re.compile(r"[ \t]*\.").match(text, last.end)
        end = period.end() if period else last.end
        if statement in system:
            kept = statement.rule == "data"
            lines = [text[start:end]] if kept else [*_declarations(statement, notation)]
            if statement is system[-1]:
                lines += ["", *_equations(notation)]
            yield start, end, f"\n{' ' * (statement.first.position.column - 1)}".join(lines)
        elif statement.rule == "operators" and not flexible:
            marked = bool(statement.nodes("attributes"))
            at = last.start if marked else last.end
            yield at, at, " rigid" if marked else " [rigid]"


def _declarations(statement: Phrase, notation: SpecNotation) -> Iterator[str]:
    module, system = notation.module, read_system([statement])
    signature = module.signature
    show = SortNames(signature.sorts, module.home).show
    names = [o.name.text for o in system.observers] + [a.name.text for a in system.actions]
    results = [state.name.text for state in system.states]
    yield from (f"hidden sort {state.name.text} ." for state in system.states)
    for own in (op for op in module.parts[-1].operators if op.module == module.home):
        if own.name in (*names, *[INITIAL] * len(system.states)) and (
            own.result.name in results or own.behavioural
        ):
            sorts = [
                show(signature.sort(s)) for s in (*own.arguments[own.dimensions :], own.result)
            ]
            rank = " ".join([*sorts[:-1], "->", sorts[-1]])
            yield f"op {own.name} : {rank}{'' if own.framed else ' [ctor rigid]'} ."


def _equations(notation: SpecNotation) -> Iterator[str]:
    home = notation.module.home
    for sentence in notation.theory.sentences:
        own = any(part.op.declaration.module == home for part in subterms(sentence.left))
        if sentence.constructed and own:
            of_data = sentence.left.op.role is Role.EQUAL
            yield f"{'-- ' * of_data}eq {notation.show_sentence(sentence)} ."
