"""Starts with long-range order. On a regular network, local moves freeze into grains that do not line up.

Idea: a *ruled* start cuts blocks along the two coordinates of `coordinates.py`. A *grown* start
adds one part after another from a corner, so that each takes its shape from those before it.
Invariant: both see only the edges. On an irregular network they cut far more than annealing does, and are dropped.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place, inlined
from planar_bench.problem.rows import Ints, Rows
from planar_bench.refined.coordinates import charts
from planar_bench.refined.network import NONE, Depths, Floats, Labels

# Growth gives up after this many scans of each arc. It takes back and scans again a hub at every part beside it.
MOST_SCANS = 8
# Strips are tried this many widths to each side of the width that would make square blocks.
WIDTHS = 3
# Too small to outweigh a unit of cost, so that only ties go to the node that has waited longest.
PATIENCE = 2.0**-32


class Layouts:
    """The starts for the component of node `inside`."""

    def __init__(self, graph: Rows, inside: int) -> None:
        found = charts(graph, inside)
        self._graph, self._order = graph, found[0].order
        self._axes = [(_Axis.along(flat, one - other), _Axis.along(flat, one + other)) for flat, one, other, _ in found]

    def near(self, cap: int) -> Iterator[tuple[Labels, int]]:
        """Partitions, each with a size up to `cap` that its parts keep to but for a few stray nodes."""
        yield from (self._ruled(cap, *axes) for axes in self._axes)
        graph, nodes = self._graph, len(self._order)
        labels = np.full(nodes, NONE)
        heap = Heap(np.empty(len(graph.head) + 1), np.empty(len(graph.head) + 1, np.uint32))
        gain, met = np.zeros((2, nodes), np.int64)
        if _grow(graph, self._order, cap, labels, np.empty(nodes, np.uint32), gain, met, heap):
            yield labels, cap

    def _ruled(self, cap: int, across: "_Axis", down: "_Axis") -> tuple[Labels, int]:
        """Cut along the levels of both axes, in the cheapest numbers of strips whose blocks should keep to `cap`."""
        whole, area = max(1, int(self._graph.weight.sum())), across.length * down.length
        cells = max(1, cap * area // whole)
        square = round(math.sqrt(cells * across.cost * across.length / (down.cost * down.length)))
        widths = {min(max(1, width), across.length, cells) for width in range(square - WIDTHS, square + WIDTHS + 1)}
        strips = [(-(-across.length // width), -(-down.length // (cells // width))) for width in sorted(widths)]
        columns, rows = min(strips, key=lambda pair: pair[0] * across.cost + pair[1] * down.cost)
        column, row = across.place * columns // across.length, down.place * rows // down.length
        block = -(-across.length // columns) * -(-down.length // rows)
        return (column * rows + row).astype(np.uint32), min(cap, -(-block * whole // area))


class _Axis(NamedTuple):
    """A coordinate from 0 to `length` − 1, and the mean cost of cutting between two of its values."""

    place: NDArray[np.int64]
    length: int
    cost: float

    @classmethod
    def along(cls, graph: Rows, value: Depths) -> "_Axis":
        """The sum and the difference of the two diagonals are each constant along straight lines.

        Lines are counted by their weight, so that the few nodes which a detour throws off make no line of their own.
        """
        level = value - value.min()
        weight = np.bincount(level, graph.weight) + 1e-9
        heaviest_first = np.sort(weight)[::-1]
        typical = heaviest_first[np.searchsorted(np.cumsum(heaviest_first), weight.sum() / 2)]
        length = max(1, round(weight.sum() / typical))
        line = ((np.cumsum(weight) - weight / 2) * length / weight.sum()).astype(np.int64)
        place = np.minimum(line, length - 1)[level].astype(np.int32)
        steps = np.abs(place[graph.head] - np.repeat(place, np.diff(graph.start)))
        return cls(place.astype(np.int64), length, (1 + float(np.einsum("i,i", steps, graph.cost))) / length)


class Heap(NamedTuple):
    """Nodes by key, the greatest first."""

    key: Floats
    node: Labels


@in_place
def _grow(
    graph: Rows, seeds: Labels, cap: int, labels: Labels, taken: Labels, gain: Ints, met: Ints, heap: Heap
) -> bool:
    """Grow one part after another from the first free seed, always by the node that adds least to its border.

    A part ends at the cheapest border for its weight where no further node comes free. So each part takes its shape
    from those before it, as in a crystal. Returns whether all nodes have a label. `taken` lists the growing part's
    nodes, `gain` is what taking a node would take off its border, and `met` is when the part first reached a node.
    """
    for node in range(len(labels)):
        for arc in range(graph.start[node], graph.start[node + 1]):
            gain[node] -= graph.cost[arc]
    clock = 0
    for seed in seeds:
        if labels[seed] != NONE:
            continue
        heap.key[0], heap.node[0], length = 0.0, seed, 1
        started, count, kept, weight, border, best = clock, 0, 0, 0, 0, np.inf
        while length:
            node = heap.node[0]
            length = _pop(heap, length)
            if labels[node] != NONE:
                continue
            if count and gain[node] < 0 and border < best * weight:
                kept, best = count, border / weight
            if count and weight + graph.weight[node] > cap:
                break
            labels[node], taken[count] = seed, node
            count, weight, border = count + 1, weight + graph.weight[node], border - gain[node]
            for arc in range(graph.start[node], graph.start[node + 1]):
                other = graph.head[arc]
                gain[other] += 2 * graph.cost[arc]
                clock += 1
                if labels[other] == NONE:
                    met[other] = clock if met[other] <= started else met[other]
                    length = _push(heap, length, gain[other] - PATIENCE * (met[other] - started), other)
        kept = count if kept == 0 or border == 0 else kept
        for index in range(count):
            node = taken[index]
            labels[node] = seed if index < kept else NONE
            for arc in range(graph.start[node], graph.start[node + 1]):
                gain[graph.head[arc]] -= graph.cost[arc] * (1 if index < kept else 2)
        if clock > MOST_SCANS * len(graph.head):
            return False
    return True


@inlined
def _push(heap: Heap, length: int, key: float, node: int) -> int:
    place = length
    while place and heap.key[(place - 1) // 2] < key:
        heap.key[place], heap.node[place] = heap.key[(place - 1) // 2], heap.node[(place - 1) // 2]
        place = (place - 1) // 2
    heap.key[place], heap.node[place] = key, node
    return length + 1


@inlined
def _pop(heap: Heap, length: int) -> int:
    last, place, child = length - 1, 0, 1
    while child < last:
        child += child + 1 < last and heap.key[child + 1] > heap.key[child]
        if heap.key[child] <= heap.key[last]:
            break
        heap.key[place], heap.node[place] = heap.key[child], heap.node[child]
        place, child = child, 2 * child + 1
    heap.key[place], heap.node[place] = heap.key[last], heap.node[last]
    return last
