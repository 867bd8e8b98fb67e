import random
from itertools import permutations, product

import pytest

from pqc_core.circuit.builder import Builder
from pqc_core.circuit.counts import count
from pqc_core.circuit.gates import BIT, QUBIT, declare_gate
from pqc_core.circuit.model import CircuitError, control, reverse, uncontrollable_gate, with_computed
from pqc_core.circuit.walk import Block, Lines, Walk, flatten
from tests.circuit.random_circuits import controllable, run
from tests.circuit.samples import CNOT, INIT, MEAS, Q1, TERM, H, S, T, box, ccz, controlled, tower


def states(size):
    return product((0, 1), repeat=size)


def names(circuit):
    return [f"{operation.gate.name}/{len(operation.controls)}" for operation in Walk(circuit)]


def cycles(order):
    orbits = set()
    for start in order:
        orbit = [start]
        while order[orbit[-1]] != start:
            orbit.append(order[orbit[-1]])
        orbits.add(frozenset(orbit))
    return len(orbits)


@pytest.mark.parametrize("size", range(7))
def test_control_turns_every_permutation_into_the_fewest_swaps(size):
    marks = tuple(range(10, 10 + size))  # swaps move any value
    for order in permutations(range(size)):
        circuit = controlled(box(size, outputs=order))
        moved = tuple(marks[source] for source in order)
        assert run(circuit, (1, *marks)) == ((1, *moved), 0)
        assert run(circuit, (0, *marks)) == ((0, *marks), 0)
        assert run(reverse(circuit), (1, *moved)) == ((1, *marks), 0)
        assert count(circuit).total == size - cycles(order)


def test_the_nearest_pair_is_swapped_first():
    assert [operation.wires for operation in Walk(controlled(box(4, outputs=[3, 2, 1, 0])))] == [(2, 3), (1, 4)]


@pytest.mark.parametrize("seed", range(60))
def test_control_reverse_and_with_computed_mean_what_the_paper_says(seed):
    rng = random.Random(seed)
    size = rng.randint(1, 4)
    first, second = controllable(rng, size), controllable(rng, size)
    for state in states(size):
        result, phase = run(first, state)
        assert run(reverse(first), result) == (state, -phase % 8)
        assert run(controlled(first), (1, *state)) == ((1, *result), phase)
        assert run(controlled(first), (0, *state)) == ((0, *state), 0)
        middle, inner_phase = run(second, result)
        last, outer_phase = run(reverse(first), middle)
        assert run(with_computed(first, second), state) == (last, (phase + inner_phase + outer_phase) % 8)


def test_the_ccz_of_the_paper_flips_one_phase_also_under_control():
    for state in states(4):
        assert run(controlled(ccz()), state) == (state, 4 * all(state))


def test_an_inner_permutation_is_controlled_before_the_ancilla_ends():
    blank_first = box(1, (INIT,), outputs=[1, 0])
    detour = box(2, (CNOT, 0, 1), (CNOT, 1, 0), outputs=[1, 0])
    circuit = with_computed(blank_first, detour)
    assert names(circuit) == ["Init0/0", "CNot/0", "CNot/0", "Term0/0"]
    assert names(controlled(circuit)) == ["Init0/0", "CNot/1", "CNot/1", "Swap/1", "Term0/0"]
    for state in states(2):
        assert run(controlled(circuit), state) == (state, 0)


def test_an_outer_permutation_is_never_made_explicit():
    circuit = with_computed(box(2, (H, 0), outputs=[1, 0]), box(2, (T, 0)))
    assert names(controlled(circuit)) == ["H/0", "TGate/1", "H/0"]


def test_an_outer_circuit_keeps_its_controls_and_gains_none():
    circuit = with_computed(controlled(box(1, (S, 0))), controlled(box(1, (T, 0))))
    assert names(controlled(circuit)) == ["SGate/1", "TGate/2", "SGate_Inv/1"]
    assert [operation.shielded for operation in Walk(circuit)] == [True, False, True]


def test_no_controls_change_nothing():
    crossed = box(2, outputs=[1, 0])
    assert control(crossed, ()) is crossed


def test_bits_are_swapped_as_bits():
    [swap] = Walk(control(Builder([BIT, BIT]).finish([1, 0]), Q1))
    assert swap.gate.inputs == (BIT, BIT)


def test_a_wire_that_starts_under_control_takes_the_place_of_one_that_ended():
    make = declare_gate("Make", (), Q1, inverse="Unmake")
    assert names(controlled(box(2, (make,), (make.inverse, 0), outputs=[2, 1]))) == ["Make/1", "Unmake/1"]
    assert names(controlled(box(2, (make,), (make.inverse, 0), outputs=[1, 2]))) == ["Make/1", "Unmake/1", "Swap/1"]


def test_types_follow_the_wires_through_calls():
    measure = box(2, (MEAS, 0), (INIT,), outputs=[1, 0, 2])
    assert box(2, (measure, 1, 0)).outputs == (QUBIT, BIT, QUBIT)


def test_a_refusal_names_the_gate_to_blame_and_its_site():
    borrow = box(1, (H, 0), (INIT,), (TERM, 1), name="borrow")
    with pytest.raises(CircuitError, match="cannot control a circuit that applies `Init0`") as refusal:
        controlled(box(1, (with_computed(borrow, box(1, (T, 0))), 0), (borrow, 0)))
    assert refusal.value.site == ("borrow", 1)
    assert uncontrollable_gate(reverse(borrow)) == (INIT, ("borrow", 2))
    measure = box(1, (H, 0), (MEAS, 0), name="measure")
    with pytest.raises(CircuitError, match="cannot reverse a circuit that applies `Meas`") as refusal:
        with_computed(box(1, (measure, 0)), Builder([BIT]).finish([0]))
    assert refusal.value.site == ("measure", 1)


def test_the_walk_is_lazy():
    assert next(iter(Walk(tower(box(1, (H, 0)), levels=30, times=10)))).gate is H


def test_boxes_that_only_permute_leave_nothing_to_walk():
    walk = Walk(tower(box(3, outputs=[1, 2, 0]), levels=0, times=0))
    assert (list(walk), walk.outputs) == ([], [1, 2, 0])
    assert list(Walk(tower(controlled(box(2)), levels=30, times=10))) == []


def test_a_subcircuit_can_be_kept_whole():
    inner = box(1, (INIT,), (CNOT, 1, 0), outputs=[1, 0])
    root = Block(box(2, (inner, 1), (H, 2)), range(2))
    kept, gate = flatten(root, Lines(2), keep=lambda block: block.circuit is inner)
    assert (kept.inputs, kept.outputs, gate.wires) == ([1], [2, 1], (2,))
