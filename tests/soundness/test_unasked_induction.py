"""`prove` follows the constructors of the state, and of no other loose sort."""

import pytest

NETWORK = """
spec* M
sorts Sys Prin
op intr : -> Prin [ctor]
op init : -> Sys [ctor]
ops send drop : Sys Prin -> Sys [ctor]
op knows : -> Bool
var S : Sys
vars P Q : Prin
(1) @_init @_intr knows = true
(2) @_{send(S,Q)} @_P knows = true
(3) @_{drop(S,Q)} @_P knows = @_S @_P knows
"""
KEYS = """
{kind} KEY
sort Key
op seed : -> Key [ctor]
op hash : Key -> Key [ctor]
op good : Key -> Bool
eq good(seed) = true .
eq good(hash(K:Key)) = good(K) .

spec* M
pr KEY
sort Sys
op init : -> Sys [ctor]
op step : Sys Key -> Sys [ctor]
op safe : Sys Key -> Bool
var S : Sys
vars K L : Key
eq safe(init, K) = good(K) .
eq safe(step(S, L), K) = safe(S, K) .
"""
ROOMS = """
spec! M
pr NAT
sorts Day Room
ops hall attic : -> Room [ctor]
op start : -> Day [ctor]
op next : Day -> Day [ctor]
op lamps : -> Nat
var D : Day
(1) @_start @_hall lamps = 1
(2) @_start @_attic lamps = 2
(3) @_{next(D)} lamps = @_D lamps + 1
"""


@pytest.fixture
def verdict(cli, tmp_path):
    def decide(spec, sentence):
        (tmp_path / "m.spec").write_text(spec)
        (tmp_path / "m.proof").write_text(f"load m.spec\ntheorem goal in M : {sentence} .\n")
        return cli("prove", tmp_path / "m.proof", "--json", "--timeout", 60).verdicts["goal"]

    return decide


@pytest.mark.parametrize("sentence", ["P = intr", "@_init @_P knows", "@_S @_P knows", "knows"])
def test_a_loose_dimension_is_not_split(verdict, sentence):
    assert verdict(NETWORK, sentence) == "refuted"


@pytest.mark.parametrize("sentence", ["safe(S, K)", "safe(init, K)"])
def test_the_data_of_a_state_is_followed_only_if_it_is_tight(verdict, sentence):
    assert verdict(KEYS.format(kind="spec*"), sentence) != "proved"
    assert verdict(KEYS.format(kind="spec!"), sentence) == "proved"


def test_a_state_with_one_action_is_followed(verdict):
    assert verdict(KEYS.format(kind="spec*"), "safe(S, K) = good(K)") == "proved"


@pytest.mark.parametrize("sentence", ["@_D @_{R:Room} lamps > 0", "lamps > 0"])
def test_a_tight_dimension_is_split_and_the_state_may_be_implicit(verdict, sentence):
    assert verdict(ROOMS, sentence) == "proved"
