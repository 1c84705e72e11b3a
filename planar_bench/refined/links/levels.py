"""The ever coarser graphs of one window, laid end to end in arrays that are allocated once.

Idea: moving one node of a coarse graph moves a whole cluster, which single moves would take very long to do.
Invariant: clusters lie within parts, so every level has the same cut and the same part weights.
Source: the V-cycles of multilevel graph partitioners.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import allocation_free
from planar_bench.problem.rows import Rows
from planar_bench.refined.clusters import Scratch, cluster
from planar_bench.refined.draws import Rng
from planar_bench.refined.network import ZERO, Labels, contract, empty_rows
from planar_bench.refined.recipe import LinkAnnealing

# All levels together may be this many times as large as the finest. Pages that are never written take no memory.
ROOM = 6
MOST_LEVELS = 64
# The columns of `Levels.first`.
NODE, ARC = range(2)


class Levels(NamedTuple):
    """Level d has its nodes from `first[d, NODE]` on and its arcs from `first[d, ARC]` on. Level 0 is the window."""

    graphs: Rows
    first: NDArray[np.int64]
    labels: Labels
    parent: Labels  # each node's cluster in the next level

    @classmethod
    def of(cls, nodes: int, arcs: int) -> "Levels":
        nodes, arcs = ROOM * (nodes + 1), ROOM * (arcs + 1)
        first = np.zeros((MOST_LEVELS + 2, 2), np.int64)
        return cls(empty_rows(nodes, arcs), first, np.empty(nodes, np.uint32), np.empty(nodes, np.uint32))


@allocation_free
def level(graphs: Rows, first: NDArray[np.int64], depth: int) -> Rows:
    """One level's graph. Each level has a place for one node more, where its last row ends."""
    node, end, arc = first[depth, NODE], first[depth + 1, NODE], first[depth, ARC]
    return Rows(graphs.start[node:end], graphs.head[arc:], graphs.cost[arc:], graphs.weight[node : end - 1])


@allocation_free
def coarsen(
    levels: Levels, limit: float, cap: int, settings: LinkAnnealing, rng: Rng, room: Scratch
) -> tuple[int, int]:
    """Cluster within the parts again and again, under a growing `limit`. Returns the top's depth, and the work."""
    graphs, first, work, depth = levels.graphs, levels.first, 0, ZERO
    while settings.coarse_moves and depth < MOST_LEVELS:
        fine, here, above = level(graphs, first, depth), first[depth, NODE], first[depth + 1, NODE]
        nodes, arcs = above - here - 1, first[depth + 1, ARC] - first[depth, ARC]
        if above + nodes >= ROOM * first[1, NODE] or first[depth + 1, ARC] + arcs >= ROOM * (first[1, ARC] + 1):
            break
        labels, parent = levels.labels[here:], levels.parent[here:]
        count = cluster(fine, labels, int(min(limit, cap)), settings.join_share, rng, parent, room)
        work += 2 * nodes + arcs
        if count <= settings.least_shrinking * nodes:
            depth += 1
            first[depth + 1, NODE] = above + count + 1
            coarse = level(graphs, first, depth)
            first[depth + 1, ARC] = first[depth, ARC] + contract(fine, parent, coarse, room.order, room.leader)
            for node in range(nodes):
                levels.labels[above + parent[node]] = labels[node]
        elif limit >= cap:
            break
        limit *= settings.growth
    return depth, work
