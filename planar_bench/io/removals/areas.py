"""A hazard as polygons, and the links or nodes that it touches. This needs the `geo` extra."""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.crs import Points, conversion, in_degrees, is_wgs84
from planar_bench.io.formats.spatial.layer import Layer, kind_of
from planar_bench.io.objects.frames import as_frame, reading
from planar_bench.io.removals.files import layer_at
from planar_bench.problem.graph import Graph, Ints

log = logging.getLogger(__name__)

POLYGONS = ("Polygon", "MultiPolygon", "GeometryCollection")
# A straight side bends in another system, so it is first cut into steps of at most this share of the area's width.
STEP = 1 / 200


def area_of(graph: Graph, given: Any) -> Any:
    """`given` as one shapely geometry in the coordinates of `graph`, or None if it is no polygon or layer of them.

    A file or GeoDataFrame is converted from its own system. A bare geometry has none, and is taken as it is.
    """
    path = Path(given) if isinstance(given, str | os.PathLike) else None
    layer = _held_layer(given) if path is None else layer_at(path, "Polygon")
    polygons = [feature["geometry"] for feature in layer.features if kind_of(feature) in POLYGONS] if layer else []
    if layer is None or not polygons:
        return None
    if graph.coords is None:
        raise InputError("an area needs the network's coordinates. Give them with --nodes FILE.", path)
    try:
        import shapely
    except ImportError as error:
        raise InputError("an area needs the geo extra. Run: pip install 'planar-bench[geo]'", path) from error
    try:
        shapes = [shapely.force_2d(shapely.geometry.shape(polygon)) for polygon in polygons]
        area = shapely.union_all(shapely.make_valid(shapes))
    except (shapely.errors.ShapelyError, TypeError, ValueError, KeyError, IndexError) as error:
        raise InputError(f"cannot read the polygons ({error}). Repair their geometry.", path) from error
    if others := len(layer.features) - len(polygons):
        log.warning("Left out %d feature(s) of the area that are not polygons.", others)
    bounds, own = np.reshape(area.bounds, (2, 2)), graph.meta.get("crs")
    # GeoJSON that names no system is in degrees, unless its numbers show otherwise.
    if area.is_empty or not layer.crs or layer.crs == own or (is_wgs84(layer.crs) and not in_degrees(bounds)):
        return area
    if not own:
        if not area.envelope.intersects(shapely.box(*np.nanmin(graph.coords, 0), *np.nanmax(graph.coords, 0))):
            raise InputError("the area lies outside the network, which names no coordinate system. Give --crs.", path)
        log.warning("The network names no coordinate system, so it is taken to be in the area's. If not, give --crs.")
    elif not (is_wgs84(own) and is_wgs84(layer.crs)):
        convert = conversion(layer.crs, own)
        area = convert and shapely.transform(area.segmentize(STEP * np.ptp(bounds, axis=0).max() or 1), convert)
        if area is None or not np.isfinite(shapely.get_coordinates(area)).all():
            problem = "cannot convert the area to the network's coordinate system"
            raise InputError(f"{problem}. Check both systems, or clip the area to the network's region.", path)
    return shapely.make_valid(area)


@reading("the area")
def _held_layer(given: Any) -> Layer | None:
    """A GeoDataFrame, a geometry or a list of them, or GeoJSON in a mapping, which is in the network's system."""
    if hasattr(given, "total_bounds") and (frame := as_frame(given)):
        return frame.layer()
    shapes = given if isinstance(given, list | tuple) else [given]
    shapes = [getattr(shape, "__geo_interface__", shape) for shape in shapes]
    if not all(isinstance(shape, Mapping) and isinstance(shape.get("type"), str) for shape in shapes):
        return None
    features = [feature for shape in shapes for feature in shape.get("features", [shape])]
    return Layer([{"geometry": feature.get("geometry", feature)} for feature in features], None)


def outline(area: Any) -> list[list[Points]]:
    """Each polygon of an area as its rings: the outer one, and then its holes."""
    import shapely

    parts = shapely.get_parts(shapely.get_parts(area))
    return [list(map(shapely.get_coordinates, shapely.get_rings(part))) for part in parts if part.area]


def touched(graph: Graph, area: Any, shapes: Any) -> Ints:
    """The items that `area` closes, given the shape of each. Protected ones withstand it."""
    import shapely

    shapely.prepare(area)
    hit, name = shapely.intersects(area, shapes), graph.kind.name
    if unplaced := np.count_nonzero(shapely.is_missing(shapes)):
        log.warning("%d of the %s have no position, so the area leaves them open.", unplaced, name)
    if spared := np.count_nonzero(hit & graph.protected):
        log.warning("The area touches %d protected %s(s), which stay open.", spared, graph.kind.noun)
    if not hit.any():
        log.warning("The area touches none of the %s. If it should, check both coordinate systems.", name)
    return np.flatnonzero(hit & ~graph.protected)
