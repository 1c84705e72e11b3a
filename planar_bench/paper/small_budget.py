"""One attempt of the small-budget path: bisect a subgraph, and detach one half from the whole graph."""

from typing import NamedTuple

import numpy as np

from planar_bench.options import Options
from planar_bench.paper.subgraph import induced, surroundings
from planar_bench.paper.subproblem import Subproblem
from planar_bench.problem.graph import Graph, Ints


class Detachment(NamedTuple):
    """The stages of the small-budget path. Node numbers and edge indices are those of the whole graph.

    Attributes
    ----------
    nodes : the subgraph's nodes, ascending
    tree : the edges of the winning trial's spanning tree of the subgraph
    detached : the nodes of the half that is cut off
    edges : the removed edges, which are that half's whole boundary
    trial : the winning trial
    lcc : the whole graph's LCC afterwards
    """

    nodes: Ints
    tree: Ints
    detached: Ints
    edges: Ints
    trial: int
    lcc: int


def detach_half(graph: Graph, nodes: Ints, budget: int, options: Options) -> Detachment | None:
    """Try both halves of every trial on the subgraph of ascending `nodes`. None if no boundary fits the budget."""
    subgraph, inner_edges = induced(graph, nodes)
    problem = Subproblem(subgraph, options)
    lcc, cut = problem._score_halves(surroundings(graph, nodes))
    winner = problem._select(lcc, cut, budget)
    if winner is None:
        return None
    trial, half = winner
    detached = nodes[problem.labels(trial, 2) == half]
    side = np.zeros(graph.n, np.int8)
    side[detached] = 1
    return Detachment(nodes, inner_edges[problem.tree(trial)], detached, graph.cut(side), trial, int(lcc[winner]))


def half_trials(graph: Graph, nodes: Ints, options: Options) -> tuple[Ints, Ints]:
    """The LCC and the cut of every attempt that `detach_half` chooses from, in the shape (trees, 2)."""
    return Subproblem(induced(graph, nodes)[0], options)._score_halves(surroundings(graph, nodes))
