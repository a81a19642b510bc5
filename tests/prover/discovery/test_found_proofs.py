"""Bare theorems get proofs, and `check` replays what was written."""

import pytest

import hiddenprove

DATA = """
spec! DATA
  sorts Number List .
  op z : -> Number [ctor] .
  op s : Number -> Number [ctor] .
  op nil : -> List [ctor] .
  op cons : Number List -> List [ctor] .
  ops add mul : Number Number -> Number .
  ops join onto : List List -> List .
  op reverse : List -> List .
  vars X Y : Number .
  vars K L : List .
  eq add(z, Y) = Y .
  eq add(s(X), Y) = s(add(X, Y)) .
  eq mul(z, Y) = z .
  eq mul(s(X), Y) = add(Y, mul(X, Y)) .
  eq join(nil, L) = L .
  eq join(cons(X, K), L) = cons(X, join(K, L)) .
  eq reverse(nil) = nil .
  eq reverse(cons(X, L)) = join(reverse(L), cons(X, nil)) .
  eq onto(nil, L) = L .
  eq onto(cons(X, K), L) = onto(K, cons(X, L)) .
"""


def proved(folder, spec, module, sentence):
    source, output = folder / "bare.proof", folder / "out" / "found.proof"
    source.write_text(f'load "{spec}"\ntheorem goal in {module} : {sentence} .\n', encoding="utf-8")
    report = hiddenprove.prove(source, output=output, force=True)
    assert [result.verdict for result in report.results] == ["proved"]
    assert hiddenprove.check(output).exit_code == 0
    return output.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("spec", "module", "sentence", "step"),
    [
        ("qlock", "QLOCK", "A = B if @_S @_A pc = cs ∧ @_S @_B pc = cs", "induction on S with"),
        ("ticket", "TICKET", "P = Q if phase(S, P) = inside ∧ phase(S, Q) = inside", " < "),
        ("peterson", "PETERSON", "P = Q if stage(S, P) = inside ∧ stage(S, Q) = inside", "turn"),
        ("data", "LIST", "reverse(reverse(L)) = L", "use goal-1"),
        ("number-streams", "NUMBER-STREAM", "zeros + S = S", "induction on"),
        ("streams", "THUE-MORSE", "double(S) = zip(S, inv(S))", "coinduction with"),
        ("objects", "FLAG", "toggle(toggle(F)) = F", "coinduction"),
    ],
)
def test_the_shipped_models(tmp_path, project, spec, module, sentence, step):
    text = proved(tmp_path, project / "specs" / f"{spec}.spec", module, sentence)
    assert step in text
    assert len(text.splitlines()) < 40


@pytest.mark.parametrize(
    ("sentence", "lemma"),
    [("mul(X, Y) = mul(Y, X)", "s("), ("onto(L, nil) = reverse(L)", "onto(")],
)
def test_data_lemmas_come_from_generalising_and_exploring(tmp_path, sentence, lemma):
    (tmp_path / "data.spec").write_text(DATA)
    text = proved(tmp_path, "data.spec", "DATA", sentence)
    assert any(lemma in line for line in text.splitlines() if line.startswith("lemma"))


def test_every_process_finds_the_same_proof(tmp_path, project, cli_process):
    sentence = "P = Q if stage(S, P) = inside ∧ stage(S, Q) = inside"
    text = proved(tmp_path, project / "specs/peterson.spec", "PETERSON", sentence)
    again = tmp_path / "out" / "again.proof"
    cli_process("prove", tmp_path / "bare.proof", "-o", again, env={"PYTHONHASHSEED": "7"})
    assert again.read_text(encoding="utf-8") == text
