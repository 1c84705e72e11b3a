"""Random removal."""

import numpy as np

from planar_bench.options import Options
from planar_bench.problem.graph import Graph
from planar_bench.problem.result import Removal


def solve(graph: Graph, budget: int, options: Options) -> Removal:
    """Go through the unprotected links in random order, and remove each that the budget still covers."""
    order = np.random.default_rng(options.seed).permutation(np.flatnonzero(~graph.protected))
    removed, left = [], budget
    for link, cost in zip(order.tolist(), graph.costs[order].tolist(), strict=True):
        if cost <= left:
            removed.append(link)
            left -= cost
    return Removal(np.array(removed, np.int64))
