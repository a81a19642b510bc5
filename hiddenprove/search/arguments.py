"""Proofs as the search finds them, and their text."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hiddenprove.kernel.behaviour import agreement
from hiddenprove.languages.notation import Notation
from hiddenprove.languages.proof.syntax import STATEMENTS, STEPS
from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import Term, size
from hiddenprove.logic.theory import Sentence, implication_parts

_WIDTH = 100
_KEYWORDS = (*STATEMENTS, *STEPS, "proof", "qed")


@dataclass(frozen=True)
class Argument:
    """Proves `formula` and its `companions` from the lemmas in `uses`: one step, then `auto`."""

    formula: Term
    step: str = ""
    companions: tuple[Term, ...] = ()
    uses: tuple[Term, ...] = ()
    contexts: tuple[str, ...] = ()

    def text(self, names: Mapping[Term, str]) -> str:
        companions = [names[formula] for formula in self.companions]
        return proof_text(self.step, companions, [names[f] for f in self.uses], self.contexts)


def proof_text(
    step: str, companions: Sequence[str], uses: Sequence[str], contexts: Sequence[str] = ()
) -> str:
    if companions:
        step += " with " + ", ".join(companions)
    if contexts:
        step += " up to " + ", ".join(contexts)
    cited = ", ".join(dict.fromkeys(uses))
    steps = [line for line in (cited and f"use {cited}", *step.split("\n"), "auto") if line]
    lines = (_wrapped(line.strip(), "  " * (1 + line.startswith(" "))) for line in steps)
    return "\n".join(["proof", *lines, "qed"])


def in_order(last: Argument, found: Mapping[Term, Argument]) -> list[Argument]:
    """`last`, after those of the arguments `found` that it rests on."""
    earlier = [a for used in last.uses if used in found for a in in_order(found[used], found)]
    return list(dict.fromkeys([*earlier, last]))


def statement_text(keyword: str, name: str, module: str, notation: Notation, formula: Term) -> str:
    premises, conclusion = implication_parts(formula)
    states = agreement(conclusion)
    if states is not None:
        left, right = states[1:]
    elif conclusion.op.role is Role.EQUAL:
        left, right = sorted(conclusion.args, key=lambda side: -size(side))
    else:
        left, right = conclusion, notation.theory.signature.true
    sentence = notation.show_sentence(Sentence(left, right, tuple(premises)))
    line = f"{keyword} {name} in {module} : {sentence} ."
    if len(line) <= _WIDTH:
        return line
    return f"{keyword} {name} in {module} :\n{_wrapped(sentence, '  ')} ."


def _wrapped(text: str, indent: str) -> str:
    lines = textwrap.wrap(
        text,
        _WIDTH - 2,
        initial_indent=indent,
        subsequent_indent=indent + "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    # A line that starts with a keyword would be misread, and a string must stay whole.
    fragile = '"' in text or any(line.split()[0].rstrip(".") in _KEYWORDS for line in lines[1:])
    return indent + text if fragile else "\n".join(lines)
