"""The one lazy walk that flattens a circuit, for drawing, export and simulation.

It places wires on *lines*, numbered from 0. A wire stays on its line, and the line of a wire that ended is used again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import Any, NamedTuple

from pqc_core.circuit.gates import Gate
from pqc_core.circuit.model import Boxed, Circuit, Computed, Controlled, Reversed, Site, reversed_route


class Operation(NamedTuple):
    """One gate, already inverted where the circuit runs backwards.

    Its inputs are the first of `wires`, and so are its outputs. `controls` are the lines that `controlled` added,
    innermost first. A `shielded` gate is in the outer part of a `withComputed`.
    """

    gate: Gate
    parameters: tuple[Any, ...]
    wires: tuple[int, ...]
    controls: tuple[int, ...]
    site: Site
    shielded: bool


@dataclass(slots=True, eq=False)
class Block:
    """One use of a subcircuit. `outputs` is known once it has been expanded or skipped."""

    circuit: Circuit
    inputs: Sequence[int]
    backwards: bool = False
    controls: tuple[int, ...] = ()
    site: Site = None
    shielded: bool = False
    outputs: list[int] = field(default_factory=list)


class Lines:
    """Hands out the lowest free line. The first `count` are taken from the start."""

    def __init__(self, count: int = 0) -> None:
        self.count = count
        self._free: list[int] = []

    def take(self) -> int:
        if self._free:
            return heappop(self._free)
        self.count += 1
        return self.count - 1

    def release(self, line: int) -> None:
        heappush(self._free, line)


class Walk:
    """Iterate once for the gates. Afterwards `outputs` has the line of each output, and `lines.count` is the width.

    The inputs lie on lines 0, 1, ..., unless `inputs` and the `lines` that they were taken from are given.
    """

    def __init__(self, circuit: Circuit, inputs: Sequence[int] | None = None, lines: Lines | None = None) -> None:
        self.lines = Lines(len(circuit.inputs)) if lines is None else lines
        self._root = Block(circuit, range(len(circuit.inputs)) if inputs is None else inputs)

    def __iter__(self) -> Iterator[Operation]:
        return flatten(self._root, self.lines)  # type: ignore[return-value]  # nothing is kept whole

    @property
    def outputs(self) -> list[int]:
        return self._root.outputs


def flatten(block: Block, lines: Lines, keep: Callable[[Block], bool] | None = None) -> Iterator[Operation | Block]:
    """The gates of `block`. A subcircuit that `keep` accepts comes whole, with the outputs that `skip` gives it.

    Whoever receives it may reorder those outputs before asking for more.
    """
    stack = [expand(block, lines)]
    while stack:
        for item in stack[-1]:
            if not isinstance(item, Block):
                yield item
            elif keep is not None and keep(item):
                skip(item, lines)
                yield item
            else:
                stack.append(expand(item, lines))
                break
        else:
            stack.pop()


def skip(block: Block, lines: Lines) -> None:
    """Pass over a block, leaving each output on the line of the input that it continues."""
    route = reversed_route(block.circuit) if block.backwards else block.circuit.route
    block.outputs = [lines.take() if source is None else block.inputs[source] for source in route]
    for line in set(block.inputs).difference(block.outputs):
        lines.release(line)


def expand(block: Block, lines: Lines) -> Iterator[Operation | Block]:
    """One level of `block`. Each inner block must be expanded or skipped before the next item is asked for."""
    circuit = block.circuit
    if isinstance(circuit, Boxed):
        return _expand_boxed(circuit, block, lines)
    if isinstance(circuit, Reversed):
        return _expand_reversed(circuit, block)
    if isinstance(circuit, Controlled):
        return _expand_controlled(circuit, block)
    assert isinstance(circuit, Computed)
    return _expand_computed(circuit, block)


def _expand_boxed(circuit: Boxed, block: Block, lines: Lines) -> Iterator[Operation | Block]:
    backwards, controls, shielded = block.backwards, block.controls, block.shielded
    first, last = (circuit.results, circuit.arguments) if backwards else (circuit.arguments, circuit.results)
    line_of = dict(zip(first, block.inputs, strict=True))
    look_up = line_of.__getitem__
    new = tuple.__new__  # twice as fast as calling `Operation`
    for step in reversed(circuit.steps) if backwards else circuit.steps:
        used = step[0]
        if isinstance(used, Gate):
            gate = used.inverse if backwards and used.inverse else used
            start = 2 + gate.parameters
            wires = step[start:]
            inputs, outputs = len(gate.inputs), len(gate.outputs)
            if inputs < outputs:
                for wire in wires[inputs:]:
                    line_of[wire] = lines.take()
            yield new(Operation, (gate, step[2:start], tuple(map(look_up, wires)), controls, step[1], shielded))
            if outputs < inputs:
                for wire in wires[outputs:]:
                    lines.release(line_of.pop(wire))
        else:
            before, after = call_wires(step)
            if backwards:
                before, after = after, before
            inner = Block(used, [line_of.pop(wire) for wire in before], backwards, controls, step[1], shielded)
            yield inner
            line_of.update(zip(after, inner.outputs, strict=True))
    block.outputs = [line_of[wire] for wire in last]


def call_wires(step: tuple[Any, ...]) -> tuple[Sequence[int], Sequence[int]]:
    """The wires that enter a call, and those that leave it."""
    circuit: Circuit = step[0]
    end = 2 + len(circuit.inputs)
    inputs, started = step[2:end], iter(step[end:])
    return inputs, [next(started) if source is None else inputs[source] for source in circuit.route]


def _expand_reversed(circuit: Reversed, block: Block) -> Iterator[Operation | Block]:
    body = Block(circuit.body, block.inputs, not block.backwards, block.controls, block.site, block.shielded)
    yield body
    block.outputs = body.outputs


def _expand_controlled(circuit: Controlled, block: Block) -> Iterator[Operation | Block]:
    added = tuple(block.inputs[: circuit.controls])
    inputs = block.inputs[circuit.controls :]
    body = Block(circuit.body, inputs, block.backwards, added + block.controls, block.site, block.shielded)
    yield body
    block.outputs = [*added, *body.outputs]


def _expand_computed(circuit: Computed, block: Block) -> Iterator[Operation | Block]:
    compute = Block(circuit.outer, block.inputs, False, (), circuit.site, shielded=True)
    yield compute
    inner = circuit.explicit_inner if block.controls else circuit.inner
    act = Block(inner, compute.outputs, block.backwards, block.controls, circuit.site, block.shielded)
    yield act
    uncompute = Block(circuit.outer, act.outputs, True, (), circuit.site, shielded=True)
    yield uncompute
    block.outputs = uncompute.outputs
