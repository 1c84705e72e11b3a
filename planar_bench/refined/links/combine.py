"""Steps that can only improve a partition: taking the better of two region by region, and putting edges back."""

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place
from planar_bench.problem.union_find import find
from planar_bench.refined.network import Labels, Network, connected_parts, tails


def crossover(graph: Network, old: Labels, new: Labels, cap: int) -> tuple[Labels, int]:
    """Take the better of two partitions in each region that both divide into whole parts.

    Keeping to the cap comes first, then the smaller cut. `new` wins ties, so that the search drifts over plateaus.
    Returns connected parts and their count.
    """
    new = new + (boundary := old.max() + np.uint32(1))
    parent = np.arange(int(new.max()) + 1, dtype=np.uint32)
    _choose(graph, old, new, int(boundary), cap, parent, np.zeros((3, len(parent)), np.int64))
    return connected_parts(graph, new)


@in_place
def _choose(
    graph: Network, old: Labels, new: Labels, boundary: int, cap: int, parent: Labels, sums: NDArray[np.int64]
) -> None:
    """Put the `old` labels, which are below `boundary`, back into `new` wherever they are better."""
    size, saving, excess_saved = sums[0], sums[1], sums[2]
    for node in range(len(old)):
        parent[find(parent, new[node])] = find(parent, old[node])
        size[old[node]] += graph.weight[node]
        size[new[node]] += graph.weight[node]
    for part in range(len(parent)):
        region = parent[part] = find(parent, np.uint32(part))
        if size[part] > cap:
            excess_saved[region] += (size[part] - cap) * (1 if part < boundary else -1)
    for node in range(len(old)):
        for arc in range(graph.start[node], graph.start[node + 1]):
            was_cut, is_cut = old[graph.head[arc]] != old[node], new[graph.head[arc]] != new[node]
            saving[parent[old[node]]] += graph.cost[arc] * (np.int64(was_cut) - np.int64(is_cut))
    for node in range(len(old)):
        region = parent[old[node]]
        if excess_saved[region] < 0 or (excess_saved[region] == 0 and saving[region] < 0):
            new[node] = old[node]


def put_back(quotient: Network, cap: int) -> Labels:
    """Join neighbouring parts that fit under `cap` together, dearest ties first. Returns each part's group.

    Groups only grow, so after one pass no two neighbouring groups fit together.
    """
    order, parent = np.argsort(-quotient.cost, kind="stable"), np.arange(len(quotient.weight), dtype=np.uint32)
    _join(tails(quotient)[order], quotient.head[order], quotient.weight.copy(), cap, parent)
    return parent


@in_place
def _join(tails: Labels, heads: Labels, size: NDArray[np.int64], cap: int, parent: Labels) -> None:
    for arc in range(len(tails)):
        first, second = find(parent, tails[arc]), find(parent, heads[arc])
        if first != second and size[first] + size[second] <= cap:
            parent[second] = first
            size[first] += size[second]
    for part in range(len(size)):
        parent[part] = find(parent, np.uint32(part))
