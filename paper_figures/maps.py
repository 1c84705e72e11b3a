"""The figures that draw graphs: the paper's 1, 2, 3 and 5, and one graph cut by two methods."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from paper_figures.common import GREY, WIDTH, panels
from planar_bench.graph import Graph
from planar_bench.plot import COLOURS, draw_partition

FAINT = "#D0D0D0"
# Inches above a map, for a title of two lines.
TITLE = 0.35


def figure_1(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    """A graph, the winning trial's spanning tree, and the bisection."""
    graph = _graph(nodes, edges)
    figure, (whole, tree, halves) = _maps(3, 3)
    _layer(whole, graph, np.ones(graph.m, bool), GREY)
    whole.set_title(f"(a) Graph\n{graph.n:,} nodes, {graph.m:,} edges")
    _backdrop(tree, graph)
    _layer(tree, graph, edges.tree == 1, COLOURS[0])
    tree.set_title(f"(b) Spanning tree\n{edges.tree.sum():,} edges")
    _parts(halves, graph, nodes.k2, "(c) Bisection")
    return figure


def figure_2(nodes: pd.DataFrame, edges: pd.DataFrame, budget: pd.DataFrame) -> Figure:
    """The four stages of the small-budget path."""
    graph = _graph(nodes, edges)
    inside = (nodes.subgraph.to_numpy()[graph.edges] == 1).all(axis=1)
    ends_detached = nodes.detached.to_numpy()[graph.edges].sum(axis=1)
    figure, (tree, subgraph, halves, final) = _maps(4, 2)
    for ax in (tree, subgraph, halves):
        _backdrop(ax, graph)
    _layer(tree, graph, edges.subgraph_tree == 1, COLOURS[2])
    tree.set_title(f"(a) Spanning tree of the subgraph\nα = {nodes.subgraph.mean():.2f}")
    _layer(subgraph, graph, inside, COLOURS[2])
    subgraph.set_title(f"(b) Subgraph\n{nodes.subgraph.sum():,} nodes, {inside.sum():,} edges")
    for count, colour in ((1, "black"), (0, COLOURS[0]), (2, COLOURS[1])):
        _layer(halves, graph, inside & (ends_detached == count), colour)
    halves.set_title(f"(c) Bisection of the subgraph\n{(inside & (ends_detached == 1)).sum():,} edges cut")
    _parts(final, graph, nodes.detached, f"(d) One half detached, on a budget of {budget.budget[0]:,}")
    return figure


def figure_3(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    """The small graph in a few parts."""
    return _for_each_k(nodes.drop(columns="k2"), edges, 3)


def figure_5(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    """The large graph in many parts."""
    return _for_each_k(nodes, edges, 2)


def paper_and_refined(nodes: pd.DataFrame, edges: pd.DataFrame, budget: pd.DataFrame) -> Figure:
    """One graph and one budget, cut by both methods."""
    graph = _graph(nodes, edges)
    figure, axes = _maps(2, 2)
    for ax, method in zip(axes, ("paper", "refined"), strict=True):
        _parts(ax, graph, nodes[method], method)
    figure.supxlabel(
        f"{graph.n:,} nodes, {graph.m:,} edges, a budget of {budget.budget[0]:,}. Removed edges are black.", size=9
    )
    return figure


def _for_each_k(nodes: pd.DataFrame, edges: pd.DataFrame, columns: int) -> Figure:
    graph, partitions = _graph(nodes, edges), nodes.filter(regex=r"^k\d+$")
    figure, axes = _maps(partitions.shape[1], columns)
    for place, (ax, name) in enumerate(zip(axes, partitions, strict=True)):
        _parts(ax, graph, partitions[name], f"({chr(ord('a') + place)}) k = {name[1:]}")
    return figure


def _graph(nodes: pd.DataFrame, edges: pd.DataFrame) -> Graph:
    return Graph.from_edges(edges[["source", "target"]].to_numpy(), len(nodes), coords=nodes[["x", "y"]].to_numpy())


def _maps(count: int, columns: int) -> tuple[Figure, list[Axes]]:
    figure, axes = panels(count, columns, WIDTH / columns + TITLE)
    figure.set_layout_engine("compressed", h_pad=0.08)  # The plain engine pushes titles off the page above square maps.
    figure.set_figheight(-(-count // columns) * (WIDTH / columns + TITLE) + 0.1)
    return figure, axes


def _parts(ax: Axes, graph: Graph, labels: pd.Series, title: str) -> None:
    cut = graph.cut(labels.to_numpy())
    parts = graph.components(cut)
    draw_partition(ax, graph, parts, cut, title=f"{title}\n{len(cut):,} edges cut, LCC {np.bincount(parts).max():,}")


def _backdrop(ax: Axes, graph: Graph) -> None:
    _layer(ax, graph, np.ones(graph.m, bool), FAINT, width=0.6)


def _layer(ax: Axes, graph: Graph, chosen: Any, colour: str, width: float = 1.1) -> None:
    """The `chosen` edges and their ends, over what is already there."""
    assert graph.coords is not None
    ends = graph.edges[np.asarray(chosen)]
    order = len(ax.collections)
    ax.add_collection(LineCollection(list(graph.coords[ends]), colors=colour, linewidths=width, zorder=order))
    ax.plot(*graph.coords[np.unique(ends)].T, "o", color=colour, markersize=2.8 * width, mew=0, zorder=order)
    ax.set_aspect(1)
    ax.margins(0.02)
    ax.set_axis_off()
