"""Line and point layers. GeoJSON is plain JSON; GeoPackage and shapefiles go through GDAL, in the `geo` extra."""

import json
import math
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.graph import Graph, Ints
from planar_bench.io.columns import first_named, transposed
from planar_bench.io.edge_list import ASSET_IDS, LINK_IDS
from planar_bench.io.geometry import line_text
from planar_bench.io.records import Origin, Records, linked
from planar_bench.io.source import Source
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.result import RESULT_FORMAT
from planar_bench.storage import check_format

Shape = list[tuple[float, float]]

GEOPACKAGE, SHAPEFILE = b"SQLite format 3\0", b"\0\0\x27\x0a"
# Opposite lines whose lengths, and whose centres, agree to this share of their length are one street drawn twice.
SAME_COURSE = 0.02
# Pairs of line ends within the snapping distance. More than this means that it is in the wrong unit.
MAX_SNAPPED_PAIRS = 50_000_000


class _Layer(NamedTuple):
    """GeoJSON features. `own` marks an answer of ours, whose features name their nodes."""

    features: list[dict[str, Any]]
    crs: str | None
    own: bool = False


def read_lines(source: Source) -> Records:
    """Read a line layer. Lines meet where their ends are equal, or within the snapping distance."""
    layer = _layer(source, "LineString")
    shapes, rows, owners = [], [], []
    for number, feature in enumerate(layer.features, 1):
        for shape in _shapes(source, feature, number):
            shapes.append(shape)
            rows.append({**_properties(feature), "geometry": line_text(shape)})
            owners.append(number)
    records = _own_answer(source, layer) if layer.own else _joined(source, layer, shapes, rows, owners)
    if layer.crs:
        records.meta["crs"] = layer.crs
    return records


def read_points(source: Source) -> Records:
    """Read a point layer, as records without links or ids."""
    return _points(source, _layer(source, "Point"))


def _points(source: Source, layer: _Layer) -> Records:
    points = [(number, feature) for number, feature in enumerate(layer.features, 1) if _kind(feature) == "Point"]
    if not points:
        raise source.error("there are no points. Give a point layer, or a table of nodes.")
    nodes = Records([None] * len(points), np.empty((0, 2), int), False, nodes=Origin(source.path))
    nodes.coords = np.array([_checked(source, [point["geometry"].get("coordinates")], at)[0] for at, point in points])
    nodes.node_data = transposed([_properties(point) for _, point in points])
    nodes.meta = {"crs": layer.crs} if layer.crs else {}
    return nodes


def _own_answer(source: Source, layer: _Layer) -> Records:
    rows = [_properties(feature) for feature in layer.features]
    nodes = [(row, feature) for row, feature in zip(rows, layer.features, strict=True) if row.get("kind") == "node"]
    links = [row for row in rows if row.get("kind") != "node"]
    pairs = [(str(link.pop("source", None)), str(link.pop("target", None))) for link in links]
    records = linked([str(row.pop("id", None)) for row, _ in nodes], pairs, Origin(source.path), Origin(source.path))
    records.node_data, records.edge_data = transposed([row for row, _ in nodes]), transposed(links)
    records.edge_ids = records.edge_data.pop("id", None)
    places = [
        _checked(source, [point["geometry"].get("coordinates")], at)[0] if _kind(point) else (math.nan, math.nan)
        for at, (_, point) in enumerate(nodes, len(links) + 1)
    ]
    records.coords = np.array(places).reshape(-1, 2)
    return records


def _joined(
    source: Source, layer: _Layer, shapes: list[Shape], rows: list[dict[str, Any]], owners: list[int]
) -> Records:
    if not shapes:
        raise source.error("there are no lines. Give a layer of LineString features.")
    if skipped := len(layer.features) - len(set(owners)):
        source.notice(f"skipped {skipped:,} feature(s) that are not lines.")
    if split := len(owners) - len(set(owners)):
        source.notice(f"features in several pieces gave {split:,} more link(s), each with the feature's attributes.")
    points, ends = np.unique(
        [point for shape in shapes for point in (shape[0], shape[-1])], axis=0, return_inverse=True
    )
    if source.options.snap:
        points, merged = _snapped(source, points, source.options.snap)
        ends = merged[ends].astype(np.int64)
    ends = ends.reshape(-1, 2)
    data = transposed(rows)
    arcs = first_named(data, ASSET_IDS) is None and _drawn_twice(shapes, ends)
    ids = [f"{x!r} {y!r}" for x, y in points.tolist()]
    records = Records(ids, ends, arcs, Origin(source.path), Origin(source.path), edge_data=data, coords=points)
    name = first_named(data, (*LINK_IDS, "fid", "objectid"))
    names = owners if name is None else data.pop(name) if name == "id" else data[name]
    records.edge_ids = ["" if value is None else str(value) for value in names]
    records.meta["joined_by_position"] = True
    return records


def _snapped(source: Source, points: NDArray[np.float64], distance: float) -> tuple[NDArray[np.float64], Ints]:
    from scipy.spatial import KDTree

    tree = KDTree(points)
    if tree.count_neighbors(tree, distance) > MAX_SNAPPED_PAIRS:
        raise source.error(f"--snap {distance:g} would join most of the layer. Give it in the layer's own unit.")
    groups = Graph.from_edges(tree.query_pairs(distance, output_type="ndarray"), len(points)).components()
    first = np.unique(groups, return_index=True)[1]
    source.notice(f"snapping merged {len(points) - len(first):,} line end(s) into others.")
    return points[first], groups


def _drawn_twice(shapes: list[Shape], ends: Ints) -> NDArray[np.bool_]:
    """Mark lines with an opposite twin. Lines that share both ends but take another course are separate links."""
    between = defaultdict(list)
    for row, (u, v) in enumerate(ends.tolist()):
        between[u, v].append(row)
    twinned = np.zeros(len(shapes), bool)
    for (u, v), rows in between.items():
        opposite = {row: _course(shapes[row]) for row in between.get((v, u), ())} if u < v else {}
        for row in rows if opposite else ():
            length, centre = _course(shapes[row])
            for other, (other_length, other_centre) in opposite.items():
                if max(abs(length - other_length), abs(centre - other_centre)) <= SAME_COURSE * length:
                    twinned[[row, other]] = True
                    del opposite[other]
                    break
    return twinned


def _course(shape: Shape) -> tuple[float, complex]:
    """A line's length and its centre of mass."""
    points = np.array(shape) @ [1, 1j]
    steps = np.abs(np.diff(points))
    return float(steps.sum()), complex(steps @ (points[1:] + points[:-1]) / (2 * steps.sum() or 1))


def _kind(feature: dict[str, Any]) -> Any:
    return feature["geometry"].get("type") if isinstance(feature.get("geometry"), dict) else None


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    properties = dict(feature["properties"]) if isinstance(feature.get("properties"), dict) else {}
    return {"id": feature["id"], **properties} if "id" in feature else properties


def _shapes(source: Source, feature: dict[str, Any], number: int) -> Iterator[Shape]:
    """A feature's lines. Pieces that follow on from each other are one line."""
    if _kind(feature) not in ("LineString", "MultiLineString") or not feature["geometry"].get("coordinates"):
        return
    listed = feature["geometry"]["coordinates"]
    shape: Shape = []
    for piece in listed if _kind(feature) == "MultiLineString" and isinstance(listed, list | tuple) else [listed]:
        points = _checked(source, piece, number, least=2)
        if shape and shape[-1] != points[0]:
            yield shape
            shape = []
        shape += points[1:] if shape else points
    yield shape


def _checked(source: Source, listed: Any, number: int, least: int = 1) -> Shape:
    try:
        points = [(x + 0.0, y + 0.0) for x, y, *_ in listed]
        if len(points) >= least and all(math.isfinite(x * x + y * y) for x, y in points):
            return points
    except (TypeError, ValueError, OverflowError):
        pass
    raise source.error(f"feature {number} has missing or malformed coordinates. Repair its geometry.")


def _layer(source: Source, kind: str) -> _Layer:
    if source.data.startswith((GEOPACKAGE, SHAPEFILE)):
        return _gdal_layer(source, kind)
    if source.suffix in (".gpkg", ".shp") and source.options.format != "geojson":
        raise source.error("this is not a GeoPackage or shapefile. Export the layer again.")
    document = parse_json(source)
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise source.error("this is not a GeoJSON FeatureCollection. Export the layer as one.", 1)
    if FORMAT_KEY in document:
        check_format(document[FORMAT_KEY], RESULT_FORMAT, "result", source.path)
    try:
        crs: str | None = str(document["crs"]["properties"]["name"])
    except (KeyError, TypeError):
        crs = None if "crs" in document else "EPSG:4326"
    return _Layer(features, crs, FORMAT_KEY in document)


def parse_json(source: Source) -> Any:
    text = source.text
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        message = f"malformed JSON ({getattr(error, 'msg', 'beyond our limits')}). Correct it; it may be truncated."
        raise source.error(message, getattr(error, "lineno", 1)) from error


def _gdal_layer(source: Source, kind: str) -> _Layer:
    try:
        import pyogrio
        import shapely
    except ImportError as error:
        raise source.error("this format needs the geo extra. Run: pip install 'planar-bench[geo]'") from error
    # GDAL reads ! and some prefixes in a path as archives, so it gets the bytes wherever one file is enough.
    dataset = str(source.path.resolve()) if source.data.startswith(SHAPEFILE) else source.data
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            name = _chosen_layer(source, pyogrio.list_layers(dataset).tolist(), kind)
            facts, fids, shapes, columns = pyogrio.raw.read(
                dataset,
                layer=name,
                force_2d=True,
                return_fids=True,
                datetime_as_string=True,
                encoding=source.options.encoding,
            )
        geometries = [None if shape is None else shape.__geo_interface__ for shape in shapely.from_wkb(shapes)]
    except (RuntimeError, UnicodeError, shapely.errors.ShapelyError) as error:
        raise source.error(f"cannot read the layer ({error}). Export it again, with its side files.") from error
    if isinstance(dataset, str) and len(source.data) < 2 * int.from_bytes(source.data[24:28], "big"):
        raise source.error("the shapefile is shorter than its header says, so it is truncated. Get it again.")
    table = dict(zip(facts["fields"].tolist(), (column.tolist() for column in columns), strict=True))
    features = [
        {"geometry": geometry, "properties": {"fid": fid, **{name: values[row] for name, values in table.items()}}}
        for row, (fid, geometry) in enumerate(zip(fids.tolist(), geometries, strict=True))
    ]
    return _Layer(features, facts["crs"])


def _chosen_layer(source: Source, layers: list[list[Any]], kind: str) -> str:
    names = [name for name, geometry in layers if geometry is not None]
    fitting = [name for name, geometry in layers if kind in str(geometry)] or names
    if source.options.layer in names:
        return str(source.options.layer)
    if source.options.layer is None and len(fitting) == 1:
        if len(names) > 1:
            source.notice(f"read the layer {fitting[0]!r}, the only one of {kind} features.")
        return str(fitting[0])
    problem = f"no layer {source.options.layer!r}" if source.options.layer else f"no single layer of {kind} features"
    raise source.error(f"{problem}. Give --layer, from: {', '.join(fitting)}.")
