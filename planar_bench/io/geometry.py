"""Link shapes as well-known text (WKT), and the courses that they give to links."""

import logging
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from planar_bench.io.columns import folded, take
from planar_bench.io.crs import Points, to_wgs84
from planar_bench.problem.graph import Graph, Ints

log = logging.getLogger(__name__)

_LINE = re.compile(
    r"(?i)\s*(?:SRID=\d+;)?\s*(?:LINESTRING\s*[ZM]*\s*(\([^()]*\))|MULTILINESTRING\s*[ZM]*\s*\((.*)\))\s*"
)
_USUAL_NAMES = re.compile(r"(the)?geom(etry)?|shape|wkt.*|.*wkt")
# A column of another name holds shapes if one of this many first cells does.
PEEKED = 5
# A shape that ends further from its nodes than this share of the network's width is in other coordinates.
STRAY = 0.1
# An end this close to its node, as a share of the distance between the link's nodes, is that node.
ROUNDING = 0.005


class Courses(NamedTuple):
    """Points along some links, one link after another. `counts` says how many each has."""

    counts: Ints
    points: Points

    @property
    def starts(self) -> Ints:
        return np.cumsum(self.counts) - self.counts

    @property
    def owners(self) -> Ints:
        """For each point, its link's place among the links."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def only(self, kept: Any) -> "Courses":
        """With just the points that a mask or slice selects."""
        return Courses(np.bincount(self.owners[kept], minlength=len(self.counts)), self.points[kept])


def line_text(points: Iterable[Sequence[Any]]) -> str:
    return f"LINESTRING ({', '.join(f'{point[0]} {point[1]}' for point in points)})"


def line_points(text: Any) -> list[tuple[float, float]] | None:
    """The points of a WKT line, or of a multi-line whose pieces follow on from each other. None for anything else."""
    match = _LINE.fullmatch(str(text))
    points: list[tuple[float, float]] = []
    for listed in re.findall(r"\(([^()]*)\)", match[1] or match[2] or "") if match else ():
        try:
            piece = [(float(x), float(y)) for x, y, *_ in map(str.split, listed.split(","))]
        except ValueError:
            return None
        if points and points.pop() != piece[0]:
            return None
        points += piece
    return points if len(points) > 1 and math.isfinite(sum(chain.from_iterable(points))) else None


def link_shapes(columns: Mapping[str, Sequence[Any]]) -> Sequence[Any] | None:
    """The column that holds the links' shapes, if there is one."""
    usual = (values for name, values in columns.items() if _USUAL_NAMES.fullmatch(folded(name)))
    others = (values for values in columns.values() if any(map(line_points, values[:PEEKED])))
    return next((values for values in chain(usual, others) if any(map(line_points, values))), None)


def link_courses(graph: Graph, rows: Ints) -> Courses:
    """The shapes of the links at `rows`, in the nodes' coordinates. A link without a usable one has no points."""
    column = None if graph.coords is None else link_shapes(graph.edge_data)
    if column is None:
        return Courses(np.zeros(len(rows), np.int64), np.empty((0, 2)))
    lines = [np.array(line_points(text) or ()).reshape(-1, 2) for text in take(column, rows)]
    courses = Courses(np.array(list(map(len, lines)), np.int64), np.concatenate([np.empty((0, 2)), *lines]))
    stray = _stray(graph, rows, courses)
    if stray.any() and (crs := graph.meta.get("shape_crs")) and (convert := to_wgs84(crs, courses.points)):
        courses = courses._replace(points=convert(courses.points))
        stray = _stray(graph, rows, courses)
    if stray.any():
        log.warning("Some links' shapes lie far from their nodes, so those links are drawn straight.")
    return courses.only(~stray[courses.owners])


def link_bends(graph: Graph, rows: Ints) -> Courses:
    """The points that each link passes between its nodes, in order from its first node to its second."""
    courses = link_courses(graph, rows)
    if graph.coords is None or not len(courses.points):
        return courses
    owners, ends = courses.owners, graph.coords[graph.edges[rows]]
    forth, back = _gaps(ends, courses)
    first, at = courses.starts[owners], np.arange(len(owners))
    last = first + courses.counts[owners] - 1
    points = courses.points[np.where((back < forth)[owners], first + last - at, at)]
    gap = np.abs(points - ends[owners, (at != first).astype(np.int64)]).max(axis=1)
    at_node = ((at == first) | (at == last)) & (gap <= ROUNDING * np.ptp(ends, axis=1).max(axis=1)[owners])
    return Courses(courses.counts, points).only(~at_node)


def link_lines(graph: Graph, rows: Ints) -> Any:
    """The links at `rows` as shapely lines along their courses, or None where an end has no position."""
    import shapely

    assert graph.coords is not None
    known = np.isfinite(graph.coords[graph.edges[rows]]).all(axis=(1, 2))
    bends, ends = link_bends(graph, rows[known]), graph.coords[graph.edges[rows[known]]]
    owners, lines = np.r_[0 : len(ends), bends.owners, 0 : len(ends)], np.full(len(rows), None)
    order = np.argsort(owners, kind="stable")
    lines[known] = shapely.linestrings(np.r_[ends[:, 0], bends.points, ends[:, 1]][order], indices=owners[order])
    return lines


def node_points(graph: Graph, rows: Ints) -> Any:
    """The nodes at `rows` as shapely points, or None where one has no position."""
    import shapely

    assert graph.coords is not None
    return np.where(np.isfinite(graph.coords[rows]).all(axis=1), shapely.points(graph.coords[rows]), None)


def _gaps(ends: Points, courses: Courses) -> Points:
    """How far each course ends from its link's nodes, as it runs and reversed. NaN where nothing is known."""
    tips, has = np.full(ends.shape, np.nan), courses.counts > 0
    tips[has] = courses.points[np.column_stack([courses.starts, courses.starts + courses.counts - 1])[has]]
    return np.array([np.fmax(*np.abs(way - ends).max(axis=2).T) for way in (tips, tips[:, ::-1])])


def _stray(graph: Graph, rows: Ints, courses: Courses) -> Any:
    assert graph.coords is not None
    width = (np.fmax.reduce(graph.coords) - np.fmin.reduce(graph.coords)).max()
    return _gaps(graph.coords[graph.edges[rows]], courses).min(axis=0) > STRAY * width
