"""What can be wrong with the form of a program."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pqc_core.syntax.tree import Span


class SyntaxProblem(Exception):
    """`code` is that of the diagnostic: `syntax`, `limit`, or `bad-declaration` for a form that no tree can hold."""

    def __init__(self, span: Span, message: str, code: str = "syntax") -> None:
        super().__init__(span, message, code)
        self.span = span
        self.message = message
        self.code = code

    def __str__(self) -> str:
        return self.message

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SyntaxProblem) and self.args == other.args

    def __hash__(self) -> int:
        return hash(self.args)


_tolerated: ContextVar[list[SyntaxProblem] | None] = ContextVar("tolerated", default=None)


def report(problem: SyntaxProblem) -> None:
    """Raise a problem that the caller knows how to work around, unless problems are being tolerated."""
    tolerated = _tolerated.get()
    if tolerated is None:
        raise problem
    tolerated.append(problem)


@contextmanager
def tolerating() -> Iterator[list[SyntaxProblem]]:
    """Collect reported problems in order, instead of stopping at the first."""
    problems: list[SyntaxProblem] = []
    restore = _tolerated.set(problems)
    try:
        yield problems
    finally:
        _tolerated.reset(restore)


def quoted(text: str) -> str:
    """Source text as a message shows it."""
    text = text.strip("`") or text
    return f"`{text}`" if len(text) <= 40 else f"`{text[:37]}...`"
