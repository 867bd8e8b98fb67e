"""The gates applied outside any box, on their way to a machine."""

from __future__ import annotations

from collections.abc import Sequence

from pqc_core.circuit.builder import Builder
from pqc_core.circuit.gates import Gate
from pqc_core.circuit.model import Circuit, Step
from pqc_core.circuit.walk import call_wires
from pqc_core.run.machine import Machine


class Wire(int):
    """A wire outside any box. It can end up in a printed value, so it must differ from a number."""

    __slots__ = ()


class TopLevel(Builder):
    """The machine gets gates only when an answer is wanted, so counting them simulates nothing."""

    __slots__ = ("_alive", "_machine", "_sent")

    def __init__(self, machine: Machine) -> None:
        super().__init__()
        self._machine = machine
        self._sent = 0  # how many of the steps
        self._alive: dict[int, str] = {}  # the machine's wires in its order, with their types

    def fresh(self, wire_type: str) -> int:
        return Wire(super().fresh(wire_type))

    def send(self) -> None:
        if self._sent < len(self.steps):
            fragment, places = _renumbered(self._alive, self.steps[self._sent :])
            self._sent = len(self.steps)
            self._alive = {wire: fragment.wire_types[place] for wire, place in places.items()}
            self._machine.run(fragment.finish(list(places.values())))

    def read(self, wire: int) -> bool:
        self.send()
        position = list(self._alive).index(wire)
        del self._alive[wire]
        return self._machine.read(position)

    def whole(self, results: Sequence[int]) -> Circuit:
        """Every gate so far. The outputs are `results`, and then the bits that `dynlift` has read."""
        circuit, places = _renumbered({}, self.steps)
        for wire, label in self.labels.items():
            if wire in places:
                circuit.label(places[wire], label)
        return circuit.finish([places.pop(wire) for wire in results] + list(places.values()))


def _renumbered(inputs: dict[int, str], steps: list[Step]) -> tuple[Builder, dict[int, int]]:
    """`steps` as a circuit of their own, and the number there of each wire that is left."""
    builder = Builder(list(inputs.values()))
    places = {wire: place for place, wire in enumerate(inputs)}
    for step in steps:
        used, site = step[:2]
        if isinstance(used, Gate):
            parameters, wires = step[2 : 2 + used.parameters], step[2 + used.parameters :]
            outputs = builder.apply(used, [places.pop(wire) for wire in wires[: len(used.inputs)]], site, parameters)
            places.update(zip(wires, outputs, strict=False))
        else:
            before, after = call_wires(step)
            places.update(zip(after, builder.call(used, [places.pop(wire) for wire in before], site), strict=True))
    return builder, places
