"""Lemmas that no sample suggests alone are learnt from counterexamples to induction."""

import pytest
from tla_proving import module, prove, verdicts

import hiddenprove

SEATS = r"""
CONSTANTS Guest, Seat
VARIABLES vacant, taken
Sit(g, s) == vacant[s] /\ vacant' = [vacant EXCEPT ![s] = FALSE] /\ taken' = taken \cup {<<g, s>>}
Go(g, s) == <<g, s>> \in taken /\ vacant' = [vacant EXCEPT ![s] = TRUE]
            /\ taken' = taken \ {<<g, s>>}
Init == vacant = [s \in Seat |-> TRUE] /\ taken = {}
Spec == Init /\ [][\E g \in Guest, s \in Seat : Sit(g, s) \/ Go(g, s)]_<<vacant, taken>>
Inv == \A g, h \in Guest, s \in Seat : <<g, s>> \in taken /\ <<h, s>> \in taken => g = h
"""
JURY = r"""
CONSTANTS Juror, Panel, Verdict
ASSUME Panel \subseteq SUBSET Juror /\ \A A, B \in Panel : A \cap B # {}
VARIABLES said, ruled
Say(j, v) == (\A m \in said : m.by # j) /\ said' = said \cup {[by |-> j, it |-> v]}
             /\ ruled' = ruled
Rule(P, v) == (\A j \in P : [by |-> j, it |-> v] \in said) /\ ruled' = ruled \cup {v}
              /\ said' = said
Next == \E v \in Verdict : (\E j \in Juror : Say(j, v)) \/ \E P \in Panel : Rule(P, v)
Spec == said = {} /\ ruled = {} /\ [][Next]_<<said, ruled>>
Inv == \A v, w \in ruled : v = w
"""
BIKES = r"""
CONSTANTS Rider, Bikes
ASSUME Bikes \in Nat /\ IsFiniteSet(Rider)
VARIABLES at, parked
Move(r, from, to, change) ==
  at[r] = from /\ at' = [at EXCEPT ![r] = to] /\ parked' = parked + change /\ parked' >= 0
Next == \E r \in Rider : \/ Move(r, "home", "dock", -1) \/ Move(r, "dock", "road", 0)
                         \/ Move(r, "road", "home", 1)
Spec == at = [r \in Rider |-> "home"] /\ parked = Bikes /\ [][Next]_<<at, parked>>
Inv == parked <= Bikes
"""
CROWD = r"""
CONSTANT Person
VARIABLE inside
Spec == inside = {} /\ [][\E p \in Person : inside' = inside \cup {p}]_inside
Inv == Cardinality(inside) < 5
"""


@pytest.mark.parametrize(
    ("body", "lemma"),
    [
        (SEATS, r"<<g, s>> \in taken => ~vacant[s]"),
        (JURY, r"v \in ruled => (\E p \in Panel"),
        (BIKES, r'Cardinality({p \in Rider : at[p] \in {"dock", "road"}})'),
    ],
    ids=["tuples", "quorums", "counts"],
)
def test_a_tla_lemma_is_learnt_and_the_proof_replays(tmp_path, body, lemma):
    output = tmp_path / "found.proof"
    assert verdicts(prove(module(tmp_path, body), "Inv", output=output)) == {"Inv": "proved"}
    assert lemma in output.read_text()
    assert hiddenprove.check(output).exit_code == 0


def test_a_fault_that_needs_more_elements_than_any_sample_has_is_found(tmp_path):
    (result,) = prove(module(tmp_path, CROWD), "Inv").results
    assert (result.verdict, len(result.trace)) == ("refuted", 6)


def test_a_constant_that_is_tested_is_taken_for_a_boolean(tmp_path):
    body = "CONSTANT On\nVARIABLE x\nSpec == x = 0 /\\ [][On /\\ x' = 1]_x\nInv == x = 0"
    (result,) = prove(module(tmp_path, body), "Inv").results
    assert (result.verdict, result.message) == ("refuted", "false when On = TRUE")


def test_a_value_chosen_outside_a_set_does_not_stop_sampling(tmp_path):
    body = r"""
CONSTANT Key
None == CHOOSE k : k \notin Key
VARIABLE held
Spec == held = None /\ [][\E k \in Key : held' = k]_held
Inv == held = None
"""
    assert verdicts(prove(module(tmp_path, body), "Inv")) == {"Inv": "refuted"}


def decided(folder, spec, sentence):
    (folder / "m.spec").write_text(spec, encoding="utf-8")
    (folder / "m.proof").write_text(f"load m.spec\ntheorem t in M : {sentence} .\n", "utf-8")
    output = folder / "found.proof"
    (result,) = hiddenprove.prove(folder / "m.proof", output=output).results
    return result, output.read_text("utf-8") if output.exists() else ""


def test_a_linear_law_with_an_open_constant_is_found(tmp_path):
    spec = """spec* M
  pr INT .
  op stock : -> Nat
  state Sys .
  observe shelf : Int initially stock .
  observe sold : Int initially 0 .
  action sell when shelf > 0
    shelf := shelf - 1 .
    sold := sold + 1 .
"""
    result, text = decided(tmp_path, spec, "sold <= stock")
    assert result.verdict == "proved"
    assert "= stock" in text.partition("theorem")[0]


def test_a_lemma_over_a_list_of_agents_is_proved_by_induction_on_the_list(tmp_path):
    spec = """spec* M
  sort Member .
  data Members = none | also(Member, Members) .
  *[ Sys ]*
  op start : -> Sys [ctor]
  bop sign : Sys Member -> Sys [ctor]
  bop seal : Sys -> Sys [ctor]
  bop signed : Sys Member -> Bool
  bop sealed : Sys -> Bool
  op board : -> Members
  pred among : Member Members
  pred all-signed : Sys Members
  var S : Sys
  vars A B : Member
  var L : Members
  eq among(A, none) = false .
  eq among(A, also(B, L)) = (A = B or among(A, L)) .
  eq all-signed(S, none) = true .
  eq all-signed(S, also(A, L)) = (signed(S, A) and all-signed(S, L)) .
  eq signed(start, A) = false .
  eq signed(sign(S, A), B) = (A = B or signed(S, B)) .
  eq signed(seal(S), B) = signed(S, B) .
  eq sealed(start) = false .
  eq sealed(sign(S, A)) = sealed(S) .
  eq sealed(seal(S)) = (sealed(S) or all-signed(S, board)) .
"""
    result, text = decided(tmp_path, spec, "signed(S, A) if sealed(S) ∧ among(A, board)")
    assert result.verdict == "proved"
    assert "induction on L" in text


def test_a_rare_run_of_an_equational_system_is_found_by_the_solver(tmp_path):
    spec = """spec* M
  sort Guest .
  state Sys .
  observe inside(G : Guest) : Bool initially false .
  vars A B C D E : Guest
  action enter(G : Guest)
    inside(G) := true .
"""
    names = "ABCDE"
    alike = " ∨ ".join(f"{a} = {b}" for a in names for b in names if a < b)
    present = " ∧ ".join(f"inside({name})" for name in names)
    result, _ = decided(tmp_path, spec, f"({present}) → ({alike})")
    assert (result.verdict, len(result.trace)) == ("refuted", 6)


WORDS = """spec* M
  data Digit = d0 | d1 .
  *[ Words ]*
  bop nullable : Words -> Bool
  bop past : Words Digit -> Words
  ops nothing blank : -> Words
  op just : Digit -> Words
  op many : Words -> Words
  op _+_ : Words Words -> Words [assoc comm prec: 35]
  op _&_ : Words Words -> Words [assoc prec: 30]
  vars U V W : Words
  vars D E : Digit
  eq nullable(nothing) = false .
  eq nullable(blank) = true .
  eq nullable(just(D)) = false .
  eq nullable(many(U)) = true .
  eq nullable(U + V) = (nullable(U) or nullable(V)) .
  eq nullable(U & V) = (nullable(U) and nullable(V)) .
  eq past(nothing, D) = nothing .
  eq past(blank, D) = nothing .
  eq past(just(E), D) = if D = E then blank else nothing fi .
  eq past(many(U), D) = past(U, D) & many(U) .
  eq past(U + V, D) = past(U, D) + past(V, D) .
  eq past(U & V, D) = if nullable(U) then (past(U, D) & V) + past(V, D) else past(U, D) & V fi .
  eq nothing + U = U .
  eq U + U = U .
  eq nothing & U = nothing .
  eq blank & U = U .
"""


@pytest.mark.parametrize(
    ("sentence", "verdict"),
    [
        ("many(just(d0)) & many(just(d0)) = many(just(d0))", "proved"),
        ("many(just(d0) & just(d1)) & just(d0) = just(d0) & many(just(d1) & just(d0))", "proved"),
        ("many(just(d0)) & many(just(d1)) = many(just(d0) + just(d1))", "refuted"),
    ],
)
def test_regular_expressions_are_decided_by_their_derivatives(tmp_path, sentence, verdict):
    assert decided(tmp_path, WORDS, sentence)[0].verdict == verdict


def test_a_stream_law_is_drawn_from_the_rewrites_of_the_stuck_case(tmp_path):
    spec = """spec* M
  pr INT .
  *[ Stream ]*
  bop first : Stream -> Int
  bop rest : Stream -> Stream
  ops add mix : Stream Stream -> Stream
  vars S T : Stream
  eq first(add(S, T)) = first(S) + first(T) .
  eq rest(add(S, T)) = add(rest(S), rest(T)) .
  eq first(mix(S, T)) = first(S) + first(T) .
  eq rest(mix(S, T)) = add(mix(S, rest(T)), mix(rest(S), T)) .
"""
    result, text = decided(tmp_path, spec, "mix(S, T) = mix(T, S)")
    assert result.verdict == "proved"
    assert "up to add" in text


def test_a_counterexample_too_particular_to_be_drawn_is_found_by_narrowing(tmp_path):
    spec = """spec! M
  data Bit = lo | hi .
  data Word = end | then(Bit, Word) .
  op flipped : Word -> Word
  var W : Word
  eq flipped(end) = end .
  eq flipped(then(lo, W)) = then(hi, flipped(W)) .
  eq flipped(then(hi, W)) = then(lo, flipped(W)) .
"""
    word = "end"
    for bit in ["lo", "hi", "hi", "lo", "lo", "lo", "hi", "lo", "hi", "hi", "hi", "lo"]:
        word = f"then({bit}, {word})"
    assert decided(tmp_path, spec, f"not (flipped(W) = {word})")[0].verdict == "refuted"


def test_an_associative_lemma_does_not_flood_a_case_with_an_empty_list(tmp_path):
    (tmp_path / "m.spec").write_text("""spec! M
  data Row = nil | dot(Row) .
  op _&_ : Row Row -> Row
  ops one others : Row -> Row
  vars A B C : Row
  eq nil & B = B .
  eq dot(A) & B = dot(A & B) .
  eq one(nil) = nil .
  eq one(dot(A)) = dot(nil) .
  eq others(nil) = nil .
  eq others(dot(A)) = A .
""")
    (tmp_path / "m.proof").write_text(
        "load m.spec\nlemma a in M : (A & B) & C = A & (B & C) .\nproof\n  induction on A\nqed\n"
        "theorem t in M : (A & one(B)) & others(B) = A & B .\nproof\n  use a\n  auto\nqed\n"
    )
    assert hiddenprove.check(tmp_path / "m.proof").exit_code == 0
