"""`explore` on TLA+ modules."""

import json
import random
import re

import pytest
from tla_workbench import explored, result_of, run_tlc, said, verdicts, write_module

import hiddenprove
from hiddenprove.engines.exploration import Limits

COUNTER = r"""VARIABLE x
Add(n) == x + n <= 5 /\ x' = x + n
Next == \E n \in 1..2 : Add(n)
Spec == x = 0 /\ [][Next]_x
Fair == Spec /\ WF_x(Next)
Small == x < 4
ByOne == [][x' = x + 1]_x
One == x' = x + 1
Ends == <>(x = 5)
"""
NO_DEADLOCK = " CHECK_DEADLOCK FALSE"


def values(result, name="x"):
    return [state.values[name] for state in result.trace]


def test_traces_are_shortest_and_name_their_actions(tmp_path):
    report = explored(tmp_path, COUNTER, "SPECIFICATION Spec INVARIANT Small")
    assert verdicts(report) == {"Small": "refuted", "deadlock": "open"}
    assert [state.action for state in report.results[0].trace] == [None, "Add(2)", "Add(2)"]
    assert len(result_of(explored(tmp_path, COUNTER), "deadlock").trace) == 4


def test_constraints_bound_the_search_but_the_border_is_checked(tmp_path):
    report = explored(tmp_path, COUNTER, "SPECIFICATION Spec CONSTRAINT Small")
    assert (report.states, verdicts(report)) == (4, {"deadlock": "checked"})
    report = explored(tmp_path, COUNTER, "SPECIFICATION Spec CONSTRAINT Small INVARIANT Small")
    assert verdicts(report)["Small"] == "refuted"
    config = "SPECIFICATION Spec ACTION_CONSTRAINT One"
    assert len(result_of(explored(tmp_path, COUNTER, config), "deadlock").trace) == 6


def test_action_properties_and_liveness(tmp_path):
    report = explored(tmp_path, COUNTER, "SPECIFICATION Spec PROPERTY ByOne")
    assert values(report.results[0]) == ["0", "2"]
    stops = explored(tmp_path, COUNTER, "SPECIFICATION Spec PROPERTY Ends" + NO_DEADLOCK).results[0]
    assert (stops.verdict, values(stops), stops.loop) == ("refuted", ["0"], 0)
    report = explored(tmp_path, COUNTER, "SPECIFICATION Fair PROPERTY Ends" + NO_DEADLOCK)
    assert verdicts(report) == {"Ends": "checked"}


@pytest.mark.parametrize(("fairness", "verdict"), [("WF", "refuted"), ("SF", "checked")])
def test_only_strong_fairness_prevents_starvation(tmp_path, fairness, verdict):
    text = rf"""CONSTANT P
VARIABLE x
Take(p) == x = {{}} /\ x' = {{p}}
Drop == x # {{}} /\ x' = {{}}
Spec == /\ x = {{}} /\ [][Drop \/ \E p \in P : Take(p)]_x
        /\ WF_x(Drop) /\ \A p \in P : {fairness}_x(Take(p))
Served == \A p \in P : p \notin x ~> p \in x
Same == Permutations(P)"""
    config = "SPECIFICATION Spec CONSTANT P = {a, b} SYMMETRY Same PROPERTY Served"
    report = explored(tmp_path, text, config)
    assert (report.states, verdicts(report)["Served"]) == (2, verdict)
    assert result_of(report, "deadlock").assumes == ("SYMMETRY Same",)


def test_enabled_in_an_instance_ranges_over_its_own_variables(tmp_path):
    write_module(tmp_path, "VARIABLE y\nSpec == ~y /\\ [][y' = TRUE]_y /\\ WF_y(y' = TRUE)", "Flag")
    text = COUNTER + "F == INSTANCE Flag WITH y <- x = 5\nRefines == F!Spec"
    for spec, verdict in (("Fair", "checked"), ("Spec", "refuted")):
        report = explored(tmp_path, text, f"SPECIFICATION {spec} PROPERTY Refines" + NO_DEADLOCK)
        assert verdicts(report) == {"Refines": verdict}


ACTIONS = [
    r"x' \in 0..2 /\ y' = x' + 1",
    r"(x' = 1 \/ y' = 2) /\ x' \in {1, 2} /\ y' \in {2, 3}",
    r"Set(x, (x + 1) % 3) /\ Set(y, x)",
    r"Both(x' = (y + 1) % 4, y' = x)",
    r"LET new == x' + 1 IN x' \in {0, 1} /\ y' = new",
    r"(\A i \in {1, 2} : IF i = 1 THEN x' \in {1, 2} ELSE y' \in {x', 0})",
    r"[x' = 1 /\ y' = 1]_vars",
    r"<<x' \in 0..1 /\ y' \in 0..1>>_x",
    r"CASE x = 0 -> x' = 1 /\ UNCHANGED y [] OTHER -> y' = 1 /\ UNCHANGED <<x>>",
    r"(x = 0 => y' = 3) /\ y' \in 2..3 /\ x' = 1",
    r"x' = (IF ENABLED (x < 2 /\ x' = x + 1) THEN x + 1 ELSE 0) /\ y' = y",
    r"x' \in 0..2 /\ y' \in 0..2 /\ (Sum' = Sum + 1 \/ UNCHANGED Sum)",
    " /\\ ".join(f"\\E v{n} \\in {{1}} : x >= 0" for n in range(30)) + r" /\ x' = v29 /\ y' = v0",
]
COUNTS = [4, 4, 4, 8, 3, 5, 2, 4, 3, 3, 3, 9, 2]
FRAME = r"""VARIABLES x, y
vars == <<x, y>>
Sum == x + y
Set(v, e) == v' = e
Both(A, B) == A /\ B
Init == Both(x = 0, y = x)
"""


@pytest.mark.parametrize(("action", "count"), list(zip(ACTIONS, COUNTS, strict=True)))
def test_ways_to_give_variables_their_values(tmp_path, action, count):
    report = explored(tmp_path, f"{FRAME}Next == {action}", "INIT Init NEXT Next")
    assert (report.states, verdicts(report)) == (count, {"deadlock": "checked"})


def test_tlc_counts_the_same_states(tmp_path, tlc):
    cases = "".join(f"  \\/ k = {n} /\\ {action}\n" for n, action in enumerate(ACTIONS))
    text = f"VARIABLE k\n{FRAME}Start == Init /\\ k \\in 0..{len(ACTIONS) - 1}\n"
    report = explored(tmp_path, f"{text}Next == k' = k /\\\n{cases}", "INIT Start NEXT Next")
    assert report.states == run_tlc(tlc, tmp_path)[1] == sum(COUNTS)


def random_liveness_model(seed):
    draw = random.Random(seed)

    def states():
        return f"(x \\in {set(draw.sample(range(5), draw.randint(1, 3)))})"

    def formula(depth):
        if not depth:
            return states()
        shape = draw.choice(["[]<>{}", "<>[]{}", "<>{}", "[]{}", "{} ~> {}", "{} \\/ {}", "~{}"])
        return f"({shape.format(formula(depth - 1), formula(draw.randrange(depth)))})"

    text = "VARIABLE x\n"
    for name in "ABC":
        edges = ", ".join(f"<<{draw.randrange(5)}, {draw.randrange(5)}>>" for _ in range(4))
        text += f"{name} == \\E e \\in {{{edges}}} : x = e[1] /\\ x' = e[2]\n"
    fairness = "".join(f" /\\ {draw.choice('WS')}F_x({name})" for name in "ABC")
    text += f"Spec == x = 0 /\\ [][A \\/ B \\/ C]_x{fairness}\n"
    return text + f"P == {formula(2)} \\/ []<>{states()}"


@pytest.mark.parametrize("seed", range(4))
def test_tlc_agrees_on_random_temporal_properties(tmp_path, tlc, seed):
    config = "SPECIFICATION Spec PROPERTY P"
    report = explored(tmp_path, random_liveness_model(seed), config + NO_DEADLOCK)
    (tmp_path / "M.cfg").write_text(config)
    output, _ = run_tlc(tlc, tmp_path, "-deadlock")
    outcome = re.search("No error has been found|were violated", output)[0]
    assert verdicts(report)["P"] == ("refuted" if "violated" in outcome else "checked")


def test_an_empty_configuration_checks_the_assumptions(tmp_path):
    report = explored(tmp_path, "ASSUME Yes == 1 < 2\nASSUME No == 2 < 1", "")
    assert verdicts(report) == {"Yes": "checked", "No": "refuted"}
    assert "nothing to explore" in said(explored(tmp_path, COUNTER, ""), "error")[0]


def test_assertions(tmp_path):
    text = 'VARIABLE x\nSpec == x = 0 /\\ [][Assert(x < {}, "groß") /\\ x\' = (x + 1) % 3]_x'
    assert verdicts(explored(tmp_path, text.format(3)))["Assert"] == "checked"
    failed = result_of(explored(tmp_path, text.format(2)), "Assert")
    assert (failed.verdict, failed.message, values(failed)) == ("refuted", "groß", ["0", "1", "2"])


def test_an_undefined_step_is_an_error_with_its_trace(tmp_path):
    report = explored(tmp_path, "VARIABLE x\nSpec == x = 1 /\\ [][x' = <<2, 3>>[x]]_x")
    assert report.exit_code == 2
    assert str(report.diagnostics[0]).endswith("4:26: error: 3 is outside the domain of <<2, 3>>")
    assert values(result_of(report, "evaluation")) == ["1", "2", "3"]
    assert result_of(report, "deadlock").verdict == "open"


@pytest.mark.parametrize(
    ("text", "config", "message"),
    [
        ("VARIABLES x, y\nSpec == x = 0 /\\ y = 0 /\\ [][x' = 1]_<<x, y>>", "", "`y'` is given no"),
        ("VARIABLE x\nSpec == x = 0 /\\ [][x' > 0 /\\ x' = 1]_x", "", "`x'` has no value here"),
        ("VARIABLE x\nSpec == x \\in {} /\\ [][x' = 1]_x", "", "no initial state"),
        ("CONSTANT N\n" + COUNTER, "", "gives no value to `N`"),
        (COUNTER + "ASSUME 1 > 2", "", "assumption is false"),
        (COUNTER, "INVARIANT Ends", "is a temporal formula"),
        (COUNTER, "INVARIANT Smal", "did you mean `Small`?"),
        (COUNTER, "PROPERTY One", "no temporal formula"),
        (COUNTER + "P == \\EE y : [](y = x)", "PROPERTY P", "not supported"),
        (COUNTER + "S == Permutations(1..2)", "SYMMETRY S", "permutations of model values"),
    ],
)
def test_bad_models_are_errors(tmp_path, text, config, message):
    report = explored(tmp_path, text, "SPECIFICATION Spec " + config)
    assert message in said(report, "error")[0]
    assert all(result.verdict == "open" for result in report.results)


def test_parts_that_never_fire_are_reported(tmp_path):
    text = r"""VARIABLE x
Far == 9
Jump == x = 7 /\ (x' = Far \/ x' = 8)
Flip == IF x < 2 THEN x' = 1 - x ELSE x' = 0
Spec == x = 0 /\ [][Jump \/ Flip]_x"""
    report = explored(tmp_path, text)
    assert [(each.position.line, each.message) for each in report.diagnostics] == [
        (5, "action `Jump` never fires"),
        (6, "this branch never fires"),
        (4, "`Far` is dead: no step that fires uses it"),
    ]


def test_a_variable_that_never_changes_is_reported(tmp_path):
    report = explored(tmp_path, f"{FRAME}Next == x' = 1 - x /\\ y' = y", "INIT Init NEXT Next")
    assert said(report, "note") == ["`y` is always 0"]


@pytest.mark.parametrize(
    ("step", "limits", "reason"),
    [
        ("x' = x + 1", Limits(states=50), "50 states"),
        ("x' = x + 1", Limits(megabytes=1), "memory limit"),
        (r"x' = x /\ \A a, b, c \in 1..9999 : a + b + c > x", Limits(seconds=0.1), "time limit"),
    ],
)
def test_a_limit_leaves_the_result_open(tmp_path, step, limits, reason):
    report = explored(tmp_path, f"VARIABLE x\nSpec == x = 0 /\\ [][{step}]_x", limits=limits)
    assert report.exit_code == 3
    assert reason in report.results[0].message


def test_the_command(tmp_path, cli):
    explored(tmp_path, 'VARIABLE x\nSpec == x = "ü" /\\ [][FALSE]_x')
    run = cli("explore", tmp_path / "M.tla")
    assert (run.code, '"ü"' in run.out) == (1, True)
    assert cli("explore", tmp_path / "M.tla", "--max-states", 1, "--json").json["states"] == 1
    assert hiddenprove.explore(tmp_path / "M.tla", timeout=60).exit_code == 1
    assert cli("explore", tmp_path / "M.cfg").code == 2
    (tmp_path / "M.cfg").unlink()
    assert "--config" in cli("explore", tmp_path / "M.tla").err


@pytest.mark.parametrize("listing", ["corpus/tla/cases.json", "models/cases.json"])
def test_known_answers(shared, cli, listing):
    folder = (shared / listing).parent
    for case in json.loads((shared / listing).read_text()):
        if (case["distinct_states"] or 0) > 20_000:
            continue
        run = cli("explore", folder / case["module"], "--config", folder / case["config"], "--json")
        if case["verdict"] == "holds":
            assert (run.code, run.json["states"]) == (0, case["distinct_states"]), case["name"]
        else:
            traces = {result["name"]: result["trace"] for result in run.json["results"]}
            assert len(traces[case["violated"] or "deadlock"]) == case["trace_states"], case["name"]


@pytest.mark.parametrize(
    ("subscript", "omitted"), [("<<x, <<y>>>>", ""), ("x", "y"), ("(x + y)", "x, y")]
)
def test_a_verdict_names_the_variables_that_the_subscript_leaves_free(tmp_path, subscript, omitted):
    text = f"VARIABLES x, y\nSpec == x = 0 /\\ y = 0 /\\ [][x' = x /\\ y' = y]_{subscript}"
    (result,) = explored(tmp_path, text).results
    assert result.assumes == ((f"a subscript that lists {omitted}",) if omitted else ())


def test_unchanged_reaches_the_variables_of_a_mapped_tuple(tmp_path):
    write_module(tmp_path, "VARIABLES all, s\nRest == UNCHANGED all /\\ s' = ~s", "Inner")
    text = r"""
VARIABLES x, y, s
INSTANCE Inner WITH all <- <<x, y>>
Spec == x = 0 /\ y = 0 /\ s = TRUE /\ [][Rest]_<<x, y, s>>
"""
    report = explored(tmp_path, text)
    assert (verdicts(report), report.states) == ({"deadlock": "checked"}, 2)


def test_what_tlc_passes_over_gets_a_warning(tmp_path):
    write_module(tmp_path, "Top == 5", "Inner")
    text = "VARIABLE x\nTop == 2\nINSTANCE Inner\nSpec == x \\in 0..Top /\\ [][x' = x]_x"
    report = explored(tmp_path, text, "SPECIFICATION Spec CONSTANT Left = 1")
    repeated, spare = said(report, "warning")
    assert (report.states, "ignored" in repeated, "`Left`" in spare) == (3, True, True)


@pytest.mark.parametrize(("used", "errors"), [("TRUE", 0), ("ForProofs", 1)])
def test_a_name_from_the_proof_library_is_an_error_only_if_needed(tmp_path, used, errors):
    write_module(tmp_path, "EXTENDS WellFoundedInduction\nForProofs == WFDefOn(1, 2)", "Inner")
    text = f"VARIABLE x\nINSTANCE Inner\nSpec == x = 0 /\\ {used} /\\ [][x' = x]_x"
    assert ["`WFDefOn`" in each for each in said(explored(tmp_path, text), "error")] == [
        True
    ] * errors


def test_an_infinite_set_may_be_a_field_or_a_domain(tmp_path):
    text = r"""
Types == [count |-> Nat]
Double[n \in Nat] == 2 * n
ASSUME Inside == 1 \in Types.count /\ 1 \in DOMAIN Double /\ -1 \notin DOMAIN Double
"""
    assert verdicts(explored(tmp_path, text, "")) == {"Inside": "checked"}


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        (r"\A n \in 0..1 : n > 0 => <>(x \div n = 5)", "checked"),
        (r"\A n \in 0..2 : n > 0 => <>(x \div n = 5)", "refuted"),
        (r"\A n \in 0..1 : n = 0 \/ <>(x \div n = 5)", "checked"),
        (r"\E n \in 0..1 : n > 0 /\ <>(x \div n = 6)", "refuted"),
        (r"\A n \in 0..1 : IF n = 0 THEN Ends ELSE <>(x \div n = 5)", "checked"),
    ],
)
def test_a_constant_condition_guards_a_temporal_formula(tmp_path, formula, verdict):
    config = "SPECIFICATION Fair PROPERTY P" + NO_DEADLOCK
    assert verdicts(explored(tmp_path, f"{COUNTER}P == {formula}", config)) == {"P": verdict}


def test_the_old_value_of_an_update_can_be_primed(tmp_path):
    text = COUNTER + "After(v) == v'\nP == [][[<<x>> EXCEPT ![1] = After(@)] = <<x'>>]_x"
    config = "SPECIFICATION Spec PROPERTY P" + NO_DEADLOCK
    assert verdicts(explored(tmp_path, text, config)) == {"P": "checked"}
