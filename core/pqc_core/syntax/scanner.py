"""From characters to tokens, each with the column that layout needs."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from pqc_core.syntax import lines
from pqc_core.syntax.problems import SyntaxProblem, quoted
from pqc_core.syntax.tokens import (
    IDENTIFIER,
    KEYWORD_TYPES,
    OLD_PRAGMAS,
    OPERATOR_CHARACTER,
    PRAGMAS,
    SYMBOL_TYPES,
    Token,
)

_TAB_STOP = 8
_TOKEN = re.compile(
    rf"""(?:\s++|--[^\r\n]*+)*+(?:
      (?P<ATOM>{IDENTIFIER}|0[xX][0-9a-fA-F]++|0[oO][0-7]++|-?[0-9]++(?:\.[0-9]++)?|_(?![\w']))
    | (?P<comment>\{{-)
    | (?P<symbol>\[\||\|\]|[()\[\]{{}},λ])
    | (?P<hole>\?{IDENTIFIER})
    | (?P<BACKTICKED>`[ ]*+{IDENTIFIER}[ ]*+`)
    | (?P<PRAGMA>(?:{"|".join(map(re.escape, PRAGMAS + OLD_PRAGMAS))})(?![\w']))
    | (?P<OPERATOR>{OPERATOR_CHARACTER}++)
    | (?P<STRING>"(?:[^"\\\r\n]|\\[^\r\n])*+")
    | (?P<faulty>["“”„'‘’][^"“”'‘’\r\n]*+["“”'‘’]|"[^\r\n]*+|_[\w']++|.)
    | (?P<end>\Z)
    )""",
    re.VERBOSE,
)
_COMMENT_BRACKET = re.compile(r"\{-|-\}")
_FIXED_TYPES = KEYWORD_TYPES | SYMBOL_TYPES
_LOOKALIKES = {
    **dict.fromkeys("→⟶⊸", "->"),
    **dict.fromkeys("⊗×∗", "*"),
    **dict.fromkeys("−–—", "-"),
    "←": "<-",
    "⇒": "=>",
    "∷": ":",
    "∀": "forall",
}


class Scanner:
    """Reads tokens from any place in one text."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._unclosed_comments: set[int] = set()
        self.met_unclosed_comment = False

    def tokens(self, start: int, column: int, offset: int = 0) -> Iterator[Token]:
        """The tokens from `offset` characters past `start`, which is in `column`, with offsets relative to `start`."""
        text, match = self.text, _TOKEN.match
        position = previous_end = start + offset
        origin = position - column  # the offset that column 0 would have, were there no tabs on the line
        if position == 0 and text.startswith("\ufeff"):
            position = previous_end = origin = 1
        while found := match(text, position):
            kind = found.lastgroup
            assert kind is not None
            begin, position = found.span(kind)
            if kind == "end":
                return
            if kind == "comment" and (after := self._comment_end(begin)):
                position = after
                continue
            opens_line = False
            if begin > previous_end and (gap := text[previous_end:begin]) != " ":
                line_start = max(gap.rfind("\n"), gap.rfind("\r")) + 1
                opens_line = line_start > 0
                width = 0 if opens_line else previous_end - origin
                past_stop = width % _TAB_STOP
                origin = begin - width + past_stop - len((" " * past_stop + gap[line_start:]).expandtabs(_TAB_STOP))
            word = found[kind]
            token = Token(
                _FIXED_TYPES.get(word, kind), word, begin - start, position - start, begin - origin, opens_line
            )
            if token.type.islower():
                follows_operand = begin > start and (text[begin - 1].isalnum() or text[begin - 1] in "_')]")
                self._settle(token, start, follows_operand)
                position = start + token.end
            previous_end = position
            yield token

    def _comment_end(self, start: int) -> int | None:
        if start not in self._unclosed_comments:
            opened = []
            for bracket in _COMMENT_BRACKET.finditer(self.text, start):
                if bracket[0] == "{-":
                    opened.append(bracket.start())
                    continue
                opened.pop()
                if not opened:
                    return bracket.end()
            self._unclosed_comments.update(opened)
        self.met_unclosed_comment = True
        return None

    def _settle(self, token: Token, start: int, follows_operand: bool) -> None:
        """Give a type to one of the rare tokens that the pattern alone does not decide."""
        if token.type == "hole" and follows_operand:
            token.type, token.text, token.end = "OPERATOR", "?", token.start + 1
        elif token.type == "hole":
            token.type = "ATOM"
        elif token.type == "comment":
            token.fault = SyntaxProblem(token.span, "this comment is never closed: `-}` is missing")
            token.type, token.end = "IGNORED", lines.end_before_next_declaration(self.text, start + token.end) - start
        else:
            token.type, message = _diagnose(token.text)
            token.fault = SyntaxProblem(token.span, message)


def _diagnose(text: str) -> tuple[str, str]:
    """The type of the token that was probably meant, and what is wrong with this one."""
    if text.startswith("_"):
        return "ATOM", f"a name cannot start with `_`: write `_` alone, or {quoted(text.lstrip('_') or 'x')}"
    if text.startswith('"') and text[-1] not in "“”":
        return "STRING", 'this string is never closed: `"` is missing'
    if len(text) > 1:
        written = "single" if "'" in (text[0], text[-1]) else "curly"
        return "STRING", f'these are {written} quotes: a path is written between straight double quotes, `"`'
    name = f"U+{ord(text):04X} {unicodedata.name(text, '')}".strip()
    if not text.isprintable():
        return "IGNORED", f"there is an invisible character here ({name}): delete it"
    meant = "'" if text in "‘’′" else _LOOKALIKES.get(text, unicodedata.normalize("NFKC", text))
    if meant != text and meant.isascii():
        kind = _FIXED_TYPES.get(meant, "OPERATOR" if re.fullmatch(OPERATOR_CHARACTER, meant) else "IGNORED")
        return kind, f"`{text}` ({name}) is not part of the language: write `{meant}`"
    return "IGNORED", f"the character `{text}` ({name}) cannot be used here"
