"""Long programs for the benchmark: the same seeded mix of definitions, written in Proto-Quipper and in Q#.

`python benchmarks/programs.py 2000 > long.dpq` prints one; add `qsharp` for its twin.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from itertools import chain
from random import Random

from definitions import KINDS, Context, Twin

_HEADER = Twin('module Generated where\nimport "lib/Prelude.dpq"', "import Std.Arrays.*;\nimport Std.Math.*;")


def proto_quipper(lines: int, seed: int = 0) -> str:
    return _program(lines, seed, lambda twin: twin.proto_quipper)


def qsharp(lines: int, seed: int = 0) -> str:
    return _program(lines, seed, lambda twin: twin.qsharp)


def _program(lines: int, seed: int, language: Callable[[Twin], str]) -> str:
    """Exactly `lines` lines: whole definitions, then the blank lines that the next would not fit in."""
    written: list[str] = []
    for twin in chain([_HEADER], _definitions(seed)):
        block = [*language(twin).split("\n"), ""]
        if len(written) + len(block) > lines:
            break
        written += block
    return "\n".join(written + [""] * (lines - len(written))) + "\n"


def _definitions(seed: int) -> Iterator[Twin]:
    context = Context(Random(seed))
    for kind in KINDS:  # each may use one of every kind before it
        yield kind(context)
    while True:
        yield context.random.choices(list(KINDS), list(KINDS.values()))[0](context)


if __name__ == "__main__":
    print((qsharp if sys.argv[2:] == ["qsharp"] else proto_quipper)(int(sys.argv[1])), end="")
