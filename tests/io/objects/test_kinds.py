import copy
from collections import Counter

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from shapely import LineString, Point

from planar_bench import InputError, as_graph, dismantle, evaluate

ARCS = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=30)


@given(ARCS)
def test_repeats_follow_their_definitions(arcs):
    count = Counter(arcs)
    pairs = {(min(arc), max(arc)) for arc in arcs if arc[0] != arc[1]}
    for repeats, rule in ((None, max), ("keep", sum), ("merge", any)):
        graph = as_graph(arcs, repeats=repeats)
        found = Counter(tuple(sorted(graph.ids[end] for end in ends)) for ends in graph.edges.tolist())
        assert found == {(u, v): rule([count[u, v], count[v, u]]) for u, v in pairs}
        assert graph.ids == sorted({end for arc in arcs for end in arc})


def test_a_two_way_link_takes_the_larger_cost_and_any_protection(links, caplog):
    graph = as_graph([("a", "b", 2), ("b", "a", 3), ("a", "a", None)], cost="weight", protected=[False, True, False])
    assert (links(graph), graph.protected.tolist()) == ([("a", "b", 3)], [True])
    assert all(words in caplog.text for words in ("1 self-loop", "1 reverse arc", "differ in cost"))


@pytest.mark.parametrize(("kind", "edges"), [(nx.Graph, 2), (nx.DiGraph, 2), (nx.MultiGraph, 4), (nx.MultiDiGraph, 3)])
def test_every_networkx_class_is_read_and_left_alone(kind, edges):
    network = kind([("a", (0, 1)), ((0, 1), "a"), ("a", (0, 1)), ("a", 7), (7, 7)])
    network.add_node("alone", pos=(1, 2))
    before = copy.deepcopy(network)
    graph = as_graph(network, node_weight={"a": 1, (0, 1): 2, 7: 3, "alone": 4})
    assert (graph.ids, graph.m, graph.weights.tolist()) == (["a", (0, 1), 7, "alone"], edges, [1, 2, 3, 4])
    assert graph.coords[3].tolist() == [1, 2]
    assert nx.utils.graphs_equal(network, before)


@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.csr_matrix, sparse.lil_array])
def test_a_sparse_matrix_is_read_and_left_alone(kind, links):
    matrix = kind(sparse.coo_array(([2.5, 2.5, 0, 1], ([0, 1, 1, 2], [1, 0, 2, 2])), shape=(4, 4)))
    stored = matrix.nnz
    graph = as_graph(matrix, cost="weight")
    assert (graph.n, links(graph), matrix.nnz) == (4, [("0", "1", 2.5)], stored)


def test_arrays_and_frames_keep_their_ids(links):
    rows = np.array([[2**40, 5, 1.5], [5, -3, 2]])
    frame = pd.DataFrame({"weight": [1.5, 2], "from": [2**40, 5], "to": [5, -3]})
    for source in (rows, frame):
        graph = as_graph(source, cost="weight")
        assert (graph.ids, links(graph)) == ([-3, 5, 2**40], [("-3", "5", 2), (str(2**40), "5", 1.5)])


def test_options_apply_to_a_graph_without_changing_it():
    plain = as_graph([(0, 1, 2.5), (1, 2, 1)])
    assert as_graph(plain) is plain
    assert (as_graph(plain, cost="weight").costs.tolist(), plain.costs.tolist()) == ([25, 10], [1, 1])


@pytest.mark.parametrize("source", [None, 5, [], [1, 2], ["ab"], [(1, None)], np.ones((5, 4)), {1: [2]}, nx.Graph()])
def test_what_is_no_graph_is_refused(source):
    with pytest.raises(InputError):
        as_graph(source)


@pytest.mark.parametrize(("typed", "meant"), [("sead", "seed"), ("costs", "cost")])
def test_an_unknown_keyword_is_named(typed, meant):
    with pytest.raises(InputError, match=f"unknown option '{typed}'. Did you mean '{meant}'"):
        dismantle([(0, 1)], 1, **{typed: 1})


LINKS = [("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("d", "e")]
COLUMNS = {"length": [1.5, 2, 3, 4, 5], "From": [u for u, _ in LINKS], "To": [v for _, v in LINKS]}
FRAME = pd.DataFrame(COLUMNS)
ADJACENCY = nx.to_pandas_adjacency(nx.Graph(LINKS))
SPELLINGS = {
    "columns": COLUMNS,
    "record batch": pa.record_batch(COLUMNS),
    "stream": pa.table(COLUMNS).to_reader(),
    "structured array": FRAME.to_records(index=False),
    "named tuples": list(FRAME.itertuples()),
    "named tuples with other names": list(FRAME[["From", "To"]].set_axis(["p", "q"], axis=1).itertuples()),
    "rows under a header": [list(COLUMNS), *FRAME.to_numpy().tolist()],
    "one end in the index": FRAME.set_index("From"),
    "unnamed pairs in the index": pd.DataFrame({"length": 1}, index=pd.MultiIndex.from_tuples(LINKS)),
    "categories": FRAME.astype("category"),
    "Arrow types": FRAME.convert_dtypes(dtype_backend="pyarrow"),
    "bytes": np.array(LINKS, "S"),
    "Arrow bytes": pa.table({"source": [u.encode() for u, _ in LINKS], "target": [v.encode() for _, v in LINKS]}),
    "edge_index of text": np.array(LINKS).T,
    "keys and attributes": nx.MultiGraph(LINKS).edges(keys=True, data=True),
    "an attribute called source": [(u, v, {"source": "survey"}) for u, v in LINKS],
    "matrix in another order": ADJACENCY.iloc[::-1],
    "matrix of yes and no": ADJACENCY > 0,
    "matrix with a column of names": pa.Table.from_pandas(ADJACENCY.reset_index()),
    "cross table": pd.crosstab(FRAME["From"], FRAME["To"]),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings_of_one_network(name, links):
    assert links(as_graph(SPELLINGS[name])) == sorted((*sorted(link), 1) for link in LINKS)


@pytest.mark.parametrize("size", [2, 3, 4, 60])
def test_a_symmetric_matrix_of_any_size_needs_no_notice(size, caplog):
    path = nx.path_graph(size)
    for matrix in (nx.to_numpy_array(path), nx.to_pandas_adjacency(path), nx.to_scipy_sparse_array(path)):
        graph = as_graph(matrix)
        assert (list(graph.ids), graph.edges.tolist()) == (list(path), list(map(list, path.edges)))
    assert not caplog.text


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.array([[0, 1, 2], [1, 2, 3]]), "edge_index"),
        (pd.DataFrame(np.arange(12).reshape(2, 6)), "Transpose"),
        (np.eye(5)[:, :3], "not square"),
        (pd.DataFrame(np.eye(5)[:, :4]), "not square"),
        (np.zeros((2, 2, 2)), "of shape"),
        ({"source": [1, 2], "target": [2]}, "differ in length"),
        ([({1}, {2})], "cannot read"),
        (pd.DataFrame({"source": [2.0**60], "target": [1]}), "lost digits"),
        (pd.DataFrame({"source": pd.array([1, None]), "target": [2, 3]}), "blank"),
        (pd.Series([1, 2]), "not a link"),
        (pl.DataFrame(COLUMNS).lazy(), "LazyFrame"),
    ],
)
def test_a_refusal_names_its_cause(source, message):
    with pytest.raises(InputError, match=message):
        as_graph(source)


def test_three_rows_of_three_are_links_or_a_matrix_whatever_their_index():
    assert as_graph(pd.DataFrame([[0, 1, 5], [1, 2, 3], [2, 3, 4]], index=[2, 0, 1])).m == 3
    assert as_graph(nx.to_pandas_adjacency(nx.path_graph(3)).iloc[[1, 2, 0]]).edges.tolist() == [[0, 1], [1, 2]]


def test_ids_that_look_alike_are_pointed_out_as_in_a_file(caplog):
    assert as_graph([(1, 2), ("2", 3)]).n == 4
    assert "'2' and 2 look alike" in caplog.text


def test_arcs_with_their_own_keys_are_separate_links(caplog):
    pipes = nx.MultiDiGraph([("R", "A", "p1", {}), ("A", "R", "p2", {})])
    for source in (pipes, nx.to_pandas_edgelist(pipes, edge_key="key")):
        assert (as_graph(source).m, as_graph(source, repeats="pair").m) == (2, 1)
    assert "--repeats pair" in caplog.text
    assert as_graph(nx.MultiGraph([(*edge, {}) for edge in pipes.edges]).to_directed()).m == 2


def test_a_frame_of_lines_is_joined_as_its_file_is(tmp_path, links):
    corners = {"a": (0, 0), "b": (9, 0), "c": (5, 5), "d": (5, 9), "e": (7, 12)}
    shapes = [None, *(LineString([corners[u], corners[v]]) for u, v in LINKS)]
    lines = gpd.GeoDataFrame({"road": list("uvwxyz")}, geometry=shapes, crs=25832)
    lines.to_file(tmp_path / "lines.gpkg")
    assert links(as_graph(lines)) == links(as_graph(lines.geometry)) == links(as_graph(tmp_path / "lines.gpkg"))
    result = evaluate(lines, lines[lines["road"] == "y"])
    assert (result.lcc, result.input_rows) == (3, [4])
    places = gpd.GeoDataFrame({"people": [7] * 5}, geometry=list(map(Point, corners.values())), crs=25832)
    assert as_graph(lines, nodes=places, node_weight="people").total_weight == 35
    named = as_graph(lines[1:].assign(source=COLUMNS["From"], target=COLUMNS["To"]))
    assert (named.ids, named.coords[2].tolist(), named.meta["crs"]) == (list(corners), [5, 5], "EPSG:25832")
