"""Metropolis sweeps over the boundary nodes of one level, under the soft cap of `cooling.py`.

Idea: the energy is the cut, plus a charge on each part's weight above the cap. A node is offered one move in a sweep:
to a neighbouring part, or out of a heavy part into a new one.
Invariant: `inner`, `outer` and `size` agree with `labels`, and every node whose `outer` is above 0 is queued.
Source: the Metropolis rule, with the running gains of Fiduccia and Mattheyses (1982).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free, inlined
from planar_bench.problem.rows import Rows
from planar_bench.refined.cooling import Climate, reprice
from planar_bench.refined.draws import Rng, below, exponential
from planar_bench.refined.network import NONE, Floats, Labels
from planar_bench.refined.recipe import LinkAnnealing

# A sweep's fixed cost, in queued nodes.
SHORT_QUEUE = 8


class State(NamedTuple):
    """A partition in motion."""

    labels: Labels
    inner: NDArray[np.int64]  # cost of a node's edges within its part
    outer: NDArray[np.int64]  # and to other parts
    queue: Labels  # the nodes that may move
    queued: NDArray[np.bool_]
    size: NDArray[np.int64]  # of each part, with room for new ones
    price: Floats
    snapshot: Labels  # the labels at the last record

    @classmethod
    def of(cls, nodes: int) -> "State":
        labels, snapshot = np.empty(nodes, np.uint32), np.empty(nodes, np.uint32)
        inner, outer, queued = np.empty(nodes, np.int64), np.empty(nodes, np.int64), np.empty(nodes, np.bool_)
        room = 2 * nodes + 1  # A node can leave the queue and come back in one sweep, and parts can empty.
        queue, size, price = np.empty(room, np.uint32), np.empty(room, np.int64), np.empty(room)
        return cls(labels, inner, outer, queue, queued, size, price, snapshot)


@allocation_free
def settle(
    graph: Rows,
    state: State,
    climate: Climate,
    settings: LinkAnnealing,
    parts: int,
    most_parts: int,
    rng: Rng,
    record: int,
    stop: NDArray[np.uint8],
) -> tuple[int, int, int]:
    """Sweep the level in `state`. A partition within the cap that beats the `record` cut goes to `state.snapshot`.

    Returns the new record, the count of parts and the work done.
    """
    nodes = len(graph.weight)
    cut, length = _prepare(graph, state, climate.cap)
    work = 2 * nodes
    for _ in range(int(settings.sweeps * max(1.0, settings.boundary * nodes / (length + SHORT_QUEUE)))):
        if stop[0]:
            break
        work += length + parts // 4
        rise, parts, length, effort = _sweep(graph, state, climate, rng, parts, most_parts, length)
        cut += rise
        work += effort
        if reprice(state.size, state.price, parts, climate) and cut < record:
            record = cut
            for node in range(nodes):
                state.snapshot[node] = state.labels[node]
    return record, parts, work


@inlined
def _prepare(graph: Rows, state: State, cap: int) -> tuple[int, int]:
    """Count each node's ties, and queue those that may move. Returns the cut and the length of the queue."""
    cut = length = 0
    for node in range(len(graph.weight)):
        part, inner, outer, arc = state.labels[node], 0, 0, graph.start[node]
        while arc < graph.start[node + 1]:
            inside = state.labels[graph.head[arc]] == part
            inner += graph.cost[arc] * inside
            outer += graph.cost[arc] * (not inside)
            arc = np.uint32(arc + 1)
        state.inner[node], state.outer[node] = inner, outer
        cut += outer
        state.queued[node], state.queue[np.uint32(length)] = (outer > 0) | (state.size[part] > cap), node
        length += state.queued[node]
    return cut // 2, length


@inlined
def _sweep(
    graph: Rows, state: State, climate: Climate, rng: Rng, parts: int, most_parts: int, length: int
) -> tuple[int, int, int, int]:
    """Offer each queued node one move. Returns the rise in cut, the parts, the queue's length and the work."""
    rise = kept = work = 0
    due = length
    for index in range(due):
        node = state.queue[np.uint32(index)]
        part, weight, inner = state.labels[node], graph.weight[node], state.inner[node]
        relief = state.price[part] * _excess_added(state.size[part] - weight, weight, climate)
        # What the node may lose in ties, or pay in its new part, beyond the ties that it gains there.
        slack = climate.temperature * exponential(rng) + relief - inner
        if slack + state.outer[node] >= 0:
            target, tie, gain = NONE, 0, -1.0
            if state.outer[node] > 0:
                target = _neighbouring_part(graph, state.labels, node, rng)
                charge = state.price[target] * _excess_added(state.size[target], weight, climate)
                if slack + state.outer[node] >= charge:
                    tie = _tie(graph, state.labels, node, target)
                gain = tie - charge
                work += 1
            if gain < 0 and relief > 0 and slack >= 0 and parts < most_parts:
                target, tie, gain = np.uint32(parts), 0, 0.0
                state.price[target], state.size[target] = state.price[part], 0
                parts += 1
            if target != NONE and slack + gain >= 0:
                length = _move(graph, state, node, target, tie, length)
                rise += inner - tie
                work += 2
        state.queue[np.uint32(kept)] = node
        state.queued[node] = state.outer[node] > 0
        kept += state.outer[node] > 0
    for index in range(due, length):
        state.queue[kept + index - due] = state.queue[index]
    return rise, parts, kept + length - due, work


@inlined
def _excess_added(size: int, weight: int, climate: Climate) -> float:
    before, after = max(size - climate.cap, 0), max(size + weight - climate.cap, 0)
    return (after - before) * (1 + climate.convexity * (after + before))


@inlined
def _neighbouring_part(graph: Rows, labels: Labels, node: int, rng: Rng) -> np.uint32:
    """The first other part met, from a random arc on."""
    first, end = graph.start[node], graph.start[node + 1]
    arc = np.uint32(first + below(rng, end - first))
    while labels[graph.head[arc]] == labels[node]:
        arc = first if arc + 1 == end else np.uint32(arc + 1)
    return labels[graph.head[arc]]


@inlined
def _tie(graph: Rows, labels: Labels, node: int, part: np.uint32) -> int:
    tie, arc = 0, graph.start[node]
    while arc < graph.start[node + 1]:  # Unlike `range`, this is not vectorised, which costs more than it saves.
        tie += graph.cost[arc] * (labels[graph.head[arc]] == part)
        arc = np.uint32(arc + 1)
    return tie


@inlined
def _move(graph: Rows, state: State, node: int, target: np.uint32, tie: int, length: int) -> int:
    origin = state.labels[node]
    state.labels[node] = target
    state.size[origin] -= graph.weight[node]
    state.size[target] += graph.weight[node]
    state.outer[node] += state.inner[node] - tie
    state.inner[node] = tie
    for arc in range(graph.start[node], graph.start[node + 1]):
        other = graph.head[arc]
        change = graph.cost[arc] * (np.int64(state.labels[other] == target) - np.int64(state.labels[other] == origin))
        state.inner[other] += change
        state.outer[other] -= change
        length = _enqueue(state, other, length)
    return length


@inlined
def _enqueue(state: State, node: int, length: int) -> int:
    state.queue[np.uint32(length)] = node
    length += not state.queued[node]
    state.queued[node] = True
    return length
