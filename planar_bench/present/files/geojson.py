"""An answer as GeoJSON."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.io.crs import in_degrees, is_wgs84, to_wgs84
from planar_bench.io.geometry import link_courses, link_shapes
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.present.files.fields import link_table, node_table, rows_of, summary_fields
from planar_bench.present.files.json_answer import write_json_with_list
from planar_bench.problem.result import RESULT_FORMAT, Result

log = logging.getLogger(__name__)

NO_SYSTEM = "The input names no coordinate system that fits it, so set the layer's in your GIS, or give --crs."


def write_geojson(result: Result, path: Path, keep_crs: bool = False) -> None:
    """Write in WGS 84, as RFC 7946 demands, wherever the input's system is known and pyproj can convert it."""
    assert result.graph.coords is not None
    crs, features = result.graph.meta.get("crs"), features_of(result)
    head: dict[str, Any] = {"type": "FeatureCollection", FORMAT_KEY: RESULT_FORMAT}
    head["planar_bench"] = summary_fields(result)
    if not crs or (is_wgs84(crs) and not in_degrees(result.graph.coords)):
        log.warning(NO_SYSTEM)
    elif not is_wgs84(crs):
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
            features = (_converted(feature, convert) for feature in features)
    write_json_with_list(path, head, "features", features)


def _converted(feature: dict[str, Any], convert: Any) -> dict[str, Any]:
    if geometry := feature["geometry"]:
        points = convert(np.array(geometry["coordinates"], float))
        feature["geometry"] = {**geometry, "coordinates": points.tolist()} if np.isfinite(points).all() else None
    return feature


def features_of(result: Result) -> Iterator[dict[str, Any]]:
    graph = result.graph
    assert graph.coords is not None
    known = np.logical_and(*np.isfinite(graph.coords).T)

    def feature(kind: str, properties: dict[str, Any], shape: str, coordinates: Any) -> dict[str, Any]:
        geometry = None if coordinates is None else {"type": shape, "coordinates": coordinates}
        return {"type": "Feature", "properties": {"kind": kind, **properties}, "geometry": geometry}

    courses = link_courses(graph, result.edges)
    links = rows_of(link_table(result, result.edges, without=link_shapes(graph.edge_data)))
    for ends, start, count, properties in zip(
        graph.edges[result.edges], courses.starts, courses.counts, links, strict=True
    ):
        straight = graph.coords[ends].tolist() if known[ends].all() else None
        yield feature(
            "removed link", properties, "LineString", courses.points[start : start + count].tolist() or straight
        )
    for node, properties in enumerate(rows_of(node_table(result))):
        kind = "removed node" if result.labels[node] < 0 else "node"
        yield feature(kind, properties, "Point", graph.coords[node].tolist() if known[node] else None)
