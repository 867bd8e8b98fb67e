"""Finding names by a few of their letters."""

from __future__ import annotations

import re
from collections.abc import Iterable


def best_matches(typed: str, names: Iterable[str]) -> list[str]:
    """The names that have its letters in order, in any case: itself, then those that start with it, then the rest."""
    if not typed:
        return list(names)
    letters = "".join(f"[^{letter}]*+{letter}" for letter in map(re.escape, typed))
    found, lower = filter(re.compile(letters, re.IGNORECASE).match, names), typed.lower()
    return sorted(found, key=lambda name: (name != typed) + (not name.lower().startswith(lower)))
