import signal
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from generators import generate
from planar_bench import Graph, Interrupted, curve, dismantle
from planar_bench.refined import preparing
from tests.oracles import brute_force, cheapest_by_cap, from_networkx, recount, small_graph

seeds = st.integers(0, 10**6)
FAST = {"effort": "fast", "threads": 1}


def planar(nodes, edges, seed):
    return Graph.from_edges(generate("planar", nodes, edges, seed).edges, remove="nodes")


def test_matches_brute_force_on_99_percent_of_small_graphs():
    misses = []
    for seed in range(300):
        graph = small_graph(seed, most_nodes=11, remove="nodes")
        budget = int(np.random.default_rng(seed).integers(graph.total_cost * 2 // 3 + 1))
        if dismantle(graph, budget, **FAST).lcc != brute_force(graph, budget):
            misses.append(seed)
    assert len(misses) <= 3, misses


def test_target_lcc_finds_the_cheapest_removal():
    for seed in range(60):
        graph = small_graph(seed, most_nodes=11, remove="nodes")
        cheapest = cheapest_by_cap(graph)
        cap = sorted(cheapest)[seed % len(cheapest)]
        result = dismantle(graph, target_lcc=cap, **FAST)
        assert recount(graph, result.nodes) <= cap
        assert result.cost == min(cost for size, cost in cheapest.items() if size <= cap)


@given(seeds, st.integers(0, 100))
def test_no_removed_node_can_be_put_back(seed, percent):
    graph = small_graph(seed, most_nodes=30, remove="nodes")
    result = dismantle(graph, f"{percent}%", **FAST)
    assert recount(graph, result.nodes) == result.lcc
    for node in result.nodes:
        assert recount(graph, set(result.nodes) - {node}) > result.lcc


@given(seeds, st.integers(2, 9), st.integers(0, 8))
def test_forests_are_solved_exactly(seed, nodes, budget):
    rng = np.random.default_rng(seed)
    edges = [(rng.integers(node), node) for node in range(1, nodes) if rng.random() < 0.9]
    graph = Graph.from_edges(edges, nodes, weights=rng.integers(0, 5, nodes), remove="nodes")
    result = dismantle(graph, budget)
    assert result.optimal
    assert result.lcc == brute_force(graph, budget)
    assert result.cost == cheapest_by_cap(graph)[result.lcc]


@pytest.mark.parametrize(
    ("shape", "cap", "cost"),
    [
        (nx.cycle_graph(300), 9, 30),
        (nx.cycle_graph(301), 1, 151),
        (nx.circular_ladder_graph(60), 38, 6),
        (nx.wheel_graph(301), 29, 11),
        (nx.complete_bipartite_graph(5, 200), 100, 5),
        (nx.complete_graph(12), 3, 9),
        (nx.grid_2d_graph(14, 14), 1, 98),
        (nx.grid_2d_graph(15, 41), 300, 15),
        (nx.disjoint_union(nx.cycle_graph(90), nx.empty_graph(30)), 44, 2),
        (nx.cycle_graph(5), 0, 5),
    ],
)
def test_shapes_with_a_known_optimum(shape, cap, cost):
    graph = from_networkx(shape, remove="nodes")
    assert dismantle(graph, target_lcc=cap, **FAST).cost == cost
    assert dismantle(graph, cost, **FAST).lcc <= cap


def test_a_budget_reaches_the_cap_that_it_pays_for_where_hubs_hold_all_together():
    graph = from_networkx(nx.powerlaw_cluster_graph(600, 3, 0.3, seed=1), remove="nodes")
    cost = dismantle(graph, target_lcc=20, **FAST).cost
    assert dismantle(graph, cost + 2, **FAST).lcc <= 20


def test_a_renumbered_graph_gets_its_own_nodes_back(monkeypatch):
    monkeypatch.setattr(preparing, "RENUMBERED_NODES", 10)
    names = np.random.default_rng(0).permutation(40)
    cliques = [[*range(first, first + 4), (first + 4) % 40] for first in range(0, 40, 4)]
    edges = [(u, v) for clique in cliques for u in clique for v in clique if u < v]
    result = dismantle(Graph.from_edges(names[edges], remove="nodes"), target_lcc=3, **FAST)
    assert result.nodes.tolist() == sorted(names[::4])


def test_one_answer_on_any_thread_count_and_from_concurrent_solves():
    graph = planar(800, 1600, 1)

    def solve(threads, seed=0):
        return dismantle(graph, "10%", effort="fast", threads=threads, seed=seed).nodes.tolist()

    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(solve, (1, 2, 5)))
    assert answers[0] == answers[1] == answers[2] != solve(1, seed=1)


def test_a_sweep_never_gets_worse():
    sizes = [result.lcc for result in curve(planar(200, 400, 2), range(5, 45, 4), **FAST)]
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[-1] < sizes[0] / 3


@pytest.mark.parametrize("goal", [{"budget": "20%"}, {"target_lcc": 100}])
def test_a_time_limit_returns_an_answer(goal):
    graph = planar(3000, 6000, 3)
    result = dismantle(graph, effort="thorough", time_limit=1e-3, **goal)
    assert result.details["stopped"] == "time limit"
    assert recount(graph, result.nodes) == result.lcc <= 100
    assert result.cost <= 600


def test_ctrl_c_gives_the_best_answer_so_far():
    def interrupt(status, done):
        if done:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(Interrupted) as caught:
        dismantle(planar(3000, 6000, 3), "20%", progress=interrupt)
    assert caught.value.result.details["stopped"] == "interrupt"
    assert caught.value.result.lcc <= 100


def test_large_components_are_laid_out_along_the_narrow_places():
    """Four meshes in a ring, each sharing one node with the next. Moves of single nodes seldom find those."""
    mesh = np.array(from_networkx(nx.triangular_lattice_graph(18, 34)).edges)
    step = mesh.max()
    edges = np.concatenate([mesh + index * step for index in range(4)]) % (4 * step)
    result = dismantle(Graph.from_edges(edges, remove="nodes"), target_lcc=int(step), **FAST)
    assert result.nodes.tolist() == [0, step, 2 * step, 3 * step]


def test_a_border_crosses_protected_nodes():
    """Every other column of a long grid is protected, so a border must jump to reach the one that splits it evenly."""
    graph = from_networkx(nx.grid_2d_graph(23, 4), protected=np.arange(92) // 4 % 2 == 0, remove="nodes")
    assert dismantle(graph, 4, **FAST).nodes.tolist() == [44, 45, 46, 47]
