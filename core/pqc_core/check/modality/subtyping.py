"""Where a value goes, its modalities go: an actual one must be at least the expected one."""

from __future__ import annotations

from itertools import cycle

from pqc_core.check import terms
from pqc_core.check.evaluation import stand_in
from pqc_core.check.modality.graph import Graph
from pqc_core.check.modality.skeletons import (
    Circ,
    Data,
    Dictionary,
    Forall,
    Function,
    Mode,
    Pair,
    Plain,
    Skeleton,
    TypeVariable,
    Variance,
    applied,
    variances,
)


class Flow:
    """Adds the edges for one value's journey, each with the application that caused it."""

    def __init__(self, graph: Graph, reason: terms.Apply | None = None) -> None:
        self._graph = graph
        self._reason = reason

    def into(self, actual: Skeleton, expected: Skeleton) -> None:
        if actual is expected:
            return
        match actual, expected:
            case Function(), Function():
                self.into(expected.domain, actual.domain)
                self._graph.at_most(expected.mode, actual.mode, self._reason)
                self.into(actual.result, expected.result)
            case Circ(), Circ():
                self._graph.at_most(expected.mode, actual.mode, self._reason)
            case Pair(), Pair():
                self.into(actual.left, expected.left)
                self.into(actual.right, expected.right)
            case Data(), Data() if actual.template == expected.template:
                template = actual.template
                for one, other, variance in zip(actual.arguments, expected.arguments, template.arguments, strict=False):
                    self._varying(one, other, variance)
                for mine, theirs, variance in zip(actual.hidden, expected.hidden, template.hidden, strict=True):
                    self._varying(Circ(mine), Circ(theirs), variance)
            case TypeVariable(), TypeVariable():
                self.equate_all(actual.arguments, expected.arguments)
            case Forall(), Forall():
                variable = (TypeVariable(stand_in(actual.variable)),)
                self.into(applied(actual, variable), applied(expected, variable))
            case Forall(), _:
                self.into(actual.body, expected)
            case _, Forall():
                self.into(actual, expected.body)
            case Dictionary(), Dictionary():
                self.equate_all(actual.arguments, expected.arguments)
                for wanted in expected.uses:
                    for offered in actual.uses:
                        if offered.method == wanted.method:
                            self.equate_modes(offered.modes, wanted.modes)
            case (Plain(), _) | (_, Plain()):
                pass
            case _:
                # One of the two is still being computed, so any place may turn out to be any other.
                modes = (*variances(actual), *variances(expected))
                self.equate_modes(modes, (self._graph.fresh(),))

    def _varying(self, actual: Skeleton, expected: Skeleton, variance: Variance) -> None:
        if variance is Variance.OUT or variance is Variance.BOTH:
            self.into(actual, expected)
        if variance is Variance.IN or variance is Variance.BOTH:
            self.into(expected, actual)

    def equate_all(self, ones: tuple[Skeleton, ...], others: tuple[Skeleton, ...]) -> None:
        for one, other in zip(ones, others, strict=False):
            self._varying(one, other, Variance.BOTH)

    def equate_modes(self, ones: tuple[Mode, ...], others: tuple[Mode, ...]) -> None:
        longer, shorter = (ones, others) if len(ones) >= len(others) else (others, ones)
        for one, other in zip(longer, cycle(shorter), strict=False):
            self._graph.at_most(one, other, self._reason)
            self._graph.at_most(other, one, self._reason)
