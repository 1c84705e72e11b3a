"""An answer as pandas and networkx objects, with the columns of the written files and the input's own ids."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from planar_bench.io.columns import is_blank, take
from planar_bench.io.crs import in_degrees, is_geographic, known_system
from planar_bench.io.geometry import link_lines, link_shapes, node_points
from planar_bench.present.files.fields import Columns, link_table, node_table, removed_table, spared_field
from planar_bench.present.files.numbers import with_numbers
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.result import Result
from planar_bench.problem.units import in_user_units


def removed_frame(result: Result) -> pd.DataFrame:
    rows, result = result.ranking.rows, with_numbers(result)
    return _FRAMES[result.graph.remove](result, removed_table(result, rows), rows)


def nodes_frame(result: Result) -> pd.DataFrame:
    result = with_numbers(result)
    return _of_nodes(result, node_table(result), np.arange(result.graph.n))


def links_frame(result: Result) -> pd.DataFrame:
    result, rows = with_numbers(result), np.arange(result.graph.m)
    return _of_links(result, link_table(result, rows, flagged=True), rows)


def components_frame(result: Result) -> pd.DataFrame:
    graph, sizes = result.graph, result.sizes
    shares = sizes / (graph.total_weight / graph.weight_scale or 1)
    columns = {"size": sizes, "share": shares, "nodes": np.bincount(result.labels + 1)[1:]}
    for name, amounts in graph.objective.piece_figures(graph, result.labels).items():
        columns[name] = in_user_units(amounts, graph.weight_scale)
    return pd.DataFrame(columns).rename_axis("component")


def to_networkx(result: Result, keep_removed: bool) -> nx.MultiGraph:
    network, result = nx.MultiGraph(), with_numbers(result)
    for row, label in zip(_rows(_nodes(result)), result.labels.tolist(), strict=True):
        if keep_removed or label >= 0:
            network.add_nodes_from([(row.pop("id"), row)])
    links = enumerate(_rows(_links(result)))
    network.add_edges_from(
        (row.pop("source"), row.pop("target"), key, row) for key, row in links if keep_removed or not row["removed"]
    )
    return network


def _rows(columns: Columns) -> list[dict[str, Any]]:
    rows = (zip(columns, values, strict=True) for values in zip(*columns.values(), strict=True))
    return [{name: v for name, v in row if name in ("id", "source", "target") or not is_blank(v)} for row in rows]


def _nodes(result: Result) -> Columns:
    return {**node_table(result), **_node_ids(result, np.arange(result.graph.n))}


def _links(result: Result) -> Columns:
    rows = np.arange(result.graph.m)
    return {**link_table(result, rows, flagged=True), **_link_ids(result, rows)}


def _node_ids(result: Result, rows: Ints) -> Columns:
    return {"id": take(result.graph.ids, rows)}


def _link_ids(result: Result, rows: Ints) -> Columns:
    graph = result.graph
    ends = {name: take(graph.ids, graph.edges[rows, side]) for side, name in enumerate(("source", "target"))}
    return ends if graph.edge_ids is None else {"id": take(graph.edge_ids, rows), **ends}


def _of_nodes(result: Result, columns: Columns, rows: Ints) -> pd.DataFrame:
    frame = _frame(result, columns | _node_ids(result, rows), rows)
    return _on_map(frame, result.graph, node_points, None)


def _of_links(result: Result, columns: Columns, rows: Ints) -> pd.DataFrame:
    frame, shapes = _frame(result, columns | _link_ids(result, rows), rows), link_shapes(result.graph.edge_data)
    name = next((name for name, cells in result.graph.edge_data.items() if cells is shapes), None)
    return _on_map(frame, result.graph, link_lines, name)


_FRAMES = {"links": _of_links, "nodes": _of_nodes}


def _frame(result: Result, columns: Columns, rows: Ints) -> pd.DataFrame:
    frame = pd.DataFrame({name: pd.Series(list(values), index=rows) for name, values in columns.items()})
    spared = spared_field(result)
    return frame.astype({spared: float}) if spared in frame and frame[spared].dtype == object else frame


def _on_map(frame: pd.DataFrame, graph: Graph, geometries: Callable[[Graph, Ints], Any], own: str | None) -> Any:
    """`frame` as a GeoDataFrame, if GeoPandas is there and the network has a coordinate system or links with courses.

    `own` is the input's column of courses. If that is called geometry, the new column takes its place.
    """
    crs = graph.meta.get("crs")
    if graph.coords is None or not (crs or link_shapes(graph.edge_data)) or not find_spec("geopandas"):
        return frame
    import geopandas

    if own != "geometry":
        frame = frame.rename(columns={"geometry": "input_geometry"})
    fits = not is_geographic(crs) or in_degrees(graph.coords)
    shapes = geopandas.array.from_shapely(
        geometries(graph, frame.index.to_numpy()), known_system(crs) if fits else None
    )
    return geopandas.GeoDataFrame(frame.assign(geometry=shapes))
