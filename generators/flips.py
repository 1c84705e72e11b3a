"""Mixing a triangulation of fixed points by random flips.

Two triangles that share an edge form a quadrilateral. If it is convex, a flip replaces that edge by the other diagonal.
Every step keeps a triangulation of the same points, with straight edges that do not cross. Flips lead from any such
triangulation to any other, and each is as likely as its reverse, so the walk tends to the uniform distribution.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay

from planar_bench.jit import inlined, kernel
from planar_bench.problem.graph import Ints

# A sweep tries as many flips as the triangles have sides. The spread of the degrees has settled after ten sweeps.
# The edges still lengthen slowly after a hundred, so the result is well mixed and not exactly uniform.
SWEEPS = 100
HULL = -1


def mixed_triangulation(points: NDArray[np.float64], rng: np.random.Generator) -> Ints:
    """The edges, in ascending order, of a random triangulation of three or more points."""
    start = Delaunay(points)
    corners, neighbours = start.simplices.astype(np.int64), start.neighbors.astype(np.int64)
    for _ in range(SWEEPS):
        _flip(points, corners, neighbours, rng.integers(corners.size, size=corners.size))
    sides = np.sort(corners[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    return np.column_stack(np.divmod(np.unique(sides[:, 0] * len(points) + sides[:, 1]), len(points)))


@kernel
def _flip(points: NDArray[np.float64], corners: Ints, neighbours: Ints, sides: Ints) -> None:
    """Try to flip each of `sides`. Side 3t + i of triangle t faces its corner i, and borders `neighbours[t, i]`.

    Corners run anticlockwise. The triangles (a, b, c) and (d, c, b) become (a, b, d) and (d, c, a).
    """
    for side in sides:
        own, i = side // 3, side % 3
        other = neighbours[own, i]
        if other == HULL:
            continue
        j = _side_towards(neighbours, other, own)
        a, b, c, d = corners[own, i], corners[own, (i + 1) % 3], corners[own, (i + 2) % 3], corners[other, j]
        if not (_anticlockwise(points, a, b, d) and _anticlockwise(points, d, c, a)):
            continue
        beyond_ca, beyond_bd = neighbours[own, (i + 1) % 3], neighbours[other, (j + 1) % 3]
        corners[own, (i + 2) % 3], corners[other, (j + 2) % 3] = d, a
        neighbours[own, i], neighbours[own, (i + 1) % 3] = beyond_bd, other
        neighbours[other, j], neighbours[other, (j + 1) % 3] = beyond_ca, own
        if beyond_bd != HULL:
            neighbours[beyond_bd, _side_towards(neighbours, beyond_bd, other)] = own
        if beyond_ca != HULL:
            neighbours[beyond_ca, _side_towards(neighbours, beyond_ca, own)] = other


@inlined
def _side_towards(neighbours: Ints, triangle: int, neighbour: int) -> int:
    return 0 if neighbours[triangle, 0] == neighbour else 1 if neighbours[triangle, 1] == neighbour else 2


@inlined
def _anticlockwise(points: NDArray[np.float64], a: int, b: int, c: int) -> bool:
    x, y = points[a, 0], points[a, 1]
    return (points[b, 0] - x) * (points[c, 1] - y) > (points[b, 1] - y) * (points[c, 0] - x)
