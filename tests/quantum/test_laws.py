"""The paper's laws, on seeded random programs. Each side is held to the matrix that the law is about."""

from random import Random

import numpy as np
import pytest

from tests.quantum.oracle import GATES, assert_same, controlled, placed, reordering, wires_of
from tests.quantum.programs import UNDER, guarded, literal, matrix, program, wired

pytestmark = pytest.mark.parametrize("seed", range(3))

COMBINATORS = """
andThen : ! {a b c : Type} -> (Simple a, Simple b, Simple c) => Circ(a, b) -> Circ(b, c) -> Circ(a, c)
andThen a b c f g = box a (\\x -> unbox g (unbox f x))

beside : ! {a b c d : Type} -> (Simple a, Simple b, Simple c, Simple d) =>
  Circ(a, b) -> Circ(c, d) -> Circ(a * c, b * d)
beside a b c d f g = box (a * c) (\\p -> let (x, y) = p in (unbox f x, unbox g y))
"""


@pytest.fixture(scope="module")
def library():
    return program(UNDER + COMBINATORS)


def random_circuit(random, width, ancillas=0):
    """Source and matrix. The circuit starts its ancillas and keeps them, so the matrix is an isometry."""
    total = width + ancillas
    product, steps = np.kron(np.eye(2**width), np.eye(2**ancillas)[:, :1]), []
    fitting = [row for row in GATES if wires_of(row[3]) <= total]
    for name, parameters, _, factor in [GATES[0], *random.choices(fitting, k=3), GATES[0], GATES[5]]:
        wires = random.sample(range(total), wires_of(factor))
        steps.append((" ".join([name, *map(literal, parameters)]), wires))
        product = placed(factor, wires, total) @ product
    order = random.sample(range(total), total)
    return wired(width, steps, order, ancillas), reordering(order) @ product


def conjugated(outer, inner):
    return outer.conj().T @ inner @ outer


def assert_all_are(library, expected, *sources):
    for source in sources:
        assert_same(matrix(library, source), expected)


def test_reverse_is_the_adjoint(library, seed):
    h, unitary = random_circuit(Random(seed), 3)
    assert_all_are(library, unitary, h, f"reverse (reverse {h})")
    assert_all_are(library, unitary.conj().T, f"reverse {h}")


def test_control_is_the_block_matrix(library, seed):
    h, unitary = random_circuit(Random(seed), 3)
    assert_all_are(library, controlled(unitary), guarded(h))
    assert_all_are(library, controlled(unitary).conj().T, guarded(f"reverse {h}"), f"reverse {guarded(h)}")


def test_control_goes_through_with_computed(library, seed):
    random = Random(seed)
    (g, isometry), (h, unitary) = random_circuit(random, 2, ancillas=1), random_circuit(random, 3)
    assert_all_are(library, conjugated(isometry, unitary), f"withComputed {g} {h}")
    assert_all_are(library, controlled(conjugated(isometry, unitary)), guarded(f"withComputed {g} {h}"))


def test_computing_the_identity_changes_nothing(library, seed):
    h, unitary = random_circuit(Random(seed), 3)
    assert_all_are(library, controlled(unitary), guarded(f"withComputed {wired(3, [])} {h}"))


def test_computing_a_sequence_is_nesting(library, seed):
    random = Random(seed)
    (g1, first), (g2, second) = random_circuit(random, 1, ancillas=1), random_circuit(random, 2, ancillas=1)
    h, unitary = random_circuit(random, 3)
    sides = f"withComputed (andThen {g1} {g2}) {h}", f"withComputed {g1} (withComputed {g2} {h})"
    assert_all_are(library, controlled(conjugated(second @ first, unitary)), *map(guarded, sides))


def test_computing_distributes_over_the_tensor(library, seed):
    random = Random(seed)
    (g1, v1), (g2, v2) = random_circuit(random, 1, ancillas=1), random_circuit(random, 1, ancillas=1)
    (h1, u1), (h2, u2) = random_circuit(random, 2), random_circuit(random, 2)
    sides = (
        f"withComputed (beside {g1} {g2}) (beside {h1} {h2})",
        f"beside (withComputed {g1} {h1}) (withComputed {g2} {h2})",
    )
    assert_all_are(library, controlled(np.kron(conjugated(v1, u1), conjugated(v2, u2))), *map(guarded, sides))


def test_reversing_reaches_only_the_inner_circuit(library, seed):
    random = Random(seed)
    (g, isometry), (h, unitary) = random_circuit(random, 2, ancillas=1), random_circuit(random, 3)
    sides = f"reverse (withComputed {g} {h})", f"withComputed {g} (reverse {h})"
    assert_all_are(library, controlled(conjugated(isometry, unitary).conj().T), *map(guarded, sides))


def test_control_of_the_identity_and_control_by_unit(library, seed):
    h, unitary = random_circuit(Random(seed), 3)
    assert_all_are(library, np.eye(4 << seed), guarded(wired(seed + 1, [])))
    assert_all_are(library, unitary, guarded(h, "Unit"))


def test_controls_nest_and_commute(library, seed):
    h, unitary = random_circuit(Random(seed), 2)
    both = guarded(h, "Qubit * Vec Qubit 2")
    exchange = "box (Vec Qubit 2 * Qubit * (Qubit * Qubit)) (\\p -> let (l, k, x) = p in (k, l, x))"
    sides = both, guarded(guarded(h, "Vec Qubit 2")), f"withComputed ({exchange}) {both}"
    assert_all_are(library, controlled(unitary, 3), *sides)


def test_a_white_dot_is_a_control_between_two_nots(library, seed):
    h, unitary = random_circuit(Random(seed), 2)
    flip = "box (Qubit * (Qubit * Qubit)) (\\p -> let (k, x) = p in (QNot k, x))"
    expected = np.kron(np.diag([1, 0]), unitary) + np.kron(np.diag([0, 1]), np.eye(4))
    assert_all_are(library, expected, f"withComputed ({flip}) {guarded(h)}")
