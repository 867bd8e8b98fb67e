"""Source text: from bytes to characters, and between offsets and positions."""

from __future__ import annotations

import codecs
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

_BLOCK = 8_192
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode(data: bytes) -> str:
    """The text of a file, without its byte order mark. What is not Unicode is read as Windows-1252."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # Programs are mostly ASCII, so in UTF-16 most of every second byte is zero.
    sample = data[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) * 4 > len(sample):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        damaged = data.decode("utf-8", "replace")
        has_valid_sequences = not damaged.replace("\ufffd", "").isascii()
        return damaged if has_valid_sequences else data.decode("cp1252", "replace")


class Source:
    """Lines and columns start at 0 and count code points. Only LF, CR and CRLF end a line, as in LSP.

    Each edit makes a new one, so lines are only counted, block by block, until a question falls in their block.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self._line_starts: dict[int, list[int]] = {}

    @cached_property
    def _with_feeds(self) -> str:
        """The text, at the same offsets, with a line feed at the end of each line."""
        return self.text.replace("\r\n", " \n").replace("\r", "\n") if "\r" in self.text else self.text

    @cached_property
    def _blocks(self) -> tuple[list[int], list[int]]:
        """The offset and the line at which each block starts."""
        text, offsets, lines = self._with_feeds, [0], [0]
        while end := text.find("\n", offsets[-1] + _BLOCK) + 1:
            lines.append(lines[-1] + text.count("\n", offsets[-1], end))
            offsets.append(end)
        return offsets, lines

    def _starts(self, block: int) -> list[int]:
        """Those of its lines, and of the first line of the next block."""
        if block not in self._line_starts:
            start, *end = self._blocks[0][block : block + 2]
            lines = self._with_feeds[start : end[0] if end else None].split("\n")[:-1]
            self._line_starts[block] = list(accumulate([len(line) + 1 for line in lines], initial=start))
        return self._line_starts[block]

    def _span(self, line: int) -> tuple[int, int]:
        """Where a line starts, and where its line break does. Past the last line is the end of the text."""
        block = bisect_right(self._blocks[1], line) - 1
        starts, index = self._starts(block), line - self._blocks[1][block]
        return starts[index] if index < len(starts) else len(self.text), self._end(starts, index)

    def _end(self, starts: list[int], index: int) -> int:
        if index + 1 >= len(starts):
            return len(self.text)
        following = starts[index + 1]
        return following - (2 if self.text.endswith("\r\n", 0, following) else 1)

    @property
    def line_count(self) -> int:
        lines = self._blocks[1]
        return lines[-1] + len(self._starts(len(lines) - 1))

    def position(self, offset: int) -> tuple[int, int]:
        offset = max(0, min(offset, len(self.text)))
        offsets, lines = self._blocks
        block = bisect_right(offsets, offset) - 1
        starts = self._starts(block)
        index = bisect_right(starts, offset) - 1
        return lines[block] + index, min(offset, self._end(starts, index)) - starts[index]

    def offset(self, line: int, column: int) -> int:
        if line < 0:
            return 0
        start, end = self._span(line)
        return min(start + max(0, column), end)

    def line_text(self, line: int) -> str:
        """The line without its line break; empty if there is no such line."""
        return self.text[slice(*self._span(line))] if line >= 0 else ""


def start_of_line(text: str, offset: int) -> int:
    after_feed = text.rfind("\n", 0, offset) + 1
    return max(after_feed, text.rfind("\r", after_feed, offset) + 1)
