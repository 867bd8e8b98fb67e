"""Source text: from bytes to characters, and between offsets and positions."""

from __future__ import annotations

import codecs
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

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
    """Lines and columns start at 0 and count code points. Only LF, CR and CRLF end a line, as in LSP."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def _line_starts(self) -> list[int]:
        text = self.text
        if "\r" in text:
            text = text.replace("\r\n", " \n").replace("\r", "\n")
        return list(accumulate([len(line) + 1 for line in text.split("\n")[:-1]], initial=0))

    @property
    def line_count(self) -> int:
        return len(self._line_starts)

    def position(self, offset: int) -> tuple[int, int]:
        offset = max(0, min(offset, len(self.text)))
        line = bisect_right(self._line_starts, offset) - 1
        return line, min(offset, self._line_end(line)) - self._line_starts[line]

    def offset(self, line: int, column: int) -> int:
        if line < 0:
            return 0
        if line >= self.line_count:
            return len(self.text)
        return min(self._line_starts[line] + max(0, column), self._line_end(line))

    def line_text(self, line: int) -> str:
        """The line without its line break; empty if there is no such line."""
        if not 0 <= line < self.line_count:
            return ""
        return self.text[self._line_starts[line] : self._line_end(line)]

    def _line_end(self, line: int) -> int:
        if line + 1 == self.line_count:
            return len(self.text)
        following = self._line_starts[line + 1]
        return following - (2 if self.text.endswith("\r\n", 0, following) else 1)


def start_of_line(text: str, offset: int) -> int:
    after_feed = text.rfind("\n", 0, offset) + 1
    return max(after_feed, text.rfind("\r", after_feed, offset) + 1)
