"""Colours for the pieces on a map, such that two pieces do not read as one.

Two pieces are rivals if a removal parted them, or if they lie side by side. Pieces are coloured greedily in the
smallest-last order of Matula and Beck, which never gives rivals one colour where the rivalries form a planar graph.
Where they do not and the colours run out, a piece shares its colour with its smallest rivals. Of the colours that are
free, a piece takes the one with least of it close by.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import Delaunay, KDTree

from planar_bench.present.layout import Points, positions
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.kinds import parts_at_removed

# Okabe and Ito's colour-blind-safe set, with wine in place of its yellow, which is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#882255")
# For an objective's states of a piece, from unharmed to worst.
STATE_COLOURS = ("#56B4E9", "#E69F00", "#C42B00")
# Black is kept for the cuts. Six colours serve any planar map; the last two are spares for crowded ones.
PART_COLOURS: tuple[str, ...] = (*COLOURS[:6], "#999999", "#B8A800")
MAIN_COLOURS = 6
# The most nodes that are triangulated. A map of ordinary size cannot show more of them apart.
FINE_SAMPLE = 50_000
# A second sample has one node in this many, so that two large pieces are rivals across a crumb that lies between them.
COARSE_STEP = 16
# Among a sample of this many nodes, two are close within this share of the map's longer side.
CLOSE_SAMPLE, CLOSE_SHARE = 500, 0.15


class Nearness(NamedTuple):
    """Pairs of nodes, linked or not: those next to each other on the map, and a sample of those not far apart."""

    adjacent: Ints
    close: Ints


def colour_parts(graph: Graph, parts: Ints, near: Nearness | None = None) -> Ints:
    """An index into `PART_COLOURS` for each part, unlike its rivals' as far as the colours go.

    A removed node's part is -1. `near` is what `side_by_side` gives, by default for `positions(graph)`.
    """
    count, near = int(parts.max()) + 1, near or side_by_side(positions(graph))
    start, rivals, _ = _rows(np.concatenate([_parted(graph, parts), parts[near.adjacent]]), count)
    first, others, pairs = _rows(parts[near.close], count)
    colours, area, sizes = [-1] * count, [0] * len(PART_COLOURS), np.bincount(parts + 1)[1:].tolist()
    for part in _crowded_first(start, rivals, sizes):
        # The last entry takes what has no colour yet.
        clashes, closeness = [0] * (len(PART_COLOURS) + 1), [0] * (len(PART_COLOURS) + 1)
        for other in rivals[start[part] : start[part + 1]]:
            clashes[colours[other]] += sizes[other]
        for at in range(first[part], first[part + 1]):
            closeness[colours[others[at]]] += pairs[at]
        choices = ((clashes[c], c >= MAIN_COLOURS, closeness[c], area[c], c) for c in range(len(PART_COLOURS)))
        colours[part] = min(choices)[-1]
        area[colours[part]] += sizes[part]
    return np.array(colours, np.int64)


def side_by_side(points: Points) -> Nearness:
    """Which nodes lie near each other. Adjacent ones share a side of a Delaunay triangle."""
    placed = np.flatnonzero(np.isfinite(points).all(axis=1))
    fine, few = (placed[:: 1 + len(placed) // most] for most in (FINE_SAMPLE, CLOSE_SAMPLE))
    adjacent = np.concatenate([sample[_sides(points[sample])] for sample in (fine, fine[::COARSE_STEP])])
    radius = CLOSE_SHARE * np.ptp(points[few], axis=0).max() if len(few) else 0
    return Nearness(adjacent, few[KDTree(points[few]).query_pairs(radius, output_type="ndarray")])


def _rows(pairs: Ints, count: int) -> tuple[list[int], list[int], list[int]]:
    """Pairs of different parts as compressed rows: where each part's row starts, its partners, and how often."""
    u, v = pairs[(pairs.min(axis=1) >= 0) & (pairs[:, 0] != pairs[:, 1])].T
    matrix = coo_array((np.ones(2 * len(u), np.int64), (np.r_[u, v], np.r_[v, u])), shape=(count, count)).tocsr()
    return matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()


def _sides(points: Points) -> Ints:
    if len(points) < 4:
        return np.column_stack(np.triu_indices(len(points), 1))
    scaled = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1)
    # Qhull is slow on a lattice, fails on a line and drops repeated points. A fixed jitter prevents all three.
    triangles = Delaunay(scaled + 1e-6 * np.random.default_rng(0).random(points.shape)).simplices
    return np.concatenate([triangles[:, :2], triangles[:, 1:], triangles[:, ::2]])


def _parted(graph: Graph, parts: Ints) -> Ints:
    """Pairs of parts that a removed link joined, or that met at a removed node."""
    cut = graph.edges[graph.cut(parts)]
    nodes, met = parts_at_removed(cut, parts)
    # Each part at a node is set against the next few, as all pairs would be too many at a hub.
    at_nodes = [np.column_stack([met[:-step], met[step:]])[nodes[:-step] == nodes[step:]] for step in (1, 2, 3)]
    return np.concatenate([parts[cut], *at_nodes])


def _crowded_first(start: list[int], neighbours: list[int], sizes: list[int]) -> list[int]:
    """An order in which each part of a planar map has fewer than `MAIN_COLOURS` neighbours before it."""
    degree = np.diff(start).tolist()
    by_size = sorted(range(len(sizes)), key=sizes.__getitem__)
    peeled = [part for part in by_size if degree[part] < MAIN_COLOURS]
    for part in peeled:
        for other in neighbours[start[part] : start[part + 1]]:
            degree[other] -= 1
            if degree[other] == MAIN_COLOURS - 1:
                peeled.append(other)
    return [*peeled, *(part for part in by_size if degree[part] >= MAIN_COLOURS)][::-1]
