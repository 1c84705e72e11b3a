"""The kernels' graph, and what they ask of a partition of it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import kernel

# Indices are unsigned, which spares Numba a test for negative ones at every array access.
Labels = NDArray[np.uint32]
NONE = np.uint32(2**32 - 1)
# A graph of this many nodes has outgrown a core's cache, and is renumbered so that neighbours lie close in memory.
RENUMBERED_NODES = 50_000


class Network(NamedTuple):
    """A simple weighted graph in compressed rows: node u's arcs are `start[u]:start[u + 1]`."""

    start: NDArray[np.uint32]
    head: NDArray[np.uint32]
    cost: NDArray[np.int64]
    weight: NDArray[np.int64]


@kernel
def connected_parts(graph: Network, labels: Labels) -> tuple[Labels, int]:
    """Split every part into its connected pieces. Returns their labels, numbered from 0, and their count."""
    pieces = np.full(len(labels), NONE, np.uint32)
    stack = np.empty(len(labels), np.uint32)
    count = 0
    for root in range(len(labels)):
        if pieces[root] != NONE:
            continue
        pieces[root], stack[0], height = count, root, 1
        while height:
            height -= 1
            node = stack[height]
            for arc in range(graph.start[node], graph.start[node + 1]):
                other = graph.head[arc]
                if pieces[other] == NONE and labels[other] == labels[node]:
                    pieces[other], stack[height] = count, other
                    height += 1
        count += 1
    return pieces, count


@kernel
def breadth_first(graph: Network) -> tuple[Labels, Labels]:
    """Breadth-first order, in which siblings are adjacent, and each node's parent. A root is its own parent."""
    nodes = len(graph.weight)
    order, parent = np.empty(nodes, np.uint32), np.full(nodes, NONE, np.uint32)
    done = found = 0
    for root in range(nodes):
        if parent[root] == NONE:
            order[found], parent[root] = root, root
            found += 1
        while done < found:
            node = order[done]
            done += 1
            for arc in range(graph.start[node], graph.start[node + 1]):
                if parent[graph.head[arc]] == NONE:
                    order[found], parent[graph.head[arc]] = graph.head[arc], node
                    found += 1
    return order, parent


@kernel
def grouped(labels: Labels, count: int) -> tuple[NDArray[np.int64], Labels]:
    """Sort nodes by label: those of label c are `members[first[c]:first[c + 1]]`. Returns (first, members)."""
    first = np.zeros(count + 2, np.int64)
    for label in labels:
        first[label + 2] += 1
    for label in range(count):
        first[label + 2] += first[label + 1]
    members = np.empty(len(labels), np.uint32)
    for node in range(len(labels)):
        members[first[labels[node] + 1]] = node
        first[labels[node] + 1] += 1
    return first[:-1], members


@kernel
def contracted(graph: Network, labels: Labels, count: int) -> Network:
    """The graph with a node for each label, and weights and costs summed."""
    first, members = grouped(labels, count)
    start, weight = np.zeros(count + 1, np.uint32), np.zeros(count, np.int64)
    head, cost = np.empty(len(graph.head), np.uint32), np.empty(len(graph.head), np.int64)
    slot = np.full(count, -1, np.int64)
    arcs = 0
    for label in range(count):
        for index in range(first[label], first[label + 1]):
            node = members[index]
            weight[label] += graph.weight[node]
            for arc in range(graph.start[node], graph.start[node + 1]):
                other = labels[graph.head[arc]]
                if slot[other] >= start[label]:
                    cost[slot[other]] += graph.cost[arc]
                elif other != label:
                    slot[other], head[arcs], cost[arcs] = arcs, other, graph.cost[arc]
                    arcs += 1
        start[label + 1] = arcs
    return Network(start, head[:arcs], cost[:arcs], weight)


@kernel
def composed(inner: Labels, outer: Labels) -> Labels:
    """`outer[inner]`, which Numba is slow to compile."""
    labels = np.empty(len(inner), np.uint32)
    for node in range(len(inner)):
        labels[node] = outer[inner[node]]
    return labels


@kernel
def cut_of(graph: Network, labels: Labels) -> tuple[int, int]:
    """The cost and the number of the edges between parts."""
    cost = arcs = 0
    for node in range(len(labels)):
        for arc in range(graph.start[node], graph.start[node + 1]):
            if labels[graph.head[arc]] != labels[node]:
                cost += graph.cost[arc]
                arcs += 1
    return cost // 2, arcs // 2


@kernel
def total(values: NDArray[np.int64]) -> int:
    result = 0
    for value in values:
        result += value
    return result
