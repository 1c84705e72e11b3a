import copy
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from planar_bench import InputError, as_graph, dismantle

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
