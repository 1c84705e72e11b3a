"""The bounds that work by regions, with the regions forced small."""

import networkx as nx
import numpy as np
import pytest

from planar_bench import dismantle
from planar_bench.bounds import exact, lower_bound
from planar_bench.bounds.flow import FlowLimits, by_flow, cost_by_flow, routing
from planar_bench.bounds.links import regional
from planar_bench.bounds.problem import NodeProblem, Problem
from planar_bench.monitor import Monitor
from planar_bench.options import Options
from planar_bench.problem.removal import Removal
from tests.oracles import cheapest_by_cap, from_networkx, small_graph


@pytest.fixture
def small_regions(monkeypatch):
    monkeypatch.setattr(routing, "REGION_NODES", 2)
    monkeypatch.setattr(routing, "REGION_CAPS", 0.1)
    monkeypatch.setattr(regional, "REGION_NODES", 2)
    monkeypatch.setattr(regional, "MOST_PASSES", 25)
    monkeypatch.setattr(regional, "FIRST_STEP", 0.3)


@pytest.mark.parametrize(("remove", "reduced"), [("links", Problem), ("nodes", NodeProblem)])
def test_the_flow_by_regions_never_exceeds_the_optimum(remove, reduced, small_regions):
    tight, allowance = 0, FlowLimits(12, 10**6, 1)
    for seed in range(40):
        graph = small_graph(seed, most_nodes=8, remove=remove)
        costs = cheapest_by_cap(graph)
        cap = sorted(costs)[len(costs) // 3]
        if least := min(cost for size, cost in costs.items() if size <= cap):
            problem, _ = reduced.of(graph, least)
            value = by_flow(problem.network, least, problem.floor, graph.total_weight + 1, allowance, 2, Monitor())
            assert value <= min(size for size, cost in costs.items() if cost <= least), seed
            proved = cost_by_flow(problem.network, cap, 0, 2 * least, allowance, 2, Monitor())
            assert proved <= least, seed
            tight += proved == least
    assert tight > 10


def test_prices_by_regions_never_exceed_the_least_cost(small_regions):
    tight = 0
    for seed in range(60):
        graph = small_graph(seed, most_nodes=8)
        costs = cheapest_by_cap(graph)
        cap = sorted(costs)[len(costs) // 3]
        if least := min(cost for size, cost in costs.items() if size <= cap):
            proved = regional.Regional(Problem.of(graph, least)[0], 1, Monitor()).least_cost(cap, least, np.inf)
            assert proved <= least, seed
            tight += proved == least
    assert tight > 10


def test_every_light_path_lies_whole_in_a_window(small_regions):
    weights = np.random.default_rng(0).integers(0, 4, 60)
    problem, _ = Problem.of(from_networkx(nx.path_graph(60), weights=weights), 1)
    for cap in (3, 6, 7):
        windows = [set(nodes.tolist()) for nodes in regional._windows(problem, cap // 2, np.inf)]
        paths = [range(a, b) for b in range(61) for a in range(b) if weights[a:b].sum() <= cap]
        assert max(map(len, windows)) < 25
        assert all(any(window.issuperset(path) for window in windows) for path in paths)


def test_the_flow_is_the_same_on_any_thread_count(monkeypatch):
    monkeypatch.setattr(routing, "REGION_NODES", 50)
    network, sent = Problem.of(from_networkx(nx.grid_2d_graph(30, 30)), 540)[0].network, []
    for threads in (1, 3):
        router = routing.Router(network, 540, 9, threads, Monitor())
        sent.append([router.run_round(4, 7) for _ in range(5)][-1])
        assert router.threads == threads
    assert sent[0].demand == sent[1].demand > 0
    assert np.array_equal(sent[0].load, sent[1].load)


def test_regions_prove_a_strip_that_is_too_long_to_price_whole(monkeypatch):
    strip, blocks = from_networkx(nx.grid_2d_graph(105, 6)), np.arange(630) // 18 * 2 + np.arange(630) % 6 // 3
    one, three = (lower_bound(strip, 309, blocks, Options(effort="fast", threads=threads)) for threads in (1, 3))
    assert one == three
    assert (one.value, one.details["argument"]) == (9, "regions")
    monkeypatch.setattr(exact, "_start", lambda *_: Removal(strip.cut(blocks)))
    assert 300 <= dismantle(strip, target_lcc=9, method="exact", effort="fast").details["cost_lower_bound"] <= 309
