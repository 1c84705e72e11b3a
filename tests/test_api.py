import json
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planar_bench import Graph, InputError, PlanarBenchError, Removal, curve, dismantle
from planar_bench.problem.result import score
from planar_bench.problem.rows import KERNEL_EDGES
from planar_bench.problem.union_find import component_labels
from planar_bench.problem.units import parse_amount, to_units
from tests.oracles import recount, small_graph

PATH = [(0, 1), (1, 2), (2, 3), (3, 4)]


def test_metrics_by_hand():
    result = score(Graph.from_edges(PATH), Removal([1]), 1, "test")
    assert (result.lcc, result.lcc_ratio, result.efficiency, result.mean_component) == (3, 0.6, 2, 2.5)
    assert result.entropy == pytest.approx(-0.4 * math.log(0.4) - 0.6 * math.log(0.6))
    assert result.labels.tolist() == [1, 1, 0, 0, 0]
    assert json.loads(json.dumps(result.to_dict()))["removed"] == [{"source": "1", "target": "2", "cost": 1}]


@given(st.integers(0, 10**6))
def test_the_scorer_and_the_simple_graph_agree_with_networkx(seed):
    graph = small_graph(seed, most_nodes=20)
    simple, node_map = graph.simplified()
    labels = np.random.default_rng(seed).integers(3, size=len(simple.weight))
    removed = graph.cut(labels[node_map])
    result = score(graph, Removal(removed), graph.total_cost, "test")
    assert result.lcc == recount(graph, removed)
    assert 2 * result.cost == simple.cost[np.repeat(labels, np.diff(simple.start)) != labels[simple.head]].sum()
    assert graph.counts["linked_pairs"] == nx.Graph(graph.edges.tolist()).number_of_edges()


@given(st.integers(0, 10**6), st.integers(1, 40), st.integers(0, 50))
def test_union_find_numbers_components_by_their_lowest_nodes(seed, nodes, links):
    edges = np.random.default_rng(seed).integers(nodes, size=(links, 2), dtype=np.int32)
    oracle = nx.empty_graph(nodes)
    oracle.add_edges_from(edges.tolist())
    parts = sorted(nx.connected_components(oracle), key=min)
    expected = {node: label for label, part in enumerate(parts) for node in part}
    assert dict(enumerate(component_labels(nodes, edges))) == expected


def test_the_scorer_counts_a_graph_large_enough_for_union_find():
    nodes = np.random.default_rng(0).permutation(KERNEL_EDGES + 10)
    path = Graph.from_edges(np.column_stack([nodes[:-1], nodes[1:]]))
    result = score(path, Removal([9, 109]), 2, "test")
    assert np.bincount(result.labels).tolist() == [path.n - 110, 100, 10]


@pytest.mark.parametrize(
    ("removal", "message"),
    [
        (Removal([1, 2]), "over the budget"),
        (Removal([0]), "protected"),
        (Removal([4]), "indices"),
        (Removal([(1, 2)]), "indices"),
        (Removal([1], lower_bound=4), "lower bound"),
    ],
)
def test_the_scorer_refuses_a_false_answer(removal, message):
    with pytest.raises(PlanarBenchError, match=message):
        score(Graph.from_edges(PATH, protected=[1, 0, 0, 0]), removal, 1, "test")


def test_decimal_costs_add_up_exactly():
    result = dismantle(Graph.from_edges([(0, 1), (1, 2)], costs=[0.1, 0.2]), 0.3, method="random")
    assert (result.cost, result.lcc) == (0.3, 1)
    assert parse_amount("29%", 100, 1, "budget") == 29
    assert to_units([1.25, 3], "cost")[0].tolist() == [125, 300]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"budget": -1}, "negative"),
        ({"budget": "many"}, "not a usable number"),
        ({"budget": "1e999999999"}, "not a usable number"),
        ({}, "either a budget or a target"),
        ({"target_lcc": 0}, "target of 1 or more"),
        ({"budget": 1, "method": "best"}, "unknown method"),
        ({"budget": 1, "effort": "huge"}, "unknown effort"),
        ({"budget": 1, "seed": -1}, "seed"),
        ({"budget": 1, "sead": 1}, "sead"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        dismantle(PATH, **arguments)


def test_a_curve_keeps_the_order_of_its_budgets():
    assert [result.lcc for result in curve(PATH, [4, 0, "25%", 4])] == [1, 5, 3, 1]


def test_a_method_without_an_inverse_is_bisected_over_budgets():
    result = dismantle(nx.barbell_graph(5, 0), target_lcc=5, method="betweenness")
    assert (result.cost, result.removed) == (1, [(4, 5)])
