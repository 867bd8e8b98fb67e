"""Circuits for other tools. Text is made as it is written, so memory does not grow with the gates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice

from pqc_core.circuit.export.qasm import qasm_lines
from pqc_core.circuit.export.quipper import quipper_lines
from pqc_core.circuit.model import Circuit

FORMATS: dict[str, Callable[[Circuit], Iterator[str]]] = {"qasm3": qasm_lines, "quipper": quipper_lines}


def export(circuit: Circuit, format_name: str) -> Iterator[str]:
    """The text in pieces. An `ExportError` comes before the first piece, or not at all."""
    lines = FORMATS[format_name](circuit)
    while piece := list(islice(lines, 1000)):
        yield "\n".join(piece) + "\n"
