"""Why a circuit cannot be exported."""

from __future__ import annotations

from pqc_core.circuit.model import CircuitError, Site


class ExportError(CircuitError):
    """`site` is where the gate to blame was applied."""

    def __init__(self, message: str, site: Site = None) -> None:
        super().__init__(message, site)
        self.message = message
