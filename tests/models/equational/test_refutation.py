import time

import pytest
from small_theories import MUTEX, OWN_PIDS, formula, shipped, workspace

from hiddenprove.models.equational import refute

DATA = """
spec! CLOCK
  sort Hour .
  op noon : -> Hour [ctor] .
  op later : Hour -> Hour [ctor] .
  var H : Hour .
  eq later(later(later(noon))) = noon .

spec! SET
  sorts Item Set . subsort Item < Set .
  op none : -> Set [ctor] .
  op _&_ : Set Set -> Set [ctor assoc comm id: none] .
  var I : Item . vars S T : Set .
  eq I & I = I .

spec! UNORDERED
  sorts Item Bag .
  op none : -> Bag [ctor] .
  op add : Item Bag -> Bag [ctor] .
  vars I J : Item . var B : Bag .
  eq add(I, add(J, B)) = add(J, add(I, B)) .

spec* ORDER
  sort Point .
  op below : Point Point -> Bool .
  vars X Y Z : Point .
  eq below(X, X) = true .
  ceq below(X, Z) = true if below(X, Y) and below(Y, Z) [nonexec] .
  ceq X = Y if below(X, Y) and below(Y, X) [nonexec] .

spec* GROUP
  sort G .
  op e : -> G . op times : G G -> G . op inverse : G -> G .
  vars X Y Z : G .
  eq times(e, X) = X .
  eq times(inverse(X), X) = e .
  eq times(times(X, Y), Z) = times(X, times(Y, Z)) .

spec* RISING
  pr NAT .
  op f : Nat -> Nat . var N : Nat .
  eq (f(N + 1) > f(N)) = true .

spec* INDIRECT
  pr NAT .
  ops f g : Nat Nat Nat -> Nat . vars L M N : Nat .
  eq f(L, M, N) = g(L, M, N) .
  ceq f(L, M, N) = 0 if L > M + N + 40 .

spec* ENDLESS
  pr NAT .
  op f : Nat -> Nat . var N : Nat .
  eq f(N) = f(N + 1) .
"""

# Whoever is handed a token may pass it on, and only its maker's helper can cash it.
RELAY = """
spec* RELAY
  sorts Person Serial Token Note Post Sys . subsort Note < Post .
  op first : -> Serial [ctor] . op after : Serial -> Serial [ctor] .
  op token : Person Person Serial -> Token [ctor] .
  ops offer receipt seal : Person Token -> Note [ctor] .
  op empty : -> Post [ctor] .
  op _&_ : Post Post -> Post [ctor assoc comm id: empty] .
  op has : Post Note -> Bool .
  op init : -> Sys [ctor] .
  op make : Sys Person Person -> Sys [ctor] .
  ops accept finish : Sys Person Token -> Sys [ctor] .
  op post : Sys -> Post . op serial : Sys -> Serial .
  var S : Sys . vars P Q : Person . var T : Token . vars M N : Note . var B : Post .
  eq has(empty, N) = false .
  eq has(M & B, N) = (M = N or has(B, N)) .
  eq post(init) = empty .
  eq serial(init) = first .
  eq post(make(S, P, Q)) = offer(Q, token(P, Q, serial(S))) & post(S) .
  eq serial(make(S, P, Q)) = after(serial(S)) .
  ceq post(accept(S, P, T)) = receipt(P, T) & post(S) if has(post(S), offer(P, T)) .
  eq serial(accept(S, P, T)) = serial(S) .
  ceq accept(S, P, T) = S if not has(post(S), offer(P, T)) .
  ceq post(finish(S, P, T)) = seal(P, T) & post(S) if has(post(S), receipt(P, T)) .
  eq serial(finish(S, P, T)) = serial(S) .
  ceq finish(S, P, T) = S if not has(post(S), receipt(P, T)) .
"""

UNMARKED = """
spec* SWITCH
  sort Sys .
  op init : -> Sys . ops press wait : Sys -> Sys .
  ops lit broken : Sys -> Bool . var S : Sys .
  eq lit(init) = false . eq broken(init) = false .
  eq lit(press(S)) = not lit(S) . eq broken(press(S)) = broken(S) .
  eq lit(wait(S)) = lit(S) . eq broken(wait(S)) = broken(S) .
"""


def counterexample(text, module, sentence, **options):
    space = workspace(text, module)
    return refute(space.notation, formula(space, sentence), **options)


def test_shared_pids_break_exclusion_in_four_actions():
    found = counterexample(shipped("qlock.spec", OWN_PIDS), "QLOCK", MUTEX)
    assert [state.action for state in found.trace] == [
        None,
        "want(agent1)",
        "want(agent2)",
        "try(agent1)",
        "try(agent2)",
    ]
    assert found.trace[-1].values == {"sq": "pid1, pid1", "pc(agent1)": "cs", "pc(agent2)": "cs"}
    assert "@_agent1 pid = pid1, @_agent2 pid = pid1" in found.message
    assert "shorter" not in found.message


def test_a_constraint_rules_the_run_out():
    assert counterexample(shipped("qlock.spec"), "QLOCK", MUTEX) is None


def test_a_match_in_a_condition_may_hold_an_observer():
    old = "wt ∧ top(@_S sq) = @_A pid"
    text = shipped("qlock.spec", old, "wt ∧ (@_A pid), Q := @_S sq").replace(OWN_PIDS, "")
    found = counterexample(text, "QLOCK", MUTEX)
    assert len(found.trace) == 5
    assert " pc = " not in found.message


def test_an_instance_that_breaks_an_axiom_refutes_nothing():
    text = shipped("qlock.spec", OWN_PIDS, "(3) ∀ S, A . @_{try(S, A)} @_A pc = @_S @_A pc")
    assert counterexample(text, "QLOCK", MUTEX) is None


def test_numbers_as_observers():
    text = shipped("ticket.spec", "= next(S) + 1 if", "= next(S) if")
    both = "P = Q if phase(S, P) = inside ∧ phase(S, Q) = inside"
    assert len(counterexample(text, "TICKET", both).trace) == 5


def test_numbers_as_process_names():
    text = shipped("ticket.spec", "= next(S) + 1 if", "= next(S) if")
    text = text.replace("sort Process", "pr NAT").replace("Process", "Nat")
    both = "P = Q if phase(S, P) = inside ∧ phase(S, Q) = inside"
    assert len(counterexample(text, "TICKET", both).trace) == 5


def test_parameters_come_from_the_state():
    found = counterexample(RELAY, "RELAY", "P = Q if has(post(S), seal(P, token(Q, P, first)))")
    assert [state.action.split("(")[0] for state in found.trace[1:]] == ["make", "accept", "finish"]


def test_actions_need_not_be_marked_as_constructors():
    assert counterexample(UNMARKED, "SWITCH", "broken(S) = false") is None
    assert counterexample(UNMARKED, "SWITCH", "lit(S) = false").trace[1].action == "press"


@pytest.mark.parametrize(
    ("file", "module", "sentence", "said"),
    [
        ("data.spec", "LIST", "reverse(L) = L", "L = element1 ; (element2 ; nil)"),
        ("data.spec", "SUM", "sum(N) = N * N", "N = 2; sum(N) is 3 but N * N is 4"),
        ("data.spec", "SUM", "N < 977", "N = 977"),
        ("streams.spec", "STREAM", "zip(even(S), odd(S)) = S", "hd(zip(even(S), odd(S))) is"),
        ("streams.spec", "THUE-MORSE", "morse = comorse", "hd(morse) is o but hd(comorse) is i"),
        ("objects.spec", "FLAG", "toggle(F) = F", "raised(toggle(F)) is true"),
        (None, "CLOCK", "later(H) = H", "H = noon"),
        (None, "SET", "S & T = S", "S = none, T = item1"),
        (None, "ORDER", "below(X, Y) or below(Y, X)", "below(point1, point2) = false"),
        (None, "GROUP", "times(X, X) = X", "G has g1, g2"),
    ],
)
def test_false_theorems(file, module, sentence, said):
    found = counterexample(shipped(file) if file else DATA, module, sentence)
    assert said in found.message
    assert found.trace is None


@pytest.mark.parametrize(
    ("file", "module", "sentence"),
    [
        ("data.spec", "LIST", "reverse(reverse(L)) = L"),
        ("streams.spec", "STREAM", "S = T if inv(S) = inv(T)"),
        (None, "CLOCK", "later(later(later(H))) = H"),
        (None, "SET", "S & S = S"),
        (None, "UNORDERED", "add(I, add(J, none)) = add(J, add(I, none))"),
        (None, "ORDER", "X = Z if below(X, Y) ∧ below(Y, Z) ∧ below(Z, X)"),
        (None, "GROUP", "times(X, e) = X"),
        (None, "RISING", "f(N) >= N"),
        (None, "INDIRECT", "g(90, 7, 11) = 0"),
        (None, "ENDLESS", "f(0) = f(300)"),
    ],
)
def test_true_theorems(file, module, sentence):
    assert counterexample(shipped(file) if file else DATA, module, sentence) is None


def test_a_past_deadline_gives_no_answer():
    text = shipped("qlock.spec", OWN_PIDS)
    assert counterexample(text, "QLOCK", MUTEX, deadline=time.monotonic() - 1) is None
