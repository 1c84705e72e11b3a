"""Somebody's account of a removal, from a file or from Python, matched to the links or nodes of a graph."""

from typing import Any

from planar_bench.io.removals.links import removed_edges
from planar_bench.io.removals.nodes import removed_nodes
from planar_bench.problem.graph import Graph, Ints

__all__ = ["matched", "removed_edges", "removed_nodes"]


def matched(graph: Graph, removed: Any) -> Ints:
    """The indices of the links that `removed` names, or of the nodes where `graph` removes those."""
    return removed_nodes(graph, removed) if graph.remove == "nodes" else removed_edges(graph, removed)
