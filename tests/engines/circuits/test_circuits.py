"""Simulation, substitution and SAT agree on random circuits."""

from itertools import islice, product
from random import Random

import pytest

from hiddenprove.engines.circuits.gates import Circuit, Simulation
from hiddenprove.engines.circuits.solving import GateSolver
from hiddenprove.engines.circuits.systems import BitSystem, Move, Slot


def random_circuit(seed):
    random, circuit = Random(seed), Circuit()
    inputs = [circuit.input() for _ in range(4)]
    gates = list(inputs)
    for _ in range(12):
        parts = [gate * random.choice((1, -1)) for gate in random.sample(gates, 3)]
        gates.append(random.choice((circuit.all, circuit.any))(parts))
    return circuit, inputs, gates


def every_way(circuit, inputs):
    rows = list(product((0, 1), repeat=len(inputs)))
    columns = {
        gate: sum(row[place] << lane for lane, row in enumerate(rows))
        for place, gate in enumerate(inputs)
    }
    return Simulation(circuit, len(rows), columns)


@pytest.mark.parametrize("seed", range(30))
def test_the_solver_finds_what_simulation_shows(seed):
    circuit, inputs, gates = random_circuit(seed)
    lanes, solver, wanted = every_way(circuit, inputs), GateSolver(circuit), gates[-3:]
    assert solver.is_possible(wanted) == bool(lanes[circuit.all(wanted)])
    if lanes[circuit.all(wanted)]:
        assert solver.solution()[circuit.all(wanted)]
    else:
        needed = solver.conflict([], wanted)
        assert not lanes[circuit.all(needed)]


@pytest.mark.parametrize("seed", range(10))
def test_substituting_an_input_for_its_negation_twice_changes_nothing(seed):
    circuit, inputs, gates = random_circuit(seed)
    flip, lanes = circuit.substitution({inputs[0]: -inputs[0]}), every_way(circuit, inputs)
    assert lanes[flip(flip(gates[-1]))] == lanes[gates[-1]]


@pytest.mark.parametrize("count", range(1, 8))
def test_a_selection_picks_exactly_one_and_can_pick_each(count):
    circuit = Circuit()
    options = circuit.selection(count)
    lanes = every_way(circuit, sorted(circuit.inputs_of(*options)))
    assert lanes[circuit.exactly_one(options)] == lanes.everything
    assert all(lanes[option] for option in options)


def counter(length):
    circuit = Circuit()
    cells = tuple(circuit.input() for _ in range(length))
    writes = dict(zip(cells[1:], cells, strict=False)) | {cells[0]: cells[-1]}
    return BitSystem(circuit, [Slot("n", cells)], cells[0], [Move("up", -cells[-1], writes)]), cells


def test_a_bounded_run_is_a_shortest_one():
    system, cells = counter(6)
    run = system.run_to(cells[4], 10)
    assert run == [("up" if n else "", frozenset([cells[n]])) for n in range(5)]
    assert system.run_to(cells[4], 3) is None


def test_random_runs_stay_well_formed_and_get_to_the_end():
    system, cells = counter(6)
    *_, last = islice(system.walk(system.starts(Random(0)), 64, Random(0)), 60)
    assert last[system.wellformed] == last.everything
    assert last[cells[-1]]
