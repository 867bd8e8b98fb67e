"""The kinds of gate. What a gate means is no concern of a circuit's."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

# A wire's type is the name of its `object`.
QUBIT = "Qubit"
BIT = "Bit"


@dataclass(slots=True, eq=False)
class Gate:
    """The i-th input continues as the i-th output; any further inputs end here, and any further outputs start here."""

    name: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    parameters: int = 0
    controllable: bool = True
    in_library: bool = False
    inverse: Gate | None = field(default=None, repr=False)
    is_adjoint: bool = False  # it was declared as another gate's inverse

    @property
    def reversible(self) -> bool:
        return self.inverse is not None

    @property
    def width(self) -> int:
        return max(len(self.inputs), len(self.outputs))


def declare_gate(
    name: str,
    inputs: tuple[str, ...],
    outputs: tuple[str, ...],
    *,
    parameters: int = 0,
    inverse: str | None = None,
    controllable: bool = True,
    in_library: bool = False,
) -> Gate:
    """The gate of a `gate` declaration, linked to the inverse that the declaration names."""
    gate = Gate(name, inputs, outputs, parameters, controllable, in_library)
    if inverse == name and inputs == outputs:
        gate.inverse = gate
    elif inverse is not None:
        gate.inverse = Gate(inverse, outputs, inputs, parameters, controllable, in_library, gate, is_adjoint=True)
    return gate


@cache
def swap_gate(wire_type: str) -> Gate:
    """The gate into which control turns a hidden permutation."""
    wires = (wire_type, wire_type)
    return declare_gate("Swap", wires, wires, inverse="Swap", in_library=True)
