"""Splits a large graph into compact regions, on which threads can work apart."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from planar_bench.bounds.problem import Floats, ItemGraph
from planar_bench.problem.graph import Ints
from planar_bench.problem.rows import Rows


def as_matrix(graph: Rows, arc_length: Floats) -> csr_array:
    return csr_array((arc_length, graph.head, graph.start), shape=(graph.n, graph.n))


def split(graph: Rows, count: int) -> list[Ints]:
    """The nodes of at most about `count` regions: each node goes with the nearest of some that are drawn at random."""
    if count == 1:
        return [np.arange(graph.n)]
    centres = np.random.default_rng(0).choice(graph.n, count, replace=False)
    matrix = as_matrix(graph, np.ones(len(graph.head)))
    hops, _, centre = dijkstra(matrix, indices=centres, min_only=True, return_predecessors=True)
    order = np.lexsort((hops, centre))
    return np.split(order, np.flatnonzero(np.diff(centre[order])) + 1)


def renumbered(network: ItemGraph, order: Ints) -> ItemGraph:
    """The same network with its nodes in `order` and its items to match, so that a region lies together in memory."""
    rows, number = network.rows, np.argsort(order).astype(np.int32)
    degree = np.diff(rows.start)[order]
    start = np.r_[0, np.cumsum(degree)].astype(np.int32)
    arcs = np.repeat(rows.start[order] - start[:-1], degree) + np.arange(start[-1], dtype=np.int32)
    place = np.zeros(len(network.cost), np.int32)
    place[network.item], place[network.own] = number[rows.head], number
    items = np.r_[np.argsort(place[:-1], kind="stable"), len(place) - 1]
    item = np.argsort(items).astype(np.int32)
    rows = rows._replace(start=start, head=number[rows.head[arcs]], weight=rows.weight[order])
    return ItemGraph(rows, item[network.item[arcs]], item[network.own[order]], network.cost[items])
