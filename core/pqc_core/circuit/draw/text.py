"""A diagram as lines of text for a terminal."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from pqc_core.circuit.draw.canvas import Canvas, Name
from pqc_core.circuit.draw.diagram import BUNDLE, Diagram, Frame, Link, Mark, Symbol, Wire
from pqc_core.circuit.draw.geometry import Geometry, Metrics
from pqc_core.circuit.draw.layout import lay_out
from pqc_core.circuit.draw.notation import Shape
from pqc_core.circuit.draw.picture import Picture
from pqc_core.circuit.draw.scene import DETAIL
from pqc_core.circuit.gates import BIT
from pqc_core.circuit.model import Circuit, Site

_POINTS = {Shape.DOT: "●", Shape.HOLLOW: "○", Shape.TARGET: "⊕", Shape.CROSS: "╳"}
_SHADE, _BLAME = "░", "▲"


def draw_text(
    circuit: Circuit,
    width: int | None = None,
    ascii_only: bool = False,
    unfolded: Mapping[str, bool] | None = None,
    marked: Collection[Site] = (),
    detail: int = DETAIL,
) -> Picture:
    """A drawing wider than `width` goes on below. An arrow points at each gate applied at one of the `marked` sites."""
    diagram = lay_out(circuit, unfolded, detail)
    canvas = Canvas(ascii_only)
    names = _Writer(diagram, canvas, frozenset(marked)).write()
    notes = list(diagram.notes)
    if any(frame.shaded for frame in diagram.frames):
        notes.append(f"Control does not reach the gates shaded with {canvas.drawn(_SHADE)}")
    return Picture(canvas.pages(names, width), tuple(notes))


class _Writer:
    def __init__(self, diagram: Diagram, canvas: Canvas, marked: frozenset[Site]) -> None:
        self.diagram = diagram
        self.canvas = canvas
        self.marked = marked
        metrics = Metrics(
            self._mark_width,
            lambda mark: int(_is_tall(mark)),
            lambda frame: canvas.measure(str(frame.label)) + 6 if frame.label else 0,
            least_reach=0,
            row_pitch=2,
            row_gap=1,
            column_gap=2,
            frame_side=2,
            frame_edge=1,
            frame_heading=1,
        )
        self.grid = Geometry(diagram, metrics)
        self.moved = [output for output in diagram.outputs if output.row != output.final_row]
        self.end = max(self.grid.width, 3) + (2 * len(self.moved) + 2 if self.moved else 0)

    def write(self) -> dict[int, Name]:
        """Fill the canvas, and give the name that goes before each of its lines."""
        diagram, y = self.diagram, self.grid.y
        for frame in diagram.frames:
            self._frame(frame)
        for wire in diagram.wires:
            self._wire(wire)
        for symbol in diagram.symbols:
            self._symbol(symbol)
        self._crossings()
        for output in diagram.outputs:
            self.canvas.write(self.end, y[output.final_row], f" {output.name}", joined=True)
        until = dict.fromkeys(diagram.inputs, self.grid.width)
        for symbol in reversed(diagram.symbols):
            until.update((row, self.grid.left[symbol.column]) for row, after in symbol.after.items() if after is None)
        return {y[row]: Name(name, until[row]) for row, name in diagram.inputs.items()}

    def _frame(self, frame: Frame) -> None:
        left, top, right, bottom = self.grid.bounds(frame)
        self.canvas.keep_together(left, right)
        if frame.shaded:
            for y in range(top, bottom + 1):
                self.canvas.draw(left, y, _SHADE * (right - left))
        if frame.label:
            for y in range(top + 1, bottom):
                self.canvas.draw(left, y, "┆")
                self.canvas.draw(right - 1, y, "┆")
            self.canvas.draw(left, top, f"╭{'┄' * (right - left - 2)}╮")
            self.canvas.draw(left, bottom, f"╰{'┄' * (right - left - 2)}╯")
            self.canvas.write(left + 2, top, f" {frame.label} ")

    def _wire(self, wire: Wire) -> None:
        start = 0 if wire.start is None else self.grid.centre(wire.start.column)
        end = self.end if wire.end is None else self.grid.centre(wire.end.column)
        if wire.start is not None and any(mark.shape == Shape.START for mark in wire.start.marks):
            start = self.grid.right[wire.start.column]
        if wire.end is not None and any(mark.shape in (Shape.END, Shape.DISCARD) for mark in wire.end.marks):
            end = self.grid.left[wire.end.column]
        if wire.end is None and any(output.row == wire.row for output in self.moved):
            end = self.grid.width
        self.canvas.draw(start, self.grid.y[wire.row], _stroke(wire.type) * (end - start))

    def _symbol(self, symbol: Symbol) -> None:
        grid, canvas = self.grid, self.canvas
        x = grid.centre(symbol.column)
        for link in symbol.links:
            canvas.vertical(x, grid.y[link.top] + 1, grid.y[link.bottom], link.classical)
        for mark in symbol.marks:
            y = grid.y[mark.top]
            if mark.shape in _POINTS:
                canvas.draw(x, y, _POINTS[mark.shape])
            elif mark.shape == Shape.START:
                canvas.write(grid.right[symbol.column] - self._mark_width(mark), y, _ket(mark))
            elif mark.shape == Shape.END:
                canvas.write(grid.left[symbol.column], y, f"⟨{mark.label}|")
            elif mark.shape == Shape.DISCARD:
                canvas.draw(grid.left[symbol.column], y, "╣")
            else:
                self._box(mark, x, symbol.links)
        if not self.marked.isdisjoint(symbol.sites):
            canvas.draw(x, grid.y[symbol.bottom] + _is_tall(symbol.marks[-1]) + 1, _BLAME)

    def _box(self, mark: Mark, x: int, links: list[Link]) -> None:
        canvas, y = self.canvas, self.grid.y
        inside = self._mark_width(mark) - 2
        left, right = x - inside // 2 - 1, x + (inside + 1) // 2
        top, bottom = y[mark.top], y[mark.bottom]
        for line in range(top, bottom + 1):
            before = {"─": "┤", "━": "┥", "═": "╡"}.get(canvas.at(left, line), "│")
            after = {"─": "├", "━": "┝", "═": "╞"}.get(canvas.at(right, line), "│")
            canvas.draw(left, line, before + " " * inside + after, joined=True)
        if _is_tall(mark):
            canvas.draw(left, top - 1, f"┌{'─' * inside}┐")
            canvas.draw(left, bottom + 1, f"└{'─' * inside}┘")
            for link in links:
                if link.bottom == mark.top:
                    canvas.draw(x, top - 1, "╨" if link.classical else "┴")
                if link.top == mark.bottom:
                    canvas.draw(x, bottom + 1, "╥" if link.classical else "┬")
        lines = _box_lines(mark)
        for line, text in enumerate(lines, (top + bottom + 1 - len(lines)) // 2):
            canvas.write(left + 1 + (inside - canvas.measure(text)) // 2, line, text)
        for row, port in mark.input_ports.items():
            canvas.write(left + 1, y[row], port)
        for row, port in mark.output_ports.items():
            canvas.write(right - len(port), y[row], port)

    def _crossings(self) -> None:
        """A wire that moves turns in a column of its own, then runs just below its final row until that is free."""
        canvas, y, start, last = self.canvas, self.grid.y, self.grid.width, self.end - 2
        turns = [(start + 2 * index, output) for index, output in enumerate(self.moved)]
        for x, output in turns:
            stroke = _stroke(output.type)
            canvas.draw(start, y[output.row], stroke * (x - start))
            canvas.draw(x, y[output.final_row] + 1, stroke * (last - x))
        for x, output in turns:
            is_bit = output.type == BIT
            down_from_left, up_from_left, right_from_above, right_from_below = "╗╝╚╔" if is_bit else "╮╯╰╭"
            before, after = y[output.row], y[output.final_row] + 1
            canvas.vertical(x, min(before, after) + 1, max(before, after), is_bit)
            canvas.draw(x, before, down_from_left if before < after else up_from_left)
            canvas.draw(x, after, right_from_above if before < after else right_from_below)
            canvas.draw(last, after, up_from_left)
            canvas.draw(last, after - 1, right_from_below + _stroke(output.type))

    def _mark_width(self, mark: Mark) -> int:
        if mark.shape == Shape.START:
            return self.canvas.measure(_ket(mark))
        if mark.shape not in (Shape.BOX, Shape.METER):
            return 3 if mark.shape == Shape.END else 1
        ports = max(map(len, [*mark.input_ports.values(), *mark.output_ports.values()]), default=0)
        padding = ports + 1 if ports or _is_tall(mark) else 0
        return max(map(self.canvas.measure, _box_lines(mark))) + 2 * padding + 2


def _stroke(wire_type: str) -> str:
    return {BIT: "═", BUNDLE: "━"}.get(wire_type, "─")


def _ket(mark: Mark) -> str:
    return f"{mark.caption} |{mark.label}⟩".lstrip()


def _is_tall(mark: Mark) -> bool:
    return mark.top < mark.bottom


def _box_lines(mark: Mark) -> list[str]:
    if not mark.caption:
        return [str(mark.label)]
    return [str(mark.label), mark.caption] if _is_tall(mark) else [f"{mark.label}: {mark.caption}"]
