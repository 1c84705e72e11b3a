"""Edge betweenness attacks: ranked once, or recomputed as links go (Girvan and Newman's order)."""

import math
from collections.abc import Sequence

import igraph
import numpy as np

from planar_bench.baselines.pieces import Piece, Pieces
from planar_bench.graph import Graph, Ints
from planar_bench.options import Options
from planar_bench.result import Removal

# Work is counted as sources × links. The static ranking is exact up to this much, and samples sources beyond it.
STATIC_WORK = 10**7
# The recomputed attack is exact on a graph with at most this many nodes × links, which covers the small dataset.
EXACT_WORK = 250_000
# Sampled sources. Fresh ones are drawn for each ranking, so one sample's blind spots do not persist.
SOURCES = 32
# A batch is √links / 16. A planar piece is bisected by about √links links, so it is ranked many times on the way.
BATCHES_PER_CUT = 16
# Scores that agree to this many decimals of the highest are ties, whatever order they were summed in.
TIE_DECIMALS = 9


def solve_static(graph: Graph, budget: int, options: Options) -> Removal:
    """Remove the links of highest betweenness in the intact graph."""
    return sweep_static(graph, [budget], options)[0]


def sweep_static(graph: Graph, budgets: Sequence[int], options: Options) -> list[Removal]:
    """`solve_static` for each budget, from one ranking."""
    sources = min(graph.n, max(SOURCES, STATIC_WORK // max(1, graph.m)))
    options.monitor.report("betweenness")
    ranking = _ranking(Piece.whole(graph), sources, np.random.default_rng(options.seed))
    return [Removal(ranking[:budget], {"sources": sources, "exact": sources == graph.n}) for budget in budgets]


def solve_recomputed(graph: Graph, budget: int, options: Options) -> Removal:
    """Keep removing the links of highest betweenness in the component that is then largest."""
    return sweep_recomputed(graph, [budget], options)[0]


def sweep_recomputed(graph: Graph, budgets: Sequence[int], options: Options) -> list[Removal]:
    """`solve_recomputed` for each budget. The order of removal does not depend on the budget."""
    exact, most = graph.n * graph.m <= EXACT_WORK, max(budgets, default=0)
    pieces, rng = Pieces(graph), np.random.default_rng(options.seed)
    order: list[int] = []
    while len(order) < most and pieces:
        options.monitor.report("betweenness", len(order) / most)
        piece = pieces.pop_largest()
        batch = 1 if exact else math.ceil(math.sqrt(len(piece.links)) / BATCHES_PER_CUT)
        removed = _ranking(piece, piece.n if exact else SOURCES, rng)[:batch]
        order += piece.links[removed].tolist()
        pieces.add(piece.without(removed))
    return [Removal(np.array(order[:budget], np.int64), {"exact": exact}) for budget in budgets]


def _ranking(piece: Piece, sources: int, rng: np.random.Generator) -> Ints:
    """The piece's links by falling betweenness, counted over the shortest paths from `sources` of its nodes."""
    network = igraph.Graph(piece.n, list(zip(piece.tails.tolist(), piece.heads.tolist(), strict=True)))
    sample = None if sources >= piece.n else np.sort(rng.choice(piece.n, sources, replace=False)).tolist()
    scores = np.array(network.edge_betweenness(directed=False, sources=sample), np.float64)
    # Counts of shortest paths overflow in very large lattices. Links without a score then come last.
    scores[~np.isfinite(scores)] = 0
    return np.argsort(-np.round(scores / scores.max(initial=1.0), TIE_DECIMALS), kind="stable")
