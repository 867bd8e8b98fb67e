"""Fresh wires in the shape of a simple type, which is how `box` begins."""

from __future__ import annotations

from collections.abc import Callable

from pqc_core.check.entities import DataType, Form
from pqc_core.check.values import PRODUCT, UNIT_TYPE
from pqc_core.run.errors import FaultyDefinition, out_of_memory
from pqc_core.run.program import Program
from pqc_core.run.signatures import data_type
from pqc_core.run.values import Value, closed

_BYTES_PER_WIRE = 100  # at the very least

# From the arguments of a `simple` family to its constructor, applied to the types of the fields.
Layout = Callable[..., tuple[Value, ...]]


class WireMaker:
    def __init__(self, program: Program, compile_layout: Callable[[DataType], Layout], megabytes: int) -> None:
        self._program = program
        self._compile_layout = compile_layout
        self._megabytes = megabytes
        self._layouts: dict[str, Layout | None] = {PRODUCT: lambda *halves: halves, UNIT_TYPE.head: lambda: ()}

    def make(self, type_: Value, fresh: Callable[[str], int]) -> Value:
        spine: list[tuple[Value, ...]] = []
        while layout := self._layout(type_[0]):
            parts = layout(*type_[1:])
            if len(parts) < 2:
                return closed(spine, parts)
            spine.append(tuple([part if type(part) is str else self.make(part, fresh) for part in parts[:-1]]))
            type_ = parts[-1]
        return closed(spine, fresh(type_[0]))

    def _layout(self, name: str) -> Layout | None:
        """None for an object."""
        if name not in self._layouts:
            declared = data_type(self._program, name)
            if declared is None:
                raise FaultyDefinition(name)
            layout = None if declared.form is Form.OBJECT else self._compile_layout(declared)
            self._layouts[name] = self._bounded(layout) if layout and declared.is_vector else layout
        return self._layouts[name]

    def _bounded(self, layout: Layout) -> Layout:
        """Refuses at once a vector that could never fit."""
        longest = self._megabytes * 2**20 // _BYTES_PER_WIRE

        def bounded(item: Value, length: int) -> tuple[Value, ...]:
            if length > longest:
                raise out_of_memory(self._megabytes)
            return layout(item, length)

        return bounded
