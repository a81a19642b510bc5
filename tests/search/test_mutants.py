"""Nothing that finite exploration refutes is proved, whatever is done to guards and effects.

`prove` would stop at the counterexample, so here it is kept from looking for one.
"""

import re
from random import Random

import pytest

import hiddenprove
from hiddenprove.models.equational import Samples, refute
from hiddenprove.scripts.statements import Development
from hiddenprove.search import session, strategy
from hiddenprove.search.evidence import Evidence

REFUTED_PER_PROTOCOL = 2
PROTOCOLS = {
    "qlock": ["re", "wt", "cs"],
    "ticket": ["idle", "waiting", "inside"],
    "peterson": ["idle", "raised", "waiting", "inside"],
}
EDITS = [
    (r" and ticket\(S, P\) = served\(S\)", [""]),
    (r" \+ 1", ["", " + 2"]),
    (r"(?<=then )next\(S\)", ["served(S)", "0"]),
    (r"(?<=then )(?:true|false)", ["true", "false"]),
    (r"other\(P\)", ["P"]),
    (r"not (?=flag)", [""]),
    (r"get\(@_S sq\)", ["empty", "get(get(@_S sq))"]),
    (r"\(@_S sq, @_A pid\)", ["(@_A pid, @_S sq)", "@_A pid"]),
]


def mutants(text, labels, random):
    start = text.rindex("spec*")
    edits = [*EDITS, (rf"(?:(?<== )|(?<=then ))(?:{'|'.join(labels)})\b", labels)]
    found = [
        text[: match.start()] + new + text[match.end() :]
        for pattern, replacements in edits
        for match in re.compile(pattern).finditer(text, start)
        for new in replacements
        if new != match[0]
    ]
    random.shuffle(found)
    return found


@pytest.mark.parametrize("name", PROTOCOLS)
def test_a_refuted_mutant_is_never_proved(tmp_path, project, monkeypatch, name):
    for refuter in ("refute", "bounded_run"):
        monkeypatch.setattr(strategy, refuter, lambda *arguments, **options: None)
    # Samples would discard every false lemma too, and leave the kernel nothing to refuse.
    monkeypatch.setattr(Evidence, "supports", lambda self, formula: True)
    monkeypatch.setattr(strategy, "_INVARIANT_STEPS", 60_000)
    monkeypatch.setattr(session, "_CASES_REPORTED", 1)
    model = (project / "specs" / f"{name}.spec").read_text(encoding="utf-8")
    proof = (project / "proofs" / f"{name}.proof").read_text(encoding="utf-8")
    theorem = next(line for line in proof.splitlines() if line.startswith("theorem mutex"))
    path = tmp_path / "mutant.proof"
    path.write_text(f"load mutant.spec\n{theorem}\n", encoding="utf-8")
    refuted = 0
    for mutant in mutants(model, PROTOCOLS[name], Random(4)):
        (tmp_path / "mutant.spec").write_text(mutant, encoding="utf-8")
        mutex = Development(path).statements["mutex"]
        samples = Samples(mutex.notation)
        if samples.falsifies(mutex.formula) and refute(
            mutex.notation, mutex.formula, samples=samples
        ):
            report = hiddenprove.prove(path)
            assert report.results[-1].verdict in ("open", "inconsistent"), mutant
            assert report.exit_code != 2
            refuted += 1
            if refuted == REFUTED_PER_PROTOCOL:
                return
    pytest.fail("too few mutants were refuted for this test to say anything")
