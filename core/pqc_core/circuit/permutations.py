"""Hidden permutations as swaps."""

from __future__ import annotations

from collections.abc import Sequence


def transpositions(route: Sequence[int | None]) -> list[tuple[int, int]]:
    """The fewest swaps that make a route explicit, nearest pair first.

    Output j lies on the wire of input `route[j]`. Swapping the given pairs of input wires, in order, brings each
    output j onto the wire of input j.
    """
    sources = completed(route)
    cycles = []
    for start in range(len(sources)):
        cycle = []
        wire = start
        while sources[wire] != start:
            source = sources[wire]
            cycle.append((min(wire, source), max(wire, source)))
            sources[wire], wire = wire, source
        sources[wire] = wire
        if cycle:
            cycles.append(cycle)
    # Cycles are disjoint, so they may come in any order.
    cycles.sort(key=lambda cycle: max(high - low for low, high in cycle))
    return [pair for cycle in cycles for pair in cycle]


def completed(route: Sequence[int | None]) -> list[int]:
    """`route` as a permutation: each wire that starts inside takes the place of one that ends, at the least cost."""
    sources = [-1 if source is None else source for source in route]
    if -1 in sources:
        destination = {source: output for output, source in enumerate(sources)}
        for output in [output for output, source in enumerate(sources) if source < 0]:
            ended = output
            while ended in destination:
                ended = destination[ended]
            sources[output] = ended
    return sources
