"""An answer as pandas and networkx objects, with the columns of the written files and the input's own ids."""

from importlib.util import find_spec
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from planar_bench.io.columns import is_blank
from planar_bench.io.crs import in_degrees, is_geographic, known_system
from planar_bench.io.geometry import link_shapes
from planar_bench.present.files.fields import FORMS, Columns, link_table, node_table, removed_table, spared_field
from planar_bench.present.files.numbers import with_numbers
from planar_bench.problem.graph import Graph, Ints
from planar_bench.problem.kinds import LINKS, NODES, Kind
from planar_bench.problem.orders import Order
from planar_bench.problem.result import Result
from planar_bench.problem.units import in_user_units


def removed_frame(result: Result) -> pd.DataFrame:
    rows, result = result.ranking.rows, with_numbers(result)
    return _frame(result, result.graph.kind, removed_table(result, rows), rows)


def order_frame(order: Order) -> pd.DataFrame:
    everything = order.at(len(order.indices))
    frame = removed_frame(everything).loc[order.indices].drop(columns=spared_field(everything))
    frame = frame.rename(columns={name: f"input_{name}" for name in ("step", "lcc")})
    frame.insert(0, "step", range(1, len(frame) + 1))
    return frame.assign(lcc=order.lccs)


def nodes_frame(result: Result) -> pd.DataFrame:
    result = with_numbers(result)
    return _frame(result, NODES, node_table(result), np.arange(result.graph.n))


def links_frame(result: Result) -> pd.DataFrame:
    result, rows = with_numbers(result), np.arange(result.graph.m)
    return _frame(result, LINKS, link_table(result, rows, flagged=True), rows)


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
    return {**node_table(result), **FORMS[NODES].ids(result.graph, np.arange(result.graph.n))}


def _links(result: Result) -> Columns:
    rows = np.arange(result.graph.m)
    return {**link_table(result, rows, flagged=True), **FORMS[LINKS].ids(result.graph, rows)}


def _frame(result: Result, kind: Kind, columns: Columns, rows: Ints) -> pd.DataFrame:
    graph, spared = result.graph, spared_field(result)
    columns = columns | FORMS[kind].ids(graph, rows)
    frame = pd.DataFrame({name: pd.Series(list(values), index=rows) for name, values in columns.items()})
    if spared in frame and frame[spared].dtype == object:
        frame = frame.astype({spared: float})
    return _on_map(frame, graph, kind)


def _on_map(frame: pd.DataFrame, graph: Graph, kind: Kind) -> Any:
    """`frame` as a GeoDataFrame, if GeoPandas is there and the network has a coordinate system or links with courses.

    If the input's column of courses is called geometry, the new column takes its place.
    """
    crs, courses = graph.meta.get("crs"), link_shapes(graph.edge_data)
    if graph.coords is None or not (crs or courses) or not find_spec("geopandas"):
        return frame
    import geopandas

    if courses is None or kind.columns(graph).get("geometry") is not courses:
        frame = frame.rename(columns={"geometry": "input_geometry"})
    fits = not is_geographic(crs) or in_degrees(graph.coords)
    shapes = geopandas.array.from_shapely(
        FORMS[kind].shapely(graph, frame.index.to_numpy()), known_system(crs) if fits else None
    )
    return geopandas.GeoDataFrame(frame.assign(geometry=shapes))
