"""Many shots for the price of a few runs.

A program is deterministic but for its measurements. So shots travel together and divide where chance decides, and
the program runs once for each sequence of results that occurs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from random import Random
from typing import TypeVar

from pqc_core.limits import Limits
from pqc_core.run.simulate.simulator import History, Simulator
from pqc_core.run.simulate.state import State
from pqc_core.run.simulate.storage import Storage

T = TypeVar("T", bound=Hashable)


def sample(program: Callable[[Simulator], T], seed: int | None, shots: int, limits: Limits) -> Counter[T]:
    """How often `program` gives each value in so many shots."""
    return _Sampler(Random(seed), Storage(limits.state_megabytes)).sample(program, shots)


class _Sampler:
    def __init__(self, random: Random, storage: Storage) -> None:
        self._random = random
        self._storage = storage
        self._waiting: list[tuple[History, int]] = []
        self._shots = 0

    def sample(self, program: Callable[[Simulator], T], shots: int) -> Counter[T]:
        histogram: Counter[T] = Counter()
        self._waiting = [(History(), shots)]
        while self._waiting:
            history, self._shots = self._waiting.pop()
            value = program(Simulator(State(self._storage), self._divide, history))
            histogram[value] += self._shots
        return histogram

    def _divide(self, simulator: Simulator, wire: int, chance: float) -> bool:
        ones = _binomial(self._random, self._shots, chance)
        zeros = self._shots - ones
        if not ones or not zeros:
            return bool(ones)
        # Going on with the smaller party leaves at most log₂(shots) others waiting.
        value = ones < zeros
        kept = sum(history.state.bytes_held for history, _ in self._waiting if history.state)
        keep_state = self._storage.has_room(kept + 2 * simulator.state.bytes_held)
        self._waiting.append((simulator.history_with(wire, not value, keep_state), max(ones, zeros)))
        self._shots = min(ones, zeros)
        return value


def _binomial(random: Random, trials: int, chance: float) -> int:
    """How many of `trials` uniform numbers fall below `chance`."""
    below = 0
    while trials > 32:
        # Their median has a beta distribution, and settles half of them at once.
        rank = (trials + 1) // 2
        median = random.betavariate(rank, trials + 1 - rank)
        if median < chance:
            below, trials, chance = below + rank, trials - rank, (chance - median) / (1 - median)
        else:
            trials, chance = rank - 1, chance / median
    return below + sum(random.random() < chance for _ in range(trials))
