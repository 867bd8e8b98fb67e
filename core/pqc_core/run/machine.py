"""The quantum computer, as a running program sees it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from pqc_core.circuit.model import Circuit


class Machine(Protocol):
    """Receives the gates applied outside any box. It reports a fault by raising `EvaluationError`."""

    def run(self, fragment: Circuit, inputs: Sequence[int] = ()) -> list[int]:
        """Apply more gates, to wires that earlier calls gave, and give the wires of the outputs."""

    def read(self, wire: int) -> bool:
        """Measure a wire, and end it."""
