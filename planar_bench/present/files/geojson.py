"""An answer as GeoJSON."""

import logging
import math
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise, repeat
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.io.crs import in_degrees, is_wgs84, to_wgs84
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.present.files.fields import FORMS, Columns, node_table, rows_of, summary_fields, with_steps
from planar_bench.present.files.json_answer import write_json_with_list
from planar_bench.problem.graph import Ints
from planar_bench.problem.kinds import LINKS, NODES
from planar_bench.problem.result import RESULT_FORMAT, Result

log = logging.getLogger(__name__)

NO_SYSTEM = "The input names no coordinate system that fits it, so set the layer's in your GIS, or give --crs."


def write_geojson(result: Result, path: Path, hardened: Ints, keep_crs: bool = False) -> None:
    """Write in WGS 84, as RFC 7946 demands, wherever the input's system is known and pyproj can convert it."""
    assert result.graph.coords is not None
    crs, features = result.graph.meta.get("crs"), features_of(result, hardened)
    head: dict[str, Any] = {"type": "FeatureCollection", FORMAT_KEY: RESULT_FORMAT}
    head["planar_bench"] = summary_fields(result)
    if not crs or (is_wgs84(crs) and not in_degrees(result.graph.coords)):
        log.warning(NO_SYSTEM)
    elif is_wgs84(crs):
        features = features if keep_crs else map(_wrapped, features)
    else:
        convert = None if keep_crs else to_wgs84(crs, result.graph.coords)
        if convert is None:
            name = re.sub(r"(?i)^epsg:(\d+)$", r"urn:ogc:def:crs:EPSG::\1", crs)
            head["crs"] = {"type": "name", "properties": {"name": name}}
            if not keep_crs:
                log.warning(
                    "Wrote the input's coordinates, not the WGS 84 that GeoJSON asks for. "
                    "Converting them needs the geo extra, and a system that it knows."
                )
        else:
            features = (_wrapped(_converted(feature, convert)) for feature in features)
    write_json_with_list(path, head, "features", features)


def _converted(feature: dict[str, Any], convert: Any) -> dict[str, Any]:
    if geometry := feature["geometry"]:
        points = convert(np.array(geometry["coordinates"], float))
        feature["geometry"] = {**geometry, "coordinates": points.tolist()} if np.isfinite(points).all() else None
    return feature


def _wrapped(feature: dict[str, Any]) -> dict[str, Any]:
    """With longitudes from −180 to 180, and a line that crosses the antimeridian cut there, as RFC 7946 asks."""
    if not (geometry := feature["geometry"]):
        return feature
    if geometry["type"] == "Point":
        x, y = geometry["coordinates"]
        geometry["coordinates"] = [_longitude(x), y]
    elif len(pieces := _pieces(geometry["coordinates"])) == 1:
        geometry["coordinates"] = pieces[0]
    else:
        feature["geometry"] = {"type": "MultiLineString", "coordinates": pieces}
    return feature


def _longitude(x: float) -> float:
    return x if abs(x) <= 180 else round((x + 180) % 360 - 180, 12)


def _pieces(line: list[list[float]]) -> list[list[list[float]]]:
    """A line between its crossings of the antimeridian. Each step goes the shorter way round."""
    points = [[_longitude(x), y] for x, y in line]
    pieces = [points[:1]]
    for (x, y), point in pairwise(points):
        if abs(point[0] - x) > 180:
            edge = math.copysign(180, x)
            span = point[0] + 2 * edge - x
            latitude = y + (point[1] - y) * (edge - x) / span if span else y
            pieces[-1].append([edge, latitude])
            pieces.append([[-edge, latitude]])
        pieces[-1].append(point)
    # A line that only starts or ends on the antimeridian leaves a piece of no length on its other side.
    return [piece for piece in pieces if any(point != piece[0] for point in piece)] or pieces[:1]


def features_of(result: Result, hardened: Ints) -> Iterator[dict[str, Any]]:
    """The removed links, every node, and then the `hardened` links or nodes."""
    graph = result.graph
    links, nodes, own = FORMS[LINKS], FORMS[NODES], FORMS[graph.kind]
    yield from _features(links.geojson(graph, result.edges), links.on_map(result, result.edges), repeat("removed link"))
    kinds = ("removed node" if label < 0 else "node" for label in result.labels.tolist())
    yield from _features(nodes.geojson(graph, np.arange(graph.n)), node_table(result), kinds)
    if len(hardened):
        columns = with_steps(own.on_map(result, hardened), hardened, hardened)
        yield from _features(own.geojson(graph, hardened), columns, repeat(f"hardened {graph.kind.noun}"))


def _features(geometries: Iterable[Any], columns: Columns, kinds: Iterable[str]) -> Iterator[dict[str, Any]]:
    for geometry, row, kind in zip(geometries, rows_of(columns), kinds, strict=False):
        yield {"type": "Feature", "properties": {"kind": kind, **row}, "geometry": geometry}
