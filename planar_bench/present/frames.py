"""An answer as pandas and networkx objects, with the columns of the written files and the input's own ids."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from planar_bench.io.columns import is_blank, take
from planar_bench.present.files.fields import SPARED, Columns, link_table, node_table, removed_table
from planar_bench.problem.graph import Ints
from planar_bench.problem.result import Result
from planar_bench.problem.sparing import component_sizes, ranking


def removed_frame(result: Result) -> pd.DataFrame:
    rows = ranking(result).rows
    own_ids = _node_ids if result.graph.remove == "nodes" else _link_ids
    return _frame({**removed_table(result, rows), **own_ids(result, rows)}, rows)


def nodes_frame(result: Result) -> pd.DataFrame:
    return _frame(_nodes(result), np.arange(result.graph.n))


def links_frame(result: Result) -> pd.DataFrame:
    return _frame(_links(result), np.arange(result.graph.m))


def components_frame(result: Result) -> pd.DataFrame:
    sizes, total = component_sizes(result), result.graph.total_weight / result.graph.weight_scale
    columns = {"size": sizes, "share": sizes / (total or 1), "nodes": np.bincount(result.labels + 1)[1:]}
    return pd.DataFrame(columns).rename_axis("component")


def to_networkx(result: Result, keep_removed: bool) -> nx.MultiGraph:
    network = nx.MultiGraph()
    for row in _rows(_nodes(result), keep_removed or result.graph.remove == "links"):
        network.add_nodes_from([(row.pop("id"), row)])
    links = enumerate(_rows(_links(result), True))
    network.add_edges_from(
        (row.pop("source"), row.pop("target"), key, row) for key, row in links if keep_removed or not row["removed"]
    )
    return network


def _rows(columns: Columns, keep_removed: bool) -> list[dict[str, Any]]:
    rows = (zip(columns, values, strict=True) for values in zip(*columns.values(), strict=True))
    filled = ({name: v for name, v in row if name in ("id", "source", "target") or not is_blank(v)} for row in rows)
    return [row for row in filled if keep_removed or not row["removed"]]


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


def _frame(columns: Columns, rows: Ints) -> pd.DataFrame:
    frame = pd.DataFrame({name: pd.Series(list(values), index=rows) for name, values in columns.items()})
    return frame.astype({SPARED: float}) if SPARED in frame and frame[SPARED].dtype == object else frame
