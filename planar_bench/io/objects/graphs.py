"""The graphs and models of other libraries, and our own."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from planar_bench.io.columns import first_named, is_blank, transposed
from planar_bench.io.formats.engineering.epanet import wntr_records
from planar_bench.io.formats.engineering.pandapower import pandapower_records
from planar_bench.io.records import Origin, Records, linked
from planar_bench.io.tables.names import ASSET_IDS
from planar_bench.problem.graph import Graph
from planar_bench.problem.objectives import Unserved


def graph_records(graph: Graph) -> Records:
    """A Graph taken apart again, so that reading options can apply to it."""
    objective, scale = graph.objective, float(graph.weight_scale)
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
        weights=graph.weights / scale,
        protected=graph.protected.copy(),
        remove=graph.remove,
        supply=np.where(objective.sources, np.inf, objective.supply / scale) if type(objective) is Unserved else None,
        objective=objective,
        listed=graph.listed,
    )


def note_keys(records: Records, keys: Sequence[Hashable] | None) -> None:
    """Keep a multigraph's keys. Arcs that each have their own, as WNTR's pipes do, are no two ways of one link."""
    records.listed = records.input_edges._replace(keys=keys)
    if keys is not None and np.any(records.arcs) and len(set(keys)) == len(keys):
        records.arcs = False
        pairs = set(map(tuple, records.ends.tolist()))
        if any(u != v and (v, u) in pairs for u, v in pairs):
            records.notice("kept opposite arcs apart, as each has its own key. To join them, give --repeats pair.")


def _attributed(records: Records, directed: bool, facts: Any) -> Records:
    """Apply what the attributes of a graph, of its links and of its nodes say."""
    records.arcs = directed and first_named(records.edge_data, ASSET_IDS) is None
    if "id" in records.edge_data and not any(map(is_blank, records.edge_data["id"])):
        records.edge_ids = records.edge_data["id"]
    if "pos" in records.node_data:
        with suppress(TypeError, ValueError, IndexError, KeyError):
            places = [(np.nan, np.nan) if pos is None else (pos[0], pos[1]) for pos in records.node_data["pos"]]
            records.coords = np.array(places, float)
    records.meta = {name: str(facts[name]) for name in ("name", "crs") if facts.get(name)}
    return records


def _from_networkx(graph: Any) -> Records:
    links = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    records = linked(list(graph), [link[:2] for link in links], Origin(), Origin())
    records.edge_data = transposed([link[-1] for link in links])
    records.node_data = transposed([data for _, data in graph.nodes(data=True)])
    records.edge_ids = keys = [link[2] for link in links] if graph.is_multigraph() else None
    note_keys(_attributed(records, graph.is_directed(), graph.graph), keys)
    return records


def _from_igraph(graph: Any) -> Records:
    nodes, links = ({name: items[name] for name in items.attributes()} for items in (graph.vs, graph.es))
    name = next((name for name in ("name", "_nx_name") if len(set(nodes.get(name, ()))) == graph.vcount() > 0), None)
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    records = Records(nodes.pop(name) if name else range(graph.vcount()), ends, False, edge_data=links, node_data=nodes)
    note_keys(_attributed(records, graph.is_directed(), {name: graph[name] for name in graph.attributes()}), None)
    return records


def _from_pandapower(net: Any) -> Records:
    """A link's key is its table and its index there, as in pandapower's own graphs."""
    records = pandapower_records(net)
    note_keys(
        records, [(table, int(index)) for table, index, *_ in (str(name).split() for name in records.edge_ids or ())]
    )
    return records


GRAPHS: dict[str, Callable[[Any], Records]] = {
    "planar_bench.problem.graph.Graph": graph_records,
    "networkx.Graph": _from_networkx,
    "igraph.Graph": _from_igraph,
    "wntr.network.WaterNetworkModel": wntr_records,
    "pandapower.auxiliary.pandapowerNet": _from_pandapower,
}
