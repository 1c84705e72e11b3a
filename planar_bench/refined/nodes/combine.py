"""A removal's components, and the steps that can only improve it: crossover, and putting nodes back.

Idea: the nodes that two removals share divide the graph into regions, in each of which either can be chosen.
Invariant: the result keeps to the cap, and costs no more than a parent that does.
Source: partition crossover, as in `links/combine.py`, and the greedy reinsertion of the dismantling literature.
"""

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import kernel
from planar_bench.problem.rows import Rows
from planar_bench.problem.union_find import find
from planar_bench.refined.network import NONE, Labels, Mask


@kernel
def components(graph: Rows, removed: Mask) -> tuple[Labels, NDArray[np.int64]]:
    """Each node's component, which is `NONE` for a removed one, and each component's weight."""
    nodes = len(removed)
    labels, stack, size = np.full(nodes, NONE, np.uint32), np.empty(nodes, np.uint32), np.zeros(nodes, np.int64)
    count = 0
    for root in range(nodes):
        if removed[root] or labels[root] != NONE:
            continue
        labels[root], stack[0], height = count, root, 1
        while height:
            height -= 1
            node = stack[height]
            size[count] += graph.weight[node]
            for arc in range(graph.start[node], graph.start[node + 1]):
                other = graph.head[arc]
                if labels[other] == NONE and not removed[other]:
                    labels[other], stack[height] = count, other
                    height += 1
        count += 1
    return labels, size[:count]


@kernel
def crossover(graph: Rows, old: Mask, new: Mask, cap: int) -> Mask:
    """Take the better of two removals in each region between the nodes that both remove.

    `new` must keep to the cap. It wins where `old` does not, and wins ties, so that the search drifts over plateaus.
    """
    chosen = np.empty(len(old), np.bool_)
    for node in range(len(old)):
        chosen[node] = old[node] and new[node]
    regions, saving = components(graph, chosen)[0], np.zeros(len(old))
    parts, size = components(graph, old)
    for node in range(len(old)):
        if not old[node] and size[parts[node]] > cap:
            saving[regions[node]] = np.inf
        elif old[node] != new[node]:
            saving[regions[node]] += graph.cost[node] if old[node] else -graph.cost[node]
    for node in range(len(old)):
        if old[node] != new[node]:
            chosen[node] = new[node] if saving[regions[node]] >= 0 else old[node]
    return chosen


@kernel
def put_back(graph: Rows, removed: Mask, order: Labels, cap: int, cycles: bool) -> Mask:
    """Put back, in `order`, each removed node that then lies in a component within `cap`.

    Without `cycles`, a node with two neighbours in one component stays removed.
    Components only grow, so after one pass no node in `order` can be put back.
    """
    labels, size = components(graph, removed)
    nodes, count = len(removed), len(size)
    parent, weight, met = np.empty(nodes, np.uint32), np.empty(nodes, np.int64), np.full(nodes, NONE, np.uint32)
    left = np.empty(nodes, np.bool_)
    for node in range(nodes):
        parent[node], weight[node], left[node] = node, size[node] if node < count else 0, removed[node]
    for node in order:
        if not left[node]:
            continue
        joint, closes = graph.weight[node], False
        for arc in range(graph.start[node], graph.start[node + 1]):
            if not left[graph.head[arc]]:
                part = find(parent, labels[graph.head[arc]])
                joint += weight[part] * (met[part] != node)
                closes, met[part] = closes or met[part] == node, node
        if joint <= cap and (cycles or not closes):
            for arc in range(graph.start[node], graph.start[node + 1]):
                if not left[graph.head[arc]]:
                    parent[find(parent, labels[graph.head[arc]])] = count
            labels[node], weight[count], left[node] = count, joint, False
            count += 1
    return left
