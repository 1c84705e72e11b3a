"""GeoPackage and shapefiles, zipped or not, through GDAL in the `geo` extra."""

import io
import warnings
import zipfile
from typing import Any

from planar_bench.io.archives import ZIP, members, read_member
from planar_bench.io.columns import plain_cells
from planar_bench.io.formats.spatial.layer import Layer, features_of
from planar_bench.io.formats.spatial.lines import line_records
from planar_bench.io.records import Records
from planar_bench.io.source import Source
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.problem.result import RESULT_FORMAT
from planar_bench.storage import check_format

GEOPACKAGE, SHAPEFILE = b"SQLite format 3\0", b"\0\0\x27\x0a"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
# In an answer of ours: the layer of nodes, and the layers that are no part of what was removed.
OWN_NODES, OWN_HARDENED = "nodes", ("hardened_links", "hardened_nodes")


def read_gdal(source: Source) -> Records:
    """Read a line layer."""
    return line_records(source, gdal_layer(source, "LineString"))


def gdal_layer(source: Source, kind: str) -> Layer:
    """The layer that the user names, or else the only one whose features are of this `kind`."""
    dataset = _dataset(source)
    pyogrio, shapely = source.needs("pyogrio", "geo"), source.needs("shapely", "geo")

    def read(name: str) -> Layer:
        facts, fids, shapes, columns = pyogrio.raw.read(
            dataset,
            layer=name,
            force_2d=True,
            return_fids=True,
            datetime_as_string=True,
            encoding=source.options.encoding,
        )
        geometries = [None if shape is None else shape.__geo_interface__ for shape in shapely.from_wkb(shapes)]
        table = dict(zip(facts["fields"].tolist(), map(plain_cells, columns), strict=True))
        for version in table.pop(FORMAT_KEY, [])[:1]:
            check_format(version, RESULT_FORMAT, "result", source.path)
        own = FORMAT_KEY in facts["fields"]
        table = table if own else {"fid": fids.tolist(), **table}
        return Layer(features_of(geometries, table), facts["crs"], own)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            layer = read(_chosen_layer(source, pyogrio.list_layers(dataset).tolist(), kind))
            if layer.own and kind != "Point":
                layer.features.extend(read(OWN_NODES).features)
            return layer
    except (RuntimeError, UnicodeError, shapely.errors.ShapelyError) as error:
        raise source.error(f"cannot read the layer ({error}). Export it again, with its side files.") from error


def _dataset(source: Source) -> str | bytes:
    """GDAL reads ! and some prefixes in a path as archives, so it gets bytes wherever they are enough."""
    if source.data.startswith(GEOPACKAGE):
        return source.data
    if source.data.startswith(SHAPEFILE):
        _check_length(source, source.data)
        return str(source.path.resolve())
    if not source.data.startswith(ZIP):
        raise source.error("this is not a GeoPackage or shapefile. Export the layer again.")
    # GDAL looks only at the top of an archive, and is to see nothing that our limits have not checked.
    parts = [name for name in members(source) if name.lower().endswith(SHAPEFILE_PARTS)]
    flat = [name.rpartition("/")[2] for name in parts]
    if len(set(flat)) < len(flat):
        flat = [name.replace("/", "_") for name in parts]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part, name in zip(parts, flat, strict=True):
            archive.writestr(name, content := read_member(source, part))
            if name.lower().endswith(".shp"):
                _check_length(source, content)
    return packed.getvalue()


def _check_length(source: Source, shapes: bytes) -> None:
    if len(shapes) < 2 * int.from_bytes(shapes[24:28], "big"):
        raise source.error("the shapefile is shorter than its header says, so it is truncated. Get it again.")


def _chosen_layer(source: Source, layers: list[list[Any]], kind: str) -> str:
    names = [name for name, geometry in layers if geometry is not None]
    fitting = [name for name, geometry in layers if kind in str(geometry) and name not in OWN_HARDENED] or names
    if source.options.layer in names:
        return str(source.options.layer)
    if source.options.layer is None and len(fitting) == 1:
        if len(names) > 1:
            source.notice(f"read the layer {fitting[0]!r}, the only one of {kind} features.")
        return str(fitting[0])
    problem = f"no layer {source.options.layer!r}" if source.options.layer else f"no single layer of {kind} features"
    raise source.error(f"{problem}. Give --layer, from: {', '.join(fitting)}.")
