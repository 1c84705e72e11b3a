import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from generators import generate
from planar_bench import Graph, Interrupted, Options, curve, dismantle, refined
from planar_bench.refined.caps import CapSearch
from planar_bench.refined.incumbents import Incumbents
from planar_bench.refined.preparing import RENUMBERED_NODES, prepared
from planar_bench.refined.recipe import Recipe
from tests.oracles import brute_force, cheapest_by_cap, from_networkx, recount, small_graph

seeds = st.integers(0, 10**6)


def test_matches_brute_force_on_99_percent_of_small_graphs():
    misses = []
    for seed in range(300):
        graph = small_graph(seed, plain=seed % 3 == 0)
        budget = int(np.random.default_rng(seed).integers(graph.total_cost + 1))
        if dismantle(graph, budget, effort="fast", threads=1).lcc != brute_force(graph, budget):
            misses.append(seed)
    assert len(misses) <= 3, misses


@given(seeds, st.integers(0, 100))
def test_no_removed_edge_can_be_put_back(seed, percent):
    graph = small_graph(seed, most_nodes=30)
    result = dismantle(graph, f"{percent}%", effort="fast", threads=1)
    assert recount(graph, result.edges) == result.lcc
    for edge in result.edges:
        assert recount(graph, set(result.edges) - {edge}) > result.lcc


def test_target_lcc_finds_the_cheapest_removal():
    for seed in range(40):
        graph = small_graph(seed)
        cheapest = cheapest_by_cap(graph)
        cap = sorted(cheapest)[len(cheapest) // 2]
        result = dismantle(graph, target_lcc=cap, effort="fast", threads=1)
        assert result.lcc <= cap
        assert result.cost == min(cost for size, cost in cheapest.items() if size <= cap)


@given(seeds, st.integers(2, 9), st.integers(0, 8))
def test_forests_are_solved_exactly(seed, nodes, budget):
    rng = np.random.default_rng(seed)
    edges = [(rng.integers(node), node) for node in range(1, nodes) if rng.random() < 0.9]
    graph = Graph.from_edges(edges, nodes, weights=rng.integers(0, 5, nodes))
    result = dismantle(graph, budget)
    assert result.optimal
    assert result.lcc == brute_force(graph, budget)
    assert result.cost == cheapest_by_cap(graph)[result.lcc]


@pytest.mark.parametrize(
    ("shape", "budget", "lcc"),
    [
        (nx.path_graph(100_000), 99, 1000),
        (nx.star_graph(99_999), 1000, 99_000),
        (nx.cycle_graph(100_000), 100, 1000),
        (nx.cycle_graph(7), 1, 7),
        (nx.cycle_graph(7), 3, 3),
        (nx.circular_ladder_graph(300), 12, 100),
        (nx.wheel_graph(300), 2, 300),
        (nx.ring_of_cliques(12, 6), 12, 6),
        (nx.grid_2d_graph(20, 20), 40, 100),
        (nx.complete_graph(12), 11, 11),
        (nx.disjoint_union(nx.cycle_graph(90), nx.cycle_graph(30)), 3, 30),
        (nx.empty_graph(1), 5, 1),
    ],
)
def test_shapes_with_a_known_optimum(shape, budget, lcc):
    assert dismantle(from_networkx(shape), budget).lcc == lcc


def test_a_renumbered_graph_gets_its_own_links_back():
    cliques = RENUMBERED_NODES // 5 + 1
    edges = np.array(nx.ring_of_cliques(cliques, 5).edges)
    shuffled = np.random.default_rng(0).permutation(5 * cliques)[edges]
    result = dismantle(Graph.from_edges(shuffled), cliques, effort="fast")
    assert result.edges.tolist() == np.flatnonzero(edges[:, 0] // 5 != edges[:, 1] // 5).tolist()


def test_one_answer_on_any_thread_count_and_from_concurrent_solves():
    graph = generate("planar", 1500, 3000, 1)
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda count: dismantle(graph, "10%", effort="fast", threads=count).removed, (1, 2, 5)))
    assert answers[0] == answers[1] == answers[2]
    assert dismantle(graph, "10%", effort="fast", seed=1).removed != answers[0]


def test_a_solve_leaves_no_thread_behind():
    before = set(threading.enumerate())
    dismantle(generate("planar", 100, 200, 1), "10%", effort="fast", threads=2)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_a_sweep_never_gets_worse():
    results = curve(generate("planar", 300, 600, 2), range(20, 70, 2), effort="fast")
    sizes = [result.lcc for result in results]
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[-1] < sizes[0] / 3


def test_a_time_limit_returns_an_answer():
    graph = generate("planar", 5000, 10_000, 3)
    result = dismantle(graph, "10%", effort="thorough", time_limit=1e-3)
    assert result.details["stopped"] == "time limit"
    assert recount(graph, result.edges) == result.lcc < 500


def test_ctrl_c_gives_the_best_answer_so_far():
    def interrupt(status, done):
        if done:
            signal.raise_signal(signal.SIGINT)

    graph, handler = generate("planar", 5000, 10_000, 3), signal.getsignal(signal.SIGINT)
    with pytest.raises(Interrupted) as caught:
        dismantle(graph, "10%", effort="thorough", progress=interrupt)
    assert caught.value.result.details["stopped"] == "interrupt"
    assert caught.value.result.lcc < 500
    assert signal.getsignal(signal.SIGINT) is handler


def test_ctrl_c_keeps_the_gain_of_a_round_that_ended_over_the_budget():
    statuses = []

    def interrupt(status, done):
        if done is not None:
            statuses.append(status)
        if done:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(Interrupted) as caught:
        dismantle(generate("planar", 5000, 10_000, 3), "5%", effort="fast", progress=interrupt)
    assert statuses[0] == statuses[1]
    assert caught.value.result.lcc < int(statuses[1].removeprefix("LCC "))


def shuffled_with_gaps(lattice, share, seed):
    """The lattice less a share of its edges, in a random order of nodes and edges, and each node's old name."""
    rng = np.random.default_rng(seed)
    names = [list(lattice)[index] for index in rng.permutation(len(lattice))]
    number = {name: index for index, name in enumerate(names)}
    edges = rng.permutation([(number[u], number[v]) for u, v in lattice.edges if rng.random() >= share])
    return Graph.from_edges(edges, len(names)), np.array(names)


ELL = nx.restricted_view(nx.grid_2d_graph(36, 36), list(nx.grid_2d_graph(18, 18)), [])


@pytest.mark.parametrize(
    ("lattice", "side", "gaps"),
    [
        (nx.grid_2d_graph(40, 40), 4, 0),
        (nx.grid_2d_graph(60, 24), 6, 0),
        (nx.grid_2d_graph(48, 32), 8, 0.005),
        (nx.Graph(ELL), 3, 0),
    ],
)
def test_a_street_grid_is_cut_at_least_as_well_as_by_a_ruler(lattice, side, gaps):
    graph, places = shuffled_with_gaps(lattice, gaps, seed=side)
    budget = len(graph.cut((places // side) @ [1000, 1]))
    assert dismantle(graph, budget, effort="fast").lcc <= side**2
    assert dismantle(graph, target_lcc=side**2, effort="fast").cost <= budget


@pytest.mark.parametrize(
    ("network", "budget"),
    [
        (nx.grid_2d_graph(70, 45), "11%"),
        (nx.watts_strogatz_graph(4000, 4, 0.05, seed=1), "3%"),
        (nx.barabasi_albert_graph(3000, 2, seed=1), "35%"),
    ],
)
def test_a_short_search_does_not_fall_back_on_its_survey(network, budget):
    """A cap two thirds as high must be out of reach. The survey's answers here are several times too large."""
    graph = from_networkx(network)
    for seed in range(2):
        result = dismantle(graph, budget, effort="fast", seed=seed)
        assert dismantle(graph, target_lcc=result.lcc * 2 // 3, effort="fast").cost > result.budget


def test_a_leaf_is_cut_off_where_no_higher_cap_brings_a_miss_within_the_budget():
    network = nx.disjoint_union(nx.complete_graph(20), nx.complete_graph(20))
    network.add_edges_from([(0, 20), (1, 21), (9, 40)])
    refiner, _ = prepared(from_networkx(network), Recipe(), Options(effort="fast"))
    search = CapSearch(refiner, Incumbents(refiner, [1], str), 0)
    assert search.offer(refiner.wide_round(refiner.fresh(21), 21, 1000)).cut == 2
    search.repair()
    assert (search.best.largest, search.best.cut) == (40, 1)


def test_the_search_ends_once_the_next_smaller_lcc_is_out_of_reach():
    graph = from_networkx(nx.ring_of_cliques(60, 6))
    early, whole = dismantle(graph, 60, effort="fast"), dismantle(graph, target_lcc=6, effort="fast")
    assert early.lcc == 6
    assert early.details["work"] < 0.8 * whole.details["work"]


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_a_cut_for_another_search_takes_its_work_and_leaves_the_stop_flag_alone(remove):
    graph, options = from_networkx(nx.grid_2d_graph(9, 7), remove=remove), Options(effort="fast", threads=1)
    work = refined.work_of("fast", graph.n + graph.m)
    found = refined.cheapest(graph, 10, Options(effort="thorough", threads=1), work)
    assert found.tolist() == refined.reach(graph, 10, options).indices.tolist()
    options.monitor.stop[0] = 1
    assert recount(graph, refined.cheapest(graph, 10, options, work)) <= 10 and options.monitor.stopped
