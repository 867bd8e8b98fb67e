"""What the checker finds wrong. Spans are relative to the declaration, so the project layer adds files and lines."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pqc_core.syntax.tree import Span

if TYPE_CHECKING:
    from pqc_core.check.modality.graph import Violation


@dataclass(frozen=True, slots=True)
class Note:
    span: Span
    message: str


@dataclass(frozen=True, slots=True)
class Unbound:
    """A name that is not in scope, and the local names that are."""

    name: str
    locals: tuple[str, ...] = ()
    is_in_type: bool = False


@dataclass(frozen=True, slots=True)
class Taken:
    """A global name that an earlier declaration has."""

    name: str


@dataclass(frozen=True, slots=True)
class Problem:
    """`detail` holds what cannot be put into words without looking at other declarations."""

    span: Span
    code: str
    message: str
    notes: tuple[Note, ...] = ()
    detail: Unbound | Taken | Violation | None = None

    @property
    def is_warning(self) -> bool:
        return self.code in ("with-computed-inner", "gate-modality")


class CheckError(Exception):
    """Abandons the smallest expression or declaration that has the problem."""

    def __init__(self, span: Span, code: str, message: str, *notes: Note, detail: Unbound | None = None) -> None:
        self.problem = Problem(span, code, message, notes, detail)


class OutOfSteps(Exception):
    """The budget for computing in types is spent."""
