"""The core of a window: what is left to decide once its pendant trees are folded into their roots.

Idea: removing a leaf is never better than removing its neighbour, if that costs no more. So the leaf stays, and counts
as part of the neighbour's weight. On a forest of equal costs, this decides every node.
Invariant: the least cost of the core, plus that of the nodes which folding removes, is the least cost of the graph.
Source: the tree algorithm of `shapes.py`, applied to nodes and to the trees that hang from any graph.
"""

import numpy as np

from planar_bench.jit import kernel
from planar_bench.problem.rows import Rows
from planar_bench.refined.network import NONE, Labels, Mask
from planar_bench.refined.shapes import Exact


@kernel
def induced(graph: Rows, members: Labels, place: Labels) -> Rows:
    """The graph on `members`. `place` has each member's index among them, and anything at other nodes."""
    room = np.int64(0)
    for node in members:
        room += np.int64(graph.start[node + 1] - graph.start[node])
    start, head = np.zeros(len(members) + 1, np.uint32), np.empty(room, np.uint32)
    cost, weight = np.empty(len(members)), np.empty(len(members), np.int64)
    arcs = 0
    for index in range(len(members)):
        node = members[index]
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = place[graph.head[arc]]
            if other < len(members) and members[other] == graph.head[arc]:
                head[arcs] = other
                arcs += 1
        start[index + 1], cost[index], weight[index] = arcs, graph.cost[node], graph.weight[node]
    return Rows(start, head[:arcs], cost, weight)


@kernel
def folded(graph: Rows, removed: Mask, cap: int) -> tuple[Rows, Labels]:
    """Decide the nodes that need no search, in `removed`. Returns the graph on the others, and their numbers.

    A leaf that costs no less than its neighbour stays, and adds to the neighbour's weight: removing the neighbour
    instead is never worse. A node that is then heavier than the cap must go, and one that is alone stays.
    The weights of `graph` are changed.
    """
    nodes = len(removed)
    degree, place = np.empty(nodes, np.int64), np.zeros(nodes, np.uint32)
    stack, height = np.empty(nodes + len(graph.head), np.uint32), nodes
    for node in range(nodes):
        degree[node], stack[node] = graph.start[node + 1] - graph.start[node], node
    while height:
        height -= 1
        node = stack[height]
        forced = graph.weight[node] > cap or graph.cost[node] == 0
        if place[node] == NONE or (degree[node] > 1 and not forced):
            continue
        settled = True
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.head[arc]
            if place[other] == NONE:
                continue
            if not forced:
                settled = graph.cost[node] >= graph.cost[other]
                if not settled:
                    break
                graph.weight[other] += graph.weight[node]
                removed[other] |= removed[node]
            degree[other] -= 1
            stack[height] = other
            height += 1
        if settled:
            place[node], removed[node] = NONE, forced
    count = 0
    for node in range(nodes):
        if place[node] != NONE:
            place[node], stack[count] = count, node
            count += 1
    return induced(graph, stack[:count], place), stack[:count]


class NodeForest(Exact):
    """From the leaves up, a node goes if it is too heavy with all that still hangs from it."""

    @staticmethod
    def serves(graph: Rows) -> bool:
        return bool(0 < graph.cost[0] < np.inf)

    def cut(self, cap: int) -> tuple[Labels, int]:
        weight, removed = self.graph.weight.copy(), np.zeros(self.graph.n, np.bool_)
        if self.shape == "ring" and weight.sum() > cap:
            weight[0] = cap + 1  # It looks the same from each node, so any may be the first to go.
        folded(self.graph._replace(weight=weight), removed, cap)
        return removed * NONE, int(self.graph.cost[removed].sum())
