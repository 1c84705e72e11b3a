"""Graphs that a Python caller holds. They are read, and never changed."""

import sys
from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from planar_bench.errors import InputError
from planar_bench.io.columns import is_blank, ranked, transposed
from planar_bench.io.options import ReadOptions
from planar_bench.io.records import Origin, Records, check_size, linked
from planar_bench.io.tables.links import table_records
from planar_bench.io.tables.numbering import number_ends
from planar_bench.io.tables.table import Table
from planar_bench.problem.graph import Graph

_ACCEPTED = "Give a path, a networkx graph, a scipy sparse matrix, a data frame, or rows of (source, target)."


def object_records(graph: Any, options: ReadOptions) -> Records:
    """The records of any object that `as_graph` accepts, other than a path."""
    if options.format is not None:
        raise InputError("format applies only to files. Leave it out.")
    if _is_instance(graph, "pandas", "DataFrame"):
        options.refuse_unused(("source",), "data frame")
        return _from_frame(graph, options)
    options.refuse_unused((), type(graph).__name__)
    if isinstance(graph, Graph):
        return graph_records(graph)
    if _is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph)
    return _from_sparse(graph) if hasattr(graph, "tocoo") else _from_rows(graph)


def graph_records(graph: Graph) -> Records:
    """A Graph taken apart again, so that reading options can apply to it."""
    return Records(
        graph.ids,
        graph.edges,
        arcs=False,
        edge_ids=graph.edge_ids,
        edge_data=dict(graph.edge_data),
        node_data=dict(graph.node_data),
        coords=graph.coords,
        meta=dict(graph.meta),
        costs=graph.costs / float(graph.cost_scale),
        weights=graph.weights / float(graph.weight_scale),
        protected=graph.protected.copy(),
        remove=graph.remove,
    )


def _is_instance(value: Any, module: str, name: str) -> bool:
    """A caller who holds such an object has imported its library, so we never need to."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name, ()))


def _from_frame(frame: Any, options: ReadOptions) -> Records:
    cells = frame.astype(object).where(frame.notna(), None)
    columns = [cells.iloc[:, at].tolist() for at in range(frame.shape[1])]
    named = not all(isinstance(name, int) for name in frame.columns)
    return table_records(
        Table([str(name) for name in frame.columns], columns, lambda row: None, named), options, Origin()
    )


def _from_networkx(graph: Any) -> Records:
    links = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    records = linked(list(graph), [link[:2] for link in links], Origin(), Origin())
    records.arcs = graph.is_directed()
    records.edge_data = transposed([link[-1] for link in links])
    records.node_data = transposed([data for _, data in graph.nodes(data=True)])
    if "id" in records.edge_data and not any(map(is_blank, records.edge_data["id"])):
        records.edge_ids = records.edge_data["id"]
    elif graph.is_multigraph():
        records.edge_ids = [link[2] for link in links]
    if "pos" in records.node_data:
        with suppress(TypeError, ValueError, IndexError, KeyError):
            places = [(np.nan, np.nan) if pos is None else (pos[0], pos[1]) for pos in records.node_data["pos"]]
            records.coords = np.array(places, float)
    records.meta = {name: str(graph.graph[name]) for name in ("name", "crs") if graph.graph.get(name)}
    return records


def _from_sparse(matrix: Any) -> Records:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix has shape {matrix.shape}. Give a square adjacency matrix.")
    check_size(matrix.shape[0], matrix.nnz, None, None)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    ends = np.column_stack([entries.row, entries.col])
    return Records(range(matrix.shape[0]), ends, True, edge_data={"weight": entries.data.tolist()})


def _from_rows(rows: Any) -> Records:
    if isinstance(rows, np.ndarray):
        if rows.ndim != 2 or rows.shape[1] not in (2, 3):
            raise InputError(f"an edge array has shape (m, 2) or (m, 3), not {rows.shape}. {_ACCEPTED}")
        ends = np.asarray(rows[:, :2])
        if ends.dtype.kind == "f" and (np.abs(ends) < 2**53).all() and (ends == np.rint(ends)).all():
            ends = ends.astype(np.int64)
        if ends.dtype.kind in "iu":
            ids, index = ranked(ends)
            data = {"weight": np.asarray(rows)[:, 2].tolist()} if rows.shape[1] == 3 else {}
            return Records(ids.tolist(), index, True, closed=False, edge_data=data)
        rows = rows.tolist()
    elif hasattr(rows, "__array__"):
        return _from_rows(np.asarray(rows))
    links = _checked_rows(rows)
    first, second = ([_plain(link[side]) for link in links] for side in (0, 1))
    extras = [
        {} if len(link) == 2 else link[2] if isinstance(link[2], Mapping) else {"weight": link[2]} for link in links
    ]
    return Records(*number_ends(first, second), True, closed=False, edge_data=transposed(extras))


def _checked_rows(rows: Any) -> list[tuple[Any, ...]]:
    if isinstance(rows, dict | bytes) or not hasattr(rows, "__iter__"):
        raise InputError(f"cannot read a graph from a {type(rows).__name__}. {_ACCEPTED}")
    links: list[tuple[Any, ...]] = []
    for row in rows:
        link = tuple(row) if hasattr(row, "__iter__") and not isinstance(row, str | bytes) else ()
        if len(link) not in (2, 3) or not all(isinstance(end, Hashable) and not is_blank(end) for end in link[:2]):
            raise InputError(f"row {len(links)} is {row!r}, which is not a link. {_ACCEPTED}")
        links.append(link)
    # A set's order varies between runs, and the answer must not.
    return sorted(links, key=repr) if isinstance(rows, set | frozenset) else links


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
