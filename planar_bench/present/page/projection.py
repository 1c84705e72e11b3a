"""From a graph's coordinates to whole-number positions on the page's map."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from planar_bench.io.crs import in_degrees, is_wgs84, to_wgs84
from planar_bench.present.layout import Points, has_map
from planar_bench.problem.graph import Graph

# Steps across the network. At this many, those of a network 1,000 km wide are 25 cm.
GRID = 2**22
# Leaflet's world is this many pixels wide at zoom 0, and ends at this latitude.
WORLD = 256
LAST_LATITUDE = 85.05
# Coordinates without a system are never taken for degrees if they span more than this.
REGION_DEGREES = 10


class Projection(NamedTuple):
    """`place` takes points to the grid. A grid point is at `origin + unit × point` in the world's pixels."""

    place: Callable[[Points], Points]
    facts: dict[str, Any]


def projection(graph: Graph, points: Points, notes: list[str]) -> Projection:
    """Web Mercator where `points` can be put on the earth, and otherwise their own plane."""
    known = points[np.isfinite(points).all(axis=1)]
    to_degrees = _to_degrees(graph, known)
    if to_degrees is None and has_map(graph) and not graph.meta.get("crs") and _look_like_degrees(known):
        to_degrees = np.asarray
        notes.append("The input names no coordinate system. Its positions are taken as longitudes and latitudes.")
    flat = (lambda given: given * (1, -1)) if to_degrees is None else _mercator(to_degrees, known)
    placed = flat(known)
    corner, extent = placed.min(axis=0), float(np.ptp(placed, axis=0).max()) or 1.0
    # A plane gets one pixel at the world's middle, which leaves room on every side.
    origin, span = ([WORLD / 2] * 2, 1.0) if to_degrees is None else (corner.tolist(), extent)
    return Projection(
        lambda given: np.rint((flat(given) - corner) / extent * GRID),
        {"origin": origin, "unit": span / GRID, "geographic": to_degrees is not None},
    )


def _to_degrees(graph: Graph, known: Points) -> Callable[[Points], Points] | None:
    crs = graph.meta.get("crs")
    if not has_map(graph):
        return None
    convert = to_wgs84(crs, known) if crs and not is_wgs84(crs) else None
    if convert is None and (graph.meta.get("geographic") or is_wgs84(crs)) and in_degrees(known):
        convert = np.asarray
    return convert if convert is not None and np.abs(convert(known)[:, 1]).max() <= LAST_LATITUDE else None


def _look_like_degrees(known: Points) -> bool:
    """A town or a region covers a few degrees, far from (0, 0). A drawing's own coordinates start near there."""
    span, distance = np.ptp(known, axis=0).max(), np.hypot(*known.T).min()
    on_map = (np.abs(known) <= (180, LAST_LATITUDE)).all()
    return bool(on_map and span <= min(REGION_DEGREES, distance / 4) and (known % 1).any())


def _mercator(to_degrees: Callable[[Points], Points], known: Points) -> Callable[[Points], Points]:
    longitudes = to_degrees(known)[:, 0]
    # A network across the date line stays in one piece.
    wraps = np.ptp(longitudes % 360) < np.ptp(longitudes) - 1

    def flat(points: Points) -> Points:
        longitude, latitude = to_degrees(points).T
        north = np.arcsinh(np.tan(np.radians(latitude.clip(-LAST_LATITUDE, LAST_LATITUDE))))
        return WORLD * (0.5 + np.column_stack([(longitude % 360 if wraps else longitude) / 360, -north / (2 * np.pi)]))

    return flat
