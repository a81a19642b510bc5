"""`run` on small CafeOBJ texts."""

import pytest

from hiddenprove.languages.cafeobj.statements import Unfinished
from hiddenprove.logic.diagnostics import Position
from hiddenprove.scores.running.interpreter import Interpreter

M = "mod! M { [S] ops a b c : -> S  op f : S -> S  op _+_ : S S -> S  var X : S\n"
OPEN = M + "}\nopen M .\n"
BOX = "mod* ORD { [E] op _<_ : E E -> Bool }\n"
BOX += "mod! BOX (O :: ORD) { pred less : E E  eq less(A:E, B:E) = A < B . }\n"
MOVES = M + "trans a => b .  ctrans f(X) => X if X == b . }\nselect M\n"
STACK = """mod* M { *[H]* op h : -> H  bops push pop : H -> H  bop top : H -> Bool
  beq pop(push(X:H)) = X .  eq top(push(X:H)) = true .  eq top(pop(X:H)) = top(X) . }
select M\n"""


@pytest.fixture
def run(tmp_path, cli):
    def run_text(text, *flags):
        (tmp_path / "t.cafe").write_text(text)
        return cli("run", tmp_path / "t.cafe", *flags)

    return run_text


@pytest.mark.parametrize(
    ("text", "results"),
    [
        ("red in INT : 1 - 2 - 3 . red in NAT : X:Nat + 0 .", "2 : NzNat; X:Nat : Nat"),
        ("red in RAT : 1/2 + 1 / 3 . red in NAT : 3 divides 9 .", "5/6 : NzRat; true : Bool"),
        ('red in QID : qid(string(\'a) ++ ". b") .', "'a. b : Qid"),
        ("make P (2TUPLE(NAT, QID)) red in P : 2* << 1 ; 'a >> .", "'a : Qid"),
        ("red in BOOL : P:Bool and-also true or-else false .", "P:Bool : Bool"),
        (M + "} mod N {} open M + N\nop d : -> S\nred d .\nclose", "d : S"),
        (
            OPEN + "eq a = b . eq a = c . red a . eq f(b) = c . eq a = f(b) . red a .",
            "b : S; c : S",
        ),
        (OPEN + "eq a = b . close red in M : a .", "a : S"),
        (OPEN + "let t = f(a) . red t + t .", "f(a) + f(a) : S"),
        (OPEN + "op X : -> S . eq f(X) = a . red f(b) .", "f(b) : S"),
        (OPEN + "op d : -> S . eq d = a . [T < S] op t : -> T . red f(d) + t .", "f(a) + t : S"),
        (OPEN + "op e : -> S . op _&_ : S S -> S {assoc id: e} red a & e .", "a : S"),
        (OPEN + "op d : -> S . red d . close open M . op d : -> Bool . red d .", "d : S; d : Bool"),
        (OPEN + "eq (a = a) = false . red a = a .", "false : Bool"),
        (M + "op _=_ : S S -> Bool ceq X = Y:S if X = Y . } red in M : a = a .", "true : Bool"),
        (M + "op _==_ : S S -> Bool } red in M : a == b .", "a == b : Bool"),
        (M + "op _**_ : S S -> S ** a power\n} red in M : a ** b . ** no term", "a ** b : S"),
        (M + "op (p:_) : S -> S } red in M : p: a .", "p: a : S"),
        (M + "op _&_ : S S -> S {idr: c} } red in M : c & a .", "a : S"),
        (M + "op _! : S -> S  op !_ : S -> S } red in M : f(a) ! .", "f(a) ! : S"),
        (M + "eq f(X) = b {owise} . eq f(a) = c . } select M red f(a) .", "c : S"),
        (M + 'eq a = c {nonexec}\n eq a = b {metadata "x. y"}\n} red in M : a .', "b : S"),
        (M + "[S < T U] op t : -> T } red in M : f(t) .", "f(t) : ?T+U"),
        ('***( a (b)\n c ) --- d\n#| e\n|# "f\ng" red in NAT : 1 .\neof\nred', "1 : NzNat"),
        (BOX + "red in BOX(NAT) : less(1, 2) .", "true : Bool"),
        (BOX + "red in BOX(O <= view to INT {op _<_ -> _>_}) : less(1, 2) .", "false : Bool"),
        (BOX + "red in BOX(NAT {op A:E < B:E -> B < A}) : less(2, 1) .", "true : Bool"),
        (BOX + "red in BOX(NAT) * {op less -> _<<_} : 1 << 2 .", "true : Bool"),
        (
            "mod T { pr(NAT * {sort Nat -> Time}) op t : -> Time } red in T : t + t .",
            "t + t : Time",
        ),
        (MOVES + "red f(a) =(*,*)=>! b . red f(a) =(1,1)=>+ b .", "true : Bool; false : Bool"),
        (
            M + "} mod V { pr(M) op g : S -> S eq g(a) = b . } mod W { pr(M) op g : S -> S"
            " eq g(b) = c . } red in V + W : g(g(a)) .",
            "c : S",
        ),
        (
            M + "} mod* P { [P] } mod* T { pr(P) op t : -> P } mod F (X :: T) { pr(P) op u : -> P"
            " eq u = t . } mod I { pr(P) op i : -> P } red in F(I {op t -> i}) : u .",
            "i : P",
        ),
        (MOVES + "red a . red f(a) ==>* Y:S suchThat Y == b .", "a : S; true : Bool"),
        (STACK + "red pop(push(h)) . bred pop(push(h)) .", "pop(push(h)) : H; h : H"),
        (STACK + "red push(h) =*= push(pop(h)) .", "true : Bool"),
        (
            "mod M { [E < B] ops a b : -> E op __ : B B -> B {assoc comm} preds p q : B"
            " eq q(a) = true . eq [:m-and] : p(X:E Y:B) = q(X) . } red in M : p(a b) .",
            "q(b) : Bool",
        ),
    ],
)
def test_reductions(run, text, results):
    done = run(text, "--json")
    assert done.code == 0, done.json["diagnostics"]
    assert "; ".join(f"{r['term']} : {r['sort']}" for r in done.json["reductions"]) == results


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (M + "eq f(a) = b -- the end.\neq f(b) = a . }", (2, 12), "before the comment"),
        (M + "eq f(a) = b ** last\n}", (2, 12), "missing period"),
        (M + "eq f(a) = b.\neq f(b) = a . }", (2, 13), "a space before the period"),
        (OPEN + "red a + f(a + (b + q(a))) + b .", (4, 20), "unknown name `q`"),
        (OPEN + "red a + Y:T + b .", (4, 9), "unknown sort `T`"),
        (OPEN + "red a + true .", (4, 9), "argument 2 of `_+_` has sort Bool"),
        (M + "op g : S S -> S {asoc} }", (2, 18), "did you mean `assoc`"),
        (M + "op g S -> S\n}", (2, 1), "expected `:`"),
        (M + "eq f(X) = #! (car x) . }", (2, 11), "Lisp escapes are unsupported"),
        ("lisp (print 1)", (1, 1), "Lisp escapes are unsupported"),
        (M + "ax a = b . }", (2, 1), "PigNose is unsupported"),
        (M, (1, 8), "never closed"),
        ("***( a", (1, 1), "never closed"),
        ("in t", (1, 1), "cycle"),
        ("in absent", (1, 1), "cannot find absent"),
        ("red 1 .", (1, 1), "no module is selected"),
        (OPEN + "set rwt limit 99\neq [grow] : f(X) = f(X + X) .\nred f(a) .", (6, 1), "grow"),
    ],
)
def test_mistakes_are_named_at_their_place(run, text, place, cause):
    done = run(text, "--json")
    (error,) = (d for d in done.json["diagnostics"] if d["severity"] == "error")
    assert (done.code, (error["line"], error["column"])) == (2, place)
    assert cause in error["message"]


def test_a_faulty_assumption_spoils_its_passage_alone(run):
    done = run(OPEN + "eq a = d .\nred a .\nclose\nopen M .\nred b .\nclose", "--json")
    assert (done.code, [r["line"] for r in done.json["reductions"]]) == (2, [8])


def test_other_commands_print_beside_the_reductions(run):
    done = run(MOVES + "exec f(a) .\nparse a + b .\nshow op f\nset trace on\nexec a .")
    for line in (":4: b : S", ":5: a + b : S", "op f : S -> S .", "] a --> b"):
        assert line in done.out
    assert run(MOVES + "exec a .\nshow", "--json").json["reductions"] == []


def test_a_required_file_is_read_once(run, tmp_path):
    (tmp_path / "m.mod").write_text(M + "}\nred in M : a .\nprovide m")
    assert len(run("require m\nrequire m\n", "--json").json["reductions"]) == 1


def test_a_deep_term_needs_no_deep_stack(run):
    deep = "f(" * 20_000 + "a" + ")" * 20_000
    assert run(f"{OPEN}eq a = b . red {deep} .", "--json").json["reductions"][0]["term"] == (
        deep.replace("a", "b")
    )


def test_commands_can_be_fed_one_at_a_time():
    interpreter = Interpreter(print)
    with pytest.raises(Unfinished):
        list(interpreter.feed(M, Position("input")))
    lines = [M + "}", "open M", "eq a = b .", "red a ."]
    (reduction,) = (found for line in lines for found in interpreter.feed(line, Position("input")))
    assert reduction.term == "b"


def test_run_imports_no_prover_library(cli_process, tmp_path):
    (tmp_path / "t.cafe").write_text("red in NAT : 1 + 1 .")
    done = cli_process("run", tmp_path / "t.cafe", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.err.splitlines()}
    assert "click" in imported
    assert imported.isdisjoint({"egglog", "sympy", "z3", "lark"})
