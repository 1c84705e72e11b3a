"""The columns of an answer: our own, and the input's."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from planar_bench.io.columns import plain_cell, take
from planar_bench.io.geometry import link_courses, link_lines, link_shapes, node_points
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.kinds import LINKS, NODES, Kind
from planar_bench.problem.result import Result
from planar_bench.problem.units import from_units

Columns = dict[str, Sequence[Any]]

# The column of each node's state, for an objective that has states.
STATE = "state"
# Our own fields. A column of the input with one of these names is written as input_NAME.
OUR_LINK_FIELDS = frozenset({"id", "source", "target", "cost", "removed", "kind", FORMAT_KEY})
OUR_NODE_FIELDS = frozenset({"id", "component", "x", "y", "kind", FORMAT_KEY})


def summary_fields(result: Result) -> dict[str, Any]:
    """The figures that a map layer or a GraphML file holds beside its rows."""
    common = ("method", "seed", "budget", "cost", "lcc", "components", "lower_bound")
    own = result.graph.objective.figures(result.value, result.before, result.bound)
    return {name: getattr(result, name) for name in common} | own


def spared_field(result: Result) -> str:
    """The name of the column that holds `Result.if_spared`."""
    return f"{result.objective}_if_spared"


def removed_table(result: Result, rows: Ints | None = None) -> Columns:
    """The removed links or nodes, in the input's order or that of `rows`."""
    return FORMS[result.graph.kind].listed(result, result.indices if rows is None else rows)


def link_table(result: Result, rows: Ints, flagged: bool = False, without: Sequence[Any] | None = None) -> Columns:
    """Our own fields of the links at `rows`, and the input's columns but `without`. `flagged` adds `removed`."""
    graph, (cost, spared) = result.graph, _removal_fields(result, LINKS, rows)
    ours: Columns = {} if graph.edge_ids is None else {"id": list(map(str, take(graph.edge_ids, rows)))}
    for side, name in enumerate(("source", "target")):
        ours[name] = list(map(str, take(graph.ids, graph.edges[rows, side])))
    ours |= cost
    if flagged:
        ours["removed"] = np.isin(rows, result.edges).tolist()
    theirs = {name: values for name, values in graph.edge_data.items() if values is not without}
    return combined(ours, taken(theirs, rows), OUR_LINK_FIELDS | {spared_field(result)}) | spared


def with_steps(columns: Columns, rows: Ints, hardened: Ints) -> Columns:
    """The `columns` of the items at `rows`, and each one's place among those that are `hardened`, from 1."""
    steps = {row: step for step, row in enumerate(hardened.tolist(), 1)}
    return combined({"step": list(map(steps.get, rows.tolist()))}, columns, frozenset({"step"}))


def node_table(result: Result, rows: Ints | None = None) -> Columns:
    """Our own fields and the input's columns, for every node or those at `rows`."""
    graph = result.graph
    ids, theirs = graph.ids, dict(graph.node_data)
    if rows is None:
        rows = np.arange(graph.n)
    else:
        ids, theirs = take(ids, rows), taken(theirs, rows)
    (cost, spared), labels, reserved = _removal_fields(result, NODES, rows), result.labels[rows], OUR_NODE_FIELDS
    ours: Columns = {"id": list(map(str, ids)), "component": [None if at < 0 else at for at in labels.tolist()]}
    if cost:
        ours |= {"removed": (labels < 0).tolist(), **cost}
        reserved = reserved.union(OUR_LINK_FIELDS, spared)
    ours |= _objective_fields(result, rows)
    if graph.coords is not None:
        ours["x"], ours["y"] = graph.coords[rows].T.tolist()
        if not any(name.lower().startswith("lat") for name in theirs):  # Otherwise x and y are not the coordinates.
            theirs = {name: values for name, values in theirs.items() if name.lower() not in ("x", "y")}
    return combined(ours, theirs, reserved) | spared


def _listed_nodes(result: Result, rows: Ints) -> Columns:
    """Without the fields that are the same for every removed node."""
    same = ("component", "removed", STATE)
    return {name: values for name, values in node_table(result, rows).items() if name not in same}


def _removal_fields(result: Result, kind: Kind, rows: Ints) -> tuple[Columns, Columns]:
    """The cost of the items at `rows`, and the value if each were spared. Only the kind that is removed has these."""
    graph = result.graph
    if kind is not graph.kind:
        return {}, {}
    costs = [from_units(cost, graph.cost_scale) for cost in graph.costs[rows].tolist()]
    known = dict(zip(result.indices.tolist(), result.if_spared.tolist(), strict=True))
    return {"cost": costs}, {spared_field(result): list(map(known.get, rows.tolist()))}


def _objective_fields(result: Result, rows: Ints) -> Columns:
    graph, objective, columns = result.graph, result.graph.objective, Columns()
    if (states := objective.states(graph, result.labels)) is not None:
        names = [*(objective.words.states[state] for state in states.tolist()), "removed"]
        columns[STATE] = [names[label] for label in result.labels[rows].tolist()]
    if (marked := objective.marked(graph)) is not None:
        columns[f"is_{objective.words.marked}"] = marked[rows].tolist()
    return columns


def _links_on_map(result: Result, rows: Ints) -> Columns:
    return link_table(result, rows, without=link_shapes(result.graph.edge_data))


def _link_ids(graph: Graph, rows: Ints) -> Columns:
    ends = {name: take(graph.ids, graph.edges[rows, side]) for side, name in enumerate(("source", "target"))}
    return ends if graph.edge_ids is None else {"id": take(graph.edge_ids, rows), **ends}


def _node_ids(graph: Graph, rows: Ints) -> Columns:
    return {"id": take(graph.ids, rows)}


def _lines(graph: Graph, rows: Ints) -> Iterator[dict[str, Any] | None]:
    assert graph.coords is not None
    courses = link_courses(graph, rows)
    for ends, start, count in zip(graph.coords[graph.edges[rows]], courses.starts, courses.counts, strict=True):
        points = courses.points[start : start + count] if count else ends
        yield {"type": "LineString", "coordinates": points.tolist()} if count or np.isfinite(ends).all() else None


def _points(graph: Graph, rows: Ints) -> Iterator[dict[str, Any] | None]:
    assert graph.coords is not None
    for place in graph.coords[rows].tolist():
        yield {"type": "Point", "coordinates": place} if math.isfinite(sum(place)) else None


class Form(NamedTuple):
    """How links, or nodes, appear in files and frames. Each function takes the rows of the items wanted.

    Attributes
    ----------
    element : their tag in GraphML
    listed, on_map : their columns in a list of what was removed, and in a map layer
    ids : the columns that name them, with ids of the input's own types
    geojson, shapely : the geometry of each, or None where it has no position
    """

    element: str
    listed: Callable[[Result, Ints], Columns]
    on_map: Callable[[Result, Ints], Columns]
    ids: Callable[[Graph, Ints], Columns]
    geojson: Callable[[Graph, Ints], Iterator[dict[str, Any] | None]]
    shapely: Callable[[Graph, Ints], Any]


FORMS: dict[Kind, Form] = {
    LINKS: Form("edge", link_table, _links_on_map, _link_ids, _lines, link_lines),
    NODES: Form("node", _listed_nodes, node_table, _node_ids, _points, node_points),
}


def taken(columns: Mapping[str, Sequence[Any]], rows: Ints) -> Columns:
    return {name: take(values, rows) for name, values in columns.items()}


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
    value = float(value) if isinstance(value, Decimal) else plain_cell(value)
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
