"""Connected plane graphs: a full graph on points, thinned at random to an exact edge count."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from generators.sizes import Sample, check_edge_count
from planar_bench.problem.graph import Ints

# A triangle around the unit square. With it as the hull, a triangulation has all 3n − 6 edges.
ENCLOSING_TRIANGLE = ((-1.0, -0.1), (2.0, -0.1), (0.5, 2.0))


def planar(nodes: int, edges: int | None, rng: np.random.Generator) -> Sample:
    """A thinned Delaunay triangulation of uniform points.

    Where the triangulation has too few edges, three of the points move out to enclose the others.
    """
    points, pairs = _triangulated_points(nodes, edges, rng)
    return _thin("a triangulation", pairs, nodes, edges, rng), points


def flipped(nodes: int, edges: int | None, rng: np.random.Generator) -> Sample:
    """As `planar`, but random flips mix the triangulation before it is thinned, which lengthens its edges."""
    from generators.flips import mixed_triangulation  # No other family needs Numba.

    points, pairs = _triangulated_points(nodes, edges, rng)
    pairs = mixed_triangulation(points, rng) if nodes > 3 else pairs
    return _thin("a triangulation", pairs, nodes, edges, rng), points


def gabriel(nodes: int, edges: int | None, rng: np.random.Generator) -> Sample:
    """The Gabriel graph of uniform points: an edge wherever the disc with that diameter holds no other point."""
    points = rng.random((nodes, 2))
    pairs, blocked = _triangulate(points)
    return _thin("this seed's connected Gabriel graph", pairs[~blocked], nodes, edges, rng), points


def grid(nodes: int, edges: int | None, rng: np.random.Generator) -> Sample:
    """A square lattice, filled row by row."""
    width = math.isqrt(nodes - 1) + 1
    node = np.arange(nodes)
    row, column = np.divmod(node, width)
    left, below = node[column > 0], node[row > 0]
    pairs = np.column_stack([np.r_[left - 1, below - width], np.r_[left, below]])
    return _thin("a connected grid", pairs, nodes, edges, rng), np.column_stack([column, row]) / width


def _triangulated_points(nodes: int, edges: int | None, rng: np.random.Generator) -> tuple[NDArray[np.float64], Ints]:
    """Random points whose triangulations have at least `edges` edges, and their Delaunay edges."""
    if edges is not None:
        check_edge_count("a connected planar graph", nodes, edges, nodes - 1, max(nodes - 1, 3 * nodes - 6))
    points = rng.random((nodes, 2))
    pairs, _ = _triangulate(points)
    if edges is not None and edges > len(pairs):
        points[-3:] = ENCLOSING_TRIANGLE
        pairs, _ = _triangulate(points)
    return points, pairs


def _triangulate(points: NDArray[np.float64]) -> tuple[Ints, NDArray[np.bool_]]:
    """The Delaunay edges in ascending order, and which of them face an obtuse angle."""
    n = len(points)
    if n < 3:
        return np.array([[0, 1]])[: n - 1], np.zeros(n - 1, np.bool_)
    triangles = Delaunay(points).simplices
    keys, obtuse = [], []
    for corner in range(3):
        apex, u, v = np.roll(triangles, corner, axis=1).T
        keys.append(np.minimum(u, v).astype(np.int64) * n + np.maximum(u, v))
        obtuse.append(((points[u] - points[apex]) * (points[v] - points[apex])).sum(axis=1) < 0)
    distinct, edge = np.unique(np.concatenate(keys), return_inverse=True)
    return np.column_stack(np.divmod(distinct, n)), np.bincount(edge, np.concatenate(obtuse)) > 0


def _thin(kind: str, pairs: Ints, nodes: int, edges: int | None, rng: np.random.Generator) -> Ints:
    """Keep a random spanning tree (the minimum one under random weights), then random further edges."""
    if edges is None:
        return pairs
    check_edge_count(kind, nodes, edges, nodes - 1, len(pairs))
    pairs = rng.permutation(pairs).astype(np.int32)
    ranks = coo_array((np.arange(1.0, len(pairs) + 1), (pairs[:, 0], pairs[:, 1])), shape=(nodes, nodes))
    tree = minimum_spanning_tree(ranks).data.astype(np.int64) - 1
    others = rng.permutation(np.delete(np.arange(len(pairs)), tree))
    return pairs[np.r_[tree, others[: edges - len(tree)]]]
