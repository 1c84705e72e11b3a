"""The small-budget path's subgraph: grown from a corner, always by the frontier node of smallest degree."""

import heapq
from functools import cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from planar_bench.jit import kernel
from planar_bench.monitor import Monitor
from planar_bench.paper.engine import Surroundings
from planar_bench.paper.skeleton import Int32s, adjacency
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.rows import Rows


def growth_order(graph: Graph, monitor: Monitor, growth: str = "degree") -> Ints:
    """All nodes of a connected graph, in the order in which the subgraph takes them. Ties go to the lowest number.

    With the `growth` "remaining", a node's degree counts only its edges to nodes that are not yet taken.
    """
    with monitor.compiling():
        _warm_up()
    rows = adjacency(graph.n, graph.edges.copy())
    return _grow(rows, _corner(graph, rows), int(growth == "remaining"))


def induced(graph: Graph, nodes: Ints) -> tuple[Graph, Ints]:
    """The subgraph on ascending `nodes`, and the indices of its edges in `graph`."""
    ends = _numbering(graph.n, nodes)[graph.edges]
    edges = np.flatnonzero((ends[:, 0] >= 0) & (ends[:, 1] >= 0))
    coords = None if graph.coords is None else graph.coords[nodes]
    return Graph.from_edges(ends[edges], len(nodes), coords=coords), edges


def surroundings(graph: Graph, nodes: Ints) -> Surroundings:
    """What lies outside the subgraph on ascending `nodes`."""
    number = _numbering(graph.n, nodes)
    inside = number[graph.edges] >= 0
    leaving = inside[:, 0] != inside[:, 1]
    component = graph.components(np.flatnonzero(inside[:, 0] | inside[:, 1]))
    ends, is_inner = graph.edges[leaving], inside[leaving]
    pieces, piece = np.unique(component[ends[~is_inner]], return_inverse=True)
    return Surroundings(number[ends[is_inner]], piece.astype(np.int32), np.bincount(component)[pieces].astype(np.int32))


def _numbering(n: int, nodes: Ints) -> Int32s:
    number = np.full(n, -1, np.int32)
    number[nodes] = np.arange(len(nodes))
    return number


def _corner(graph: Graph, rows: Rows) -> int:
    """The node nearest the bounding box's lower left corner, or else the end of a double breadth-first sweep."""
    if graph.coords is not None and (placed := np.flatnonzero(np.isfinite(graph.coords).all(axis=1))).size:
        points = graph.coords[placed]
        return int(placed[np.square(points - points.min(axis=0)).sum(axis=1).argmin()])
    matrix = csr_array((np.ones(len(rows.head)), rows.head, rows.start), shape=(graph.n, graph.n))
    node = 0
    for _ in range(2):
        node = int(breadth_first_order(matrix, node, return_predecessors=False)[-1])
    return node


@kernel
def _grow(rows: Rows, corner: int, discount: int) -> Int32s:
    """Taking a node lowers each neighbour's degree by `discount`."""
    n = len(rows.start) - 1
    order, degree = np.empty(n, np.int32), np.empty(n, np.int64)
    seen, taken = np.zeros(n, np.bool_), np.zeros(n, np.bool_)
    frontier = [corner]  # Entries are degree · n + node. A node's latest entry is its lowest, so it comes up first.
    for place in range(n):
        node = heapq.heappop(frontier) % n
        while taken[node]:
            node = heapq.heappop(frontier) % n
        order[place], taken[node] = node, True
        for other in rows.head[rows.start[node] : rows.start[node + 1]]:
            if not taken[other] and (discount or not seen[other]):
                degree[other] = (degree[other] if seen[other] else rows.start[other + 1] - rows.start[other]) - discount
                seen[other] = True
                heapq.heappush(frontier, degree[other] * n + other)
    return order


@cache
def _warm_up() -> None:
    _grow(adjacency(2, np.array([[0, 1]], np.int32)), 0, 0)
