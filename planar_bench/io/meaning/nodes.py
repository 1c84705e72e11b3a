"""Giving a network the columns and coordinates of its nodes."""

from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import TOTALS
from planar_bench.io.crs import in_degrees, is_geographic, measured, system_name
from planar_bench.io.geometry import line_points, link_shapes
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Records, index_of
from planar_bench.io.tables.coordinates import locate
from planar_bench.io.tables.ids import matching_keys


def place_nodes(records: Records, options: ReadOptions, declared: str | None) -> None:
    """Find coordinates, and settle their system: the user's, or else the file's own, or else the one `declared`."""
    if records.coords is None:
        try:
            locate(records, options.decimal)
        except InputError as error:
            records.notice(f"did not use the coordinates ({error})")
    if records.coords is None:
        _locate_by_shapes(records)
    if options.crs is not None:
        records.meta["crs"] = system_name(options.crs, checked=True)
        records.meta.pop("geographic", None)
    elif declared is not None:
        records.meta.setdefault("crs", system_name(declared))
    if records.coords is not None:
        if is_geographic(records.meta.get("crs")) and in_degrees(records.coords):
            records.meta["geographic"] = True
        if not np.isfinite(records.coords).all(axis=1).any():
            records.coords = None


def join_nodes(records: Records, nodes: Records, options: ReadOptions) -> None:
    """Match `nodes` to the network by id or, for a line layer, whose nodes have no ids of their own, by position."""
    path = nodes.nodes.path
    rows = _rows_by_position(records, nodes, options) if records.meta.get("joined_by_position") else None
    if rows is None:
        if None in nodes.ids:
            raise InputError("some nodes have no id. Give each one, in a column named id.", path)
        index = index_of(list(map(str, nodes.ids)), nodes.nodes.error)
        rows = np.array([index.get(str(name), -1) for name in records.ids], np.int64)
        if (rows < 0).any():
            free = np.setdiff1d(np.arange(len(nodes.ids)), rows).tolist()
            keys = matching_keys(nodes.ids)
            index = {keys[row]: row for row in free}
            for node, key in enumerate(matching_keys(records.ids)):
                rows[node] = index.pop(key, -1) if rows[node] < 0 else rows[node]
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
    snap, count = options.snap_distance, len(nodes.coords)
    places = np.vstack([nodes.coords, records.coords])
    if snap.in_metres:
        places = measured(places, options.crs or records.meta.get("crs"), nodes.nodes.path)
    distance, rows = KDTree(places[:count]).query(places[count:])
    rows = np.where(distance <= snap.amount, rows, -1)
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
