"""Frames, arrays and rows: as a table of links, an adjacency matrix, a line layer or a table of nodes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import as_text, find_column, folded, is_blank, plain_cell, plain_cells, ranked, transposed
from planar_bench.io.formats.spatial.layer import kind_of, layer_points
from planar_bench.io.formats.spatial.lines import line_records
from planar_bench.io.objects.frames import Frame, Held, as_frame, from_rows, reading
from planar_bench.io.objects.graphs import note_keys
from planar_bench.io.records import Origin, Records, index_of
from planar_bench.io.removals.names import NODE_COLUMNS, finder, id_column
from planar_bench.io.tables.coordinates import locate
from planar_bench.io.tables.ids import EXACT_FLOATS
from planar_bench.io.tables.links import table_records
from planar_bench.io.tables.matrices import LIST_WIDTH, find_matrix
from planar_bench.io.tables.names import known_ends
from planar_bench.io.tables.table import Table, distinct_names

# A column that goes through the reader of layers, and so tells which of the caller's rows each link came from.
ROW = "planar_bench_row"
# A square of numbers wider than this is a matrix, without a look at each cell.
SURELY_A_MATRIX = 50

_ACCEPTED = "Give a path, a graph of networkx or igraph, a matrix, a data frame, or rows of (source, target)."


def frame_records(frame: Frame, source: Held) -> Records:
    options, table = source.options, frame.table()
    count = len(table.columns[0]) if table.columns else 0
    if not count or any(len(column) != count for column in table.columns):
        raise InputError("the table has no rows, or its columns differ in length. Give a row for each link.")
    if options.source is None and options.format != "edgelist" and (matrix := _as_matrix(frame, source)):
        return matrix
    if not table.named and len(table.names) > max(count, LIST_WIDTH) and options.source is None:
        raise InputError(f"{count} rows of {len(table.names)} unnamed columns are no list of links. Transpose them.")
    if not table.named and options.source is None:
        if known_ends([label for label in frame.row_labels or () if isinstance(label, str)]):
            raise InputError("the ends of the links are in rows, not in columns. Transpose the frame.")
        _refuse_oblong_matrix(table.columns)
    records = _joined_lines(frame, table, source) if frame.shapes else None
    if records is None:
        records = _link_table(table, source)
        rows: Any = list(map(records.links.line, range(len(records.ends))))
    else:
        rows = records.edge_data.pop(ROW)
    records.listed = records.input_edges._replace(rows=np.array(rows, np.int64), keys=None)
    if "key" in table.names:
        note_keys(records, table["key"])
    elif records.edge_ids is not None:
        ids = dict(zip(records.listed.rows.tolist(), records.edge_ids, strict=True))
        records.listed = records.listed._replace(keys=list(map(ids.get, range(count))))
    records.labels = frame.row_labels
    if frame.crs:
        records.meta["crs"] = frame.crs
    return records


def _joined_lines(frame: Frame, table: Table, source: Held) -> Records | None:
    """The network that a GeoDataFrame's lines form, or None where its columns name the ends just as well."""
    ends = known_ends(table.names)
    are_lines = all("LineString" in getattr(shape, "geom_type", "") for shape in frame.shapes or ())
    if source.options.source is not None or (ends and (len(frame.levels) > 1 or not are_lines)):
        return None
    records = line_records(source, frame.layer(**{ROW: range(len(table.columns[0]))}))
    names = {cell for name in ends[0] for cell in table[name]} if ends else ()
    agree = len(names) == len(records.ids) and source.options.snap is None
    return records if records.meta.get("joined_by_position") and not agree else None


def _link_table(table: Table, source: Held) -> Records:
    """The links of a table whose cells keep their types. The `line` of each is its row."""
    options, names = source.options, table.names
    chosen = [find_column(names, end, names) for end in (options.source, options.target) if end is not None]
    for name in [name for name in chosen if name] or [*known_ends(names), names[:2]][0]:
        table.columns[names.index(name)] = list(map(_as_id, table[name]))
    return table_records(table, options, Origin(None, lambda row: row))


def _as_id(cell: Any) -> Any:
    """A missing value elsewhere turns whole numbers into floats, and Arrow turns tuples into lists."""
    if isinstance(cell, float) and cell.is_integer():
        if abs(cell) > EXACT_FLOATS:
            raise InputError(f"the id {cell} is a float that has lost digits. Give the ids as integers or text.")
        return int(cell)
    return tuple(map(_as_id, cell)) if isinstance(cell, list) else cell


def _as_matrix(frame: Frame, source: Held) -> Records | None:
    """The adjacency matrix that `frame` is, if it is one. Its nodes are its labels, as they are."""
    across, columns, size = frame.labels, frame.columns, len(frame.columns[0])
    down, counted = frame.row_labels or list(range(size)), list(range(size))
    if len(across) == size + 1 and set(map(as_text, across[1:])) == set(map(as_text, columns[0])):
        across, down, columns = across[1:], list(columns[0]), columns[1:]  # The rows' names are in a column.
    is_cross_table = frame.pivoted and not (known_ends(list(map(str, across))) and set(across).isdisjoint(down))
    if is_cross_table or (len(across) == size > SURELY_A_MATRIX and set(across) == set(down)):
        index = index_of(list(dict.fromkeys([*down, *across])), Origin().error)
        values = np.nan_to_num(np.array(columns, float).T, posinf=0)
        u, v = np.nonzero(values)
        ends = np.column_stack(
            [np.array([index[name] for name in names])[at] for names, at in ((down, u), (across, v))]
        )
        return _entries(list(index), ends, values[u, v])
    matrix = None
    if len(across) == size and not frame.shapes and len(frame.levels) < 2:
        grid = [list(map(str, row)) for row in zip(*columns, strict=True)]
        # The index of a few rows of links is no list of nodes, unless the columns repeat it.
        names_rows = size > LIST_WIDTH or set(map(as_text, across)) == set(map(as_text, down))
        if across == counted and set(down) == set(counted):
            grid = [grid[row] for row in np.argsort(down)]
        elif names_rows:
            grid = [["", *map(as_text, across)], *([as_text(name), *row] for name, row in zip(down, grid, strict=True))]
        elif across != counted:
            grid.insert(0, list(map(as_text, across)))
        matrix = find_matrix(grid, source, source.options.format == "matrix")
    if matrix is None:
        if source.options.format == "matrix":
            raise InputError("expected a square of numbers, with the same names for rows and columns, or none.")
        return None
    own = {as_text(name): name for name in (*across, *down)}
    ends = np.argwhere(matrix.values)
    return _entries([own.get(name, name) for name in matrix.ids], ends, matrix.values[*ends.T])


def _entries(ids: Sequence[Hashable], ends: Any, values: Any) -> Records:
    return Records(ids, ends, True, edge_data={"weight": plain_cells(values)}, is_matrix=True)


def row_records(given: Any, source: Held) -> Records:
    """An array, or rows that are (source, target), with perhaps a weight, or a key and attributes."""
    if hasattr(given, "__array__") and np.ndim(given) > 2:
        raise InputError(f"cannot read a network from an array of shape {np.shape(given)}. {_ACCEPTED}")
    if hasattr(given, "__array__") and np.ndim(given) == 2:
        return _from_array(np.array(given.tolist()) if np.ma.is_masked(given) else np.asarray(given), source)
    rows = _listed(given)
    if frame := from_rows(rows):
        return frame_records(frame, source)
    rows_are_lists = all(isinstance(row, list) for row in rows)
    links = [tuple(row) if isinstance(row, Iterable) and not isinstance(row, str | bytes) else () for row in rows]
    width = max(map(len, links))
    if all(len(link) == width for link in links):
        names = [name for name in links[0] if isinstance(name, str) and len(name) > 1]
        if len(links) > 1 and known_ends(names) and not any(cell in names for link in links[1:] for cell in link[:2]):
            return frame_records(Frame(list(links[0]), list(map(plain_cells, zip(*links[1:], strict=True)))), source)
        is_grid = width > LIST_WIDTH or (rows_are_lists and len(links) == width) or source.options.source is not None
        if (is_grid or source.options.format == "matrix") and not any(isinstance(cell, Mapping) for cell in links[0]):
            return _from_array(
                np.fromiter((cell for link in links for cell in link), object).reshape(-1, width), source
            )
    first, second, extras = zip(*(_link(link, at) for at, link in enumerate(links)), strict=True)
    data = transposed(extras)
    frame = Frame(distinct_names(["1", "2", *data]), [first, second, *map(plain_cells, data.values())])
    return frame_records(frame, Held(replace(source.options, source=1, target=2)))


def _listed(given: Any) -> list[Any]:
    if isinstance(given, dict | bytes) or not isinstance(given, Iterable):
        raise InputError(f"cannot read a network from a {type(given).__name__}. {_ACCEPTED}")
    # A set's order varies between runs, and the answer must not.
    if not (rows := sorted(given, key=repr) if isinstance(given, set | frozenset) else list(given)):
        raise InputError("there are no rows. Give at least one.")
    return rows


def _link(row: tuple[Any, ...], at: int) -> tuple[Any, Any, Mapping[Any, Any]]:
    match row:
        case (u, v) if not is_blank(u) and not is_blank(v):
            return plain_cell(u), plain_cell(v), {}
        case (u, v, data):
            return plain_cell(u), plain_cell(v), data if isinstance(data, Mapping) else {"weight": data}
        case (u, v, key, Mapping() as data):
            return plain_cell(u), plain_cell(v), {**data, "key": key}
    raise InputError(f"row {at} is not a link. {_ACCEPTED}")


def _from_array(array: Any, source: Held) -> Records:
    options, (count, width) = source.options, array.shape
    if options.source is None and options.format != "edgelist":
        may_be_matrix = count == width or options.format == "matrix"
        if may_be_matrix and (matrix := _as_matrix(Frame(list(range(width)), list(map(plain_cells, array.T))), source)):
            return matrix
        if count == 2 and width > LIST_WIDTH:  # An edge_index, as graph learning has it.
            array, width = array.T, 2
        elif (count, width) == (2, 3) and options.cost is None and _may_be_edge_index(array):
            problem = "this array may be two links with weights, or three as an edge_index"
            raise InputError(f"{problem}. For the first, give format='edgelist'. For the second, transpose it.")
        _refuse_oblong_matrix(array.T)
    if width not in (2, 3) and options.source is None:
        raise InputError(f"an array of links has shape (m, 2), (m, 3) or (2, m), not {array.shape}. {_ACCEPTED}")
    if array.dtype.kind in "iu" and options.source is None:  # A large one is never made into lists of ids.
        ids, index = ranked(array[:, :2])
        data = {"weight": array[:, 2].tolist()} if width == 3 else {}
        return Records(ids.tolist(), index, True, closed=False, edge_data=data)
    ends: dict[str, Any] = {"source": 1, "target": 2} if options.source is None else {}
    frame = Frame(["1", "2", "weight"] if width == 3 else list(range(1, width + 1)), list(map(plain_cells, array.T)))
    return frame_records(frame, Held(replace(options, **ends)))


def _refuse_oblong_matrix(columns: Any) -> None:
    if len(columns) > 2 and len(columns[0]) > LIST_WIDTH and all(cell in (0, 1) for cells in columns for cell in cells):
        raise InputError("these zeros and ones look like a matrix that is not square. Give a square one, or the links.")


def _may_be_edge_index(array: Any) -> bool:
    return array.dtype.kind in "iu" and all(array[0] != array[1]) and any(np.isin(array[:, 2], array[:, :2]))


@reading("the nodes")
def node_records(given: Any, network: Records, source: Held) -> Records:
    """A caller's nodes: a frame, records, a list of ids, or a mapping from ids to attributes."""
    if hasattr(given, "to_frame") and hasattr(given, "keys") and given.name and not hasattr(given, "crs"):
        given = given.to_frame()
    if type(given).__name__ == "NodeDataView":
        given = dict(given)
    if isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values()):
        given = [{**row, "id": name} for name, row in given.items()]
    if isinstance(given, dict):
        frame = Frame(list(given), list(map(plain_cells, given.values())))
    else:
        frame = as_frame(given) or from_rows(rows := _listed(given)) or Frame(["id"], [plain_cells(rows)])
    table, layer = frame.table(), frame.layer()
    if not table.columns or len({len(column) for column in table.columns}) > 1:
        raise InputError("nodes has no columns, or they differ in length. Give a row for each node.")
    name, ids = id_column(table, frame.row_labels, find := finder(network.ids))
    if folded(name) not in NODE_COLUMNS and all(find(cell) is None for cell in ids):
        name, ids = None, [None] * len(ids)  # Points may still find their nodes by position.
    nodes = Records(list(map(_as_id, ids)), np.empty((0, 2), int), False, node_data={**table.without(name)})
    if frame.shapes and all(kind_of(feature) == "Point" for feature in layer.features):
        points = layer_points(source, layer)
        nodes.coords, nodes.meta = points.coords, points.meta
        nodes.node_data = {name: cells for name, cells in nodes.node_data.items() if cells is not frame.shapes}
    else:
        locate(nodes, source.options.decimal)
    return nodes
