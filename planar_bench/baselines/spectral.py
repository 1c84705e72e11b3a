"""Recursive spectral bisection: keep splitting the largest component along its Fiedler vector."""

import inspect
import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array, eye_array
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh, splu

from planar_bench.baselines.pieces import Piece, Pieces
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Removal

Floats = NDArray[np.float64]

# A split may be this uneven, which lets it follow a narrow place instead of the median.
SMALLER_SIDE = 1 / 3
# Up to here, a dense eigensolver is the cheapest.
DENSE_NODES = 64
# A breadth-first level of more than this many √n nodes marks an expander. Its factors would fill in, and plain
# Lanczos iteration converges quickly on it. A plane graph's levels hold a few √n.
EXPANDER_WIDTH = 8
LANCZOS_RESTARTS = 200
TOLERANCE = 1e-8
# Makes the Laplacian invertible, and is below the second eigenvalue of a path of 100,000 nodes.
SHIFT = 1e-10
# Entries that agree to this many decimals of the largest are ties, however the platform rounds.
TIE_DECIMALS = 7
# ARPACK draws a new vector when it runs out of directions, as on a star. From SciPy 1.17 on, that takes a seed.
_SEEDED = {"rng": 0} if "rng" in inspect.signature(eigsh).parameters else {}


def solve(graph: Graph, budget: int, options: Options) -> Removal:
    """Split the largest component at the sparsest near-even place in its Fiedler order, while the budget lasts.

    When no such place is within the budget, take the most even one that is.
    """
    return sweep(graph, [budget], options)[0]


def sweep(graph: Graph, budgets: Sequence[int], options: Options) -> list[Removal]:
    """`solve` for each budget. Budgets share the orders of the pieces that they have in common."""
    orders: dict[bytes, Ints] = {}

    def ranks(piece: Piece) -> Ints:
        key = piece.links.tobytes()
        if key not in orders:
            orders[key] = np.argsort(np.argsort(fiedler_vector(piece, options.seed), kind="stable"))
        return orders[key]

    return [_bisect_repeatedly(graph, budget, ranks, options) for budget in budgets]


def _bisect_repeatedly(graph: Graph, budget: int, ranks: Callable[[Piece], Ints], options: Options) -> Removal:
    pieces, splits = Pieces(graph), 0
    removed: list[int] = []
    while len(removed) < budget and pieces:
        options.monitor.report("spectral bisection", len(removed) / budget)
        piece = pieces.pop_largest()
        rank = ranks(piece)
        size = _split_size(piece, rank, budget - len(removed))
        if size is None:
            break
        cut = piece.crossing(rank < size)
        removed += piece.links[cut].tolist()
        pieces.add(piece.without(cut))
        splits += 1
    return Removal(np.array(removed, np.int64), {"splits": splits})


def _split_size(piece: Piece, rank: Ints, budget: int) -> int | None:
    """How many nodes of the order to split off, or None if every split is over the budget."""
    n, u, v = piece.n, rank[piece.tails], rank[piece.heads]
    cuts = np.cumsum(np.bincount(np.minimum(u, v), minlength=n) - np.bincount(np.maximum(u, v), minlength=n))[:-1]
    smaller = np.minimum(np.arange(1, n), np.arange(n - 1, 0, -1))
    if cuts.min() > budget:
        return None
    least = min(math.ceil(SMALLER_SIDE * n), smaller[cuts <= budget].max())
    return int(np.where((cuts <= budget) & (smaller >= least), cuts / smaller, np.inf).argmin()) + 1


def fiedler_vector(piece: Piece, seed: int) -> Floats:
    """The second eigenvector of Lx = λDx on a connected piece. The seed settles its sign, and any repeated λ."""
    n, rows, columns = piece.n, np.r_[piece.tails, piece.heads], np.r_[piece.heads, piece.tails]
    root = np.sqrt(np.bincount(rows))
    normalised = coo_array((1 / (root[rows] * root[columns]), (rows, columns)), shape=(n, n)).tocsr()
    start = np.random.default_rng(seed).standard_normal(n)
    if n <= DENSE_NODES:
        values, vectors = np.linalg.eigh(normalised.toarray())
        space = vectors[:, :-1][:, values[:-1] > values[-2] - TOLERANCE]
    else:
        space = _second_eigenvector(normalised, root / np.linalg.norm(root), start)
    vector = space @ (space.T @ start) / root
    return np.round(vector / np.abs(vector).max(), TIE_DECIMALS)


def _second_eigenvector(normalised: csr_array, first: Floats, start: Floats) -> Floats:
    n = len(first)

    def deflate(vector: Floats) -> Floats:
        return vector - first * (first @ vector)

    def leading(apply: Callable[[Floats], Floats], restarts: int | None) -> Floats:
        operator = LinearOperator((n, n), lambda vector: deflate(apply(deflate(vector))), dtype=np.float64)
        return eigsh(operator, 1, which="LA", v0=deflate(start), tol=TOLERANCE, maxiter=restarts, **_SEEDED)[1]

    levels = np.bincount(dijkstra(normalised, indices=0, unweighted=True).astype(np.int64))
    if levels.max() > EXPANDER_WIDTH * math.sqrt(n):
        with suppress(ArpackNoConvergence):
            return leading(lambda vector: normalised @ vector + 2 * vector, LANCZOS_RESTARTS)
    laplacian = ((1 + SHIFT) * eye_array(n) - normalised).tocsc()
    factors = splu(laplacian, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return leading(factors.solve, None)
