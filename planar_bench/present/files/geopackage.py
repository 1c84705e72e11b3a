"""An answer as a GeoPackage in the input's own coordinate system, through GDAL in the `geo` extra."""

import json
import logging
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.io.columns import transposed
from planar_bench.io.crs import in_degrees, is_wgs84
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.present.files.fields import column_type, summary_fields
from planar_bench.present.files.geojson import NO_SYSTEM, features_of
from planar_bench.problem.graph import Ints
from planar_bench.problem.result import RESULT_FORMAT, Result

log = logging.getLogger(__name__)

# For each layer: its kinds of feature, its geometry, and the columns that it has even when empty.
LAYERS = {
    "removed_links": (("removed link",), "LineString", ("kind", "source", "target", "cost")),
    "nodes": (("node", "removed node"), "Point", ("kind", "id", "component")),
    "removed_nodes": (("removed node",), "Point", ("kind", "id", "cost")),
    "hardened_links": (("hardened link",), "LineString", ()),
    "hardened_nodes": (("hardened node",), "Point", ()),
}


def write_geopackage(result: Result, path: Path, hardened: Ints) -> None:
    import shapely
    from pyogrio import errors, raw

    assert result.graph.coords is not None
    crs = result.graph.meta.get("crs")
    if not crs or (is_wgs84(crs) and not in_degrees(result.graph.coords)):
        log.warning(NO_SYSTEM)
        crs = None
    features = list(features_of(result, hardened))
    summary = {name: str(value) for name, value in summary_fields(result).items() if value is not None}
    own = [f"{state}_{result.graph.remove}" for state in (("removed", "hardened") if len(hardened) else ("removed",))]
    for layer in dict.fromkeys(["removed_links", "nodes", *own]):
        kinds, geometry, least = LAYERS[layer]
        chosen = [feature for feature in features if feature["properties"]["kind"] in kinds]
        shapes = [feature["geometry"] and shapely.geometry.shape(feature["geometry"]).wkb for feature in chosen]
        columns = transposed([feature["properties"] for feature in chosen]) or dict.fromkeys(least, ())
        columns[FORMAT_KEY] = [RESULT_FORMAT] * len(chosen)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                raw.write(
                    str(path),
                    np.array(shapes, object),
                    [_array(values) for values in columns.values()],
                    _field_names(list(columns)),
                    field_mask=[np.array([value is None for value in values], bool) for values in columns.values()],
                    layer=layer,
                    driver="GPKG",
                    geometry_type=geometry,
                    crs="EPSG:4326" if is_wgs84(crs) else crs,
                    layer_metadata=summary,
                )
        except (errors.DataSourceError, errors.DataLayerError) as error:
            raise OSError(str(error)) from error


def _field_names(names: list[str]) -> list[str]:
    """SQLite ignores case, and GeoPackage has two columns of its own."""
    taken, labels = {"fid", "geom"}, []
    for name in names:
        while name.lower() in taken:
            name = f"input_{name}"
        taken.add(name.lower())
        labels.append(name)
    return labels


def _array(values: Any) -> NDArray[Any]:
    kind = {"boolean": bool, "long": np.int64, "double": np.float64}.get(column_type(values))
    if kind is not None and all(abs(value or 0) < 2**63 for value in values):
        return np.array([value or 0 for value in values], kind)
    return np.array(
        [value if value is None or isinstance(value, str) else json.dumps(value) for value in values], object
    )
