"""Input beyond a limit is refused with a place and a cause. Without the limits, these would hang
or kill the process."""

import pytest
from input_samples import perform


def steps(pattern, count=40):
    return "\n".join(pattern.format(n=n, m=n - 1) for n in range(1, count))


def tla(invariant, definitions="", config=""):
    module = f"EXTENDS Integers, Sequences\nVARIABLE x\n{definitions}\nInit == x = 0"
    return {
        "M.tla": f"---- MODULE M ----\n{module}\nNext == x' = x\nInv == {invariant}\n====",
        "M.cfg": f"INIT Init NEXT Next INVARIANT Inv {config}",
    }


def smv(invariant, definitions=""):
    return {"m.smv": f"MODULE main VAR b : boolean;\n{definitions}\nINVARSPEC {invariant}"}


def proof(sentence, module="pr NAT", step="auto"):
    text = f"load m.spec\ntheorem t in M : {sentence} .\nproof\n  {step}\nqed"
    return {"p.proof": text, "m.spec": f"spec M\n{module}"}


def chain(name, text):
    return {name.format(n): text.format(n=n, next=n + 1) for n in range(120)}


INSTANCES = "---- MODULE A{n} ----\nCONSTANT c\nI == INSTANCE A{next}\nJ == INSTANCE A{next}\n===="
GENERIC = "mod* P(X :: TRIV) {[P]} mod* Q(X :: TRIV) {[Q]} mod* A0(X :: TRIV) {[S]}\n"
DOUBLING = (
    "mod* A{n}(X :: TRIV) {{ pr(A{m}(P(X){{sort Elt -> P}}) + A{m}(Q(X){{sort Elt -> Q}})) }}"
)
CASES = {
    "power": (tla("2^(10^9) > x"), "too large"),
    "power of three": (tla("3^10000 > x"), "too large"),
    "product": (tla("D39 > x", "D0 == 3\n" + steps("D{n} == D{m} * D{m}")), "too large"),
    "numeral": (tla("9" * 4001 + " > x"), "so large a number"),
    "hexadecimal": (tla("\\h" + "F" * 3999 + " > x"), "so large a number"),
    "string": (tla("Len(D39) > x", 'D0 == "a"\n' + steps(r"D{n} == D{m} \o D{m}")), "1,000,000"),
    "range": (tla(r"\A n \in 1..10^12 : n > x"), "too many to list"),
    "functions": (tla(r"\E f \in [1..10^7 -> 1..10^7] : f[1] > x"), "too many to list"),
    "escaped quotes": (proof("true", '"\\' * 50_000), "500 escaped quotes"),
    "long theorem": (proof("a" + "\n  + 1" * 30_000), "unknown name"),
    "subsorts": (proof("a", steps("[S{m} < S{n}]", 600) + "\n[S599 < S0]"), "cycle of subsorts"),
    "brackets": (tla("(" * 20_000), "brackets are nested"),
    "negations": (tla("~\n " * 1_100 + "TRUE"), "expressions are nested"),
    "lists after keywords": (tla("IF /\\ " * 2_000), "lists are nested"),
    "proofs": (tla("TRUE", "THEOREM TRUE\n" + steps("<{n}>1. TRUE", 600)), "proofs are nested"),
    "unnumbered proofs": (tla("TRUE", "THEOREM TRUE\n" + "<+> TRUE\n" * 600), "proofs are nested"),
    "long line": (tla("x + " * 20_000 + "1 > 0"), "line is longer"),
    "many errors": (tla("] } ) ==\n" * 50_000), "syntax error"),
    "nested constant": (tla("TRUE", config="CONSTANT c = " + "{" * 200), "sets are nested"),
    "circular constant": (tla("C > x", "CONSTANT C\nD == C", "CONSTANT C <- D"), "depends on `C`"),
    "instances": (
        {
            **dict(list(chain("A{}.tla", INSTANCES).items())[:30]),
            "A30.tla": "---- MODULE A30 ----\nCONSTANT c\n====",
            "A0.cfg": "",
        },
        "2,000 instances",
    ),
    "smv range": (smv("n > 0", "VAR n : 0..99999999999999999999;"), "1,000,000 values"),
    "smv array": (smv("b", "VAR a : array 0..999999999 of boolean;"), "100,000 names"),
    "smv product": (smv("d39 > 0", "DEFINE d0 := 3;" + steps("d{n} := d{m} * d{m};")), "too large"),
    "smv brackets": (smv("(" * 2_000), "nested deeper"),
    "smv sum": (smv("1 + " * 2_000 + "1 > 0"), "nested deeper"),
    "smv comment": (smv("/-- \n" * 50_000), "never closed"),
    "smv includes": (chain("m{}.smv", '#include "m{next}.smv"'), "files are nested"),
    "temporal operators": ({"f.hq": "forall A . " + "X " * 2_000 + "b[A]"}, "nested deeper"),
    "proof loads": (chain("p{}.proof", "load p{next}.proof"), "files are nested"),
    "cafe inputs": (chain("m{}.cafe", "in m{next}"), "files are nested"),
    "cafe instances": ({"m.cafe": GENERIC + steps(DOUBLING)}, "more than 500 modules"),
    "spec numeral": (proof("9" * 4001 + " = 0"), "4000 digits"),
    "ambiguity": (proof("a " * 1_000, "sort S\nop a : -> S\nop __ : S S -> S"), "many readings"),
    "blanks in a step": (proof("true", step="cases a" + " " * 100_000 + "b"), "unknown name"),
    "a lone period": (proof("true", step="."), "expected a proof step"),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_refusal(tmp_path, case):
    files, cause = CASES[case]
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    first = tmp_path / next(iter(files))
    report = perform({".proof": "check", ".cafe": "run"}.get(first.suffix, "explore"), [first])
    (error,) = report.diagnostics
    assert cause in error.message
    assert error.position.line > 0


def test_the_deepest_lists_fit_inside_the_deepest_proof(tmp_path):
    levels = range(1, 51)
    opening = [f"<{n}>1. TRUE" for n in levels]
    closing = [f"<{n}> QED" for n in reversed(levels)]
    opening[-1] = "<50>1. " + "/\\ " * 149 + "TRUE"
    for name, text in tla("TRUE", "\n".join(["THEOREM TRUE", *opening, *closing])).items():
        (tmp_path / name).write_text(text)
    assert perform("explore", [tmp_path / "M.tla"]).exit_code == 0
