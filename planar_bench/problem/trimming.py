"""Putting back whatever an attack removes for nothing. This holds for any objective that removing never improves."""

import numpy as np

from planar_bench.problem.graph import Graph, Ints


def trimmed(graph: Graph, removed: Ints) -> Ints:
    """A part of the ascending `removed` that does the same harm, and from which nothing more can be left out.

    What is needed stays needed as others are put back. The rest is tried in ever smaller batches, the dearest first.
    """
    labels = graph.components(removed)
    value = graph.objective.value(graph, labels)
    idle = removed[graph.objective.if_spared(graph, removed, labels) == value]
    batches = [idle[np.argsort(graph.costs[idle], kind="stable")]]
    while batches:
        batch = batches.pop()
        if len(batch) and graph.value(rest := np.setdiff1d(removed, batch)) == value:
            removed = rest
        elif len(batch) > 1:
            batches += np.array_split(batch, 2)
    return removed
