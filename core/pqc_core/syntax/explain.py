"""The words for a token that the grammar does not allow where it stands."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pqc_core.syntax.problems import SyntaxProblem, quoted
from pqc_core.syntax.tokens import Token

if TYPE_CHECKING:
    from pqc_core.syntax.automaton import Automaton


def explain(automaton: Automaton, tokens: list[Token], index: int, missing: list[str]) -> SyntaxProblem:
    token = tokens[index]
    if token.text:
        return SyntaxProblem(token.span, f"unexpected {quoted(token.text)}")
    previous = next((each for each in reversed(tokens[:index]) if each.text), token)
    return SyntaxProblem(previous.span, f"something is missing after {quoted(previous.text)}")
