"""A layer as GeoJSON features, whichever file held it."""

import math
from typing import Any, NamedTuple

import numpy as np

from planar_bench.io.columns import transposed
from planar_bench.io.geometry import line_text
from planar_bench.io.records import Origin, Records, linked
from planar_bench.io.source import Source

Shape = list[tuple[float, float]]

NODE_KINDS = ("node", "removed node")


class Layer(NamedTuple):
    """GeoJSON features. `own` marks an answer of ours, whose features name their nodes."""

    features: list[dict[str, Any]]
    crs: str | None
    own: bool = False


def features_of(shapes: list[Any], columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [
        {"geometry": shape, "properties": {name: values[row] for name, values in columns.items()}}
        for row, shape in enumerate(shapes)
    ]


def layer_points(source: Source, layer: Layer) -> Records:
    points = [(number, feature) for number, feature in enumerate(layer.features, 1) if kind_of(feature) == "Point"]
    if not points:
        raise source.error("there are no points. Give a point layer, or a table of nodes.")
    nodes = Records([None] * len(points), np.empty((0, 2), int), False, nodes=Origin(source.path))
    nodes.coords = np.array(
        [checked_points(source, [point["geometry"].get("coordinates")], at)[0] for at, point in points]
    )
    nodes.node_data = transposed([properties_of(point) for _, point in points])
    nodes.meta = {"crs": layer.crs} if layer.crs else {}
    return nodes


def own_answer(source: Source, layer: Layer) -> Records:
    rows = [properties_of(feature) for feature in layer.features]
    nodes = [(row, feature) for row, feature in zip(rows, layer.features, strict=True) if row.get("kind") in NODE_KINDS]
    links = [
        row | _course(source, feature, at)
        for at, (row, feature) in enumerate(zip(rows, layer.features, strict=True), 1)
        if row.get("kind") not in (*NODE_KINDS, "hardened link", "hardened node")
    ]
    pairs = [(str(link.pop("source", None)), str(link.pop("target", None))) for link in links]
    records = linked([str(row.pop("id", None)) for row, _ in nodes], pairs, Origin(source.path), Origin(source.path))
    records.node_data, records.edge_data = transposed([row for row, _ in nodes]), transposed(links)
    records.edge_ids = records.edge_data.pop("id", None)
    places = [
        checked_points(source, [point["geometry"].get("coordinates")], at)[0]
        if kind_of(point)
        else (math.nan, math.nan)
        for at, (_, point) in enumerate(nodes, len(links) + 1)
    ]
    records.coords = np.array(places).reshape(-1, 2)
    return records


def _course(source: Source, feature: dict[str, Any], number: int) -> dict[str, str]:
    """The shape of a link that bends."""
    points = (
        checked_points(source, feature["geometry"].get("coordinates"), number)
        if kind_of(feature) == "LineString"
        else []
    )
    return {"geometry": line_text(points)} if len(points) > 2 else {}


def kind_of(feature: dict[str, Any]) -> Any:
    return feature["geometry"].get("type") if isinstance(feature.get("geometry"), dict) else None


def properties_of(feature: dict[str, Any]) -> dict[str, Any]:
    properties = dict(feature["properties"]) if isinstance(feature.get("properties"), dict) else {}
    return {"id": feature["id"], **properties} if "id" in feature else properties


def checked_points(source: Source, listed: Any, number: int, least: int = 1) -> Shape:
    try:
        points = [(x + 0.0, y + 0.0) for x, y, *_ in listed]
        if len(points) >= least and all(math.isfinite(x * x + y * y) for x, y in points):
            return points
    except (TypeError, ValueError, OverflowError):
        pass
    raise source.error(f"feature {number} has missing or malformed coordinates. Repair its geometry.")
