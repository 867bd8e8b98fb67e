"""Seeded circuits that mix every kind of node, and a classical reading of them."""

from pqc_core.circuit.builder import Builder
from pqc_core.circuit.gates import QUBIT
from pqc_core.circuit.model import control, reverse, with_computed
from pqc_core.circuit.walk import Walk
from tests.circuit.samples import C_X, CNOT, DISCARD, INIT, MEAS, TERM, TOFFOLI, R, T, W, X


def controllable(rng, size, depth=3):
    """On `size` qubits. It permutes basis states, and ends every ancilla in 0."""
    kind = rng.choice(["box", "box", "reverse", "control", "computed"]) if depth else "box"
    if kind == "reverse":
        return reverse(controllable(rng, size, depth - 1))
    if kind == "control" and size > 1:
        controls = rng.randrange(1, size)
        return control(controllable(rng, size - controls, depth - 1), (QUBIT,) * controls, "control")
    if kind == "computed":
        return _computed(rng, size, depth - 1)
    builder = Builder([QUBIT] * size)
    wires = list(range(size))
    for index in range(rng.randrange(5)):
        rng.shuffle(wires)
        if depth and rng.random() < 0.5:
            some = rng.randint(1, size)
            wires[:some] = builder.call(controllable(rng, some, depth - 1), wires[:some], ("call", depth, index))
        else:
            gate = rng.choice([gate for gate in (X, T, CNOT, TOFFOLI) if gate.width <= size])
            builder.apply(gate, wires[: gate.width], ("gate", depth, index))
    rng.shuffle(wires)
    return builder.finish(wires, rng.choice([None, "f", "g", "a_long_name"]))


def _computed(rng, size, depth):
    if size == 1 or rng.random() < 0.5:
        return with_computed(controllable(rng, size, depth), controllable(rng, size, depth), "computed")
    # Act on the other wires under the control of a copy of the first.
    outer = Builder([QUBIT] * size)
    copy, _ = outer.apply(CNOT, [*outer.apply(INIT, []), 0])
    inner = Builder([QUBIT] * (size + 1))
    acted = inner.call(control(controllable(rng, size - 1, depth), (QUBIT,)), range(size))
    return with_computed(outer.finish([copy, *range(1, size), 0]), inner.finish([*acted, size]), "computed")


def irreversible(rng, steps):
    """A flat circuit in which wires start, end and are measured."""
    builder = Builder([QUBIT] * 3)
    qubits, bits = [0, 1, 2], []
    for index in range(steps):
        rng.shuffle(qubits)
        choice = rng.randrange(8)
        if choice < 2 or len(qubits) < 3:
            qubits += builder.apply(INIT, [], index)
        elif choice == 2:
            builder.apply(TERM, [qubits.pop()], index)
        elif choice == 3:
            bits += builder.apply(MEAS, [qubits.pop()], index)
        elif choice == 4 and bits:
            builder.apply(C_X, [qubits[0], bits[0]], index)
            if rng.random() < 0.7:
                builder.apply(DISCARD, [bits.pop(0)], index)
        elif choice == 5:
            qubits[:3] = builder.call(controllable(rng, 3, 2), qubits[:3], index)
        elif choice == 6:
            builder.apply(W, qubits[:2], index)
        else:
            builder.apply(R, qubits[:2], index, [rng.randrange(4)])
    return builder.finish(bits + qubits)


def run(circuit, state):
    """The basis state that `circuit` makes of `state`, and its phase in eighths of a turn."""
    values, phase = dict(enumerate(state)), 0
    walk = Walk(circuit)
    for gate, _, wires, controls, _, _ in walk:
        assert len({*wires, *controls}) == len(wires) + len(controls)
        if gate is INIT:
            assert wires[0] not in values and not controls
            values[wires[0]] = 0
        elif gate is TERM:
            assert values.pop(wires[0]) == 0 and not controls
        elif not all(values[line] for line in controls):
            continue
        elif gate.name == "Swap":
            values[wires[0]], values[wires[1]] = values[wires[1]], values[wires[0]]
        elif gate in (T, T.inverse):
            phase += values[wires[0]] * (1 if gate is T else -1)
        else:
            values[wires[0]] ^= all(values[line] for line in wires[1:])
    assert sorted(values) == sorted(walk.outputs)
    return tuple(values[line] for line in walk.outputs), phase % 8
