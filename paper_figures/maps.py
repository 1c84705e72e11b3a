"""The figures that draw graphs: the paper's 1, 2, 3 and 5, and typical graphs cut by two methods."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from scipy.spatial import ConvexHull

from paper_figures.common import GREY, WIDTH, panels
from planar_bench.present.colouring import PART_COLOURS, colour_parts
from planar_bench.present.plot import COLOURS, draw_partition
from planar_bench.present.plot.partition import CUT_COLOUR
from planar_bench.problem.graph import Graph

FAINT = "#D0D0D0"
# Inches above a map, for a title of two lines.
TITLE = 0.35
ROW_LABEL: dict[str, Any] = {"rotation": 90, "ha": "right", "va": "center", "multialignment": "center", "size": 10}
# The rule that suits the paper's description comes first.
GROWTH_SUFFIXES = {"remaining": "_remaining", "degree": ""}
# Single edges can be followed in a map of up to this many nodes. A detail shows about as many.
LEGIBLE_NODES = 600
# An edge bows if it is longer than both of these, in node spacings and as a share of the map,
LONG, LONG_SHARE = 1.6, 0.06
# and stays within this many spacings of a side of the hull. It rises by this share of its length.
SHALLOW, BOW = 0.6, 0.12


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
    """The four stages of the small-budget path, in a row for each growth rule that the tables have."""
    graph = _graph(nodes, edges)
    rules = {rule: suffix for rule, suffix in GROWTH_SUFFIXES.items() if f"subgraph{suffix}" in nodes}
    figure, axes = _maps(4 * len(rules), 4, 1.2 * WIDTH)
    for row, (rule, suffix) in enumerate(rules.items()):
        tree, subgraph, halves, final = axes[4 * row : 4 * row + 4]
        a, b, c, d = (_letter(4 * row + column) for column in range(4))
        taken, detached = nodes[f"subgraph{suffix}"], nodes[f"detached{suffix}"]
        inside = (taken.to_numpy()[graph.edges] == 1).all(axis=1)
        ends_detached = detached.to_numpy()[graph.edges].sum(axis=1)
        for ax in (tree, subgraph, halves):
            _backdrop(ax, graph)
        _layer(tree, graph, edges[f"subgraph_tree{suffix}"] == 1, COLOURS[2])
        tree.set_title(f"{a} Tree of the subgraph\nα = {taken.mean():.2f}")
        tree.text(-0.03, 0.5, f"growth: {rule}", transform=tree.transAxes, **ROW_LABEL)
        _layer(subgraph, graph, inside, COLOURS[2])
        subgraph.set_title(f"{b} Subgraph\n{taken.sum():,} nodes, {inside.sum():,} edges")
        for count, colour in ((1, CUT_COLOUR), (0, COLOURS[0]), (2, COLOURS[1])):
            _layer(halves, graph, inside & (ends_detached == count), colour)
        halves.set_title(f"{c} Its bisection\n{taken.sum() - detached.sum():,} nodes to {detached.sum():,}")
        _parts(final, graph, detached, f"{d} Detached, budget {budget.budget[0]:,}")
    return figure


def figure_3(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    """The small graph in a few parts."""
    return _for_each_k(nodes.drop(columns="k2"), edges, 3)


def figure_5(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    """The large graph in many parts."""
    return _for_each_k(nodes, edges, 2)


def generators(*tables: pd.DataFrame) -> Figure:
    """A small graph of each generator, bisected. `tables` has the nodes and edges of the first, then of the second."""
    figure, axes = _maps(2, 2)
    for ax, title, nodes, edges in zip(axes, ("First", "Second"), tables[::2], tables[1::2], strict=True):
        _parts(ax, _graph(nodes, edges), nodes.k2, f"{title} generator, bisected")
    return figure


def paper_and_refined(nodes: pd.DataFrame, edges: pd.DataFrame, facts: pd.DataFrame) -> Figure:
    """Each dataset's median case, cut by both methods."""
    figure, axes = _maps(2 * len(facts), 2)
    for row, case in enumerate(facts.itertuples()):
        own = nodes[nodes.dataset == case.dataset]
        graph = _graph(own, edges[edges.dataset == case.dataset])
        for ax, method in zip(axes[2 * row : 2 * row + 2], ("paper", "refined"), strict=True):
            if graph.n > 2 * LEGIBLE_NODES:
                _detail(ax, graph, own[method], f"{method} (a detail of {LEGIBLE_NODES} nodes)")
            else:
                _parts(ax, graph, own[method], method)
        label = f"{graph.n:,} nodes, {graph.m:,} edges, budget {case.percent:g}%"
        if case.median:
            label += f"\nLCC ratio {case.ratio:.1f}: median of {case.cases} cases ({case.least:.1f} to {case.most:.1f})"
        axes[2 * row].text(-0.02, 0.5, label, transform=axes[2 * row].transAxes, **ROW_LABEL)
    return figure


def _for_each_k(nodes: pd.DataFrame, edges: pd.DataFrame, columns: int) -> Figure:
    graph, partitions = _graph(nodes, edges), nodes.filter(regex=r"^k\d+$")
    figure, axes = _maps(partitions.shape[1], columns)
    for place, (ax, name) in enumerate(zip(axes, partitions, strict=True)):
        _parts(ax, graph, partitions[name], f"{_letter(place)} k = {name[1:]}")
    return figure


def _letter(place: int) -> str:
    return f"({chr(ord('a') + place)})"


def _graph(nodes: pd.DataFrame, edges: pd.DataFrame) -> Graph:
    return Graph.from_edges(edges[["source", "target"]].to_numpy(), len(nodes), coords=nodes[["x", "y"]].to_numpy())


def _maps(count: int, columns: int, width: float = WIDTH) -> tuple[Figure, list[Axes]]:
    figure, axes = panels(count, columns, width / columns + TITLE)
    figure.set_layout_engine("compressed", h_pad=0.08)  # The plain engine pushes titles off the page above square maps.
    figure.set_size_inches(width, -(-count // columns) * (width / columns + TITLE) + 0.1)
    return figure, axes


def _parts(ax: Axes, graph: Graph, labels: pd.Series, title: str) -> None:
    cut = graph.cut(labels.to_numpy())
    parts, lines, bowed = graph.components(cut), *_lines(graph)
    straight = Graph.from_edges(graph.edges[~bowed], graph.n, coords=graph.coords)
    draw_partition(ax, straight, parts, straight.cut(parts), title=_scored(title, graph, labels))
    numbered = np.unique(parts, return_inverse=True)[1]
    shades = np.array(PART_COLOURS)[colour_parts(straight, numbered)[numbered]]
    u, v = graph.edges[bowed].T
    kept = parts[u] == parts[v]
    colours, widths = np.where(kept, shades[u], CUT_COLOUR).tolist(), np.where(kept, 1.1, 0.7)
    ax.add_collection(LineCollection(list(lines[bowed]), colors=colours, linewidths=widths, zorder=2))
    ax.autoscale_view()


def _detail(ax: Axes, graph: Graph, labels: pd.Series, title: str) -> None:
    """The square at the centre of the map that holds `LEGIBLE_NODES` nodes. The title counts the whole graph."""
    assert graph.coords is not None
    centre = (graph.coords.min(axis=0) + graph.coords.max(axis=0)) / 2
    distance = np.abs(graph.coords - centre).max(axis=1)
    reach = np.sort(distance)[LEGIBLE_NODES]
    shown, ends = np.unique(graph.edges[(distance[graph.edges] <= reach).any(axis=1)], return_inverse=True)
    part = Graph.from_edges(ends.reshape(-1, 2), len(shown), coords=graph.coords[shown])
    parts = graph.components(graph.cut(labels.to_numpy()))[shown]
    draw_partition(ax, part, parts, part.cut(parts), title=_scored(title, graph, labels), scale=0.8)
    ax.set(xlim=(centre[0] - reach, centre[0] + reach), ylim=(centre[1] - reach, centre[1] + reach))
    ax.add_patch(Rectangle((0, 0), 1, 1, transform=ax.transAxes, fill=False, edgecolor=GREY, zorder=6, clip_on=False))


def _scored(title: str, graph: Graph, labels: pd.Series) -> str:
    cut = graph.cut(labels.to_numpy())
    return f"{title}\n{len(cut):,} edges cut, LCC {np.bincount(graph.components(cut)).max():,}"


def _lines(graph: Graph) -> tuple[Any, Any]:
    """Each edge as a row of points, and which edges bow outwards.

    Drawn straight, the long edges along the hull would cover each other, and a part that one holds together would look
    like two. In a large graph, where no single edge can be followed, none bows.
    """
    assert graph.coords is not None
    span, ends = np.ptp(graph.coords, axis=0).max(), graph.coords[graph.edges]
    spacing, length = span / graph.n**0.5, np.hypot(*(ends[:, 0] - ends[:, 1]).T)
    sides = ConvexHull(graph.coords, qhull_options="QJ").equations
    depths = -(ends @ sides[:, :2].T + sides[:, 2]).min(axis=1)
    bowed = (
        (graph.n <= LEGIBLE_NODES)
        & (length > max(LONG * spacing, LONG_SHARE * span))
        & (depths.min(axis=1) < SHALLOW * spacing)
    )
    along, outwards = np.linspace(0, 1, 17)[:, None], sides[depths.argmin(axis=1), None, :2]
    bulge = (BOW * length * bowed)[:, None, None] * outwards * 4 * along * (1 - along)
    return ends[:, :1] + along * (ends[:, 1:] - ends[:, :1]) + bulge, bowed


def _backdrop(ax: Axes, graph: Graph) -> None:
    _layer(ax, graph, np.ones(graph.m, bool), FAINT, width=0.6)


def _layer(ax: Axes, graph: Graph, chosen: Any, colour: str, width: float = 1.1) -> None:
    """The `chosen` edges and their ends, over what is already there."""
    assert graph.coords is not None
    ends, (lines, bowed) = graph.edges[np.asarray(chosen)], _lines(graph)
    drawn = [lines[edge] if bowed[edge] else lines[edge, [0, -1]] for edge in np.flatnonzero(chosen)]
    order = len(ax.collections)
    ax.add_collection(LineCollection(drawn, colors=colour, linewidths=width, zorder=order))
    ax.plot(*graph.coords[np.unique(ends)].T, "o", color=colour, markersize=2.8 * width, mew=0, zorder=order)
    ax.set_aspect(1)
    ax.margins(0.02)
    ax.set_axis_off()
