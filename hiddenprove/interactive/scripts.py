"""The text of a proof under way, in which each open case is admitted."""

from collections import Counter

from hiddenprove.languages.proof import parse_steps
from hiddenprove.languages.proof.syntax import ASIDES
from hiddenprove.scripts.labels import selects
from hiddenprove.scripts.steps import LABELLING

from .cases import Address, CaseTree

_Lines = tuple[str, ...]


def proof_text(cases: CaseTree) -> str:
    """Empty before the first step: a theorem without a proof can still join an induction."""
    if not cases[()].step:
        return ""
    return "\n".join(["proof", *_indented(_lines(cases, ()) or ("close",)), "qed"])


def _indented(lines: _Lines) -> _Lines:
    return tuple(f"  {line}" for line in lines)


def _lines(cases: CaseTree, address: Address) -> _Lines:
    step = cases[address].step or "admit"
    blocks = {child: _lines(cases, child) for child in cases.below(address)}
    keyword = step.split()[0]
    if keyword in LABELLING:
        return (step, *_case_blocks(cases, blocks))
    if keyword in ASIDES:
        claim, rest = blocks.values()
        return (f"{step} .", *_indented(claim), *rest)
    return () if step == "close" else (step, *(line for b in blocks.values() for line in b))


def _case_blocks(cases: CaseTree, blocks: dict[Address, _Lines]) -> _Lines:
    """The commonest ending that mentions no constant stands once, after the other cases."""
    titles = {address: f"case {cases[address].goal.path[-1]}" for address in blocks}

    def captures_another(address: Address) -> bool:  # as `case I` does with `I, Q`
        command = parse_steps(titles[address], "")[0]
        return any(selects(command, cases[other].goal) for other in blocks if other != address)

    greedy = set(filter(captures_another, blocks))
    endings = Counter(block for block in blocks.values() if block in ((), ("auto",)))
    common = max(endings, key=endings.__getitem__) if endings and not greedy else None
    lines: list[str] = []
    for address in sorted(blocks, key=greedy.__contains__):
        if blocks[address] != common:
            lines += [titles[address], *_indented(blocks[address])]
    return (*lines, *(common or ()))
