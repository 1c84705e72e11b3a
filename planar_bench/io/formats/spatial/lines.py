"""From a line layer to a network: lines meet where their ends are equal, or within the snapping distance."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planar_bench.io.columns import as_text, find_column, first_named, transposed
from planar_bench.io.crs import in_degrees, is_geographic, measured
from planar_bench.io.formats.spatial.layer import Layer, Shape, checked_points, kind_of, own_answer, properties_of
from planar_bench.io.formats.spatial.named_ends import overruling_ends
from planar_bench.io.geometry import line_text
from planar_bench.io.records import Origin, Records
from planar_bench.io.source import Source
from planar_bench.io.tables.links import table_records
from planar_bench.io.tables.names import ASSET_IDS, LINK_IDS
from planar_bench.io.tables.table import Table
from planar_bench.problem.graph import Graph, Ints

# Opposite lines whose lengths, and whose centres, agree to this share of their length are one street drawn twice.
SAME_COURSE = 0.02
# Pairs of line ends within the snapping distance. More than this means that it is in the wrong unit.
MAX_SNAPPED_PAIRS = 50_000_000
# A tenth of a degree is 11 km: no gap between line ends is that wide.
WIDE_DEGREES = 0.1


def line_records(source: Source, layer: Layer) -> Records:
    """The network that a layer's lines form."""
    records = own_answer(source, layer) if layer.own else _joined(source, layer)
    if layer.crs:
        records.meta["crs"] = layer.crs
    return records


def _joined(source: Source, layer: Layer) -> Records:
    shapes, owners = _pieces(source, layer)
    if not shapes:
        raise source.error("there are no lines. Give a layer of LineString features.")
    if skipped := len(layer.features) - len(set(owners)):
        source.notice(f"skipped {skipped:,} feature(s) that are not lines.")
    if source.options.source is not None:
        return _by_names(source, layer, shapes, owners, source.options.source, source.options.target)
    points, index = np.unique([shape[at] for shape in shapes for at in (0, -1)], axis=0, return_inverse=True)
    ends: Ints = index.reshape(-1, 2)
    if source.options.snap_distance.amount:
        points, ends = _snapped(source, layer, points, ends)
    if len(set(owners)) < len(owners):
        shapes, owners, ends = _chained(shapes, owners, ends)
        used, index = np.unique(ends, return_inverse=True)
        points, ends = points[used], index.reshape(-1, 2)
    data = _attributes(layer, shapes, owners)
    arcs = first_named(data, ASSET_IDS) is None and _drawn_twice(shapes, ends)
    ids = [f"{x!r} {y!r}" for x, y in points.tolist()]
    records = Records(ids, ends, arcs, Origin(source.path), Origin(source.path), edge_data=data, coords=points)
    if columns := overruling_ends(source, records, shapes, owners):
        return _by_names(source, layer, shapes, owners, *columns)
    if split := len(owners) - len(set(owners)):
        source.notice(f"features in several pieces gave {split:,} more link(s), each with the feature's attributes.")
    name = first_named(data, (*LINK_IDS, "fid", "objectid"))
    names = owners if name is None else data.pop(name) if name == "id" else data[name]
    records.edge_ids = ["" if value is None else str(value) for value in names]
    records.meta["joined_by_position"] = True
    return records


def _by_names(source: Source, layer: Layer, shapes: list[Shape], owners: list[int], first: Any, second: Any) -> Records:
    """A link for each feature, between the nodes that its columns `first` and `second` name."""
    courses: dict[int, Shape] = defaultdict(list)
    for owner, shape in zip(owners, shapes, strict=True):
        courses[owner] += shape
    data = _attributes(layer, list(courses.values()), list(courses))
    for name in {find_column(list(data), end, list(data)) for end in (first, second)} & data.keys():
        data[str(name)] = list(map(as_text, data[str(name)]))
    table = Table(list(data), list(data.values()), lambda row: None)
    records = table_records(table, replace(source.options, source=first, target=second), Origin(source.path))
    if records.arcs is True and len(records.ends) == len(courses):
        records.arcs = _drawn_twice(list(courses.values()), records.ends)
    records.edge_ids = list(map(as_text, records.edge_ids)) if records.edge_ids else None
    return records


def _attributes(layer: Layer, shapes: list[Shape], owners: list[int]) -> dict[str, Sequence[Any]]:
    lines = zip(owners, shapes, strict=True)
    return transposed([properties_of(layer.features[at - 1]) | {"geometry": line_text(shape)} for at, shape in lines])


def _pieces(source: Source, layer: Layer) -> tuple[list[Shape], list[int]]:
    """Every line and piece of a multi-line, and the number of its feature, from 1."""
    shapes, owners = [], []
    for number, feature in enumerate(layer.features, 1):
        kind = kind_of(feature)
        if kind in ("LineString", "MultiLineString") and (listed := feature["geometry"].get("coordinates")):
            for piece in listed if kind == "MultiLineString" and isinstance(listed, list | tuple) else [listed]:
                shapes.append(checked_points(source, piece, number, least=2))
                owners.append(number)
    return shapes, owners


def _chained(shapes: list[Shape], owners: list[int], ends: Ints) -> tuple[list[Shape], list[int], Ints]:
    """Make one line of pieces that follow on from each other, wherever nothing else meets them.

    A feature that branches is a network dissolved into one, so each of its pieces stays a link.
    """
    pairs = ends.tolist()
    meetings = Counter((owner, node) for owner, pair in zip(owners, pairs, strict=True) for node in pair)
    branching = {owner for (owner, _), count in meetings.items() if count > 2}
    follows = [False] + [
        owners[row] == owners[after] and owners[row] not in branching and shapes[row][-1] == shapes[after][0]
        for row, after in pairwise(range(len(shapes)))
    ]
    # The points next to a node tell the ways that leave it, and a street drawn twice leaves it no more often.
    ways = defaultdict(set)
    junctions: set[int] = set()
    for shape, (u, v), joined, continued in zip(shapes, pairs, follows, [*follows[1:], False], strict=True):
        ways[u].add(shape[1])
        ways[v].add(shape[-2])
        junctions.update([u] * (not joined), [v] * (not continued))
    lines: list[Shape] = []
    first_rows: list[int] = []
    last_nodes: list[int] = []
    for row, (u, v) in enumerate(pairs):
        if follows[row] and u not in junctions and len(ways[u]) <= 2:
            lines[-1] += shapes[row][1:]
            last_nodes[-1] = v
        else:
            lines.append(list(shapes[row]))
            first_rows.append(row)
            last_nodes.append(v)
    return lines, [owners[row] for row in first_rows], np.column_stack([ends[first_rows, 0], last_nodes])


def _snapped(source: Source, layer: Layer, points: NDArray[np.float64], ends: Ints) -> tuple[NDArray[np.float64], Ints]:
    from scipy.spatial import KDTree

    snap, crs = source.options.snap_distance, source.options.crs or layer.crs
    bare_degrees = not snap.in_metres and is_geographic(crs) and in_degrees(points)
    unit = "" if snap.in_metres else " degrees" if bare_degrees else " of the layer's own unit"
    refusal = source.error(
        f"--snap {source.options.snap}{unit} would collapse the layer. "
        "Give a shorter distance with its unit, such as --snap 1m."
    )
    tree = KDTree(measured(points, crs, source.path) if snap.in_metres else points)
    if tree.count_neighbors(tree, snap.amount) > MAX_SNAPPED_PAIRS:
        raise refusal
    groups = Graph.from_edges(tree.query_pairs(snap.amount, output_type="ndarray"), len(points)).components()
    merged, open_lines = groups[ends].astype(np.int64), ends[:, 0] != ends[:, 1]
    lost = np.count_nonzero(open_lines & (merged[:, 0] == merged[:, 1]))
    if 2 * lost > np.count_nonzero(open_lines) or (lost and bare_degrees and snap.amount >= WIDE_DEGREES):
        raise refusal
    first = np.unique(groups, return_index=True)[1]
    source.notice(f"snapping merged {len(points) - len(first):,} line end(s) into others.")
    return points[first], merged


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
