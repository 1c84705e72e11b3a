"""Steps that can only improve a partition: taking the better of two region by region, and putting edges back.

Idea: where two partitions share a border all round a region, each can be chosen there without regard to the rest.
Invariant: the result is within the cap wherever either parent is, and there it cuts no more than that parent.
Source: partition crossover (Whitley, Hains and Howe, 2009), carried over from tours to graph partitions.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place
from planar_bench.problem.rows import Rows
from planar_bench.problem.union_find import find, joined_under
from planar_bench.refined.network import Labels, Mask, connected_parts


class Sums(NamedTuple):
    """The weight of each part, and what taking the new parts saves in each region."""

    size: NDArray[np.int64]
    saving: NDArray[np.int64]
    excess_saved: NDArray[np.int64]


def crossover(graph: Rows, old: Labels, new: Labels, cap: int) -> tuple[Labels, int]:
    """Take the better of two partitions in each region that both divide into whole parts.

    Keeping to the cap comes first, then the smaller cut. `new` wins ties, so that the search drifts over plateaus.
    Returns connected parts and their count.
    """
    new = new + (boundary := old.max() + np.uint32(1))
    parent = np.arange(int(new.max()) + 1, dtype=np.uint32)
    _choose(graph, old, new, int(boundary), cap, parent, Sums(*np.zeros((3, len(parent)), np.int64)))
    return connected_parts(graph, new)


@in_place
def _choose(graph: Rows, old: Labels, new: Labels, boundary: int, cap: int, parent: Labels, sums: Sums) -> None:
    """Put the `old` labels, which are below `boundary`, back into `new` wherever they are better."""
    size, saving, excess_saved = sums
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


def put_back(quotient: Rows, cap: int) -> Labels:
    """Join neighbouring parts that fit under `cap` together, dearest ties first. Returns each part's group.

    Groups only grow, so after one pass no two neighbouring groups fit together.
    """
    order = np.argsort(-quotient.cost, kind="stable")
    return joined_under(cap, quotient.tails()[order], quotient.head[order], quotient.weight)


def spanning(ends: Labels, parts: int) -> Mask:
    """Take edges in their order, given the parts at their `ends`, and mark each that closes no cycle."""
    taken = np.empty(len(ends), np.bool_)
    _span(ends, np.arange(parts, dtype=np.uint32), taken)
    return taken


@in_place
def _span(ends: Labels, parent: Labels, taken: Mask) -> None:
    for edge in range(len(ends)):
        one, other = find(parent, ends[edge, 0]), find(parent, ends[edge, 1])
        parent[one], taken[edge] = other, one != other
