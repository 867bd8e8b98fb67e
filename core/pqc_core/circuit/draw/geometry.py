"""Positions on the page, in a renderer's own units: pixels or character cells."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pqc_core.circuit.draw.diagram import Diagram, Frame, Mark, Symbol


@dataclass(frozen=True, slots=True)
class Metrics:
    mark_width: Callable[[Mark], int]
    mark_reach: Callable[[Mark], int]  # how far it extends above its top row and below its bottom row
    label_width: Callable[[Frame], int]
    least_reach: int
    row_pitch: int  # the least distance between two rows
    row_gap: int
    column_gap: int
    frame_side: int
    frame_edge: int
    frame_heading: int


class Margins(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


class Geometry:
    """Column c spans from `left[c]` up to `right[c]`, and the wire of row r lies at `y[r]`; both start from 0."""

    def __init__(self, diagram: Diagram, metrics: Metrics) -> None:
        self._metrics = metrics
        self._widths = [0] * diagram.columns
        self._above = [metrics.least_reach] * diagram.rows
        self._below = self._above.copy()
        for symbol in diagram.symbols:
            self._make_room(symbol)
        self._margins: dict[int, Margins] = {}
        self._before, self._after = [0] * diagram.columns, [0] * diagram.columns
        self._over, self._under = [0] * diagram.rows, [0] * diagram.rows
        for frame in reversed(diagram.frames):
            self._surround(frame)

        self.left: list[int] = []
        self.right: list[int] = []
        self.width = metrics.column_gap
        for before, width, after in zip(self._before, self._widths, self._after, strict=True):
            self.left.append(self.width + before)
            self.right.append(self.left[-1] + width)
            self.width = self.right[-1] + after + metrics.column_gap

        self.y: list[int] = []
        self.height = 0
        for row in range(diagram.rows):
            y = self.height + self._over[row] + self._above[row]
            self.y.append(max(y + metrics.row_gap, self.y[-1] + metrics.row_pitch) if row else y)
            self.height = self.y[-1] + self._below[row] + self._under[row]

    def centre(self, column: int) -> int:
        return (self.left[column] + self.right[column]) // 2

    def bounds(self, frame: Frame) -> tuple[int, int, int, int]:
        """Left, top, right and bottom."""
        margins = self._margins[id(frame)]
        return (
            self.left[frame.first] - margins.left,
            self.y[frame.top] - self._above[frame.top] - margins.top,
            self.right[frame.last] + margins.right,
            self.y[frame.bottom] + self._below[frame.bottom] + margins.bottom,
        )

    def _make_room(self, symbol: Symbol) -> None:
        for mark in symbol.marks:
            reach = self._metrics.mark_reach(mark)
            self._widths[symbol.column] = max(self._widths[symbol.column], self._metrics.mark_width(mark))
            self._above[mark.top] = max(self._above[mark.top], reach)
            self._below[mark.bottom] = max(self._below[mark.bottom], reach)

    def _surround(self, frame: Frame) -> None:
        """A frame clears the frames inside it that share its edges, and is wide enough for its label."""
        metrics = self._metrics
        inner = [(item, self._margins[id(item)]) for item in frame.contents if isinstance(item, Frame)]
        left = max((margins.left for item, margins in inner if item.first == frame.first), default=0)
        top = max((margins.top for item, margins in inner if item.top == frame.top), default=0)
        right = max((margins.right for item, margins in inner if item.last == frame.last), default=0)
        bottom = max((margins.bottom for item, margins in inner if item.bottom == frame.bottom), default=0)
        left, right = left + metrics.frame_side, right + metrics.frame_side
        width = sum(self._widths[frame.first : frame.last + 1]) + (frame.last - frame.first) * metrics.column_gap
        lacking = max(0, metrics.label_width(frame) - left - width - right)
        top += metrics.frame_heading if frame.label else metrics.frame_edge
        margins = Margins(left + lacking // 2, top, right + (lacking + 1) // 2, bottom + metrics.frame_edge)
        self._margins[id(frame)] = margins
        self._before[frame.first] = max(self._before[frame.first], margins.left)
        self._after[frame.last] = max(self._after[frame.last], margins.right)
        self._over[frame.top] = max(self._over[frame.top], margins.top)
        self._under[frame.bottom] = max(self._under[frame.bottom], margins.bottom)


def printable(text: str) -> str:
    """`text` without the characters that XML forbids or that a terminal would obey."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else "\ufffd" for letter in text)


def cells(letter: str) -> int:
    """How many cells of a terminal a character takes."""
    if unicodedata.category(letter) in ("Mn", "Me"):
        return 0
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1
