"""Random graphs, saved by other libraries, read back equal or are refused. None is misread."""

import json
import random
import warnings
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

from planar_bench import InputError
from planar_bench.io import read_graph

SEEDS = range(16)
NAMINGS = [
    int,
    lambda at: 3 * at + 1,
    lambda at: f"n{at}",
    lambda at: "abcdefghijklm"[at],
    lambda at: divmod(at, 3),
    lambda at: f"Stop {at}",
]


def network(seed):
    rng = random.Random(seed)
    size = rng.choice([2, 3, 3, 4, 5, 8, 12])
    graph = nx.gnm_random_graph(size, rng.randint(1, 2 * size), seed)
    weight = rng.choice([lambda: 1, lambda: rng.randint(1, 5), lambda: np.float64(rng.randint(1, 40) / 4)])
    nx.set_edge_attributes(graph, {edge: weight() for edge in graph.edges}, "weight")
    return nx.relabel_nodes(graph, NAMINGS[seed % len(NAMINGS)])


def texts(graph):
    graph = nx.relabel_nodes(graph, str)
    nx.set_edge_attributes(graph, {(u, v): float(weight) for u, v, weight in graph.edges(data="weight")}, "weight")
    return graph


def dumped(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph), default=float))


def by_igraph(method, **options):
    def write(graph, path):
        other = igraph.Graph.from_networkx(texts(graph), vertex_attr_hashable="name")
        getattr(other, method)(str(path), **options)

    return write


def links_by_pandas(method, **options):
    return lambda graph, path: getattr(nx.to_pandas_edgelist(texts(graph)), method)(path, **options)


def matrix_by_pandas(method, **options):
    return lambda graph, path: getattr(nx.to_pandas_adjacency(texts(graph)), method)(path, **options)


def array_of_links(graph):
    return np.array(nx.convert_node_labels_to_integers(graph).edges)


def saved_array(convert):
    def write(graph, path):
        with path.open("wb") as file:
            np.save(file, convert(graph))

    return write


# For each writer: the number of its first node (None if it keeps names), and whether it keeps isolated nodes.
WRITERS = {
    "nx edgelist": (nx.write_edgelist, None, False),
    "nx bare edgelist": (lambda graph, path: nx.write_edgelist(graph, path, data=False), None, False),
    "nx comma edgelist": (lambda graph, path: nx.write_edgelist(graph, path, delimiter=","), None, False),
    "nx weighted edgelist": (nx.write_weighted_edgelist, None, False),
    "nx adjlist": (nx.write_adjlist, None, True),
    "nx comma adjlist": (lambda graph, path: nx.write_adjlist(graph, path, delimiter=","), None, True),
    "nx multiline adjlist": (nx.write_multiline_adjlist, None, True),
    **{
        f"nx {name}": (lambda graph, path, name=name: getattr(nx, f"write_{name}")(texts(graph), path), None, True)
        for name in ("gml", "graphml", "gexf", "pajek")
    },
    "nx graph6": (nx.write_graph6, 0, True),
    "nx sparse6": (lambda graph, path: nx.write_sparse6(nx.convert_node_labels_to_integers(graph), path), 0, True),
    **{
        f"nx node-link {key}": (dumped(lambda graph, key=key: nx.node_link_data(graph, edges=key)), None, True)
        for key in ("links", "edges")
    },
    "nx adjacency data": (dumped(nx.adjacency_data), None, True),
    "nx cytoscape": (dumped(lambda graph: nx.cytoscape_data(texts(graph))), None, True),
    "nx dict of lists": (dumped(lambda graph: nx.to_dict_of_lists(texts(graph))), None, True),
    "nx dict of dicts": (dumped(lambda graph: nx.to_dict_of_dicts(texts(graph))), None, True),
    "nx pairs": (dumped(lambda graph: list(graph.edges)), None, False),
    "nx printed": (lambda graph, path: path.write_text(str(graph.edges(data=True))), None, False),
    "igraph edgelist": (by_igraph("write_edgelist"), 0, False),
    "igraph ncol": (by_igraph("write_ncol"), None, False),
    "igraph lgl": (by_igraph("write_lgl"), None, True),
    "igraph adjacency": (by_igraph("write_adjacency"), 0, True),
    "igraph dot": (by_igraph("write_dot"), 0, True),
    "igraph gml": (by_igraph("write_gml"), 0, True),
    "igraph graphml": (by_igraph("write_graphml"), "n", True),
    "igraph graphmlz": (by_igraph("write_graphmlz"), "n", True),
    "igraph dimacs": (by_igraph("write_dimacs", source=0, target=1, capacity="weight"), 1, True),
    "igraph pajek": (by_igraph("write_pajek"), None, True),
    "pandas csv": (links_by_pandas("to_csv"), None, False),
    "pandas tsv": (links_by_pandas("to_csv", sep="\t", index=False), None, False),
    "pandas parquet": (links_by_pandas("to_parquet"), None, False),
    "pandas excel": (links_by_pandas("to_excel", engine="openpyxl"), None, False),
    **{
        f"pandas json {orient}": (links_by_pandas("to_json", orient=orient), None, False)
        for orient in ("columns", "records", "split", "index", "table")
    },
    "pandas json lines": (links_by_pandas("to_json", orient="records", lines=True), None, False),
    "pandas unnamed": (lambda graph, path: pd.DataFrame(list(graph.edges)).to_csv(path), None, False),
    "pandas matrix csv": (matrix_by_pandas("to_csv"), None, True),
    "pandas matrix without index": (matrix_by_pandas("to_csv", index=False), None, True),
    "pandas matrix excel": (matrix_by_pandas("to_excel", engine="openpyxl"), None, True),
    "pandas matrix parquet": (matrix_by_pandas("to_parquet"), None, True),
    "pandas matrix json": (matrix_by_pandas("to_json"), None, True),
    "numpy matrix": (lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)), 0, True),
    "numpy whole matrix": (
        lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph, weight=None), "%d", ","),
        0,
        True,
    ),
    "numpy links": (lambda graph, path: np.savetxt(path, array_of_links(graph)), 0, False),
    "numpy npy matrix": (saved_array(nx.to_numpy_array), 0, True),
    "numpy npy links": (saved_array(array_of_links), 0, False),
    "scipy mtx": (
        lambda graph, path: (
            scipy.io.mmwrite(f"{path}.mtx", nx.to_scipy_sparse_array(graph)),
            path.with_suffix(".mtx").replace(path),
        ),
        1,
        True,
    ),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_a_random_graph_reads_back_equal_or_is_refused(writer, tmp_path):
    write, first, keeps_isolated = WRITERS[writer]
    path, tried, refused = tmp_path / "network", 0, 0
    for seed in SEEDS:
        graph = network(seed)
        has_spaces = " " in str(next(iter(graph)))
        if has_spaces and writer in ("igraph ncol", "igraph lgl"):
            continue  # igraph refuses to write these.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            write(graph, path)
        tried += not has_spaces
        try:
            found = read_graph(path)
        except InputError:
            refused += not has_spaces
            continue
        names = {
            node: str(node) if first is None else f"n{at}" if first == "n" else str(at + first)
            for at, node in enumerate(graph)
        }
        expected = Counter(frozenset(map(names.get, edge)) for edge in graph.edges)
        assert Counter(frozenset(found.ids[end] for end in ends) for ends in found.edges) == expected, path.read_bytes()
        assert sorted(found.ids) == sorted(names[node] for node in graph if keeps_isolated or graph.degree(node)), (
            path.read_bytes()
        )
    assert 4 * refused <= tried
