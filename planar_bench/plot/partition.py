"""A map of a graph with its parts coloured and its cuts marked."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from planar_bench.graph import Graph, Ints
from planar_bench.plot.layout import Points, has_map, positions
from planar_bench.plot.style import COLOURS

# Black is kept for the cuts. Six colours serve any planar map; the last two are spares for crowded ones.
PART_COLOURS = (*COLOURS[:6], "#999999", "#B8A800")
MAIN_COLOURS = 6
CUT_COLOUR = "#000000"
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
) -> None:
    """Draw `graph` on `ax`, neighbouring parts in different colours and removed links in black.

    Parameters
    ----------
    labels : each node's part, such as `Result.labels`
    removed : indices into `graph.edges`, such as `Result.edges`
    coords : (n, 2) positions; by default `positions(graph)`
    title : shown as plain text
    scale : multiplies line widths and dots, which otherwise follow the size of the graph and of `ax`
    """
    points = positions(graph) if coords is None else np.asarray(coords, dtype=float)
    gone = np.asarray(removed, dtype=np.int64)
    parts = np.unique(np.asarray(labels), return_inverse=True)[1]
    colour = colour_parts(graph, parts)[parts]
    side = 72 * float(np.sqrt(ax.bbox.width * ax.bbox.height)) / ax.figure.dpi
    spacing = side / np.sqrt(graph.n)
    width = scale * float(np.clip(0.14 * spacing, 0.15, 1.4))
    common: dict[str, Any] = {"rasterized": graph.m > RASTER_EDGES, "solid_capstyle": "round", "snap": False}
    kept = np.delete(graph.edges, gone, axis=0)
    # Where nodes are too dense to tell apart, only those that no line shows get a dot.
    dotted = np.ones(graph.n, bool) if spacing > 1.5 else np.bincount(kept.ravel(), minlength=graph.n) == 0
    for index, shade in enumerate(PART_COLOURS):
        ax.plot(*_strokes(points, kept[colour[kept[:, 0]] == index]), color=shade, linewidth=width, **common)
        dots = points[dotted & (colour == index)]
        ax.plot(*dots.T, "o", color=shade, markersize=2.8 * width, markeredgewidth=0, zorder=4, **common)
    _draw_cuts(ax, points, graph.edges[gone], side, width, common)
    ax.set_aspect(_aspect(graph, points) if coords is None else 1.0)
    ax.margins(0.02)
    ax.set_axis_off()
    if title is not None:
        ax.set_title(title, parse_math=False)


def colour_parts(graph: Graph, parts: Ints) -> Ints:
    """An index into `PART_COLOURS` for each part, unlike its neighbours' as far as the colours go."""
    count = int(parts.max()) + 1
    u, v = parts[graph.edges[graph.cut(parts)]].T
    touching = coo_array((np.ones(2 * len(u), bool), (np.r_[u, v], np.r_[v, u])), shape=(count, count)).tocsr()
    start, neighbours = touching.indptr.tolist(), touching.indices.tolist()
    colours, area, sizes = [-1] * count, [0] * len(PART_COLOURS), np.bincount(parts).tolist()
    for part in _crowded_first(start, neighbours, sizes):
        clashes = [0] * (len(PART_COLOURS) + 1)
        for other in neighbours[start[part] : start[part + 1]]:
            clashes[colours[other]] += 1
        colours[part] = min((clashes[c], c >= MAIN_COLOURS, area[c], c) for c in range(len(PART_COLOURS)))[-1]
        area[colours[part]] += sizes[part]
    return np.array(colours)


def _crowded_first(start: list[int], neighbours: list[int], sizes: list[int]) -> list[int]:
    """An order in which each part of a planar map has fewer than `MAIN_COLOURS` neighbours before it."""
    degree = np.diff(start).tolist()
    by_size = sorted(range(len(sizes)), key=sizes.__getitem__)
    peeled = [part for part in by_size if degree[part] < MAIN_COLOURS]
    for part in peeled:
        for other in neighbours[start[part] : start[part + 1]]:
            degree[other] -= 1
            if degree[other] == MAIN_COLOURS - 1:
                peeled.append(other)
    return [*peeled, *(part for part in by_size if degree[part] >= MAIN_COLOURS)][::-1]


def _draw_cuts(ax: Axes, points: Points, cut: Ints, side: float, width: float, common: dict[str, Any]) -> None:
    ax.plot(
        *_strokes(points, cut), color=CUT_COLOUR, linewidth=max(1.5 * width, min(2.5 * width, 0.9)), zorder=3, **common
    )
    extent = np.ptp(points[np.isfinite(points).all(axis=1)], axis=0).max()
    short = np.hypot(*(points[cut[:, 0]] - points[cut[:, 1]]).T) * side < VISIBLE_LENGTH * extent
    # Marks shrink as they multiply, so that together they cover a few percent of the map at most.
    size = float(np.clip(0.11 * side / np.sqrt(max(len(cut), 1)), 0.3, 5.0))
    middles = points[cut[short]].mean(axis=1)
    ax.plot(*middles.T, "o", color=CUT_COLOUR, markersize=size, markeredgewidth=0, zorder=5, **common)


def _strokes(points: Points, edges: Ints) -> Points:
    """The x and y of one broken line through all `edges`, which draws far faster than a line for each."""
    path = np.full((len(edges), 3, 2), np.nan)
    path[:, :2] = points[edges]
    return path.reshape(-1, 2).T


def _aspect(graph: Graph, points: Points) -> float:
    """A degree of longitude shrinks with the cosine of the latitude."""
    if not (graph.meta.get("geographic") and has_map(graph)):
        return 1.0
    return float(1 / max(np.cos(np.radians(np.nanmean(points[:, 1]))), 0.1))
