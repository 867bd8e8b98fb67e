"""The quantum computer, as a running program sees it."""

from __future__ import annotations

from typing import Protocol

from pqc_core.circuit.model import Circuit


class Machine(Protocol):
    """Receives the gates applied outside any box. It reports a fault by raising `EvaluationError`."""

    def run(self, fragment: Circuit) -> None:
        """Apply more gates. The inputs of `fragment` are the wires left by the one before, in order."""

    def read(self, position: int) -> bool:
        """Measure the wire at this position among those left, and remove it from them."""
