"""Edge betweenness attacks: ranked once, or recomputed as links go (Girvan and Newman's order)."""

import math
from collections.abc import Sequence

import igraph
import numpy as np

from planar_bench.baselines.brandes import LINKS_PER_REMOVAL, SOURCES, rounded, sampled_betweenness
from planar_bench.baselines.pieces import Piece, Pieces
from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Removal

# Work is counted as sources × links. The static ranking is exact up to this much, and samples sources beyond it.
STATIC_WORK = 10**7
# The recomputed attack is exact on a graph with at most this many nodes × links, which covers the small dataset.
EXACT_WORK = 250_000


def solve_static(graph: Graph, budget: int, options: Options) -> Removal:
    """Remove the links of highest betweenness in the intact graph."""
    return sweep_static(graph, [budget], options)[0]


def sweep_static(graph: Graph, budgets: Sequence[int], options: Options) -> list[Removal]:
    """`solve_static` for each budget, from one ranking."""
    sources = _static_sources(graph)
    options.monitor.report("betweenness")
    ranking = _ranking(Piece.whole(graph), sources, np.random.default_rng(options.seed))
    return [Removal(ranking[:budget], {"sources": sources, "exact": sources == graph.n}) for budget in budgets]


def order_static(graph: Graph, options: Options) -> Ints:
    """All links, as `solve_static` takes them. At effort "thorough", the ranking is exact on any graph."""
    sources = graph.n if options.effort == "thorough" else _static_sources(graph)
    return _ranking(Piece.whole(graph), sources, np.random.default_rng(options.seed))


def _static_sources(graph: Graph) -> int:
    return min(graph.n, max(SOURCES, STATIC_WORK // max(1, graph.m)))


def order_recomputed(graph: Graph, options: Options) -> Ints:
    """All links, as `solve_recomputed` takes them. At effort "thorough", every ranking is exact."""
    sources = graph.n if options.effort == "thorough" else SOURCES
    return np.asarray(sweep_recomputed(graph, [graph.m], options, sources)[0].edges)


def solve_recomputed(graph: Graph, budget: int, options: Options) -> Removal:
    """Keep removing the links of highest betweenness in the component that is then largest."""
    return sweep_recomputed(graph, [budget], options)[0]


def sweep_recomputed(graph: Graph, budgets: Sequence[int], options: Options, sources: int = SOURCES) -> list[Removal]:
    """`solve_recomputed` for each budget. The order of removal does not depend on the budget.

    A large graph is ranked by the shortest paths from this many `sources`. With `graph.n`, that is exact.
    """
    exact, most = graph.n * graph.m <= EXACT_WORK, max(budgets, default=0)
    if not exact:
        with options.monitor.compiling():
            sampled_betweenness(1, np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.int64))
    pieces, rng = Pieces(graph), np.random.default_rng(options.seed)
    order: list[int] = []
    while len(order) < most and pieces:
        options.monitor.report("betweenness", len(order) / most)
        piece = pieces.pop_largest()
        removed, rest = _exact_step(piece, rng) if exact else _sampled_step(piece, sources, rng)
        order += piece.links[removed].tolist()
        pieces.add(rest)
    return [Removal(np.array(order[:budget], np.int64), {"exact": exact or sources >= graph.n}) for budget in budgets]


def _exact_step(piece: Piece, rng: np.random.Generator) -> tuple[Ints, list[Piece]]:
    removed = _ranking(piece, piece.n, rng)[:1]
    return removed, piece.without(removed)


def _sampled_step(piece: Piece, count: int, rng: np.random.Generator) -> tuple[Ints, list[Piece]]:
    """The links to remove, and what is left. That a piece has come apart shows at its next turn, at no extra cost."""
    sources = rng.choice(piece.n, min(count, piece.n), replace=False)
    scores, connected = sampled_betweenness(piece.n, piece.tails, piece.heads, sources)
    if not connected:
        return np.arange(0), piece.without(np.arange(0))
    batch, scores = math.ceil(len(scores) / LINKS_PER_REMOVAL), rounded(scores)
    removed = scores.argmax(0, keepdims=True) if batch == 1 else np.argsort(-scores, kind="stable")[:batch]
    return removed, [Piece(piece.n, *(np.delete(array, removed) for array in piece[1:]))]


def _ranking(piece: Piece, sources: int, rng: np.random.Generator) -> Ints:
    """The piece's links by falling betweenness, counted over the shortest paths from `sources` of its nodes."""
    network = igraph.Graph(piece.n, list(zip(piece.tails.tolist(), piece.heads.tolist(), strict=True)))
    sample = None if sources >= piece.n else np.sort(rng.choice(piece.n, sources, replace=False)).tolist()
    scores = np.array(network.edge_betweenness(directed=False, sources=sample), np.float64)
    return np.argsort(-rounded(scores), kind="stable")
