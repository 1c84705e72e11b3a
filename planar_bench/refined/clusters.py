"""Randomised greedy clustering: the coarse graphs that annealing moves on, and its starting partitions.

Idea: in random order, each node joins the neighbour to which it is most strongly tied for their joint weight.
Invariant: a cluster is connected, lies within one part, and keeps to the limit unless it is a single node.
Source: the coarsening of multilevel graph partitioners, with clusters in place of matched pairs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place
from planar_bench.problem.rows import Rows
from planar_bench.refined.draws import Rng, shuffle, uniform
from planar_bench.refined.network import NONE, ZERO, Labels, contracted
from planar_bench.refined.recipe import Recipe


class Scratch(NamedTuple):
    """Room for each node."""

    order: Labels
    leader: Labels  # the node that stands for this one's cluster
    load: NDArray[np.int64]  # of the cluster that this node leads

    @classmethod
    def of(cls, nodes: int) -> "Scratch":
        return cls(np.empty(nodes + 1, np.uint32), np.empty(nodes, np.uint32), np.empty(nodes, np.int64))


@in_place
def cluster(
    graph: Rows, labels: Labels, limit: int, join_share: float, rng: Rng, clusters: Labels, scratch: Scratch
) -> int:
    """Let each node, in random order, join the neighbour in its own part to which it is most strongly tied.

    No cluster of several nodes weighs more than `limit`. Writes `clusters`, in the order of their first nodes, and
    returns their count.
    """
    nodes, (order, leader, load) = len(graph.weight), scratch
    for node in range(nodes):
        leader[node], load[node], clusters[node] = node, graph.weight[node], NONE
    shuffle(rng, order, nodes)
    for index in range(nodes):
        own = order[index]
        if clusters[own] != NONE:
            continue
        best, degree, weight = 0, 0, graph.weight[own]
        for arc in range(graph.start[own], graph.start[own + 1]):
            other, cost = graph.head[arc], graph.cost[arc]
            degree += cost
            joint = weight + load[leader[other]]
            rating = np.float32(float(cost) * cost * (1 + uniform(rng)) / (joint + 0.5) + 1e-30)
            # Positive floats sort as their bits do. With the arc below them, the choice takes no branch.
            key = np.int64(np.float32(rating).view(np.int32)) << 32 | np.int64(arc)
            best = max(best, key * ((labels[other] == labels[own]) & (joint <= limit)))
        clusters[own] = 0
        if best:
            chosen = np.uint32(best)
            mate = graph.head[chosen]
            if (clusters[mate] == NONE) | (graph.cost[chosen] >= join_share * degree):
                clusters[mate], leader[own] = 0, leader[mate]
                load[leader[mate]] += weight
    count = 0
    for node in range(nodes):
        order[node] = NONE
    for node in range(nodes):
        number = clusters[node] = order[leader[node]] = min(ZERO + order[leader[node]], count)
        count += number == count
    return count


def clustered(graph: Rows, limit: int, join_share: float, rng: Rng) -> tuple[Labels, int]:
    """The clusters of a graph that has no parts, and their count."""
    nodes = len(graph.weight)
    clusters = np.empty(nodes, np.uint32)
    return clusters, cluster(graph, np.zeros(nodes, np.uint32), limit, join_share, rng, clusters, Scratch.of(nodes))


def greedy_partition(graph: Rows, cap: int, recipe: Recipe, rng: Rng, stop: NDArray[np.uint8]) -> Labels:
    """Cluster again and again under a growing limit, until few neighbours still fit together under `cap`."""
    labels = np.arange(len(graph.weight), dtype=np.uint32)
    limit = 2.0 * max(1.0, int(graph.weight.sum()) / len(labels))
    while True:
        clusters, count = clustered(graph, int(min(limit, cap)), recipe.link_annealing.join_share, rng)
        labels = clusters[labels]
        if stop[0] or (limit >= cap and count > recipe.link_rounds.greedy_end * len(clusters)):
            return labels
        graph = contracted(graph, clusters, count)
        limit *= recipe.link_rounds.greedy_growth
