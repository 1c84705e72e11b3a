import functools
import itertools
import os
import signal
import threading

import networkx as nx
import numpy as np
import pytest

from planar_bench import Graph, dismantle, refined
from planar_bench.bounds import combined, exact
from planar_bench.bounds.links import assignment, branching, proof
from planar_bench.bounds.problem import Problem
from planar_bench.monitor import Monitor
from planar_bench.problem.kinds import LINKS
from planar_bench.problem.removal import Removal
from planar_bench.problem.result import Interrupted
from tests.oracles import brute_force, cheapest_by_cap, from_networkx, recount, small_graph


@pytest.fixture
def poor_start(monkeypatch):
    """`refined` is mostly optimal on small graphs, which would leave the search nothing to find."""

    def start(question, graph, amount, options):
        return Removal([] if question is refined.solve else np.flatnonzero(~graph.protected))

    combined._compile(LINKS)  # It runs a search of its own, which must come before a test lowers the limits.
    monkeypatch.setattr(exact, "_start", start)


def nearly_tied(seed):
    """Costs and weights that differ only in digits which every relaxation rounds away."""
    graph, rng = small_graph(seed, plain=True, most_nodes=7), np.random.default_rng(seed)
    costs, weights = (rng.integers(1, 3, size) * 10**12 + rng.integers(3, size=size) for size in (graph.m, graph.n))
    return Graph.from_edges(graph.edges, graph.n, costs=costs, weights=weights)


def check_budget(graph, budget):
    result = dismantle(graph, budget, method="exact")
    assert result.lcc == recount(graph, result.edges) == brute_force(graph, budget)
    assert result.optimal


def test_equals_brute_force_from_a_poor_start(poor_start):
    for seed in range(250):
        graph = small_graph(seed, most_nodes=8)
        check_budget(graph, graph.total_cost * (1 + seed % 4) // 6)


def test_equals_brute_force_from_refined():
    for seed in range(300, 330):
        graph = small_graph(seed, most_nodes=8)
        check_budget(graph, graph.total_cost // 3)


@pytest.mark.parametrize("seed", range(5))
def test_one_unit_in_a_trillion_counts(seed, poor_start):
    graph = nearly_tied(seed)
    costs = sorted(cheapest_by_cap(graph).values())
    for budget in (costs[len(costs) // 2], max(0, costs[len(costs) // 2] - 1)):
        check_budget(graph, budget)


def test_a_target_is_reached_at_the_least_cost(poor_start):
    for seed in range(50):
        graph = small_graph(seed, most_nodes=8)
        costs = cheapest_by_cap(graph)
        cap = sorted(costs)[len(costs) // 3]
        result = dismantle(graph, target_lcc=cap, method="exact")
        assert result.cost == result.details["cost_lower_bound"] == min(c for size, c in costs.items() if size <= cap)
        assert result.lcc == result.lower_bound == brute_force(graph, result.cost)


def test_a_large_forest_is_solved_both_ways():
    path = nx.path_graph(3000)
    assert dismantle(path, 29, method="exact").lower_bound == 100
    result = dismantle(path, target_lcc=101, method="exact")
    assert (result.cost, result.lcc, result.optimal, result.details["cost_optimal"]) == (29, 100, True, True)


@pytest.mark.parametrize(("remove", "lcc"), [("links", 143), ("nodes", 142)])
def test_a_large_ring_keeps_the_proof_that_refined_has(remove, lcc, caplog):
    ring = from_networkx(nx.cycle_graph(1000), remove=remove)
    result = dismantle(ring, 7, method="exact")
    assert (result.lcc, result.lower_bound, result.details) == (lcc, lcc, {"exact_on_ring": True})
    result = dismantle(ring, target_lcc=lcc + 5, method="exact")
    assert (result.cost, result.lcc, result.optimal, result.details["cost_optimal"]) == (7, lcc, True, True)
    assert not caplog.text


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_small_rings_equal_brute_force_both_ways(remove):
    for nodes in range(3, 9):
        ring = from_networkx(nx.cycle_graph(nodes), remove=remove)
        for cap, cost in cheapest_by_cap(ring).items():
            assert dismantle(ring, cost, method="exact").lower_bound == brute_force(ring, cost)
            assert dismantle(ring, target_lcc=cap, method="exact").details["cost_lower_bound"] == min(
                other for size, other in cheapest_by_cap(ring).items() if size <= cap
            )


@pytest.mark.parametrize("make", [lambda seed: small_graph(seed, most_nodes=7), nearly_tied])
def test_the_integer_programme_is_right_on_both_sides_of_the_least_cost(make):
    for seed in range(15):
        graph = make(seed)
        costs = cheapest_by_cap(graph)
        cap = sorted(costs)[len(costs) // 3]
        least = min(cost for size, cost in costs.items() if size <= cap)
        problem, node_map = Problem.of(graph, graph.total_cost)
        if least > 0:
            assert assignment.assign(problem, cap, least - 1).refuted
            cut = graph.cut(assignment.assign(problem, cap, least).labels[node_map])
            assert graph.costs[cut].sum() == least
            assert recount(graph, cut) <= cap


def least_cut(graph, cap):
    """The cheapest partition into parts of at most `cap` nodes, by recursion on the part of the first node left."""
    edges = list(zip(graph.edges.tolist(), graph.costs.tolist(), strict=True))
    inner = functools.cache(lambda part: sum(cost for (u, v), cost in edges if u in part and v in part))

    @functools.cache
    def most_kept(left):
        parts = (left[:1] + others for size in range(cap) for others in itertools.combinations(left[1:], size))
        return max(inner(p) + most_kept(tuple(v for v in left if v not in p)) for p in parts) if left else 0

    return graph.total_cost - most_kept(tuple(range(graph.n)))


def test_branching_is_right_where_the_relaxation_leaves_a_gap():
    branches = 0
    for seed in range(25):
        costs = np.random.default_rng(seed).integers(10, 14, 30)
        graph = from_networkx(nx.gnm_random_graph(12, 30, seed), costs=costs)
        cap = 3 + seed % 3
        least, search = least_cut(graph, cap), branching.Search(Problem.of(graph, graph.total_cost)[0], Monitor())
        assert search.decide(cap, least - 1).refuted
        branches += search.branches
        cut = graph.cut(search.decide(cap, least).labels)
        assert graph.costs[cut].sum() == least
        assert recount(graph, cut) <= cap
    assert branches > 0


def test_a_declined_graph_goes_to_the_integer_programme(poor_start, monkeypatch):
    monkeypatch.setattr(branching, "MAX_NODES", 0)
    result = dismantle(nx.cycle_graph(3), 2, method="exact")
    assert (result.lcc, result.optimal) == (2, True)
    assert "assignment" in result.details["proved"]


def test_a_graph_beyond_reach_returns_its_bound_with_a_notice(poor_start, monkeypatch, caplog):
    monkeypatch.setattr(branching, "MAX_NODES", 0)
    monkeypatch.setattr(assignment, "MAX_SIZE", 0)
    result = dismantle(nx.grid_2d_graph(6, 6), 12, method="exact")
    assert not result.optimal
    assert 3 <= result.lower_bound <= 9
    assert "not proved" in caplog.text


def test_ctrl_c_stops_the_integer_programme(poor_start, monkeypatch):
    decide = proof.decide_by_assignment

    def interrupted(problem, cap, budget, monitor):
        threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
        return decide(problem, cap // 4, budget, monitor)

    monkeypatch.setattr(proof, "decide_by_assignment", interrupted)
    with pytest.raises(Interrupted) as caught:
        dismantle(nx.random_regular_graph(8, 150, 0), 200, method="exact", effort="fast")
    assert caught.value.result.details["stopped"]
    assert not caught.value.result.optimal
