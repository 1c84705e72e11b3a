"""GeoParquet layers. Shapes in well-known binary need shapely, in the `geo` extra."""

import json
from typing import Any

from planar_bench.io.crs import WGS84
from planar_bench.io.formats.parquet_file import arrow_table
from planar_bench.io.formats.spatial.layer import Layer
from planar_bench.io.geometry import line_text
from planar_bench.io.source import Source

_NATIVE = {"point": "Point", "linestring": "LineString", "multilinestring": "MultiLineString"}


def is_geoparquet(source: Source) -> bool:
    return b"geo" in (source.once(arrow_table).schema.metadata or {})


def parquet_layer(source: Source) -> Layer:
    name, facts, shapes = _shapes(source)
    table = source.once(arrow_table)
    others = [column for column in table.column_names if column not in (name, "__index_level_0__")]
    rows = table.select(others).to_pylist() if others else [{}] * len(shapes)
    features = [{"geometry": shape, "properties": row} for shape, row in zip(shapes, rows, strict=True)]
    return Layer(features, _system(facts.get("crs", WGS84)))


def shapes_as_text(source: Source) -> dict[str, list[str]]:
    """The column of shapes, with each line as well-known text."""
    name, _, shapes = _shapes(source)
    return {
        name: [line_text(shape["coordinates"]) if shape and shape["type"] == "LineString" else "" for shape in shapes]
    }


def _shapes(source: Source) -> tuple[str, dict[str, Any], list[Any]]:
    table = source.once(arrow_table)
    try:
        described = json.loads(table.schema.metadata[b"geo"])
        name = described["primary_column"]
        facts, values = described["columns"][name], table[name].to_pylist()
        kind = _NATIVE.get(facts["encoding"].lower())
        if facts["encoding"].upper() != "WKB":
            return name, facts, [{"type": kind, "coordinates": _listed(value)} if value else None for value in values]
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise source.error("the description of its shapes is malformed. Export the layer again.") from error
    shapely = source.needs("shapely", "geo")
    try:
        return name, facts, [None if shape is None else shape.__geo_interface__ for shape in shapely.from_wkb(values)]
    except (shapely.errors.ShapelyError, TypeError) as error:
        raise source.error(f"cannot read the shapes ({error}). Export the layer again.") from error


def _listed(value: Any) -> Any:
    return [value["x"], value["y"]] if isinstance(value, dict) else list(map(_listed, value))


def _system(crs: Any) -> str | None:
    if not isinstance(crs, dict):
        return None if crs is None else str(crs)
    code = crs.get("id")
    return f"{code.get('authority')}:{code.get('code')}" if isinstance(code, dict) else json.dumps(crs)
