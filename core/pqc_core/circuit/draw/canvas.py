"""A grid of terminal cells that can be cut into pages and fall back to ASCII."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from pqc_core.circuit.draw.geometry import cells, printable

_ASCII_LINES = str.maketrans(
    {
        **dict.fromkeys("─┄", "-"),
        **dict.fromkeys("┌┐└┘╭╮╯╰╗╝╚╔┴┬╨╥", "+"),
        **dict.fromkeys("│┼╪┿╣", "|"),
        **dict.fromkeys("║╫╬╂", "#"),
        **dict.fromkeys("┤╡┥", "["),
        **dict.fromkeys("├╞┝", "]"),
        **dict(zip("═━┆●○⊕╳░▲»«", "=#:*o@x.^><", strict=True)),
    }
)
_ASCII_WORDS = str.maketrans(
    {"†": "*", "π": "pi", "−": "-", "⟩": ">", "⟨": "<", **dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))}
)
_CROSSINGS = {False: {"─": "┼", "═": "╪", "━": "┿"}, True: {"─": "╫", "═": "╬", "━": "╂"}}
_NARROWEST_PAGE = 8


class Name(NamedTuple):
    """Goes before a line on each page that starts no later than column `until`."""

    text: str
    until: int


class Canvas:
    def __init__(self, ascii_only: bool) -> None:
        self._ascii_only = ascii_only
        self._lines: list[list[str]] = []
        self._framed: set[int] = set()  # columns inside frames, where a page ends only if it must
        self._joined: set[int] = set()  # the columns before which a page should not end

    def at(self, x: int, y: int) -> str:
        return self._lines[y][x] if y < len(self._lines) and x < len(self._lines[y]) else " "

    def draw(self, x: int, y: int, strokes: str, joined: bool = False) -> None:
        """Line-drawing characters, one to a cell."""
        self._put(x, y, list(strokes), joined)

    def vertical(self, x: int, start: int, stop: int, double: bool) -> None:
        for y in range(start, stop):
            self.draw(x, y, _CROSSINGS[double].get(self.at(x, y), "║" if double else "│"))

    def write(self, x: int, y: int, text: str, joined: bool = False) -> None:
        """Words, which stay on one page if they can; if `joined`, with what is before them."""
        self._put(x, y, self._cells(text), joined=True)
        if joined:
            self._joined.add(x)

    def keep_together(self, start: int, stop: int) -> None:
        self._framed.update(range(start + 1, stop))

    def measure(self, text: str) -> int:
        return len(self._cells(text))

    def drawn(self, strokes: str) -> str:
        return strokes.translate(_ASCII_LINES) if self._ascii_only else strokes

    def pages(self, names: Mapping[int, Name], width: int | None) -> str:
        """The lines, each after its name, cut into pages of at most `width` cells."""
        length = max(map(len, self._lines), default=0)
        margin = max((self.measure(name.text) + 1 for name in names.values()), default=0)
        pages = []
        start = 0
        while start < length:
            indent = margin + (start > 0)
            stop = length
            if width is not None and indent + length - start > width:
                stop = min(length, self._break(start, start + max(width - indent - 1, _NARROWEST_PAGE)))
            lines = []
            for y, line in enumerate(self._lines):
                name = self._cells(f"{names[y].text} ") if y in names and start <= names[y].until else []
                before = "" if not start else "«" if self._runs_through(start, y) else " "
                after = "»" if stop < length and self._runs_through(stop, y) else ""
                text = "".join([" " * (margin - len(name)), *name, before, *line[start:stop], after])
                lines.append(self.drawn(text).rstrip())
            pages.append("\n".join(lines).strip("\n"))
            start = stop
        return "\n\n".join(pages)

    def _runs_through(self, x: int, y: int) -> bool:
        return self.at(x - 1, y) in ("─", "═", "━") or self.at(x, y) in ("─", "═", "━")

    def _break(self, start: int, limit: int) -> int:
        places = [x for x in range(limit, start, -1) if x not in self._joined] or [limit]
        return next((x for x in places if x not in self._framed and 2 * x > start + limit), places[0])

    def _cells(self, text: str) -> list[str]:
        text = printable(text)
        if self._ascii_only:
            return list(text.translate(_ASCII_WORDS).encode("ascii", "backslashreplace").decode())
        row: list[str] = []
        for letter in text:
            if cells(letter) == 0 and row:
                row[-1] += letter
            else:
                row += [letter, ""] if cells(letter) == 2 else [letter]
        return row

    def _put(self, x: int, y: int, row: list[str], joined: bool) -> None:
        self._lines += ([] for _ in range(y + 1 - len(self._lines)))
        line = self._lines[y]
        line += " " * (x - len(line))
        line[x : x + len(row)] = row
        if joined:
            self._joined.update(range(x + 1, x + len(row)))
