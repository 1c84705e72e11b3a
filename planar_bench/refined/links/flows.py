"""Move the border between two parts to a minimum cut that keeps both within the cap.

Idea: annealing prefers wide valleys of equally good borders, and can miss a narrow one that is an edge better. A
maximum flow through a corridor around the border does not. While the minimum cut is too uneven, the lighter side takes
in one more node, which the source calls piercing.
Invariant: the flow stays valid as the sides grow, so the cut never falls and the first even one is returned.
Source: M. Hamann and B. Strasser, "Graph bisection with Pareto optimization", ACM JEA 23 (2018).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free, in_place
from planar_bench.problem.rows import Ints, Rows
from planar_bench.refined.draws import Rng, uniform
from planar_bench.refined.network import NONE, ZERO, Floats, Labels, contracted

# The side of a node that belongs to neither 0 nor 1.
FREE = 2
# A border that takes more searches of its corridor than this is left as it is.
MOST_PASSES = 1000
# Columns of `Flow.counts`.
DONE, FOUND, JOINED, BEYOND, WEIGHT = range(5)


class Flow(NamedTuple):
    """A flow from side 0 to side 1, and what each side reaches by arcs with room. Tables have a row for each side."""

    graph: Rows
    residual: NDArray[np.int64]
    reverse: Labels
    side: NDArray[np.uint8]
    via: Labels  # the arc by which a node is reached
    reached: Labels  # FOUND nodes, of which the first DONE are searched and the first JOINED belong to the side
    beyond: Labels  # the heads of BEYOND full arcs
    counts: NDArray[np.int64]


def recut(
    graph: Rows, labels: Labels, cap: int, widths: tuple[float, float], rng: Rng, stop: NDArray[np.uint8]
) -> tuple[Labels, int]:
    """New labels for a graph in parts 0 and 1, or `labels` if no border is found. Also returns the work done.

    The corridor takes a share of each part's weight that is drawn between the `widths`, evenly in its logarithm.
    """
    node_map, depth = labels.copy(), np.zeros(len(labels) + FREE, np.int64)
    room = np.bincount(labels, graph.weight, 2).astype(float)
    _narrow(room, widths, rng)
    nodes = FREE + _corridor(graph, labels, room, node_map, depth, np.empty_like(labels))
    corridor = contracted(graph, node_map, nodes)
    tail, head = corridor.tails().astype(np.int64), corridor.head.astype(np.int64)
    reverse, side = np.empty(len(head), np.uint32), np.full(nodes, FREE, np.uint8)
    reverse[np.argsort(head * nodes + tail)], side[:FREE] = np.argsort(tail * nodes + head), (0, 1)
    via, reached, beyond = (np.empty((2, size), np.uint32) for size in (nodes, nodes, len(head)))
    flow = Flow(corridor, corridor.cost.copy(), reverse, side, via, reached, beyond, counts=np.zeros((2, 5), np.int64))
    fuller, work = _balance(flow, depth, int(graph.weight.sum()), cap, rng, stop)
    return labels if fuller < 0 else (via[fuller] == NONE).astype(np.uint32)[node_map], 4 * len(labels) + work


@in_place
def _narrow(room: Floats, widths: tuple[float, float], rng: Rng) -> None:
    for own in range(2):
        room[own] *= widths[0] * (widths[1] / widths[0]) ** uniform(rng)


@in_place
def _corridor(graph: Rows, labels: Labels, room: Floats, node_map: Labels, depth: Ints, queue: Labels) -> int:
    """Number the nodes near the border from 2 on, and return their count; the rest of each part keeps its label.

    `depth` gets each number's distance from the border, which is negative in part 0.
    """
    count = 0
    for index in range(2 * len(labels)):
        # First every node looks across the border, and then the corridor grows breadth first.
        across = index < len(labels)
        if index - len(labels) >= count:
            break
        node = np.uint32(index) if across else queue[index - len(labels)]
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.head[arc]
            part = labels[other]
            if node_map[other] < FREE and (part != labels[node]) == across and graph.weight[other] <= room[part]:
                room[part] -= graph.weight[other]
                node_map[other], queue[count] = count + FREE, other
                depth[count + FREE] = (0 if across else depth[node_map[node]]) + 2 * part - 1
                count += 1
    return count


@in_place
def _balance(flow: Flow, depth: Ints, whole: int, cap: int, rng: Rng, stop: NDArray[np.uint8]) -> tuple[int, int]:
    """Grow the sides until what one of them reaches is a border within the cap. Returns it, or −1, and the work."""
    work, counts = 0, flow.counts
    for _ in range(MOST_PASSES):
        met = ZERO - 1
        for own in range(2):
            if met < 0:
                _restart(flow, own)
                met = _spread(flow, own)
                work += counts[own, DONE] + len(flow.side) // 4
        if met >= 0:
            _augment(flow, met)
        while met < 0:
            fuller = int(abs(2 * counts[0, WEIGHT] - whole) > abs(2 * counts[1, WEIGHT] - whole))
            if whole - cap <= counts[fuller, WEIGHT] <= cap:
                return fuller, work
            own = int(counts[0, WEIGHT] > counts[1, WEIGHT])
            work += counts[own, BEYOND] // 2
            chosen = _pierce(flow, own, depth, rng)
            if chosen < 0 or stop[0]:
                return -1, work
            if flow.via[1 - own, chosen] != NONE:  # The flow can grow.
                break
            _spread(flow, own)
    return -1, work


@allocation_free
def _restart(flow: Flow, own: int) -> None:
    found = 0
    for node in range(len(flow.side)):
        flow.via[own, node] = NONE
        if flow.side[node] == own:
            flow.via[own, node], flow.reached[own, found] = 0, node
            found += 1
    counts = flow.counts[own]
    counts[DONE], counts[FOUND], counts[JOINED], counts[BEYOND], counts[WEIGHT] = 0, found, found, 0, 0


@allocation_free
def _spread(flow: Flow, own: int) -> int:
    """Go on with one side's search. Returns a node of the other side if it meets one, else −1."""
    graph, via, reached, counts = flow.graph, flow.via[own], flow.reached[own], flow.counts[own]
    while counts[DONE] < counts[FOUND]:
        node = reached[counts[DONE]]
        counts[DONE] += 1
        counts[WEIGHT] += graph.weight[node]
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.head[arc]
            if via[other] != NONE:
                continue
            if (flow.residual[flow.reverse[arc]] if own else flow.residual[arc]) == 0:
                flow.beyond[own, counts[BEYOND]] = other
                counts[BEYOND] += 1
                continue
            via[other], reached[counts[FOUND]] = arc, other
            counts[FOUND] += 1
            if flow.side[other] != FREE:
                return ZERO + other
    return -1


@allocation_free
def _augment(flow: Flow, end: int) -> None:
    via, amount, node = flow.via[0], flow.residual[flow.via[0, end]], end
    while flow.side[node] != 0:
        amount, node = min(amount, flow.residual[via[node]]), flow.graph.head[flow.reverse[via[node]]]
    node = end
    while flow.side[node] != 0:
        flow.residual[via[node]] -= amount
        flow.residual[flow.reverse[via[node]]] += amount
        node = flow.graph.head[flow.reverse[via[node]]]


@allocation_free
def _pierce(flow: Flow, own: int, depth: Ints, rng: Rng) -> int:
    """Add to a side all that it reaches, and one neighbour: if possible at no cost, and from its own former part.

    Returns that neighbour, or −1 if there is none.
    """
    counts, chosen, best, kept = flow.counts[own], -1, -np.inf, 0
    for index in range(counts[JOINED], counts[FOUND]):
        flow.side[flow.reached[own, index]] = own
    for index in range(counts[BEYOND]):
        other = flow.beyond[own, index]
        if flow.via[own, other] == NONE and flow.side[other] == FREE:
            flow.beyond[own, kept] = other
            kept += 1
            free = flow.via[1 - own, other] == NONE
            rating = 4 * len(flow.side) * free + (2 * own - 1) * depth[other] + 2 * uniform(rng)
            if rating > best:
                chosen, best = other, rating
    counts[BEYOND], counts[JOINED] = kept, counts[FOUND]
    if chosen >= 0:
        flow.side[chosen], flow.via[own, chosen], flow.reached[own, counts[FOUND]] = own, 0, chosen
        counts[FOUND] += 1
    return chosen
