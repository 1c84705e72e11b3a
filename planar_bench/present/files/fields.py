"""The columns of an answer: our own, and the input's."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from planar_bench.io.columns import take
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Result
from planar_bench.problem.sparing import removed_rows
from planar_bench.problem.units import from_units

Columns = dict[str, Sequence[Any]]

SPARED = "lcc_if_spared"
# Our own fields. A column of the input with one of these names is written as input_NAME.
OUR_LINK_FIELDS = frozenset({"id", "source", "target", "cost", "removed", "kind", SPARED, FORMAT_KEY})
OUR_NODE_FIELDS = frozenset({"id", "component", "x", "y", "kind", FORMAT_KEY})
SUMMARY = ("method", "seed", "budget", "cost", "lcc", "components", "lower_bound")


def removed_table(result: Result, rows: Ints | None = None) -> Columns:
    """The removed links or nodes, in the input's order or that of `rows`."""
    rows = removed_rows(result) if rows is None else rows
    if result.graph.remove == "links":
        return link_table(result, rows)
    return {name: values for name, values in node_table(result, rows).items() if name not in ("component", "removed")}


def link_table(result: Result, rows: Ints, flagged: bool = False, without: Sequence[Any] | None = None) -> Columns:
    """Our own fields of the links at `rows`, and the input's columns but `without`. `flagged` adds `removed`."""
    graph = result.graph
    ours: Columns = {} if graph.edge_ids is None else {"id": list(map(str, take(graph.edge_ids, rows)))}
    for side, name in enumerate(("source", "target")):
        ours[name] = list(map(str, take(graph.ids, graph.edges[rows, side])))
    if graph.remove == "links":
        ours["cost"] = _costs(graph, rows)
    if flagged:
        ours["removed"] = np.isin(rows, result.edges).tolist()
    theirs = {name: values for name, values in graph.edge_data.items() if values is not without}
    columns = combined(ours, taken(theirs, rows), OUR_LINK_FIELDS)
    return columns | _spared(result, rows) if graph.remove == "links" else columns


def node_table(result: Result, rows: Ints | None = None) -> Columns:
    """Our own fields and the input's columns, for every node or those at `rows`."""
    graph = result.graph
    ids, theirs = graph.ids, dict(graph.node_data)
    if rows is None:
        rows = np.arange(graph.n)
    else:
        ids, theirs = take(ids, rows), taken(theirs, rows)
    ours: Columns = {"id": list(map(str, ids)), "component": result.labels[rows].tolist()}
    if graph.remove == "nodes":
        ours["component"] = [None if label < 0 else label for label in ours["component"]]
        ours["removed"], ours["cost"] = (result.labels[rows] < 0).tolist(), _costs(graph, rows)
    if graph.coords is not None:
        ours["x"], ours["y"] = graph.coords[rows].T.tolist()
        if not any(name.lower().startswith("lat") for name in theirs):  # Otherwise x and y are not the coordinates.
            theirs = {name: values for name, values in theirs.items() if name.lower() not in ("x", "y")}
    if graph.remove == "links":
        return combined(ours, theirs, OUR_NODE_FIELDS)
    return combined(ours, theirs, OUR_NODE_FIELDS | OUR_LINK_FIELDS) | _spared(result, rows)


def taken(columns: Mapping[str, Sequence[Any]], rows: Ints) -> Columns:
    return {name: take(values, rows) for name, values in columns.items()}


def _costs(graph: Graph, rows: Ints) -> list[int | float]:
    return [from_units(cost, graph.cost_scale) for cost in graph.costs[rows].tolist()]


def _spared(result: Result, rows: Ints) -> Columns:
    known = dict(zip(removed_rows(result).tolist(), result.lcc_if_spared.tolist(), strict=True))
    return {SPARED: list(map(known.get, rows.tolist()))}


def combined(ours: Columns, theirs: Mapping[str, Sequence[Any]], reserved: frozenset[str]) -> Columns:
    columns = dict(ours)
    for name, values in theirs.items():
        label = name
        while label.lower() in reserved or (label != name and label in theirs) or label in columns:
            label = f"input_{label}"
        columns[label] = values
    return columns


def rows_of(columns: Columns) -> Iterator[dict[str, Any]]:
    for values in zip(*columns.values(), strict=True):
        yield dict(zip(columns, map(json_value, values), strict=True))


def json_value(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, list | tuple):
        return list(map(json_value, value))
    if isinstance(value, Mapping):
        return {str(name): json_value(item) for name, item in value.items()}
    return value if value is None or isinstance(value, str | int | float) else str(value)


def column_type(values: Sequence[Any]) -> str:
    kinds = {type(json_value(value)) for value in values} - {type(None)}
    return (
        "boolean" if kinds == {bool} else "long" if kinds == {int} else "double" if kinds <= {int, float} else "string"
    )
