from random import Random

import pytest
from small_theories import MUTEX, OWN_PIDS, formula, shipped, workspace

from hiddenprove.logic.declarations import Role
from hiddenprove.logic.terms import substitute, variables
from hiddenprove.models.equational import Samples


@pytest.fixture(scope="module")
def qlock():
    space = workspace(shipped("qlock.spec"), "QLOCK")
    return space, Samples(space.notation)


@pytest.mark.parametrize(
    ("sentence", "false"),
    [
        (MUTEX, False),
        ("top(@_S sq) = @_A pid if @_S @_A pc = cs", False),
        ("@_S @_A pc = cs if top(@_S sq) = @_A pid", True),
        ("A = B if @_S @_A pc = wt ∧ @_S @_B pc = wt", True),
        ("Q = empty if @_S sq = (I, J, Q)", True),
        ("not (I = J) if @_S sq = (Q, I, J, R)", False),
        ("get(Q, R) = (get(Q), R)", True),
    ],
)
def test_falsifies(qlock, sentence, false):
    space, samples = qlock
    assert samples.falsifies(formula(space, sentence)) is false


def test_open_operators_vary_between_instances():
    space = workspace(shipped("qlock.spec", OWN_PIDS), "QLOCK")
    assert Samples(space.notation).falsifies(formula(space, MUTEX))


def test_walks_go_deeper_than_the_search():
    space = workspace(shipped("ticket.spec"), "TICKET")
    assert Samples(space.notation).falsifies(formula(space, "served(S) < 12"))


def test_bits_agree_with_evaluation_row_by_row(qlock):
    space, samples = qlock
    texts = ("@_S @_A pc = cs", "@_S @_B pc = wt", "A = B", "top(@_S sq) = @_A pid")
    formulas = [formula(space, text) for text in texts]
    table, random = samples.table(variables(*formulas)), Random(0)
    for role in random.choices((Role.AND, Role.OR, Role.IMPLIES, Role.XOR, Role.IFF), k=12):
        formulas.append(space.signature.roles[role](*random.sample(formulas, 2)))
        formulas.append(space.signature.negation(formulas[-1]))
    for each in formulas:
        true, false = table.truth(each)
        assert true ^ false == table.everything
        for number, (instance, assignment) in enumerate(table.rows):
            assert (instance.value(each, assignment) is space.signature.true) == true >> number & 1


def test_values_agree_with_the_rewriter():
    space = workspace(shipped("data.spec"), "LIST")
    term = formula(space, "reverse(K ++ reverse(L)) = nil").args
    term = next(side for side in term if not side.ground)
    table = Samples(space.notation).table(variables(term))
    assert len(table) > 100
    for (_, assignment), value in zip(table.rows, table.column(term), strict=True):
        assert space.rewriter.normalize(substitute(term, assignment)) is value


def test_an_unknown_value_is_neither_true_nor_false():
    space = workspace(shipped("data.spec"), "SUM")
    atom = formula(space, "6 quo N = 3")
    table = Samples(space.notation).table(variables(atom))
    true, false = table.truth(atom)
    assert true and false
    assert true | false != table.everything


def test_samples_are_repeatable():
    def rows():
        space = workspace(shipped("ticket.spec"), "TICKET")
        table = Samples(space.notation).table(variables(formula(space, "ticket(S, P) = N")))
        return [repr(assignment) for _, assignment in table.rows]

    assert rows() == rows()
