"""GeoParquet layers. Shapes in well-known binary need shapely, in the `geo` extra."""

import json
from typing import Any

from pyarrow import BufferReader, parquet

from planar_bench.io.columns import folded, plain_cells
from planar_bench.io.crs import WGS84
from planar_bench.io.formats.parquet_file import arrow_table
from planar_bench.io.formats.spatial.layer import Layer, features_of
from planar_bench.io.geometry import line_text
from planar_bench.io.source import Source
from planar_bench.io.tables.names import known_ends

_NATIVE = {"point": "Point", "linestring": "LineString", "multilinestring": "MultiLineString"}


def is_geoparquet(source: Source) -> bool:
    return b"geo" in (source.once(arrow_table).schema.metadata or {}) or bool(source.once(_undescribed))


def _undescribed(source: Source) -> dict[str, Any]:
    """What GeoParquet would say of shapes in Parquet's own types or in plain bytes, if no columns name the ends."""
    facts = parquet.read_metadata(BufferReader(source.data))
    for column in () if known_ends(facts.schema.names) else facts.schema:
        kind = json.loads(column.logical_type.to_json())
        is_typed = kind["Type"] in ("Geometry", "Geography")
        is_bytes = (kind["Type"], column.physical_type) == ("None", "BYTE_ARRAY")
        if is_typed or (is_bytes and folded(column.name) in ("geometry", "geom", "wkb", "wkbgeometry", "shape")):
            crs = kind.get("crs", WGS84 if is_typed else None)
            if isinstance(crs, str):  # It may be srid:CODE, or projjson:KEY for a text in the file's metadata.
                crs = (facts.metadata or {}).get(crs.removeprefix("projjson:").encode(), crs.encode()).decode()
                crs = json.loads(crs) if crs.startswith("{") else crs.replace("srid:", "EPSG:")
            return {"primary_column": column.name, "columns": {column.name: {"encoding": "WKB", "crs": crs}}}
    return {}


def parquet_layer(source: Source) -> Layer:
    name, facts, shapes = _shapes(source)
    table = source.once(arrow_table)
    others = [column for column in table.column_names if column not in (name, "__index_level_0__")]
    columns = {column: plain_cells(table[column]) for column in others}
    return Layer(features_of(shapes, columns), _system(facts.get("crs", WGS84)))


def shapes_as_text(source: Source) -> dict[str, list[str]]:
    """The column of shapes, with each line as well-known text."""
    name, _, shapes = _shapes(source)
    return {
        name: [line_text(shape["coordinates"]) if shape and shape["type"] == "LineString" else "" for shape in shapes]
    }


def _shapes(source: Source) -> tuple[str, dict[str, Any], list[Any]]:
    table = source.once(arrow_table)
    try:
        stored = (table.schema.metadata or {}).get(b"geo")
        described = source.once(_undescribed) if stored is None else json.loads(stored)
        name = described["primary_column"]
        facts, values = described["columns"][name], table[name].to_pylist()
        kind = _NATIVE.get(facts["encoding"].lower())
        if facts["encoding"].upper() != "WKB":
            return name, facts, [{"type": kind, "coordinates": _listed(value)} if value else None for value in values]
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise source.error("the description of its shapes is malformed. Export the layer again.") from error
    shapely = source.needs("shapely", "geo")
    problem = "cannot read the shapes ({}). Export the layer again."
    with source.refusing((shapely.errors.ShapelyError, TypeError), problem):
        return name, facts, [None if shape is None else shape.__geo_interface__ for shape in shapely.from_wkb(values)]


def _listed(value: Any) -> Any:
    return [value["x"], value["y"]] if isinstance(value, dict) else list(map(_listed, value))


def _system(crs: Any) -> str | None:
    if not isinstance(crs, dict):
        return None if crs is None else str(crs)
    code = crs.get("id")
    return f"{code.get('authority')}:{code.get('code')}" if isinstance(code, dict) else json.dumps(crs)
