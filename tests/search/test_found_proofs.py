"""Bare theorems get proofs, and `check` replays what was written."""

import pytest

import hiddenprove
from hiddenprove.logic.budget import Budget
from hiddenprove.search import strategy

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
COUNTING = """
spec* COUNTING
  pr DATA .
  *[ Stream ]*
  bop head : Stream -> Number .
  bop tail : Stream -> Stream .
  op naturals : -> Stream .
  op from : Number -> Stream .
  op raised : Stream -> Stream .
  var N : Number .
  var S : Stream .
  eq head(naturals) = z .
  eq tail(naturals) = raised(naturals) .
  eq head(from(N)) = N .
  eq tail(from(N)) = from(s(N)) .
  eq head(raised(S)) = s(head(S)) .
  eq tail(raised(S)) = raised(tail(S)) .
"""


@pytest.fixture
def allowances(monkeypatch):
    made = []

    def allowance(*arguments, **options):
        made.append(Budget(*arguments, **options))
        return made[-1]

    monkeypatch.setattr(strategy, "Budget", allowance)
    return made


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
        ("ticket", "TICKET", "P = Q if phase(S, P) = inside ∧ phase(S, Q) = inside", " < "),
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


def test_a_queue_is_not_unrolled_one_element_at_a_time(tmp_path, project, allowances):
    sentence = "A = B if @_S @_A pc = cs ∧ @_S @_B pc = cs"
    text = proved(tmp_path, project / "specs/qlock.spec", "QLOCK", sentence)
    assert "induction on S with" in text
    assert len(text.splitlines()) < 40
    assert 0 < allowances[0].spent < 900_000


def test_a_goal_without_a_recursive_variable_is_given_up_at_once(tmp_path, allowances):
    (tmp_path / "data.spec").write_text(DATA)
    goal = "not (reverse(nil) = cons(add(z, z), nil))"  # no axiom tells the constructors apart
    (tmp_path / "bare.proof").write_text(f"load data.spec\ntheorem goal in DATA : {goal} .\n")
    assert hiddenprove.prove(tmp_path / "bare.proof").results[0].verdict == "open"
    assert 0 < allowances[0].spent < 100_000


def test_exploring_does_not_prove_a_theorem_from_itself(tmp_path):
    (tmp_path / "data.spec").write_text(DATA + COUNTING)
    assert "up to raised" in proved(tmp_path, "data.spec", "COUNTING", "naturals = from(z)")


def test_a_counterexample_is_sought_before_the_search_has_had_all_the_time(
    tmp_path, project, monkeypatch, allowances
):
    monkeypatch.setattr(strategy.Evidence, "supports", lambda self, formula: True)
    monkeypatch.setattr(strategy, "_SHARE_OF_TIME", 0)
    model, goal = project / "specs/peterson.spec", "not (stage(S, P) = inside)"
    (tmp_path / "bare.proof").write_text(f'load "{model}"\ntheorem goal in PETERSON : {goal} .\n')
    assert hiddenprove.prove(tmp_path / "bare.proof", timeout=600).results[0].verdict == "refuted"
    assert allowances[0].spent < 10_000


def test_every_process_finds_the_same_proof(tmp_path, project, cli_process):
    sentence = "P = Q if stage(S, P) = inside ∧ stage(S, Q) = inside"
    text = proved(tmp_path, project / "specs/peterson.spec", "PETERSON", sentence)
    assert "turn" in text
    assert len(text.splitlines()) < 40
    again = tmp_path / "out" / "again.proof"
    cli_process("prove", tmp_path / "bare.proof", "-o", again, env={"PYTHONHASHSEED": "7"})
    assert again.read_text(encoding="utf-8") == text
