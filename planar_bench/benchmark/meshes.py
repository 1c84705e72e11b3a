"""Instances too large to ship. They come from integer arithmetic alone, so no library's release can change them."""

import numpy as np
from numpy.typing import NDArray

from planar_bench.problem.graph import Graph


def mesh(side: int, kept_percent: int, diagonals: bool) -> Graph:
    """A square lattice, perhaps with one diagonal in each cell, that keeps a share of its links.

    Nodes are shuffled, so that their numbers do not give the drawing away.
    """
    n = side * side
    node = np.arange(n, dtype=np.int64).reshape(side, side)
    ends = [(node[:, :-1], node[:, 1:]), (node[:-1], node[1:])]
    if diagonals:
        corner = node[:-1, :-1]
        flipped = (_hashed(corner, 1) & np.uint64(1)).astype(np.int64)
        ends.append((corner + flipped, corner + side + 1 - flipped))
    u, v = (np.concatenate([pair[end].ravel() for pair in ends]) for end in (0, 1))
    kept = _hashed(u * n + v, 2) % np.uint64(100) < np.uint64(kept_percent)
    name = np.argsort(_hashed(node.ravel(), 3), kind="stable").astype(np.int64)
    u, v = name[u[kept]], name[v[kept]]
    return Graph.from_edges(np.column_stack(np.divmod(np.sort(np.minimum(u, v) * n + np.maximum(u, v)), n)), n)


def _hashed(values: NDArray[np.int64], stream: int) -> NDArray[np.uint64]:
    """SplitMix64's output function."""
    mixed = (values.astype(np.uint64) * np.uint64(4) + np.uint64(stream)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))
