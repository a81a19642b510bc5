"""The rules for `P ~> Q`, given certificates that were made for something else."""

from dataclasses import replace

import pytest

from hiddenprove.kernel.certificate import Chain, Instance, Leaf, Rejected, Split
from hiddenprove.kernel.checker import certify
from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.temporal import leads_to
from hiddenprove.scripts.replay import Replay
from hiddenprove.scripts.statements import Development

SPEC = """
spec* TIMER
  pr NAT .
  state Sys .
  observe left : Nat initially 3 .
  observe total : Nat initially 0 .
  observe lit : Bool initially false .
  action tick when 0 < left
    left := sd(left, 1) .
    total := total + 1 .
  action blink
    lit := ¬ lit .
  action ring when lit ∧ left = 0
    total := 0 .
"""
PROOFS = """
load timer.spec
theorem ends in TIMER : 0 < left ~> left = 0 assuming fair tick .
proof
  rank left by tick
  auto
qed
theorem rings in TIMER : left = 0 ~> total = 0 assuming fair blink, strongly fair ring .
proof
  rank by ring
  case enabled
    rank by blink
    auto
  auto
qed
theorem unfair in TIMER : 0 < left ~> left = 0 assuming fair blink .
theorem weak in TIMER : left = 0 ~> total = 0 assuming fair blink, ring .
theorem further in TIMER : 0 < left ~> total = 7 assuming fair tick .
theorem fairer in TIMER : 0 < left ~> left = 0 assuming fair tick, blink .
theorem plain in TIMER : left = 0 if 0 < left .
"""


class Timer:
    def __init__(self, folder):
        (folder / "timer.spec").write_text(SPEC, "utf-8")
        development = Development(folder / "timer.proof", PROOFS)
        self.stated, self.replay = development.statements, Replay(development)
        self.notation = self.stated["ends"].notation

    def proof(self, name):
        return self.replay.outcome(name, self.stated[name].position).derivations[-1].proof

    def certify(self, name, proof, *lemmas):
        return certify(self.notation.theory, [self.stated[name].formula], proof, lemmas)[0]

    def term(self, text):
        state, at = leads_to(self.stated["ends"].formula).state, self.stated["ends"].position
        return self.notation.term(Fragment(text, at), {state.op.name: state})


@pytest.fixture(scope="module")
def timer(tmp_path_factory):
    return Timer(tmp_path_factory.mktemp("timer"))


@pytest.mark.parametrize("name", ["ends", "rings"])
def test_a_ranking_is_accepted(timer, name):
    assert timer.certify(name, timer.proof(name)).proved


def test_a_rank_that_can_rise_is_rejected(timer):
    with pytest.raises(Rejected):
        timer.certify("ends", replace(timer.proof("ends"), rank=(timer.term("total"),)))


def test_a_rank_must_be_a_number(timer):
    with pytest.raises(Rejected, match="a rank is a Nat or an Int"):
        timer.certify("ends", replace(timer.proof("ends"), rank=(timer.term("lit"),)))


def test_an_unfair_helper_is_rejected(timer):
    with pytest.raises(Rejected, match="assumes to be fair"):
        timer.certify("unfair", timer.proof("ends"))


def test_a_weakly_fair_helper_that_is_only_sometimes_enabled_is_rejected(timer):
    proof = timer.proof("rings")
    with pytest.raises(Rejected, match="assumes to be fair"):
        timer.certify("weak", proof)
    weak = leads_to(timer.stated["weak"].formula).fairness[-1].term(timer.notation.theory.signature)
    stages = (replace(proof.stages[0], fairness=weak),)
    but_enabled = (*proof.proofs[:-2], proof.proofs[-1])
    with pytest.raises(Rejected) as refusal:
        timer.certify("weak", replace(proof, stages=stages, proofs=but_enabled))
    assert "cases" not in str(refusal.value)


def test_no_case_and_no_action_may_be_left_out(timer):
    proof = timer.proof("ends")
    with pytest.raises(Rejected, match="cases"):
        timer.certify("ends", replace(proof, proofs=proof.proofs[:-1]))
    with pytest.raises(Rejected, match="3 actions"):
        timer.certify("ends", replace(proof, parameters=proof.parameters[:-1]))


def test_a_lemma_serves_only_a_goal_that_assumes_its_fairness(timer):
    lemma = timer.certify("ends", timer.proof("ends"))
    cited = Leaf((Instance(lemma.claim),))
    assert timer.certify("fairer", cited, lemma).proved
    for name, reason in [("unfair", "fairness"), ("further", "no instance"), ("plain", "no fact")]:
        with pytest.raises(Rejected, match=reason):
            timer.certify(name, cited, lemma)
    with pytest.raises(Rejected, match="one proved lemma"):
        timer.certify("fairer", cited)


def test_a_chain_must_end_in_the_outcome(timer):
    claim, lemma = (
        leads_to(timer.stated["ends"].formula),
        timer.certify("ends", timer.proof("ends")),
    )
    proofs = Leaf(()), Leaf((Instance(lemma.claim),)), Leaf(())
    chain = Chain(((claim.premise, claim.outcome),), proofs)
    assert timer.certify("fairer", chain, lemma).proved
    with pytest.raises(Rejected):
        timer.certify("further", chain, lemma)


def test_a_split_on_the_state_does_not_last_for_a_run(timer):
    proof = timer.proof("ends")
    with pytest.raises(Rejected, match="under assumptions"):
        timer.certify("ends", Split(timer.term("lit"), proof, proof))
