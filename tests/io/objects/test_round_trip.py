"""One random network, held in each kind of object: each gives the same graph, and takes its answer back."""

from collections import Counter

import geopandas as gpd
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from shapely import LineString

from planar_bench import as_graph, dismantle, evaluate


def random_network(rng, simple):
    """Links with costs, people at each node, and the links as shuffled arcs: some one-way, most two-way."""
    ids = rng.permutation(50)[: rng.integers(5, 10)].tolist()
    pairs = [(ids[at], ids[rng.integers(at)]) for at in range(1, len(ids))]
    pairs += [tuple(rng.choice(ids, 2, replace=False).tolist()) for _ in range(rng.integers(6))]
    pairs = [tuple(sorted(pair)) for pair in pairs]
    links = [(u, v, int(rng.integers(1, 9)) / 10) for u, v in (dict.fromkeys(pairs) if simple else pairs)]
    arcs = links + [(v, u, cost) for u, v, cost in links if rng.random() < 0.7]
    frame = pd.DataFrame(arcs, columns=["source", "target", "weight"]).astype({"weight": np.float32})
    frame = frame.set_axis(rng.permutation(len(arcs)) * 3).sample(frac=1, random_state=rng)
    return links, pd.Series({node: int(rng.integers(1, 99)) for node in ids}), frame


def rows(frame):
    return list(zip(frame["source"], frame["target"], frame["weight"].to_numpy(), strict=True))


def keyed(frame):
    frame = frame.assign(key=frame.groupby(["source", "target"]).cumcount())
    return frame.rename(columns={"source": "u", "target": "v"}).set_index(["u", "v", "key"])


def digraph(frame, kind=nx.MultiDiGraph):
    return kind([(u, v, {"weight": cost}) for u, v, cost in rows(frame)])


def lines(frame):
    shapes = [LineString([(u, u * u), (v, v * v)]) for u, v, _ in rows(frame)]
    return gpd.GeoDataFrame(frame, geometry=shapes, crs=3857)


def in_igraph(frame):
    return igraph.Graph.TupleList(rows(frame), directed=True, weights=True)


def without_rows(items, result):
    return [item for at, item in enumerate(items) if at not in result.input_rows]


def left_in_columns(frame, result):
    return without_rows(zip(*(np.asarray(frame[end]).tolist() for end in ("source", "target")), strict=True), result)


def left_in_networkx(network, result):
    network.remove_edges_from(result.input_edges)
    return network.edges()


def left_in_igraph(network, result):
    network.delete_edges(result.input_rows)
    return [network.vs[edge.tuple]["name"] for edge in network.es]


def left_in_matrix(matrix, result):
    for u, v in result.input_edges:
        matrix.loc[u, v] = 0
    return [pair for pair, cost in matrix.stack().items() if cost]


def left_in_rows(items, result):
    return [tuple(item[:2]) for item in without_rows(items, result)]


# How to make each kind from the frame of arcs, and how to take an answer out of it.
KINDS = {
    "pandas": (lambda frame: frame, left_in_columns),
    "indexed": (keyed, lambda frame, result: [key[:2] for key in frame.drop(result.input_edges).index]),
    "geopandas": (lines, left_in_columns),
    "arrow": (pa.Table.from_pandas, left_in_columns),
    "polars": (pl.from_pandas, left_in_columns),
    "structured": (lambda frame: frame.to_records(), left_in_columns),
    "records": (
        lambda frame: [dict(zip(frame, row, strict=True)) for row in rows(frame)],
        lambda items, result: left_in_columns(pd.DataFrame(items), result),
    ),
    "rows": (rows, left_in_rows),
    "array": (lambda frame: np.array(rows(frame), np.float32), left_in_rows),
    "networkx": (digraph, left_in_networkx),
    "igraph": (in_igraph, left_in_igraph),
    "adjacency": (
        lambda frame: nx.to_pandas_adjacency(digraph(frame, nx.DiGraph), dtype=np.float32).iloc[::-1].copy(),
        left_in_matrix,
    ),
}


def heaviest(pairs, people):
    network = nx.Graph(list(map(tuple, pairs)))
    network.add_nodes_from(people.index)
    return max(people[list(map(int, part))].sum() for part in nx.connected_components(network))


def costed(graph):
    ends = [sorted(int(graph.ids[end]) for end in pair) for pair in graph.edges.tolist()]
    return Counter((*pair, cost / graph.cost_scale) for pair, cost in zip(ends, graph.costs.tolist(), strict=True))


@pytest.mark.parametrize("seed", range(12))
def test_every_kind_gives_one_graph_and_takes_its_answer_back(seed, tmp_path):
    links, people, frame = random_network(np.random.default_rng(seed), simple := seed % 2)
    frame.to_csv(tmp_path / "arcs.csv", index=False)
    frame.to_parquet(tmp_path / "arcs.parquet")
    for name in ("arcs.csv", "arcs.parquet"):
        assert costed(as_graph(tmp_path / name, cost="weight")) == Counter(links)
    for name, (make, left) in KINDS.items():
        if name == "adjacency" and not simple:
            continue
        held = make(frame)
        graph = as_graph(held, cost="weight", node_weight=people)
        assert costed(graph) == Counter(links), name
        assert dict(zip(graph.ids, graph.weights.tolist(), strict=True)) == people.to_dict(), name
        result = dismantle(graph, "60%", method="random", seed=seed)
        assert evaluate(graph, result.input_edges).lcc == result.lcc, name
        assert heaviest(left(held, result), people) == result.lcc, name


@pytest.mark.parametrize("seed", range(4))
def test_so_do_those_whose_nodes_are_positions(seed):
    links, people, frame = random_network(np.random.default_rng(seed), simple=True)
    people = people.reindex(range(50), fill_value=0)
    matrix = sparse.coo_array((frame["weight"], (frame["source"], frame["target"])), shape=(50, 50))
    for held in (matrix, matrix.toarray()):
        result = dismantle(held, "60%", cost="weight", node_weight=people, method="random", seed=seed)
        assert costed(result.graph) == Counter(links)
        assert heaviest(set(zip(*held.nonzero(), strict=True)) - set(result.input_edges), people) == result.lcc
    index = frame[["source", "target"]].to_numpy().T
    result = dismantle(index, "60%", method="random", seed=seed, node_weight=people)
    assert result.graph.m == len(links)
    assert heaviest(np.delete(index, result.input_rows, axis=1).T.tolist(), people) == result.lcc
