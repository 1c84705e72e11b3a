"""Steps that can only improve a partition: taking the better of two region by region, and putting edges back."""

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import inlined, kernel
from planar_bench.refined.network import Labels, Network, connected_parts


@inlined
def _root(parent: Labels, item: np.uint32) -> np.uint32:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel
def crossover(graph: Network, old: Labels, new: Labels, cap: int) -> tuple[Labels, int]:
    """Take the better of two partitions in each region that both divide into whole parts.

    Keeping to the cap comes first, then the smaller cut. `new` wins ties, so that the search drifts over plateaus.
    Labels must be below the number of nodes. Returns connected parts and their count.
    """
    nodes = len(old)
    parent, size = np.empty(2 * nodes, np.uint32), np.zeros(2 * nodes, np.int64)
    for part in range(2 * nodes):
        parent[part] = part
    for node in range(nodes):
        first, second = np.uint32(old[node]), np.uint32(nodes + new[node])
        parent[_root(parent, second)] = _root(parent, first)
        size[first] += graph.weight[node]
        size[second] += graph.weight[node]
    saving, excess_saved = np.zeros(2 * nodes, np.int64), np.zeros(2 * nodes, np.int64)
    for part in range(2 * nodes):
        if size[part] > cap:
            excess_saved[_root(parent, np.uint32(part))] += (size[part] - cap) * (1 if part < nodes else -1)
    for node in range(nodes):
        region = _root(parent, old[node])
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.head[arc]
            saving[region] += graph.cost[arc] * (np.int64(old[other] != old[node]) - np.int64(new[other] != new[node]))
    chosen = np.empty(nodes, np.uint32)
    for node in range(nodes):
        region = _root(parent, old[node])
        better = excess_saved[region] > 0 or (excess_saved[region] == 0 and saving[region] >= 0)
        chosen[node] = nodes + new[node] if better else old[node]
    return connected_parts(graph, chosen)


def put_back(quotient: Network, cap: int) -> Labels:
    """Join neighbouring parts that fit under `cap` together, dearest ties first. Returns each part's group.

    Groups only grow, so after one pass no two neighbouring groups fit together.
    """
    tails = np.repeat(np.arange(len(quotient.weight), dtype=np.uint32), np.diff(quotient.start))
    order = np.argsort(-quotient.cost, kind="stable")
    return _join(tails[order], quotient.head[order], quotient.weight.copy(), cap)


@kernel
def _join(tails: Labels, heads: Labels, size: NDArray[np.int64], cap: int) -> Labels:
    parent = np.empty(len(size), np.uint32)
    for part in range(len(size)):
        parent[part] = part
    for arc in range(len(tails)):
        first, second = _root(parent, tails[arc]), _root(parent, heads[arc])
        if first != second and size[first] + size[second] <= cap:
            parent[second] = first
            size[first] += size[second]
    for part in range(len(size)):
        parent[part] = _root(parent, np.uint32(part))
    return parent
