import random
from collections import Counter

import pytest

from pqc_core.circuit.counts import Depths, count, depths
from pqc_core.circuit.model import reverse, with_computed
from pqc_core.circuit.walk import Walk
from tests.circuit.random_circuits import controllable, irreversible
from tests.circuit.samples import CNOT, INIT, TERM, H, T, box, ccz, controlled, qft, tower


def rows(circuit):
    return {(row.name, row.controls): row.count for row in count(circuit).gates}


@pytest.mark.parametrize("seed", range(60))
def test_counts_agree_with_a_visit_to_every_gate(seed):
    rng = random.Random(seed)
    unitary = controllable(rng, rng.randint(1, 5), depth=4)
    for circuit in unitary, controlled(unitary, 2), reverse(controlled(unitary)), irreversible(rng, 30):
        walk = Walk(circuit)
        seen = Counter((operation.gate.name, len(operation.controls)) for operation in walk)
        assert rows(circuit) == seen
        assert (count(circuit).total, count(circuit).width) == (seen.total(), walk.lines.count)


def test_the_ccz_of_the_paper():
    plain, guarded = count(ccz()), count(controlled(ccz()))
    assert (plain.total, plain.width, plain.t_count, plain.controlled_t) == (31, 7, 7, 0)
    assert (guarded.total, guarded.width, guarded.t_count, guarded.controlled_t) == (31, 8, 0, 7)
    assert guarded.gates == (("CNot", 0, 16), ("Init0", 0, 4), ("TGate", 1, 4), ("Term0", 0, 4), ("TGate_Inv", 1, 3))
    assert depths(ccz()).t_depth == 1


def test_shared_boxes_multiply():
    borrow = box(1, (INIT,), (CNOT, 1, 0), (CNOT, 1, 0), (TERM, 1))
    circuit = controlled(with_computed(tower(borrow, 12, 10), tower(box(1, (T, 0)), 30, 10)))
    assert rows(circuit) == {
        ("TGate", 1): 10**30,
        ("CNot", 0): 4 * 10**12,
        ("Init0", 0): 2 * 10**12,
        ("Term0", 0): 2 * 10**12,
    }
    assert count(circuit).width == 3


def test_nesting_far_deeper_than_the_call_stack():
    circuit = box(1, (T, 0))
    for _ in range(5_000):
        circuit = reverse(box(1, (circuit, 0), (H, 0)))
    assert rows(circuit) == {("H", 0): 5_000, ("TGate", 0): 1}
    assert depths(circuit) == Depths(5_001, 1)


def test_a_new_wire_owes_no_depth_to_the_one_whose_line_it_takes():
    circuit = box(0, (INIT,), (T, 0), (TERM, 0), (INIT,), (T, 1), (TERM, 1))
    assert (count(circuit).width, depths(circuit)) == (1, Depths(3, 1))


def test_depth_follows_shared_wires_and_controls():
    assert depths(box(2, (T, 0), (CNOT, 1, 0), (T, 1), (H, 0))) == Depths(3, 2)
    assert depths(controlled(box(3, (T, 0), (T, 1), (T, 2)))) == Depths(3, 0)
    assert depths(box(0)) == Depths(0, 0)


def test_depth_is_skipped_past_the_limit():
    assert depths(qft(4), limit=10) == Depths(7, 0)
    assert depths(qft(4), limit=9) is None
