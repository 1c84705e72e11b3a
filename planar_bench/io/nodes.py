"""Coordinates and node columns: from the file itself, its usual companion, or a file that the user names."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import TOTALS, first_named, folded, real_numbers
from planar_bench.io.geometry import is_lonlat, line_points, link_shapes
from planar_bench.io.records import Origin, Records, index_of
from planar_bench.io.source import ReadOptions, Source
from planar_bench.io.spreadsheet import FORMAT_KEY, restore_own
from planar_bench.io.table import Table, read_table

# Names are folded: lower case, without punctuation.
NODE_IDS = ("id", "nodeid", "node", "osmid", "busid", "busi", "bus", "vertex", "junction", "name", "label")
DEGREES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
PLANE = (("x", "y"), ("xcoord", "ycoord"), ("easting", "northing"), ("posx", "posy"))
POINT_LAYERS = (".geojson", ".json", ".gpkg", ".shp")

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


def add_nodes(records: Records, options: ReadOptions) -> None:
    """Join the file of nodes, if there is one, and find coordinates."""
    if options.nodes is not None:
        _join(records, _read_nodes(Path(options.nodes), options), options)
    elif (path := _companion(records.links.path)) is not None:
        try:
            _join(records, _read_nodes(path, options), options)
            records.notice(f"read the nodes in {path.name}.")
        except InputError as error:
            records.notice(f"did not use {path.name} ({error})")
    if records.coords is None:
        try:
            locate(records, options.decimal)
        except InputError as error:
            records.notice(f"did not use the coordinates ({error})")
    if records.coords is None:
        _locate_by_shapes(records)
    if records.coords is not None:
        known = records.coords[np.isfinite(records.coords).all(axis=1)]
        if is_lonlat(records.meta.get("crs")) and (np.abs(known) <= (360, 90)).all():
            records.meta["geographic"] = True
        if not len(known):
            records.coords = None


def locate(records: Records, decimal: str | None) -> None:
    """Take coordinates from node columns with the usual names."""
    for pair in (*DEGREES, *PLANE):
        x, y = (first_named(records.node_data, [name]) for name in pair)
        if x is not None and y is not None:
            axes = [_axis(records.node_data[name], name, records.nodes, decimal) for name in (x, y)]
            records.coords = np.column_stack(axes)
            if pair in DEGREES:
                records.meta["crs"] = "EPSG:4326"
            return


def _axis(values: Sequence[Any], name: str, place: Origin, decimal: str | None) -> Any:
    """Coordinates are never written with thousands marks, so whichever mark appears is the decimal one."""
    commas = any(isinstance(value, str) and "," in value for value in values)
    points = any(isinstance(value, str) and "." in value for value in values)
    return real_numbers(values, name, place.error, decimal if commas and points else "," if commas else ".")


def _companion(path: Path | None) -> Path | None:
    if path is None:
        return None
    name = re.sub(r"(?i)\.gz$", "", path.name)
    for pattern, replacements in _COMPANIONS:
        if re.search(pattern, name, re.IGNORECASE):
            for replacement in replacements:
                other = re.sub(pattern, replacement, name, flags=re.IGNORECASE)
                for candidate in (path.with_name(other), path.with_name(f"{other}.gz")):
                    with suppress(OSError):
                        if candidate.is_file():
                            return candidate
    return None


def _read_nodes(path: Path, options: ReadOptions) -> Records:
    """Records without links. Their `ids` are None where the file names no nodes."""
    source = Source(path, ReadOptions(encoding=options.encoding))
    if source.suffix in POINT_LAYERS:
        from planar_bench.io.geo import read_points

        nodes = read_points(source)
    else:
        table = _node_table(source)
        place = Origin(path, table.line, table.delimiter == ";")
        nodes = Records([None] * len(table.columns[0]), np.empty((0, 2), int), False, nodes=place)
        nodes.node_data = {**table.without(FORMAT_KEY, ";")}
        locate(nodes, options.decimal)
    name = first_named(nodes.node_data, NODE_IDS)
    if name is None and source.suffix not in POINT_LAYERS:
        first = next(iter(nodes.node_data))
        name = None if any(folded(first) in pair for pair in (*DEGREES, *PLANE)) else first
    if name is not None:
        nodes.ids = [None if value is None else str(value) for value in nodes.node_data.pop(name)]
    return nodes


def _node_table(source: Source) -> Table:
    if source.suffix in (".co", ".xyz", ".mtx"):
        return _bare_coordinates(source)
    if source.suffix == ".tntp":
        source.text = re.sub(r"(?m)[ \t]*;[ \t]*$", "", source.text)
    table = read_table(source, lambda cells: len(cells) > 1 and first_named(cells, NODE_IDS) is not None)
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


def _join(records: Records, nodes: Records, options: ReadOptions) -> None:
    """Match `nodes` to the network by id or, for a line layer, whose nodes have no ids of their own, by position."""
    path = nodes.nodes.path
    rows = _rows_by_position(records, nodes, options) if records.meta.get("joined_by_position") else None
    if rows is None:
        if None in nodes.ids:
            raise InputError("some nodes have no id. Give each one, in a column named id.", path)
        index = index_of(nodes.ids, nodes.nodes.error)
        rows = np.array([index.get(str(name), -1) for name in records.ids], np.int64)
    if len(rows) and (rows < 0).all():
        raise InputError(f"no node here matches one of the network's, such as {records.ids[0]!r}. Check the ids.", path)
    if missing := np.count_nonzero(rows < 0):
        records.notice(f"{missing:,} node(s) are not in the file of nodes.")
    extra = np.setdiff1d(np.arange(len(nodes.ids)), rows)
    if len(extra) and not records.closed and str(nodes.ids[extra[-1]]).casefold() in TOTALS:
        raise nodes.nodes.error(extra[-1], "this looks like a row of totals, not a node. Delete it.")
    if len(extra) and records.closed:
        records.notice(f"ignored {len(extra):,} node(s) that only the file of nodes has.")
    elif len(extra):
        records.notice(f"added {len(extra):,} isolated node(s) from the file of nodes.")
        records.ids, rows = [*records.ids, *(nodes.ids[row] for row in extra.tolist())], np.r_[rows, extra]
    for name, values in nodes.node_data.items():
        padded = [*values, None]
        records.node_data[name] = [padded[row] for row in rows.tolist()]
        records.node_origins[name] = nodes.nodes.subset(rows)
    if nodes.coords is not None and not records.meta.get("joined_by_position"):
        records.coords = np.vstack([nodes.coords, [np.nan, np.nan]])[rows]
        records.meta.update(nodes.meta)


def _rows_by_position(records: Records, nodes: Records, options: ReadOptions) -> Any:
    from scipy.spatial import KDTree

    if nodes.coords is None or records.coords is None or not np.isfinite(nodes.coords).all() or not len(nodes.coords):
        return None
    if None not in nodes.ids:
        nodes.node_data["point_id"] = nodes.ids
    distance, rows = KDTree(nodes.coords).query(records.coords)
    rows = np.where(distance <= (options.snap or 0), rows, -1)
    # A point near two nodes belongs to the nearer, or its weight would count twice.
    by_distance = np.argsort(distance, kind="stable")
    rows[np.delete(by_distance, np.unique(rows[by_distance], return_index=True)[1])] = -1
    return rows


def _locate_by_shapes(records: Records) -> None:
    """Place nodes at the ends of their links' geometries."""
    column = link_shapes(records.edge_data)
    if column is None:
        return
    records.coords = np.full((len(records.ids), 2), np.nan)
    for (u, v), text in zip(records.ends.tolist(), column, strict=True):
        if (shape := line_points(text)) is not None:
            records.coords[u], records.coords[v] = shape[0], shape[-1]
            if str(text).startswith("SRID="):
                records.meta["crs"] = f"EPSG:{str(text)[5:].partition(';')[0]}"
