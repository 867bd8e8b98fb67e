"""The exporters and the simulator against Qiskit, on seeded random circuits."""

import re
from collections import Counter
from random import Random

import numpy as np
import pytest
from qiskit.quantum_info import DensityMatrix

from pqc_core.circuit.builder import Builder
from pqc_core.circuit.counts import width
from pqc_core.circuit.gates import QUBIT
from pqc_core.circuit.model import control, reverse
from pqc_core.limits import Limits
from pqc_core.run.simulate import storage
from pqc_core.run.simulate.shots import sample
from tests.quantum.oracle import assert_same, branches, controlled, digits, exported_matrix, loaded, text_of
from tests.quantum.quipper_reader import quipper_matrix
from tests.quantum.trees import INIT0, INIT1, random_experiment, random_tree


def random_case(seed):
    circuit, matrix = random_tree(Random(seed), 3)
    if seed % 2:
        circuit, matrix = control(circuit, (QUBIT,)), controlled(matrix)
    if seed % 3 == 0:
        circuit, matrix = reverse(circuit), matrix.conj().T
    return circuit, matrix


def simulated_state(circuit, bits):
    builder = Builder()
    wires = [builder.apply(INIT1 if bit else INIT0, [])[0] for bit in bits]
    fragment = builder.finish(builder.call(circuit, wires))

    def program(simulator):
        outputs = simulator.run(fragment)
        bases = (digits(row, len(bits)) for row in range(2 ** len(bits)))
        return tuple(simulator.state.amplitude(dict(zip(outputs, basis, strict=True))) for basis in bases)

    (state,) = sample(program, 0, 1, Limits())
    return state


def simulated_matrix(circuit):
    wires = len(circuit.inputs)
    return np.array([simulated_state(circuit, digits(column, wires)) for column in range(2**wires)]).T


@pytest.mark.parametrize("seed", range(24))
def test_qasm_and_both_kinds_of_simulation_give_the_exact_matrix(seed, monkeypatch):
    circuit, matrix = random_case(seed)
    by_qiskit = exported_matrix(circuit)
    assert_same(by_qiskit, matrix)
    assert_same(simulated_matrix(circuit), by_qiskit)
    monkeypatch.setattr(storage, "_WORTH_NUMPY", 3)
    assert_same(simulated_matrix(circuit), by_qiskit)


@pytest.mark.parametrize("seed", range(24))
def test_quipper_gives_the_exact_matrix(seed):
    circuit, matrix = random_case(seed)
    assert_same(quipper_matrix(text_of(circuit, "quipper"), width(circuit)), matrix)


@pytest.mark.parametrize("seed", range(8))
def test_the_simulators_frequencies_are_qiskits_probabilities(seed):
    circuit, shots = random_experiment(Random(seed)), 10**12
    imported = loaded(circuit)
    outputs = [imported.clbits[int(index)] for index in re.findall(r"\d+", text_of(circuit).splitlines()[-1])]
    expected = Counter()
    for bits, state in branches(imported, DensityMatrix.from_label("+" * imported.num_qubits)):
        expected[tuple(bits[bit] for bit in outputs)] += state.trace().real

    def program(simulator):
        return tuple(map(simulator.read, simulator.run(circuit)))

    found = sample(program, seed, shots, Limits())
    assert {bits: found[bits] / shots for bits in expected} == pytest.approx(expected, abs=1e-5)


def test_the_random_circuits_have_definitions_and_ancillas():
    texts = [text_of(random_case(seed)[0]) for seed in range(24)]
    for feature in "\ngate ", "gate ctrl_", "_inv q", "reset", "negctrl":
        assert sum(feature in text for text in texts) >= 3, feature
