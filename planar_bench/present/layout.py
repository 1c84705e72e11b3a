"""Positions for drawing: the graph's own, or a layout that keeps hop distances.

The layout is pivot MDS (Brandes and Pich) followed by stress majorisation against the same pivots.
It uses no random numbers, and its work is linear in the size of the graph.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import dijkstra

from planar_bench.problem.graph import Graph

Points = NDArray[np.float64]

# Distances held at once (nodes × pivots), and the range of pivots: a dozen already fix a planar graph's outline.
DISTANCES = 1_000_000
PIVOTS = (12, 150)
# Stress rounds stop improving the picture at about 60; the work limit skips them where no detail could be seen.
STRESS_ROUNDS = 60
STRESS_WORK = 40_000_000
# Only this many components, the largest, get a layout of their own. The rest are small rings.
LAID_OUT = 100
# The turn between the seeds of a sunflower, which never repeats a direction.
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def positions(graph: Graph) -> Points:
    """An (n, 2) array to draw `graph` at.

    These are its coordinates if at least half of the nodes have them. A node without any sits at the nearest
    node that has, and is NaN if its whole component lacks them.
    """
    if graph.coords is None or not has_map(graph):
        return _packed(graph)
    known = np.isfinite(graph.coords).all(axis=1)
    if known.all():
        return graph.coords
    nearest = dijkstra(_matrix(graph), indices=np.flatnonzero(known), min_only=True, return_predecessors=True)[2]
    return np.where((nearest >= 0)[:, None], graph.coords[np.maximum(nearest, 0)], np.nan)


def has_map(graph: Graph) -> bool:
    """Whether `positions` gives the graph's own coordinates."""
    if graph.coords is None:
        return False
    known = graph.coords[np.isfinite(graph.coords).all(axis=1)]
    return 2 * len(known) >= graph.n and bool(np.ptp(known, axis=0).any())


def _matrix(graph: Graph) -> csr_array:
    u, v = graph.edges.T
    matrix = coo_array((np.ones(2 * graph.m), (np.r_[u, v], np.r_[v, u])), shape=(graph.n,) * 2).tocsr()
    matrix.data[:] = 1
    return matrix


def _packed(graph: Graph) -> Points:
    """Lay out each component, and set them in rows, largest first."""
    labels, matrix = graph.components(), _matrix(graph)
    sizes = np.bincount(labels)
    nodes = np.argsort(labels, kind="stable")
    first = np.r_[0, np.cumsum(sizes)]
    turn = 2 * np.pi * (np.argsort(nodes) - first[labels]) / sizes[labels]
    points = (np.column_stack([np.cos(turn), np.sin(turn)]) + 1) / 2
    boxes = np.ones((len(sizes), 2))
    order = np.argsort(-sizes, kind="stable")
    for part in order[:LAID_OUT][sizes[order[:LAID_OUT]] > 2]:
        members = nodes[first[part] : first[part + 1]]
        placed = _connected(matrix[members][:, members])
        points[members], boxes[part] = placed - placed.min(axis=0), np.ptp(placed, axis=0)
    boxes += 1
    width = max(boxes[:, 0].max(), np.sqrt(boxes.prod(axis=1).sum()))
    corners, x, top, height = np.zeros_like(boxes), 0.0, 0.0, 0.0
    for part, (wide, tall) in zip(order.tolist(), boxes[order].tolist(), strict=True):
        if x + wide > width:
            x, top, height = 0.0, top - height, 0.0
        corners[part] = x, top - tall
        x, height = x + wide, max(height, tall)
    return points + corners[labels]


def _connected(matrix: csr_array) -> Points:
    n = matrix.shape[0]
    count = min(n, int(np.clip(DISTANCES // n, *PIVOTS)))
    pivots, hops, nearest = np.zeros(count, int), np.empty((n, count)), np.full(n, np.inf)
    for column in range(count):
        pivots[column] = nearest.argmax()
        hops[:, column] = dijkstra(matrix, indices=pivots[column])
        nearest = np.minimum(nearest, hops[:, column])
    centred = hops**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    x, y = (centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:][:, ::-1]).T
    points = x + 1j * y
    points *= hops[:, 0].mean() / max(np.abs(points - points[pivots[0]]).mean(), np.finfo(float).tiny)
    # Twins have equal distances to every pivot, so only a nudge parts them.
    points += 0.1 * np.exp(1j * GOLDEN_ANGLE * np.arange(n))
    points = _relaxed(points, matrix, pivots, hops)
    return np.column_stack([points.real, points.imag])


def _relaxed(
    points: NDArray[np.complex128], matrix: csr_array, pivots: NDArray[np.int_], hops: Points
) -> NDArray[np.complex128]:
    """Move each node towards one step from its neighbours, and its hop distance from each pivot."""
    tails, heads = matrix.nonzero()
    stands_for = np.bincount(hops.argmin(axis=1), minlength=len(pivots))
    pull = np.minimum(stands_for, np.maximum(hops, 1)) / np.maximum(hops, 1) ** 2
    total = pull.sum(axis=1) + np.diff(matrix.indptr)
    for _ in range(min(STRESS_ROUNDS, STRESS_WORK // hops.size)):
        wanted = (pull * (points[pivots] + hops * np.sign(points[:, None] - points[pivots]))).sum(axis=1)
        np.add.at(wanted, tails, points[heads] + np.sign(points[tails] - points[heads]))
        points = 0.1 * points + 0.9 * wanted / total  # Undamped, a two-colourable graph would swing for ever.
    return points
