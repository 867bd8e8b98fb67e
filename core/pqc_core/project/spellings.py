"""The names that are spelt nearly like a given one."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches

_MOST = 6
_MOST_COMPARED = 200


class Spellings:
    """It remembers its answers, since one renamed definition leaves the same unknown name in many places."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_lower_case: dict[str, list[str]] = {}
        for name in names:
            self._by_lower_case.setdefault(name.lower(), []).append(name)
        self._answers: dict[str, list[str]] = {}

    def near(self, name: str) -> list[str]:
        """The nearest first. Case does not count."""
        name = name.lower()
        if name not in self._answers:
            letters = set(name)
            likely = [
                known
                for known in self._by_lower_case
                if abs(len(known) - len(name)) <= 2 and (known[0] == name[0] or known[-1] == name[-1])
            ]
            likely.sort(key=lambda known: (len(letters.symmetric_difference(known)), known))
            matches = get_close_matches(name, likely[:_MOST_COMPARED], _MOST, 0.6 if len(name) < 4 else 0.7)
            self._answers[name] = [known for match in matches for known in self._by_lower_case[match]]
        return self._answers[name]
