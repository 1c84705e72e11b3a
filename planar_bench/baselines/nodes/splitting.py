"""The attacks that look at one whole component at a time: betweenness, and generalized network dismantling (GND).

GND splits a component by the sign of an approximate Fiedler vector, in which a link weighs what its two ends cost. It
then removes a cheap set of nodes that covers the links across.

References
----------
Holme, Kim, Yoon and Han, "Attack vulnerability of complex networks", Physical Review E 65 (2002).
Ren, Gleinig, Helbing and Antulov-Fantulin, "Generalized network dismantling", PNAS 116 (2019), arXiv:1801.01357.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from planar_bench.baselines.attack import Attack, Prepared
from planar_bench.baselines.brandes import LINKS_PER_REMOVAL, SOURCES, rounded, sampled_betweenness
from planar_bench.baselines.nodes.greedy import greedy_cover
from planar_bench.baselines.pieces import Piece
from planar_bench.baselines.reinsertion import component_weights
from planar_bench.jit import kernel
from planar_bench.options import Options
from planar_bench.problem.rows import Ints, Rows, compressed

Floats = NDArray[np.float64]
# From a component and the costs of its nodes, the nodes to remove from it.
Choice = Callable[[Piece, Floats, np.random.Generator], Ints]

# Sources × links for the one static ranking, and for each recomputed one. Beyond that, the sources are a sample.
STATIC_WORK, RANKING_WORK = 10**8, 10**6
# GND multiplies by its matrix this many times (ln n)^1.5, as its authors do.
MULTIPLICATIONS = 60


def _static(prepared: Prepared, options: Options) -> Iterator[Ints]:
    rows, rng = prepared.rows, np.random.default_rng(options.seed)
    whole, scores = _whole(rows), np.zeros(rows.n)
    for piece in whole.without(np.arange(0)):
        scores[_nodes_of(piece, whole)] = node_betweenness(piece, _sources(STATIC_WORK, rows.m, options), rng)
    yield _ranked(scores, rows.cost)


def _recomputed(prepared: Prepared, options: Options) -> Iterator[Ints]:
    def highest(piece: Piece, cost: Floats, rng: np.random.Generator) -> Ints:
        scores = node_betweenness(piece, _sources(RANKING_WORK, len(piece.links), options), rng)
        return _ranked(scores, cost)[: math.ceil(len(piece.links) / LINKS_PER_REMOVAL)]

    yield _split_repeatedly(prepared, highest, options)


def _gnd(prepared: Prepared, options: Options) -> Iterator[Ints]:
    yield _split_repeatedly(prepared, _spectral_separator, options)


BETWEENNESS, BETWEENNESS_RECOMPUTED, GND = Attack(_static), Attack(_recomputed), Attack(_gnd)


def _split_repeatedly(prepared: Prepared, choose: Choice, options: Options) -> Ints:
    """Remove what `choose` says from every component that still has a link."""
    rows, rng = prepared.rows, np.random.default_rng(options.seed)
    whole = _whole(rows)
    pieces = whole.without(np.arange(0))
    order: list[int] = []
    while pieces:
        options.monitor.report("splitting components", len(order) / rows.n)
        piece = pieces.pop()
        nodes, gone = _nodes_of(piece, whole), np.zeros(piece.n, np.bool_)
        going = choose(piece, rows.cost[nodes], rng)
        order += nodes[going].tolist()
        gone[going] = True
        if not (lost := gone[piece.tails] | gone[piece.heads]).all():
            pieces += piece.without(np.flatnonzero(lost))
    return prepared.largest_first(np.array(order, np.int64))


def _whole(rows: Rows) -> Piece:
    once = rows.tails() < rows.head
    return Piece(rows.n, rows.tails()[once], rows.head[once], np.arange(rows.m))


def _nodes_of(piece: Piece, whole: Piece) -> Ints:
    nodes = np.empty(piece.n, np.int64)
    nodes[piece.tails], nodes[piece.heads] = whole.tails[piece.links], whole.heads[piece.links]
    return nodes


def _sources(work: int, links: int, options: Options) -> float:
    return math.inf if options.effort == "thorough" else max(SOURCES, work // links)


def node_betweenness(piece: Piece, most_sources: float, rng: np.random.Generator) -> Floats:
    """For each node of a connected piece, how many shortest paths pass through it, counting each in both directions."""
    n = piece.n
    sources = np.arange(n) if most_sources >= n else rng.choice(n, int(most_sources), replace=False)
    on_links = sampled_betweenness(n, piece.tails, piece.heads, sources)[0]
    # A path through a node uses two of its links, and one that starts or ends there uses one.
    ending = np.full(n, len(sources))
    ending[sources] += n - 2
    through = np.bincount(piece.tails, on_links, n) + np.bincount(piece.heads, on_links, n) - ending
    return through / 2 * n / len(sources)


def _ranked(scores: Floats, cost: Floats) -> Ints:
    """The unprotected nodes by falling score for their cost. Ties go to the cheaper node, and then to the earlier."""
    order = np.lexsort((cost, -rounded(scores) / cost))
    return order[np.isfinite(cost[order])]


def _spectral_separator(piece: Piece, cost: Floats, rng: np.random.Generator) -> Ints:
    finite = np.minimum(cost, cost[np.isfinite(cost)].max())
    # The paper's c(u) + c(v) − 1, with the least cost as the unit.
    strength = finite[piece.tails] + finite[piece.heads] - finite.min()
    degree = np.bincount(piece.tails, strength, piece.n) + np.bincount(piece.heads, strength, piece.n)
    # Above half of this no eigenvalue of the Laplacian can outgrow the second one, so the iteration converges to that.
    ceiling = (degree[piece.tails] + degree[piece.heads]).max()
    shift, steps = max(degree.max(), 0.55 * ceiling) * 1.01, math.ceil(MULTIPLICATIONS * math.log(piece.n) ** 1.5)
    vector = _power_iteration(piece.tails, piece.heads, strength / shift, rng.uniform(-1, 1, piece.n), steps)
    across = piece.crossing(vector > 0)
    if not len(across):  # Rounding has lost the vector, as it can in a clique. Any split of one is as good.
        across = piece.crossing(np.arange(piece.n) == 0)
    edges, ones = np.column_stack([piece.tails, piece.heads]), np.ones(piece.n, np.int64)
    cover = greedy_cover(compressed(edges[across], across, ones)._replace(cost=cost))
    return (
        cover if len(cover) == 1 else _while_in_largest(compressed(edges, piece.links, ones)._replace(cost=cost), cover)
    )


def _while_in_largest(rows: Rows, cover: Ints) -> Ints:
    """`cover` by falling degree for the cost, without the nodes that have left the largest component by their turn."""
    cover = cover[np.argsort(-np.diff(rows.start)[cover] / rows.cost[cover], kind="stable")]
    sizes = component_weights(rows, np.r_[cover, np.setdiff1d(np.flatnonzero(np.isfinite(rows.cost)), cover)])
    return cover[(sizes == np.maximum.accumulate(sizes[::-1])[::-1])[: len(cover)]]


@kernel
def _power_iteration(tails: Ints, heads: Ints, strength: Floats, vector: Floats, steps: int) -> Floats:
    """Multiply by the identity less the Laplacian, `steps` times, and keep the vector at right angles to all ones."""
    n, product = len(vector), vector.copy()
    for _ in range(steps):
        for link in range(len(tails)):
            u, v = np.uint32(tails[link]), np.uint32(heads[link])
            flow = strength[link] * (vector[u] - vector[v])
            product[u] -= flow
            product[v] += flow
        total, largest = 0.0, 1e-300
        for node in range(n):
            total += product[node]
            largest = max(largest, abs(product[node]))
        mean, scale = total / n, 1 / largest
        for node in range(n):
            vector[node] = product[node] = (product[node] - mean) * scale
    return vector
