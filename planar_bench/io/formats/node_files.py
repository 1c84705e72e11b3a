"""Files of nodes: a network's usual companion, or one that the user names."""

import re
from pathlib import Path

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.archives import is_file, source_at
from planar_bench.io.columns import first_named, folded
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Origin, Records
from planar_bench.io.source import PACKED_SUFFIX, Source
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.io.tables.coordinates import DEGREES, PLANE, locate
from planar_bench.io.tables.ids import mended_node_ids
from planar_bench.io.tables.splitting import read_table
from planar_bench.io.tables.table import Table, restore_own

# Names are folded: lower case, without punctuation.
NODE_IDS = ("id", "nodeid", "node", "osmid", "busid", "busi", "bus", "vertex", "junction", "name", "label")
NODE_SHEETS = ("nodes", "node", "vertices", "buses", "junctions")
POINT_LAYERS = (".geojson", ".json", ".gpkg", ".shp", ".zip")
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
PARQUET = (".parquet", ".geoparquet")

# A pattern in a network's file name, and what its companion has in that place.
_COMPANIONS = (
    (r"_net\.tntp$", ("_node.tntp", "_nodes.tntp", "_node.geojson", "_nodes.geojson")),
    (r"\.cedge$", (".cnode",)),
    (r"\.gr$", (".co",)),
    (r"\.graph$", (".xyz", ".graph.xyz")),
    (r"\.mtx$", ("_coord.mtx",)),
    (r"(?<![a-z])link(?=\.csv$)", ("node",)),
    (r"(?<![a-z])(lines|links|transformers)(?=\.csv$)", ("buses",)),
    (r"(?<![a-z])(edges|links)(?=\]?\.[ct]sv$)", ("nodes", "Nodes")),
    (r"\.csv$", (".nodes.csv",)),
)
_INDEXED = re.compile(r"(?i)# ?index\b")


def companion(path: Path | None) -> Path | None:
    if path is None:
        return None
    name = PACKED_SUFFIX.sub("", path.name)
    for pattern, replacements in _COMPANIONS:
        if re.search(pattern, name, re.IGNORECASE):
            for replacement in replacements:
                other = re.sub(pattern, replacement, name, flags=re.IGNORECASE)
                for packing in ("", path.name.removeprefix(name) or ".gz"):
                    if is_file(candidate := path.with_name(other + packing)):
                        return candidate
    return None


def read_nodes(path: Path, options: ReadOptions) -> Records:
    """Records without links. Their `ids` are None where the file names no nodes."""
    source = source_at(path, ReadOptions(encoding=options.encoding))
    nodes = points = _points(source)
    if nodes is None:
        table = _node_table(source)
        place = Origin(path, table.line, table.delimiter == ";")
        nodes = Records([None] * len(table.columns[0]), np.empty((0, 2), int), False, nodes=place)
        nodes.node_data = {**table.without(FORMAT_KEY, ";")}
        locate(nodes, options.decimal)
    # Netzschleuder's links name nodes by the column `# index`, whatever other ids the nodes have.
    by_index = points is None and ("_pos" in table.names or any(map(_INDEXED.match, [*table.comments, *table.names])))
    name = first_named(nodes.node_data, ("index", *NODE_IDS) if by_index else NODE_IDS)
    if name is None and points is None:
        first = next(iter(nodes.node_data), "x")
        name = None if any(folded(first) in pair for pair in (*DEGREES, *PLANE)) else first
    if name is not None:
        nodes.ids = [None if value is None else str(value) for value in nodes.node_data.pop(name)]
        if points is None and FORMAT_KEY not in table.names:
            nodes.ids = mended_node_ids(nodes.ids, nodes.nodes)
    return nodes


def _node_table(source: Source) -> Table:
    if source.suffix in (".co", ".xyz", ".mtx"):
        return _bare_coordinates(source)
    if source.suffix == ".tntp":
        source = source.with_text(re.sub(r"(?m)[ \t]*;[ \t]*$", "", source.text))
    elif source.suffix in WORKBOOKS:
        from planar_bench.io.formats.plain.excel import one_sheet

        source = one_sheet(source, NODE_SHEETS, "nodes")
    elif source.suffix in PARQUET:
        from planar_bench.io.formats.plain.parquet import parquet_table

        return parquet_table(source)
    table = read_table(
        source,
        lambda cells: (
            first_named(cells[:1], ["index"]) is not None
            or (len(cells) > 1 and first_named(cells, NODE_IDS) is not None)
        ),
    )
    restore_own(table, source)
    if not table.columns:
        raise source.error("the table has no rows. Give one that lists nodes.", 1)
    if not table.named:
        table.names[:3] = ["id", "x", "y"] if len(table.names) > 2 else ["id", "weight"][: len(table.names)]
    return table


def _bare_coordinates(source: Source) -> Table:
    """DIMACS .co rows (`v id x y`), METIS .xyz rows (`x y z`), and Matrix Market arrays (all x, then all y)."""
    rows = [(number, line.split()) for number, line in enumerate(source.text.split("\n"), 1)]
    rows = [(number, cells) for number, cells in rows if cells and cells[0][0] not in "%#cp"]
    if source.suffix == ".mtx":
        size = int(rows[0][1][0]) if rows and re.fullmatch("[0-9]{1,10}", rows[0][1][0]) else len(rows)
        if not rows or len(rows) <= 2 * size:
            raise source.error("too few coordinates. Get the file again; it may be truncated.")
        rows = [(number, x + y) for (number, x), (_, y) in zip(rows[1 : size + 1], rows[size + 1 :], strict=False)]
    labelled = source.suffix == ".co"
    rows = [(number, cells[1:] if labelled else [str(row), *cells]) for row, (number, cells) in enumerate(rows, 1)]
    for number, cells in rows:
        if len(cells) < 3:
            raise source.error("a node needs two coordinates. Complete the row.", number)
    return Table(["id", "x", "y"], [[cells[at] for _, cells in rows] for at in range(3)], lambda row: rows[row][0])


def declared_system(path: Path | None) -> str | None:
    """The coordinate system in the config.csv that GMNS keeps beside link.csv."""
    name = "" if path is None else re.sub(r"(?i)(?<![a-z])link\.csv(\.gz)?$", "config.csv", path.name)
    if path is None or name == path.name or not is_file(path.with_name(name)):
        return None
    source = source_at(path.with_name(name), ReadOptions())
    try:
        table = read_table(source, lambda cells: first_named(cells, ["crs"]) is not None)
    except InputError as error:
        source.notice(f"not used ({error})")
        return None
    column = first_named(table.names, ["crs"])
    return next(filter(None, table[column]), None) if column else None


def _points(source: Source) -> Records | None:
    """The points of a layer, or None for a table. The readers of layers are imported only here."""
    if source.suffix not in (*POINT_LAYERS, *PARQUET):
        return None
    from planar_bench.io.formats.spatial import gdal, geojson, geoparquet
    from planar_bench.io.formats.spatial.layer import layer_points

    if source.suffix in PARQUET:
        return layer_points(source, geoparquet.parquet_layer(source)) if geoparquet.is_geoparquet(source) else None
    is_json = source.suffix in (".geojson", ".json")
    return layer_points(source, geojson.geojson_layer(source) if is_json else gdal.gdal_layer(source, "Point"))
