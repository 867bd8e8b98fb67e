"""Where the comments are. The scanner passes over them without a trace."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pqc_core.syntax.tree import Span

_OPENING = re.compile(r'--[^\r\n]*|\{-|"[^"\r\n]*"')
_BRACKET = re.compile(r"\{-|-\}")


def comments_in(text: str) -> Iterator[Span]:
    """One that is never closed runs to the end."""
    position = 0
    while found := _OPENING.search(text, position):
        position, depth = found.end(), int(found[0] == "{-")
        while depth:
            bracket = _BRACKET.search(text, position)
            position, depth = (bracket.end(), depth + (1 if bracket[0] == "{-" else -1)) if bracket else (len(text), 0)
        if not found[0].startswith('"'):
            yield found.start(), position


def is_in_comment(text: str, start: int, offset: int) -> bool:
    """`start` is an earlier offset that is in none."""
    return any(end > offset - start for _, end in comments_in(text[start:offset] + " "))
