"""The meaning of single tokens: names, holes, numbers and strings."""

from __future__ import annotations

import re

from pqc_core.syntax.problems import SyntaxProblem, report
from pqc_core.syntax.tokens import Token
from pqc_core.syntax.tree import Expr, Hole, Name, Natural, Real

# Python refuses to convert integers of more than 4,300 decimal digits, to text or from it.
_MOST_DIGITS = 3_000
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{1,6}|o[0-7]{1,7}|[0-9]{1,7}|.)")
_ESCAPED = {"\\": "\\", '"': '"', "'": "'", "&": "", "n": "\n", "r": "\r", "t": "\t"}


def leaf(token: Token) -> Expr:
    text, span = token.text, (token.start, token.end)
    if text[:1].isalpha():
        return Name(span, text)
    if text in ("", "_"):
        return Hole(span, text)
    if text[0] == "?" and text[1:2].isalpha():
        return Hole(span, text)
    if text.removeprefix("-")[:1] not in tuple("0123456789"):
        return Name(span, text)
    if len(text) > _MOST_DIGITS:
        report(
            SyntaxProblem(span, f"this number has more than {_MOST_DIGITS:,} digits, the most there can be", "limit")
        )
        return Hole(span, "")
    whole, point, fraction = text.partition(".")
    if point or text[0] == "-":
        return Real(span, int(whole + fraction), len(fraction))
    return Natural(span, int(text, 10 if text.isdigit() else 0))


def string(token: Token) -> str:
    def unescaped(escape: re.Match[str]) -> str:
        code = escape[1]
        if code in _ESCAPED:
            return _ESCAPED[code]
        if len(code) > 1 or code in "0123456789":
            point = int(code) if code.isdigit() else int("0" + code, 0)
            if point <= 0x10FFFF:
                return chr(point)
        span = (token.start + 1 + escape.start(), token.start + 1 + escape.end())
        report(SyntaxProblem(span, f"`{escape[0]}` is not an escape: separate the folders of a path with `/`"))
        return "/" + code

    is_closed = len(token.text) > 1 and token.text[-1] in "\"“”'‘’"
    return _ESCAPE.sub(unescaped, token.text[1:-1] if is_closed else token.text[1:])
