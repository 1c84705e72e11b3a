"""Splits a large graph into compact regions, on which threads can work apart."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from planar_bench.bounds.problem import Floats, Network
from planar_bench.problem.graph import Ints


def as_matrix(network: Network, arc_length: Floats) -> csr_array:
    return csr_array((arc_length, network.head, network.start), shape=(len(network.weight),) * 2)


def split(network: Network, count: int) -> list[Ints]:
    """The nodes of at most about `count` regions: each node goes with the nearest of some that are drawn at random."""
    n = len(network.weight)
    if count == 1:
        return [np.arange(n)]
    centres = np.random.default_rng(0).choice(n, count, replace=False)
    matrix = as_matrix(network, np.ones(len(network.head)))
    hops, _, centre = dijkstra(matrix, indices=centres, min_only=True, return_predecessors=True)
    order = np.lexsort((hops, centre))
    return np.split(order, np.flatnonzero(np.diff(centre[order])) + 1)


def renumbered(network: Network, order: Ints) -> Network:
    """The same network with its nodes in `order` and its items to match, so that a region lies together in memory."""
    number = np.argsort(order).astype(np.int32)
    degree = np.diff(network.start)[order]
    start = np.r_[0, np.cumsum(degree)].astype(np.int32)
    arcs = np.repeat(network.start[order] - start[:-1], degree) + np.arange(start[-1], dtype=np.int32)
    place = np.zeros(len(network.cost), np.int32)
    place[network.item], place[network.own] = number[network.head], number
    items = np.r_[np.argsort(place[:-1], kind="stable"), len(place) - 1]
    item = np.argsort(items).astype(np.int32)
    return Network(
        start,
        number[network.head[arcs]],
        item[network.item[arcs]],
        item[network.own[order]],
        network.weight[order],
        network.cost[items],
    )
