"""The loop that keeps an inductive set, on candidates whose needs are given as a table."""

from hiddenprove.engines.inductive import Closed, InductiveSet


def search(needs, offers=None, **limits):
    """`needs` gives, for each provable candidate, the sets of which it needs any one."""
    tried = []

    def attempt(candidate, case, assumed):
        tried.append(candidate)
        for needed in needs.get(candidate, ()):
            if set(needed) <= set(assumed):
                return Closed(tuple(needed))
        return candidate

    def propose(failed):
        return (offers or {}).get(failed, ())

    return InductiveSet(lambda candidate: ["step"], attempt, propose, **limits), tried


def test_candidates_may_support_each_other_and_idle_ones_are_never_tried():
    loop, tried = search({"g": ["a"], "a": ["g"], "z": [""]})
    assert loop.find("g", "az") == ["g", "a"]
    assert "z" not in tried


def test_what_rests_on_a_rejected_candidate_is_tried_again():
    loop, _ = search({"g": ["a", "b"], "a": ["x"], "b": [""]})
    assert loop.find("g", "axb") == ["g", "b"]
    assert list(loop.rejected) == ["x", "a"]


def test_a_goal_that_needs_a_false_candidate_fails():
    assert search({"g": ["x"]})[0].find("g", "x") is None


def test_proposals_are_taken_in_turn_and_then_minimised():
    loop, _ = search({"g": ["ab", "b"], "a": [""], "b": [""]}, {"g": "ab"})
    assert loop.find("g") == ["g", "a", "b"]
    assert loop.minimised("g") == ["g", "b"]


def test_an_endless_chain_of_proposals_is_given_up():
    needs, offers = {n: [[n + 1]] for n in range(100)}, {n: [n + 1] for n in range(100)}
    loop, tried = search(needs, offers, depth=5)
    assert loop.find(0) is None
    assert max(tried) == 5
