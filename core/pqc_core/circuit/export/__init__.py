"""Circuits for other tools. Text is made as it is written, so memory does not grow with the gates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice

from pqc_core.circuit.draw import DETAIL
from pqc_core.circuit.draw.layout import lay_out
from pqc_core.circuit.export.qasm import qasm_lines
from pqc_core.circuit.export.quantikz import quantikz_lines
from pqc_core.circuit.export.quipper import quipper_lines
from pqc_core.circuit.model import Circuit

FORMATS = ("qasm3", "quipper", "quantikz")

_LINES_PER_PIECE = 1_000


def export(
    circuit: Circuit,
    format_name: str,
    unfolded: Mapping[str, bool] | None = None,
    detail: int = DETAIL,
    notes: list[str] | None = None,
) -> Iterator[str]:
    """The text in pieces. An `ExportError` comes before the first piece, or not at all.

    Only quantikz is a picture, folded by `unfolded` and `detail` as any other. What it leaves out is added to `notes`.
    """
    if format_name == "quantikz":
        diagram = lay_out(circuit, unfolded, detail)
        if notes is not None:
            notes += diagram.notes
        lines = quantikz_lines(diagram)
    else:
        lines = {"qasm3": qasm_lines, "quipper": quipper_lines}[format_name](circuit)
    while piece := list(islice(lines, _LINES_PER_PIECE)):
        yield "\n".join(piece) + "\n"
