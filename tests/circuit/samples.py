"""Gates and circuits built by hand, so that these tests need no other part of the project."""

from pqc_core.circuit.builder import Builder
from pqc_core.circuit.gates import BIT, QUBIT, declare_gate
from pqc_core.circuit.model import control, with_computed

Q1, Q2, Q3 = (QUBIT,), (QUBIT,) * 2, (QUBIT,) * 3

H = declare_gate("H", Q1, Q1, inverse="H")
X = declare_gate("QNot", Q1, Q1, inverse="QNot")
S = declare_gate("SGate", Q1, Q1, inverse="SGate_Inv")
T = declare_gate("TGate", Q1, Q1, inverse="TGate_Inv")
ROT = declare_gate("Rot", Q1, Q1, parameters=1, inverse="Rot_Inv")
R = declare_gate("R", Q2, Q2, parameters=1, inverse="R_Inv")
CNOT = declare_gate("CNot", Q2, Q2, inverse="CNot")
CZ = declare_gate("CZ", Q2, Q2, inverse="CZ")
W = declare_gate("W", Q2, Q2, inverse="W_Inv")
TOFFOLI = declare_gate("Toffoli", Q3, Q3, inverse="Toffoli")
SIGNED = declare_gate("ToffoliGate", Q3, Q3, parameters=2, inverse="ToffoliGate")
INIT = declare_gate("Init0", (), Q1, inverse="Term0", controllable=False)
TERM = INIT.inverse
MEAS = declare_gate("Meas", Q1, (BIT,), controllable=False)
DISCARD = declare_gate("Discard", (BIT,), (), controllable=False)
C_X = declare_gate("C_X", (QUBIT, BIT), (QUBIT, BIT), inverse="C_X")
C_Z = declare_gate("C_Z", (QUBIT, BIT), (QUBIT, BIT), inverse="C_Z")


def box(inputs, *steps, outputs=None, name=None):
    """`inputs` is a number of qubits or their names. A step is a gate or circuit, its parameters, then its inputs.

    The site of a step is `(name, index)`. By default the outputs are the wires alive at the end, oldest first.
    """
    names = inputs.split() if isinstance(inputs, str) else [None] * inputs
    builder = Builder([QUBIT] * len(names))
    builder.labels.update((wire, label) for wire, label in enumerate(names) if label)
    alive = set(range(len(names)))
    for index, (used, *rest) in enumerate(steps):
        if hasattr(used, "route"):
            wires, results = rest, builder.call(used, rest, (name, index))
        else:
            wires = rest[used.parameters :]
            results = builder.apply(used, wires, (name, index), rest[: used.parameters])
        alive.difference_update(wires)
        alive.update(results)
    return builder.finish(sorted(alive) if outputs is None else outputs, name)


def controlled(circuit, controls=1):
    return control(circuit, (QUBIT,) * controls, "control")


def ccz():
    parities = [(3, 0), (3, 1), (4, 1), (4, 2), (5, 0), (5, 2), (6, 3), (6, 2)]
    spread = box("x y z", *[(INIT,)] * 4, *[(CNOT, *pair) for pair in parities], name="spread")
    layer = box(7, *[(T.inverse if wire in (3, 4, 5) else T, wire) for wire in range(7)], name="layer")
    circuit = with_computed(spread, layer, "withComputed")
    circuit.name = "ccz"
    return circuit


def qft(size):
    builder = Builder([QUBIT] * size)
    for target in range(size):
        builder.emit((H, "h", target))
        for source in range(target + 1, size):
            builder.emit((R, "r", source - target + 1, target, source))
    return builder.finish(range(size), "qft")


def teleport():
    steps = [(INIT,), (INIT,), (H, 1), (CNOT, 2, 1), (CNOT, 1, 0), (H, 0), (MEAS, 0), (MEAS, 1)]
    return box("psi", *steps, (C_X, 2, 1), (C_Z, 2, 0), (DISCARD, 0), (DISCARD, 1), name="teleport")


def tower(base, levels, times):
    """`base`, repeated `times ** levels` times by nested boxes."""
    wires = range(len(base.inputs))
    for level in range(levels):
        base = box(len(wires), *[(base, *wires)] * times, name=f"level{level}")
    return base
