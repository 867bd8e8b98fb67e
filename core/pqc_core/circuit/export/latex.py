"""Any text as LaTeX that prints it, in ASCII, so that every engine reads it and none of it is taken for a command."""

from __future__ import annotations

import re
import unicodedata

_PLAIN = frozenset(" ()[]+-=/*.,:;'")
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SYMBOLS = {
    "_": r"\_",
    "−": "-",
    **{
        letter: rf"\ensuremath{{\{name}}}"
        for letter, name in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True)
    },
}
# By combining character.
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def escaped(text: str) -> str:
    return "".join(map(_character, text))


def math_name(name: str) -> str:
    """A name for math mode. One letter is set as a variable; a number after it, or an index, as a subscript."""
    if element := re.fullmatch(r"([^\[]+)\[([0-9]+)\]", name):
        return f"{{{math_name(element[1])}}}_{{{element[2]}}}"
    if short := re.fullmatch(r"([^\W\d_])_?([0-9]*)('*)", name):
        letter, digits, primes = short.groups()
        if letter.isascii() or letter in _SYMBOLS:
            return _character(letter) + (f"_{{{digits}}}" if digits else "") + primes
    return rf"\textrm{{{escaped(name)}}}"


def _character(character: str) -> str:
    if character in _PLAIN or (character.isascii() and character.isalnum()):
        return character
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if character.isascii() and character.isprintable():
        return rf"\texttt{{\char{ord(character)}}}"
    decomposed = unicodedata.normalize("NFKD", character)
    base, accent = decomposed[0], decomposed[1:]
    if base.isascii() and base.isalnum() and (not accent or accent in _ACCENTS):
        return f"\\{_ACCENTS[accent]}{{{base}}}" if accent else base
    return f"(U+{ord(character):04X})"
