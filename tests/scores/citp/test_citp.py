import shutil
import subprocess
import sys

import pytest

from hiddenprove.kernel.format import decode, replay
from hiddenprove.languages.cafeobj.session import Session
from hiddenprove.logic.diagnostics import Diagnostic, Position
from hiddenprove.logic.results import Reduction, Result
from hiddenprove.scores.running.interpreter import Interpreter

NUMBERS = """
mod! N {
  [N] op z : -> N {constr} op s : N -> N {constr}
  op _+_ : N N -> N
  op twice : N -> N
  vars X Y : N
  eq z + Y = Y . eq s(X) + Y = s(X + Y) .
  eq twice(z) = z . eq twice(s(X)) = s(s(twice(X))) .
}
select N .
"""
INDUCT = "\n:ind on (X:N)\n:apply (si tc rd)\n"
ZERO = ":goal { eq [zero] : X:N + z = X . }"
NEXT = ":goal { eq [next] : X:N + s(Y:N) = s(X + Y) . }"
COMM = ":goal { eq [comm :nonexec] : X:N + Y:N = Y + X . }"
LOCK = """
mod! PLACE { [Place] ops out in : -> Place {constr} eq (out = in) = false . }
mod* LOCK {
  pr(PLACE) [Pid Sys]
  op start : -> Sys {constr}
  op enter : Sys Pid -> Sys {constr}
  op at : Sys Pid -> Place
  op taken : Sys -> Bool
  var S : Sys vars I J : Pid
  eq at(start, I) = out .
  eq taken(start) = false .
  ceq at(enter(S, I), J) = (if I = J then in else at(S, J) fi) if not taken(S) .
  ceq taken(enter(S, I)) = true if not taken(S) .
  ceq enter(S, I) = S if taken(S) .
  op alone : Sys Pid Pid -> Bool
  eq alone(S, I, J) = (at(S, I) = in and at(S, J) = in implies I = J) .
  op holds : Sys Pid -> Bool
  eq holds(S, I) = (at(S, I) = in implies taken(S)) .
}
open LOCK .
:goal { eq [alone :nonexec] : alone(S:Sys, I:Pid, J:Pid) = true .
        eq [holds :nonexec] : holds(S:Sys, I:Pid) = true . }
:ind on (S:Sys)
:apply (si)
:apply (tc rd)
:apply (tc)
:def busy = :ctf [taken(S#Sys) .]
:def first = :ctf {eq I@Pid = S#Pid .}
:def second = :csp {eq J@Pid = S#Pid . eq (J@Pid = S#Pid) = false .}
:init (ceq (at(S#Sys, K:Pid) = in) = false if not taken(S#Sys) .) by {K:Pid <- I@Pid ;}
:init (ceq (at(S#Sys, K:Pid) = in) = false if not taken(S#Sys) .) by {K:Pid <- J@Pid ;}
:apply (busy rd- first rd- second rd-)
:ctf [taken(S#Sys) .]
:apply (rd)
:apply (rd)
:show proof
close
"""
# Of a loose sort, so `auto` does not split on it unasked.
COLOURS = """
mod* C { [C] ops r g : -> C {constr} pred ok : C  eq ok(r) = true . eq ok(g) = true . }
open C .
:goal { eq [ok] : ok(X:C) = true . }
:apply (tc)
"""


def run(text):
    interpreter = Interpreter(lambda line: None)
    return [*interpreter.feed(text, Position("t.cafe")), *interpreter.finish()]


def results(text):
    found = run(text)
    assert not [d for d in found if isinstance(d, Diagnostic) and d.severity == "error"]
    return {result.name: result for result in found if isinstance(result, Result)}


def verdicts(text):
    return {name: result.verdict for name, result in results(text).items()}


def errors(text):
    return [d for d in run(text) if isinstance(d, Diagnostic) and d.severity == "error"]


def test_an_invariant_proof():
    assert verdicts(LOCK) == {"alone": "proved", "holds": "proved"}


def test_hypotheses_can_be_cited():
    cited = ":init as one [holds] by {I:Pid <- S#Pid ;}\n:imp [one] .\n:apply to 2-1 (rd)\n:show"
    assert verdicts(LOCK.replace(":show", cited)) == {"alone": "proved", "holds": "proved"}


def test_a_faulty_lock_stays_open_in_its_faulty_case():
    found = results(LOCK.replace("= true if not taken(S)", "= false if not taken(S)"))
    assert [r.verdict for r in found.values()] == ["open", "open"]
    assert found["holds"].open_cases[0].path[0].startswith("enter")
    assert found["alone"].assumes == ("admitted: holds",)


@pytest.mark.skipif(not shutil.which("cafeobj"), reason="needs CafeOBJ")
@pytest.mark.parametrize(
    "text",
    [
        LOCK,
        NUMBERS + ZERO + INDUCT,
        NUMBERS + ZERO.replace("= X", "= z") + INDUCT,
        COLOURS + ":ctf [X@C .]\n:apply (rd)\n:apply (rd)\nclose\n",
    ],
    ids=["lock", "true", "false", "constructors"],
)
def test_cafeobj_agrees(text, tmp_path):
    (tmp_path / "t.cafe").write_text(text)
    command = ["cafeobj", "-batch", str(tmp_path / "t.cafe")]
    output = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
    assert "[Error]" not in output
    proved = set(verdicts(text).values()) == {"proved"}
    assert proved == ("All goals are successfully discharged" in output)


def test_a_false_sentence_does_not_spoil_its_neighbour():
    goal = ":goal { eq [no] : twice(X:N) = X . eq [yes] : X:N + z = X . }"
    assert verdicts(NUMBERS + goal + INDUCT) == {"no": "open", "yes": "proved"}


def test_a_goal_without_a_label_is_named_by_its_place():
    assert verdicts(NUMBERS + ":goal { eq z + z = z . }") == {"goal at line 11": "proved"}


def test_used_goals_are_in_the_certificate():
    text = NUMBERS + ZERO + INDUCT + NEXT + INDUCT + COMM + "\n:use (zero next)" + INDUCT
    result = results(text)["comm"]
    session = Session()
    assert not list(session.feed(NUMBERS, Position("t.cafe")))
    theory = session.catalogue.notations["N"].theory
    assert replay(theory, decode(theory, result.certificate))["comm"].proved


@pytest.mark.parametrize("bring", ["{}\n:use (zero)", ":embed (zero) as M\nselect M .\n{}"])
def test_only_what_was_proved_is_brought_in(bring):
    later = "\n" + bring.format(":goal { eq [later] : (X:N + z) + z = X . }")
    assert verdicts(NUMBERS + ZERO + INDUCT + later)["later"] == "proved"
    result = results(NUMBERS + ZERO + later)["later"]
    assert (result.verdict, result.assumes) == ("open", ("admitted: zero",))


def test_a_goal_of_a_passage_does_not_hold_outside():
    text = NUMBERS + "open N .\neq s(z) = z .\n:goal { eq [one] : s(z) = z . }\nclose\n"
    text += ":goal { eq [two] : s(s(z)) = z . }\n:use (one)\n:embed (one) into N\n"
    text += "select N .\n:goal { eq [three] : s(z) = z . }"
    assert verdicts(text) == {"one": "proved", "two": "open", "three": "open"}


def test_a_lemma_does_not_outlive_a_new_constructor():
    text = NUMBERS + ZERO + INDUCT + "mod! M { ex(N) op w : -> N {constr} }\nselect M .\n"
    assert verdicts(text + ":goal { eq [w] : w + z = w . }\n:use (zero)")["w"] == "open"


def test_embedded_attributes():
    text = NUMBERS + ZERO + INDUCT + NEXT + INDUCT + COMM + "\n:use (zero next)" + INDUCT
    found = run(text + ":embed [comm] {comm} as M\nred in M : X:N + z .")
    assert [r.term for r in found if isinstance(r, Reduction)] == ["X"]
    assert "states `assoc`" in errors(text + ":embed [comm] {assoc} as M")[0].message


@pytest.mark.parametrize(
    ("added", "verdict"),
    [("op w : -> N", "proved"), ("op w : -> N {constr}", "open")],
)
def test_an_embedded_goal_need_not_hold_for_a_new_constructor(added, verdict):
    text = NUMBERS + ZERO + INDUCT + f":embed [zero] into N\nmod W {{ ex(N) {added} }}\n"
    assert verdicts(text + "select W .\n:goal { eq [w] : w + z = w . }")["w"] == verdict


def test_an_embedded_goal_need_not_hold_in_an_instance():
    text = """mod* T { [E] pred p : E  eq p(X:E) = true . }
    mod P (X :: T) { pred q : E  eq q(A:E) = p(A) . }
    mod G { [E] pred p : E }
    select P .
    :goal { eq [generic] : q(A:E) = true . }
    :embed [generic] into P
    select P(G) .
    :goal { eq [instance] : q(A:E) = true . }"""
    assert verdicts(text) == {"generic": "proved", "instance": "open"}


def test_a_split_by_constructors_is_followed():
    assert verdicts(COLOURS) == {"ok": "open"}
    assert verdicts(COLOURS + ":ctf [X@C .]") == {"ok": "proved"}


def test_cases_that_do_not_cover_prove_nothing():
    text = COLOURS.replace("ops r g", "ops r g b") + ":csp { eq X@C = r . eq X@C = g . }"
    assert verdicts(text) == {"ok": "open"}


def test_an_instance_is_followed():
    text = """
    mod* G { [G] op a : -> G  op f : G -> G  pred p : G  op q : -> Bool
      eq p(f(f(f(f(f(X:G)))))) = true .
      ceq [some :nonexec] : q = true if p(X:G) . }
    select G .
    :goal { eq [q] : q = true . }
    :init [some] by { X:G <- f(f(f(f(f(a))))) ; }
    """
    assert verdicts(text.partition(":init")[0]) == {"q": "open"}
    assert verdicts(text) == {"q": "proved"}


def test_a_hint_takes_the_constants_of_an_induction():
    text = COLOURS.partition("open")[0]
    text += """
    mod! L { pr(C) [L] op nil : -> L {constr} op put : C L -> L {constr} pred all : L
      eq all(nil) = true . eq all(put(X:C, Y:L)) = ok(X) and all(Y) . }
    select L .
    :goal { eq [all] : all(Y:L) = true . }
    :ind on (Y:L)
    :apply (si rd)
    """
    assert verdicts(text) == {"all": "open"}
    assert verdicts(text + ":ctf [Y#C .]") == {"all": "proved"}


def test_init_does_not_assume_a_sentence():
    text = NUMBERS + ":goal { eq [no] : s(z) = z . }\n:init (eq s(X:N) = X .) by { X:N <- z ; }"
    result = results(text)["no"]
    assert result.verdict == "open"
    assert "not proved" in result.message


def test_nested_and_rolled_back_inductions():
    both = ":goal { eq [both] : (X:N + z = X) and (Y:N + z = Y) = true . }\n:ind on (X:N Y:N)"
    assert verdicts(NUMBERS + both + "\n:auto") == {"both": "proved"}
    wrong = "\n:ind on (Y:N)\n:apply (si)\n:roll back"
    assert verdicts(NUMBERS + NEXT + wrong + INDUCT) == {"next": "proved"}


def test_a_contradictory_passage_proves_nothing():
    text = NUMBERS + "open N .\neq true = false .\n:goal { eq [no] : s(z) = z . }\nclose"
    assert verdicts(text) == {"no": "inconsistent"}


def test_a_transition_is_no_theorem():
    assert verdicts(NUMBERS + ":goal { trans [t] : z + z => z . }") == {"t": "open"}


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (":apply (si)", "needs a `:goal`"),
        (":goal { }", "empty"),
        (":goal { z = z . }", "expected `eq`"),
        (":goal { eq y = z . }\n:apply (si)", "`y`"),
        (ZERO + "\n:ind on (Q:N)", "`Q`"),
        (ZERO + "\n:apply (sii)", "`sii`"),
        (ZERO + "\n:use (missing)", "`missing`"),
        (ZERO + "\n:init [missing] by { X:N <- z ; }", "`missing`"),
        (ZERO + "\n:init [zero] by { X:N z ; }", "VARIABLE <- TERM"),
        (ZERO + "\n:init [zero] by { <- }", "VARIABLE <- TERM"),
        (ZERO + "\n:ctf [ . ]", "empty"),
        (ZERO + "\n:def x = y", "expected `:ctf`"),
    ],
)
def test_mistakes_are_named(script, cause):
    (error,) = errors(NUMBERS + script)
    assert cause in error.message
    assert error.position.line >= 10


@pytest.mark.parametrize(("other", "equal"), [("zip(ones, ones)", True), ("blink", False)])
def test_coinduction_for_cbred(other, equal):
    text = f"""
    mod* S {{ *[S]* bop hd : S -> Bool  bop tl : S -> S  ops ones blink : -> S  op zip : S S -> S
      vars A B : S
      eq hd(ones) = true . eq tl(ones) = ones . eq hd(blink) = true . eq hd(tl(blink)) = false .
      eq hd(zip(A, B)) = hd(A) . eq tl(zip(A, B)) = zip(B, tl(A)) . }}
    cbred in S : ones == {other} .
    """
    said = []
    assert list(Interpreter(said.append).feed(text, Position("t.cafe"))) == []
    assert said[-1].endswith("true : Bool") is equal


def test_the_prover_is_imported_on_demand():
    code = (
        "import sys, hiddenprove.api.running;"
        "sys.exit(any(m.startswith(('hiddenprove.scores.citp', 'egglog')) for m in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0


def test_a_constant_that_a_passage_observes_is_no_initial_state():
    module = LOCK[: LOCK.index("open LOCK")].replace("[Pid Sys]", "[Pid] *[Sys]*")
    passage = "open LOCK . op s : -> Sys . eq taken(s) = true .\n"
    goal = ":goal { eq holds(start, I:Pid) = true . }\n:apply (tc rd)\nclose\n"
    assert [type(found) for found in run(module + passage + goal)] == [Result]
