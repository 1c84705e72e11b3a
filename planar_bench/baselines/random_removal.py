"""Random removal."""

import numpy as np

from planar_bench.options import Options
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Removal


def order(graph: Graph, options: Options) -> Ints:
    """All that is not protected, shuffled."""
    return np.random.default_rng(options.seed).permutation(np.flatnonzero(~graph.protected))


def solve(graph: Graph, budget: int, options: Options) -> Removal:
    """Go through the unprotected links in random order, and remove each that the budget still covers."""
    shuffled = order(graph, options)
    removed, left = [], budget
    for link, cost in zip(shuffled.tolist(), graph.costs[shuffled].tolist(), strict=True):
        if cost <= left:
            removed.append(link)
            left -= cost
    return Removal(np.array(removed, np.int64))
