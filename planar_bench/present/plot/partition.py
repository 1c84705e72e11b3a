"""A map of a graph with its parts coloured and its cuts marked."""

from itertools import chain
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from planar_bench.io.geometry import Courses, link_bends
from planar_bench.io.removals import outline
from planar_bench.present.colouring import PART_COLOURS, STATE_COLOURS, colour_parts, side_by_side
from planar_bench.present.layout import Points, has_map, positions
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.kinds import NODES

CUT_COLOUR = "#000000"
# For the links that go with a removed node.
LOST_COLOUR = "#B4B9C0"
HAZARD_COLOUR = "#7B2FBE"
MARKED_COLOUR = "#003F6B"
# Above this many links a vector file is slow to open, so the drawing is embedded as an image.
RASTER_EDGES = 50_000
# A cut link shorter than this many points could be missed, so it gets a mark of its own.
VISIBLE_LENGTH = 6.0


def draw_partition(
    ax: Axes,
    graph: Graph,
    labels: ArrayLike,
    removed: ArrayLike,
    *,
    coords: ArrayLike | None = None,
    title: str | None = None,
    scale: float = 1.0,
    hazard: Any = None,
) -> list[Line2D]:
    """Draw `graph` on `ax`, with what is removed in black, and return the entries for a legend.

    Neighbouring parts differ in colour, unless the objective has states, such as "cut off", to colour them by.

    Parameters
    ----------
    labels : each node's part, such as `Result.labels`; -1 marks a removed node
    removed : indices into `graph.edges`, such as `Result.edges`
    coords : (n, 2) positions; by default `positions(graph)`, with links along their own courses
    title : shown as plain text
    scale : multiplies line widths and dots, which otherwise follow the size of the graph and of `ax`
    hazard : a shapely polygon to outline, such as `Result.hazard`
    """
    points = positions(graph) if coords is None else np.asarray(coords, dtype=float)
    gone = np.asarray(removed, dtype=np.int64)
    given = np.asarray(labels)
    lost, parts, objective = np.zeros(graph.n, bool), np.full(graph.n, -1), graph.objective
    lost[graph.kind.nodes_lost(np.flatnonzero(given == -1))] = True
    parts[~lost] = np.unique(given[~lost], return_inverse=True)[1]
    if (colour := objective.states(graph, parts)) is None:
        colour, shades = colour_parts(graph, parts, side_by_side(points)), PART_COLOURS
        legend = [Line2D([], [], color=shades[0], label="kept link, coloured by component")]
    else:
        shades = STATE_COLOURS
        legend = [Line2D([], [], color=shades[at], label=objective.words.states[at]) for at in np.unique(colour)]
    colour = np.r_[colour, -1][parts]
    bends = link_bends(graph, np.arange(graph.m)) if coords is None and has_map(graph) else None
    side = 72 * float(np.sqrt(ax.bbox.width * ax.bbox.height)) / ax.figure.dpi
    spacing = side / np.sqrt(graph.n)
    width = scale * float(np.clip(0.14 * spacing, 0.15, 1.4))
    common: dict[str, Any] = {"rasterized": graph.m > RASTER_EDGES, "solid_capstyle": "round", "snap": False}
    kept = np.delete(np.arange(graph.m), gone)

    def strokes(links: Ints) -> Points:
        return _strokes(points, graph.edges, links, bends)

    # Where nodes are too dense to tell apart, only those that no line shows get a dot.
    dotted = np.ones(graph.n, bool) if spacing > 1.5 else np.bincount(graph.edges[kept].ravel(), minlength=graph.n) == 0
    for index, shade in enumerate(shades):
        ax.plot(*strokes(kept[colour[graph.edges[kept, 0]] == index]), color=shade, linewidth=width, **common)
        dots = points[dotted & (colour == index)]
        ax.plot(*dots.T, "o", color=shade, markersize=2.8 * width, markeredgewidth=0, zorder=4, **common)
    rim: dict[str, Any] = {"markeredgecolor": "white", "zorder": 5, **common}
    if (marked := objective.marked(graph)) is not None:
        size = float(np.clip(0.25 * side / np.sqrt(max(marked.sum(), 1)), 1.0, 9.0))
        ax.plot(*points[marked].T, "^", color=MARKED_COLOUR, markersize=size, markeredgewidth=0.06 * size, **rim)
        legend.append(Line2D([], [], color=MARKED_COLOUR, marker="^", linestyle="", label=objective.words.marked))
    if graph.kind is NODES:
        ax.plot(*strokes(gone), color=LOST_COLOUR, linewidth=0.8 * width, zorder=1, **common)
        size = float(np.clip(0.16 * side / np.sqrt(max(lost.sum(), 1)), 0.3, 7.0))
        ax.plot(*points[lost].T, "o", color=CUT_COLOUR, markersize=size, markeredgewidth=0.1 * size, **rim)
        cut = Line2D([], [], color=CUT_COLOUR, marker="o", linestyle="", label="removed node")
    else:
        bold = max(1.5 * width, min(2.5 * width, 0.9))
        ax.plot(*strokes(gone), color=CUT_COLOUR, linewidth=bold, zorder=3, **common)
        _mark_short_cuts(ax, points, graph.edges[gone], side, common)
        cut = Line2D([], [], color=CUT_COLOUR, marker="o", label="removed link")
    ax.margins(0.02)
    if hazard is not None:
        legend.append(_outline(ax, hazard))
    ax.set_aspect(_aspect(graph, points) if coords is None else 1.0)
    ax.set_axis_off()
    if title is not None:
        ax.set_title(title, parse_math=False)
    return [cut, *legend]


def _outline(ax: Axes, area: Any) -> Line2D:
    """Draw the rings of `area`, which may reach far beyond the network, and keep the view as it is."""
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    style: dict[str, Any] = {"color": HAZARD_COLOUR, "linestyle": "--", "linewidth": 1.2}
    for ring in chain.from_iterable(outline(area)):
        ax.plot(*ring.T, zorder=6, **style)
    return Line2D([], [], label="hazard", **style)


def _mark_short_cuts(ax: Axes, points: Points, cut: Ints, side: float, common: dict[str, Any]) -> None:
    extent = np.ptp(points[np.isfinite(points).all(axis=1)], axis=0).max()
    short = np.hypot(*(points[cut[:, 0]] - points[cut[:, 1]]).T) * side < VISIBLE_LENGTH * extent
    # Marks shrink as they multiply, so that together they cover a few percent of the map at most.
    size = float(np.clip(0.11 * side / np.sqrt(max(len(cut), 1)), 0.3, 5.0))
    middles = points[cut[short]].mean(axis=1)
    ax.plot(*middles.T, "o", color=CUT_COLOUR, markersize=size, markeredgewidth=0, zorder=5, **common)


def _strokes(points: Points, edges: Ints, links: Ints, bends: Courses | None) -> Points:
    """The x and y of one broken line through all `links`, which draws far faster than a line for each."""
    path = np.full((len(links), 3, 2), np.nan)
    path[:, :2] = points[edges[links]]
    if bends is None or not len(bends.points):
        return path.reshape(-1, 2).T
    place = np.full(len(edges), -1)
    place[links] = np.arange(len(links))
    owners = place[bends.owners]
    return np.insert(path.reshape(-1, 2), 3 * owners[owners >= 0] + 1, bends.points[owners >= 0], axis=0).T


def _aspect(graph: Graph, points: Points) -> float:
    """A degree of longitude shrinks with the cosine of the latitude."""
    if not (graph.meta.get("geographic") and has_map(graph)):
        return 1.0
    return float(1 / max(np.cos(np.radians(np.nanmean(points[:, 1]))), 0.1))
