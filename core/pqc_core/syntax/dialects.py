"""Declarations from older dialects of the language, and from Haskell, each with today's spelling."""

from __future__ import annotations

from pqc_core.syntax.declarations import Unreadable
from pqc_core.syntax.problems import SyntaxProblem
from pqc_core.syntax.tokens import Token, is_constructor
from pqc_core.syntax.tree import Name

_FOREIGN_KEYWORDS = {
    "controlled": (
        "the `controlled` declaration is from an older dialect: declare a `gate`, "
        "and apply `controlled` or `control` to a circuit that uses it"
    ),
    "type": "there are no type synonyms: write the type out, or declare it with `data`",
    "newtype": "there is no `newtype`: write `data`",
}


def foreign_declaration(tokens: list[Token], end: int) -> tuple[Unreadable, SyntaxProblem] | None:
    """For a declaration that starts with a keyword which the language does not have."""
    match tokens:
        case [keyword, name, *_] if keyword.text in _FOREIGN_KEYWORDS and is_constructor(name.text):
            problem = SyntaxProblem(keyword.span, _FOREIGN_KEYWORDS[keyword.text])
            return Unreadable((0, end), (Name(name.span, name.text),)), problem
    return None
