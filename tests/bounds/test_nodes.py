"""Bounds and exact optima where nodes are removed."""

import os
import signal

import networkx as nx
import numpy as np
import pytest

from planar_bench import Graph, dismantle, refined
from planar_bench.bounds import counting, exact, lower_bound
from planar_bench.bounds.flow import FlowLimits, by_flow, cost_by_flow
from planar_bench.bounds.nodes.branching import NodeSearch
from planar_bench.bounds.problem import NodeProblem
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.problem.removal import Removal
from planar_bench.problem.result import Interrupted
from tests.oracles import brute_force, cheapest_by_cap, from_networkx, recount, small_graph


@pytest.fixture(autouse=True)
def poor_start(monkeypatch):
    """`refined` is mostly optimal on small graphs, which would leave the search nothing to find."""

    def start(question, graph, amount, options):
        return Removal([] if question is refined.solve else np.flatnonzero(~graph.protected))

    monkeypatch.setattr(exact, "_start", start)


def grid(side):
    return from_networkx(nx.grid_2d_graph(side, side), remove="nodes")


def test_exact_equals_brute_force_and_no_bound_exceeds_it():
    tight = {"components": 0, "flow": 0}
    for seed in range(300):
        graph = small_graph(seed, remove="nodes", most_nodes=11)
        budget = graph.total_cost * (1 + seed % 4) // 8
        best, result = brute_force(graph, budget), dismantle(graph, budget, method="exact")
        assert result.lcc == recount(graph, result.nodes) == result.lower_bound == best, seed
        # Within `exact` no bound can pass the best answer, so here they get room to.
        problem, _ = NodeProblem.of(graph, budget)
        low, high = problem.floor, graph.total_weight + 1
        values = {"components": counting.by_node_components(problem, budget, low, high)}
        if len(problem.items):
            values["flow"] = by_flow(problem.network, budget, low, high, FlowLimits(12, 10**6, 1), 1, Monitor())
        for name, value in values.items():
            assert value <= best, (seed, name)
            tight[name] += low < value == best
    assert min(tight.values()) > 10


def test_a_target_is_reached_at_the_least_cost():
    for seed in range(300, 360):
        graph = small_graph(seed, remove="nodes", most_nodes=10)
        costs = cheapest_by_cap(graph)
        cap = sorted(costs)[len(costs) // 3]
        least, result = (
            min(c for size, c in costs.items() if size <= cap),
            dismantle(graph, target_lcc=cap, method="exact"),
        )
        assert result.cost == result.details["cost_lower_bound"] == least and result.details["cost_optimal"]
        assert result.lcc == result.lower_bound == brute_force(graph, least)
        if least:
            network = NodeProblem.of(graph, graph.total_cost)[0].network
            assert cost_by_flow(network, cap, 0, 2 * least, FlowLimits(12, 10**6, 1), 1, Monitor()) <= least


@pytest.mark.parametrize("unit", [1, 10**12])
def test_branching_is_right_on_both_sides_of_the_least_cost(unit):
    branches = 0
    for seed in range(8):
        rng = np.random.default_rng(seed)
        costs, weights = rng.integers(2, 4, (2, 12)) * unit + rng.integers(3, size=(2, 12))
        graph = from_networkx(nx.gnm_random_graph(12, 24, seed), costs=costs, weights=weights, remove="nodes")
        table = cheapest_by_cap(graph)
        cap = sorted(table)[len(table) // 4]
        least = min(cost for size, cost in table.items() if size <= cap)
        search = NodeSearch(NodeProblem.of(graph, graph.total_cost)[0], Monitor())
        assert search.decide(cap, least - 1).refuted
        branches += search.branches
        removed = np.flatnonzero(search.decide(cap, least).labels < 0)
        assert graph.costs[removed].sum() == least and recount(graph, removed) <= cap
    assert branches > 0


def test_a_large_graph_gets_the_flow_bound_and_exact_says_so(caplog):
    ring = from_networkx(nx.cycle_graph(1000), remove="nodes")
    result = dismantle(ring, 100, method="exact", effort="fast")
    assert result.lower_bound == 9  # Every tenth node.
    assert "nodes" in result.details["declined"]["branching"] and "not proved" in caplog.text
    result = dismantle(ring, target_lcc=9, method="exact", effort="fast")
    assert 95 <= result.details["cost_lower_bound"] <= 100 and not result.details["cost_optimal"]


def test_a_time_limit_reports_only_what_is_proved():
    graph = grid(20)
    found = lower_bound(graph, 39, graph.components(), Options(time_limit=1e-6))
    assert found.details["stopped"] and 0 < found.value <= 100  # A row and a column cost the budget.


def test_ctrl_c_stops_the_branching():
    def interrupt(status, _):
        if status.startswith("bound: searching"):
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(Interrupted) as caught:
        dismantle(grid(15), 29, method="exact", effort="fast", progress=interrupt)
    assert caught.value.result.details["stopped"] and 10 < caught.value.result.lower_bound <= 49


def test_removing_every_node_leaves_nothing():
    result = dismantle(Graph.from_edges([(0, 1), (1, 2)], remove="nodes"), 3, method="exact")
    assert (result.lcc, result.optimal) == (0, True)
