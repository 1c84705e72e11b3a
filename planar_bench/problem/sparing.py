"""What each removed link or node contributes: the LCC if it alone were spared."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.problem.graph import Ints
from planar_bench.problem.result import Result


class Ranking(NamedTuple):
    """The removed links or nodes, those that matter most first, and the LCC if each alone were spared."""

    rows: Ints
    lcc: NDArray[np.number]


def removed_rows(result: Result) -> Ints:
    """The indices of what was chosen for removal: nodes, or links."""
    return result.nodes if result.graph.remove == "nodes" else result.edges


def lcc_if_spared(result: Result) -> NDArray[np.number]:
    """For each of `removed_rows`, the LCC with it put back and the rest still removed."""
    return _lcc_with(result, _rejoined(result))


def ranking(result: Result) -> Ranking:
    """Of two that give the same LCC, the one that rejoins more comes first, and then the cheaper."""
    rows, rejoined = removed_rows(result), _rejoined(result)
    order = np.lexsort((result.graph.costs[rows], -rejoined))
    return Ranking(rows[order], _lcc_with(result, rejoined[order]))


def component_sizes(result: Result) -> NDArray[np.number]:
    """The size of each component in the user's unit, in the order of their labels, which is largest first."""
    return _in_user_units(result, _sizes(result))


def parts_at_removed(edges: Ints, labels: Ints) -> tuple[Ints, Ints]:
    """Each removed node with each part that `edges` join it to, once and in ascending order."""
    nodes, parts = edges.ravel().astype(np.int64), labels[edges[:, ::-1].ravel()]
    return np.divmod(np.unique((nodes * len(labels) + parts)[(labels[nodes] < 0) & (parts >= 0)]), len(labels))


def _rejoined(result: Result) -> NDArray[np.int64]:
    """The weight of the component that putting each one back would make, or 0 for a link inside a component."""
    graph, sizes = result.graph, _sizes(result)
    if graph.remove == "nodes":
        nodes, parts = parts_at_removed(graph.edges[result.edges], result.labels)
        rejoined = graph.weights[result.nodes]
        np.add.at(rejoined, result.nodes.searchsorted(nodes), sizes[parts])
        return rejoined
    first, second = result.labels[graph.edges[result.edges]].T
    return np.where(first != second, sizes[first] + sizes[second], 0)


def _sizes(result: Result) -> NDArray[np.int64]:
    return np.bincount(result.labels + 1, weights=result.graph.weights)[1:].astype(np.int64)


def _lcc_with(result: Result, rejoined: NDArray[np.int64]) -> NDArray[np.number]:
    return _in_user_units(result, np.maximum(rejoined, _sizes(result).max(initial=0)))


def _in_user_units(result: Result, weights: NDArray[np.int64]) -> NDArray[np.number]:
    return weights if result.graph.weight_scale == 1 else weights / float(result.graph.weight_scale)
