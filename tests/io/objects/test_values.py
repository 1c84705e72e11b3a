"""Costs, weights, protection and tables of nodes, as Python callers give them."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from planar_bench import InputError, as_graph, evaluate

PIPES = pd.DataFrame(
    {"id": ["p", "q", "r"], "source": [3, 1, 2], "target": [1, 2, 0], "kind": ["pump", "pipe", "pipe"]}, index=[9, 4, 6]
)


@pytest.mark.parametrize(
    "cost",
    [
        pd.Series({6: 0.3, 9: 0.1, 4: 0.2}),
        pd.Series({"r": 0.3, "p": 0.1, "q": 0.2}, dtype="Float32"),
        pd.Series({(0, 2): 0.3, (3, 1): 0.1, (1, 2): 0.2}),
        {(0, 2): 0.3, "p": 0.1, (1, 2, "q"): np.float32(0.2)},
        np.float32([0.1, 0.2, 0.3]),
        pl.Series([0.1, 0.2, 0.3], dtype=pl.Float32),
        pa.array([0.1, 0.2, 0.3], pa.float32()),
    ],
)
def test_costs_find_their_links(cost):
    graph = as_graph(PIPES, cost=cost)
    assert (graph.costs.tolist(), graph.cost_scale) == ([1, 2, 3], 10)


def test_a_series_beside_a_frame_skips_the_rows_that_are_left_out():
    frame = pd.DataFrame(
        {"bus0": [1, 2, 3], "bus1": [2, 3, 4], "in_service": [1, 0, 1], "km": [5, 6, 7]}, index=[0] * 3
    )
    result = evaluate(frame, [(3, 4)], cost=frame["km"])
    assert (result.graph.costs.tolist(), result.input_rows) == ([5, 7], [2])


def test_each_arc_has_its_own_cost():
    roads = nx.DiGraph([(1, 2), (2, 1), (2, 3), (3, 2)])
    assert as_graph(roads, cost={(1, 2): 9, (2, 1): 1, (3, 2): 4}).costs.tolist() == [9, 4]


def test_weights_go_by_id_even_where_a_file_has_them_as_text(saved):
    graph = as_graph(saved("2,1\n1,0\n"), node_weight=pd.Series({2: 200, 0: 5, 1: 10}))
    assert dict(zip(graph.ids, graph.weights.tolist(), strict=True)) == {"0": 5, "1": 10, "2": 200}


def test_an_index_that_only_counts_goes_by_position_with_a_notice(caplog):
    assert as_graph([("b", "a")], node_weight=pd.Series([1, 2])).weights.tolist() == [1, 2]
    assert as_graph(nx.MultiGraph([(1, 2), (1, 2), (2, 3)]), cost=pd.Series([4, 5, 6])).costs.tolist() == [4, 5, 6]
    assert caplog.text.count("go by position") == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"node_weight": pd.Series([1, 2, 3])}, "do not name"),
        ({"node_weight": pd.Series([1, 2, 3], index=list("xyz"))}, "do not name"),
        ({"node_weight": pd.Series([1, 2, 3], index=[1, 1, 2])}, "repeats"),
        ({"node_weight": {1: 5, 2: 5}}, "node 3: node weight is blank"),
        ({"cost": 2.5}, "a column's name, or 2 values"),
        ({"cost": pd.DataFrame({"km": [1, 2]})}, "a column's name, or 2 values"),
        ({"protected": [True]}, "2 values"),
        ({"protected": [(1, 3)]}, "no link 1 -- 3"),
        ({"protected": 2.5}, "must be a list"),
        ({"nodes": [[{}]]}, "no node here matches"),
        ({"protected": {"source": [1, 2], "target": [2]}}, "do not name"),
        ({"nodes": 5}, "cannot read"),
        ({"delimiter": 5}, "as text"),
    ],
)
def test_values_that_do_not_fit_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        as_graph([(1, 2), (2, 3)], **options)


@pytest.mark.parametrize(
    "protected",
    [
        ("kind=pump", "id=r"),
        ["p", "r"],
        {(1, 3), (2, 0)},
        nx.Graph([(1, 3), (2, 0)]).edges,
        [(3, 1, "p"), (0, 2, "r")],
        np.array([[3, 1], [2, 0]]),
        PIPES.loc[[6, 9]],
        pl.DataFrame({"id": ["r", "p"]}),
        (PIPES["id"] != "q").sort_index(),
        {"p": True, "q": False, "r": True},
        [1, 0, 1],
    ],
)
def test_the_ways_to_protect_links(protected):
    assert as_graph(PIPES, protected=protected).protected.tolist() == [True, False, True]


def test_a_pair_protects_all_its_links_and_a_key_one():
    roads = nx.MultiDiGraph(nx.MultiGraph([(1, 2), (1, 2), (2, 3)]))
    assert as_graph(roads, protected=[(2, 1)]).protected.tolist() == [True, True, False]
    assert as_graph(roads, protected=[(2, 1, 1)]).protected.tolist() == [False, True, False]
    assert as_graph(roads, remove="nodes", protected=[3]).protected.tolist() == [False, False, True]


@pytest.mark.parametrize("tags", [["trunk", "primary"], np.array(["primary"]), "['trunk', 'primary']", "primary"])
def test_a_value_is_found_in_a_list_of_tags(tags):
    roads = nx.Graph([(1, 2, {"highway": tags}), (2, 3, {"highway": ["primary_link"]})])
    assert as_graph(roads, protected="highway=primary").protected.tolist() == [True, False]


PEOPLE = pd.DataFrame({"id": [4, 3, 2, 1, 0], "people": [54, 53, 52, 51, 50]})


@pytest.mark.parametrize(
    "nodes",
    [
        PEOPLE,
        PEOPLE.set_index("id"),
        PEOPLE.set_index("id")["people"],
        PEOPLE.set_index("id").rename_axis(None).assign(name=list("vwxyz")),
        PEOPLE.rename(columns={"id": "station"}),
        PEOPLE.astype(float),
        pl.from_pandas(PEOPLE),
        PEOPLE.to_dict("records"),
        PEOPLE.to_dict("list"),
        nx.node_link_graph({"nodes": PEOPLE.to_dict("records"), "edges": []}).nodes(data=True),
        PEOPLE.set_index("id").to_dict("index"),
    ],
)
def test_the_ways_to_give_nodes(nodes):
    graph = as_graph(PIPES, nodes=nodes, node_weight="people")
    assert (graph.ids, graph.weights.tolist()) == ([0, 1, 2, 3, 4], [50, 51, 52, 53, 54])
