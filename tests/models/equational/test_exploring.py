import pytest

from hiddenprove import explore

PERMITS = """
spec* PERMITS
  pr INT
  sort Client
  *[ Sys ]*
  op limit : -> Nat
  op init : -> Sys [ctor]
  bops take give : Sys Client -> Sys [ctor]
  bop holds : Sys Client -> Bool
  bop out : Sys -> Int
  var S : Sys
  vars A B : Client
  eq holds(init, A) = false .
  eq out(init) = 0 .
  ceq holds(take(S, A), B) = (A = B or holds(S, B)) if out(S) < limit and not holds(S, A) .
  ceq out(take(S, A)) = out(S) + 1 if out(S) < limit and not holds(S, A) .
  ceq take(S, A) = S if not (out(S) < limit and not holds(S, A)) .
  ceq holds(give(S, A), B) = (A != B and holds(S, B)) if holds(S, A) .
  ceq out(give(S, A)) = out(S) - 1 if holds(S, A) .
  ceq give(S, A) = S if not holds(S, A) .
"""
REGISTER = """
spec* REGISTER
  pr NAT
  *[ Sys ]*
  op init : -> Sys [ctor]
  bop write : Sys Nat -> Sys [ctor]
  bop read : Sys -> Nat
  bop marked : Sys Nat -> Bool
  bop lucky : Sys -> Bool
  var S : Sys
  vars M N : Nat
  eq read(init) = 0 .
  eq read(write(S, N)) = N .
  eq marked(init, N) = false .
  eq marked(write(S, N), M) = (M = N + 5) .
  eq lucky(write(S, N)) = lucky(S) .
"""


@pytest.fixture
def explored(tmp_path):
    def run(spec, *theorems, **options):
        (tmp_path / "m.spec").write_text(spec)
        if not theorems:
            return explore(tmp_path / "m.spec", **options)
        module = spec.split()[1]
        lines = [f"theorem t{n} in {module} : {text} ." for n, text in enumerate(theorems)]
        (tmp_path / "m.proof").write_text("\n".join(["load m.spec", *lines]))
        return explore(tmp_path / "m.proof", **options)

    return run


def verdicts(report):
    return [str(result.verdict) for result in report.results]


@pytest.mark.parametrize(("clients", "limit", "states"), [(2, 1, 3), (4, 2, 11), (3, 9, 8)])
def test_the_states_are_the_small_sets_of_clients(explored, clients, limit, states):
    report = explored(PERMITS, "out(S) <= limit", sizes=clients, values={"limit": limit})
    assert (verdicts(report), report.states) == (["checked"], states)
    assert f"limit = {limit}" in report.results[0].message


def test_one_violation_does_not_end_the_search_for_the_others(explored):
    report = explored(PERMITS, "out(S) < 2", "out(S) < 4", sizes={"Client": 3}, values={"limit": 5})
    assert verdicts(report) == ["refuted", "checked"]
    assert [state.values["out"] for state in report.results[0].trace] == ["0", "1", "2"]


def test_a_search_that_is_cut_short_is_open(explored):
    report = explored(PERMITS, "out(S) <= limit", sizes=4, values={"limit": 4}, max_states=5)
    assert verdicts(report) == ["open"]


@pytest.mark.parametrize(("limit", "verdict"), [(0, "refuted"), (1, "checked")])
def test_a_module_alone_is_searched_for_deadlock(explored, limit, verdict):
    (result,) = explored(PERMITS, values={"limit": limit}).results
    assert (result.name, result.verdict) == ("deadlock", verdict)


def test_an_infinite_parameter_needs_a_size(explored):
    (result,) = explored(REGISTER, "read(S) < 7").results
    assert result.verdict == "open"
    assert "--size Nat=N" in result.message
    assert verdicts(explored(REGISTER, "read(S) < 7", sizes={"Nat": 7})) == ["checked"]
    assert verdicts(explored(REGISTER, "read(S) < 7", sizes={"Nat": 8})) == ["refuted"]


def test_an_observation_beyond_the_size_is_followed(explored):
    assert verdicts(explored(REGISTER, "not marked(S, 6)", sizes={"Nat": 2})) == ["refuted"]


def test_an_open_initial_value_takes_every_value(explored):
    report = explored(REGISTER, "lucky(S)", "not lucky(S)", sizes={"Nat": 1})
    assert verdicts(report) == ["refuted", "refuted"]


def test_an_axiom_about_two_actions_keeps_the_search_open(explored):
    spec = REGISTER + "  eq write(write(S, M), N) = write(S, N) .\n"
    assert verdicts(explored(spec, "read(S) < 7", sizes={"Nat": 2})) == ["open"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sizes": {"Clent": 2}}, "did you mean `Client`"),
        ({"sizes": 0}, "positive"),
        ({"values": {"limit": -1}}, "no value of sort Nat"),
        ({"values": {"out(init)": 1}}, "do not leave"),
        ({"values": {"limit": 0}}, "this axiom fails"),
        ({"invariants": "safe"}, "unknown invariant"),
    ],
)
def test_a_wrong_instance_is_an_error(explored, options, cause):
    report = explored(PERMITS + "  eq limit > 0 = true .\n", **options)
    assert report.exit_code == 2
    assert cause in report.diagnostics[-1].message
