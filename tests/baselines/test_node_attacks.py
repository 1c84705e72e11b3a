"""The node baselines, step by step against their definitions in networkx."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planar_bench import Graph, Options, dismantle
from planar_bench.baselines.attack import of_nodes
from planar_bench.baselines.nodes.greedy import BY_CORE_DEGREE, BY_DEGREE, BY_INFLUENCE, greedy_order
from planar_bench.baselines.nodes.tree_breaking import tree_breaking_order
from planar_bench.methods import load_function, methods_for
from tests.oracles import from_networkx, recount, small_graph

ATTACKS = ("random", "degree", "collective-influence", "corehd", "betweenness-recomputed", "gnd")


def order_of(graph, method, **options):
    return load_function(methods_for(graph.remove)[method].order)(graph, Options(**options)).tolist()


def removing_nodes(network, **arrays):
    return from_networkx(network, remove="nodes", **arrays)


def influences(network):
    def frontier(node):
        return sum(network.degree[far] - 1 for far in nx.descendants_at_distance(network, node, 2))

    return {node: (degree - 1) * frontier(node) for node, degree in network.degree}


SCORES = {
    BY_DEGREE: lambda network: dict(network.degree),
    BY_INFLUENCE: influences,
    BY_CORE_DEGREE: lambda network: dict(nx.k_core(network, 2).degree),
}


@pytest.mark.parametrize("rule", SCORES)
@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), priced=st.booleans())
def test_each_step_takes_the_highest_score_for_its_cost(rule, seed, priced):
    network = nx.gnm_random_graph(25, 20 + seed % 40, seed)
    costs = np.random.default_rng(seed).integers(1, 5 if priced else 2, 25)
    for node in greedy_order(rule, of_nodes(removing_nodes(network, costs=costs)).rows, seed).tolist():
        scores = {other: score / costs[other] for other, score in SCORES[rule](network).items()}
        assert scores[node] == max(scores.values())
        network.remove_node(node)
    assert SCORES[rule](network) == {}


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_tree_breaking_splits_the_heaviest_tree_most_evenly(seed):
    forest = nx.random_labeled_tree(20, seed=seed)
    weights = np.random.default_rng(seed).integers(1, 6, 20)
    network = of_nodes(removing_nodes(forest, weights=weights)).rows

    def heaviest(nodes):
        return max((weights[list(part)].sum() for part in nx.connected_components(forest.subgraph(nodes))), default=0)

    for node in tree_breaking_order(network, np.empty(0, np.int64)).tolist():
        tree = nx.node_connected_component(forest, node)
        assert heaviest(tree) == heaviest(forest)
        assert heaviest(tree - {node}) == min(heaviest(tree - {other}) for other in tree)
        forest.remove_node(node)
    assert len(forest) == 0


@pytest.mark.parametrize("method", ATTACKS)
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), share=st.floats(0, 1), guarded=st.floats(0, 0.6))
def test_reinsertion_leaves_out_no_node_that_fits(method, seed, share, guarded):
    drawn = small_graph(seed, most_nodes=30, remove="nodes")
    protected = np.random.default_rng(seed).random(drawn.n) < guarded
    edges = drawn.edges[: drawn.n + seed % drawn.n]
    graph = Graph.from_edges(
        edges, drawn.n, remove="nodes", costs=drawn.costs, weights=drawn.weights, protected=protected
    )
    floor = recount(graph, np.flatnonzero(~protected))
    cap = floor + int(share**2 * (graph.total_weight - floor))
    removed = set(dismantle(graph, target_lcc=cap, method=method, seed=seed).nodes.tolist())
    assert recount(graph, removed) <= cap
    assert all(recount(graph, removed - {node}) > cap for node in removed)


def test_a_protected_hub_loses_its_heaviest_branches():
    spider = nx.Graph([(0, 1), (1, 2), (2, 3), (0, 4), (4, 5), (0, 6), (0, 7)])
    graph = from_networkx(spider, remove="nodes", protected=np.arange(8) == 0)
    assert dismantle(graph, target_lcc=3, method="corehd").removed_nodes == [1, 4]


def test_metis_finds_the_separator_of_a_lattice():
    pytest.importorskip("pymetis")
    assert dismantle(nx.grid_2d_graph(9, 41), 9, method="metis", remove="nodes").lcc == 180


@settings(max_examples=10)
@given(seed=st.integers(0, 10**6), priced=st.booleans())
def test_betweenness_follows_networkx(seed, priced):
    network = nx.gnm_random_graph(20, 18 + seed % 20, seed)
    costs = np.random.default_rng(seed).integers(1, 5 if priced else 2, 20)
    graph, static = removing_nodes(network, costs=costs), nx.betweenness_centrality(network, normalized=False)
    ranked = [static[node] / costs[node] for node in order_of(graph, "betweenness")]
    assert ranked == pytest.approx(sorted(ranked, reverse=True), abs=1e-6)
    ranked = [network.degree[node] / costs[node] for node in order_of(graph, "degree-static")]
    assert ranked == sorted(ranked, reverse=True)
    for node in order_of(graph, "betweenness-recomputed"):
        piece = nx.node_connected_component(network, node)
        assert len(piece) == max(map(len, nx.connected_components(network)))
        scores = nx.betweenness_centrality(network.subgraph(piece), normalized=False)
        assert scores[node] / costs[node] == pytest.approx(max(scores[other] / costs[other] for other in piece))
        network.remove_node(node)


def test_gnd_cuts_a_strip_across_and_goes_where_nodes_are_cheap():
    strip = nx.grid_2d_graph(16, 3)
    assert recount(removing_nodes(strip), order_of(removing_nodes(strip), "gnd")[:3]) == 24
    priced = removing_nodes(strip, costs=[1 if row in (5, 6) else 50 for row, _ in strip])
    first = order_of(priced, "gnd")[:3]
    assert (priced.costs[first].sum(), recount(priced, first) <= 30) == (3, True)


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_a_reinserted_order_puts_back_what_makes_the_smallest_component(remove, monkeypatch):
    network = nx.gnm_random_graph(30, 45, 1)
    graph = from_networkx(network, remove=remove)
    monkeypatch.setattr("planar_bench.baselines.attack.DISMANTLED_PERCENT", 10)
    plain, order = (order_of(graph, name) for name in ("random", "random-reinserted"))
    attacked = next(count for count in range(len(plain)) if recount(graph, plain[:count]) <= 3)
    assert (set(order[:attacked]), order[attacked:]) == (set(plain[:attacked]), plain[attacked:])

    def made(item, gone):
        labels = graph.components(list(set(gone) - {item}))
        return np.count_nonzero(labels == labels[item if remove == "nodes" else graph.edges[item, 0]])

    for step in range(attacked):
        gone = order[: step + 1]
        assert made(order[step], gone) <= 1.1 * min(made(item, gone) for item in gone)  # Reinsertion has some slack.


def test_going_on_to_one_percent_is_taken_where_it_is_better(monkeypatch):
    graphs = [removing_nodes(nx.random_geometric_graph(300, 0.09, seed=seed)) for seed in range(4)]
    both = [dismantle(graph, target_lcc=60, method="degree").cost for graph in graphs]
    monkeypatch.setattr("planar_bench.baselines.attack.DISMANTLED_PERCENT", 100)
    at_cap = [dismantle(graph, target_lcc=60, method="degree").cost for graph in graphs]
    assert np.less_equal(both, at_cap).all() and sum(both) < sum(at_cap)


@pytest.mark.parametrize(("method", "count", "within"), [("corehd", 313, 0.03), ("gnd", 322, 0.12)])
def test_the_power_grid_needs_about_as_many_nodes_as_its_authors_found(shared, method, count, within):
    result = dismantle(shared / "benchmark/graphs/power.edges", target_lcc=49, method=method, remove="nodes")
    assert result.cost == pytest.approx(count, rel=within)
