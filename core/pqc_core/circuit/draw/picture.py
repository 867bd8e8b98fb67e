"""What a renderer returns."""

from __future__ import annotations

from dataclasses import dataclass

from pqc_core.circuit.model import Site


@dataclass(frozen=True, slots=True)
class Picture:
    """`notes` say what is not shown. `sites` has what each `data-source` index in an SVG stands for."""

    text: str
    notes: tuple[str, ...]
    sites: tuple[Site, ...] = ()
