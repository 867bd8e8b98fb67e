"""Gives each line a row. In a very wide circuit, a run of lines on which no gate is drawn shares one: a bundle."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise

from pqc_core.circuit.draw.parts import Part
from pqc_core.circuit.draw.scene import Applied, Group, Item, Scene

MOST_UNBUNDLED = 40

_FIRST_SHOWN = 4
_LAST_SHOWN = 2
_CONTROLS_SHOWN = 4
_SMALLEST_BUNDLE = 3


class Rows:
    """`of` has the row of each line, and `bundles` the lines of each row that has several."""

    def __init__(self, scene: Scene) -> None:
        lines = range(scene.lines)
        shown: Iterable[int] = lines
        if scene.lines > MOST_UNBUNDLED:
            shown = sorted({*lines[:_FIRST_SHOWN], *lines[-_LAST_SHOWN:], *_lines_in_use(scene.items)})
        self.of: list[int] = []
        self.bundles: dict[int, range] = {}
        self.count = 0
        for line, next_shown in pairwise([*shown, scene.lines]):
            hidden = range(line + 1, next_shown)
            if len(hidden) < _SMALLEST_BUNDLE:
                self.of += range(self.count, self.count + 1 + len(hidden))
            else:
                self.of += [self.count, *[self.count + 1] * len(hidden)]
                self.bundles[self.count + 1] = hidden
            self.count = self.of[-1] + 1

    def positions(self, lines: Sequence[int]) -> dict[int, int]:
        """For each row of `lines`, the position among them of a line on that row."""
        return dict(zip(map(self.of.__getitem__, lines), count()))


def _lines_in_use(items: Iterable[Item]) -> Iterator[int]:
    for item in items:
        if isinstance(item, Group):
            yield from _lines_in_use(item.items)
        elif isinstance(item, Applied):
            yield from item.operation.wires
            yield from item.operation.controls[:_CONTROLS_SHOWN]
        else:
            block = item.block
            yield from block.controls[:_CONTROLS_SHOWN]
            # A box begins and ends on its own wires, or it would seem to act on all of a bundle.
            if not isinstance(block.circuit, Part) and (lines := [*block.inputs, *block.outputs]):
                yield from (min(lines), max(lines))
