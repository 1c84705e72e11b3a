import json
import os
import signal

import networkx as nx
import numpy as np
import pytest

from planar_bench import Graph, dismantle
from planar_bench.bounds import lower_bound
from planar_bench.errors import InputError
from planar_bench.options import Options
from planar_bench.problem.result import Interrupted
from tests.oracles import brute_force, from_networkx, small_graph


def bound(graph, budget, **settings):
    return lower_bound(graph, budget, graph.components(), Options(**settings))


def test_the_bound_is_the_optimum_on_small_graphs():
    for seed in range(1000, 1120):
        graph = small_graph(seed, most_nodes=8)
        budget = graph.total_cost * (seed % 5) // 6
        found = bound(graph, budget)
        assert found.value == brute_force(graph, budget), seed
        assert json.loads(json.dumps(found.details))["attained"]


def test_quarters_of_a_grid_are_proved_best_on_any_thread_count():
    grid = from_networkx(nx.grid_2d_graph(8, 8))
    one, two = bound(grid, 16, threads=1), bound(grid, 16, threads=2)
    assert one.value == 16
    assert one == two


def test_a_large_graph_gets_the_flow_bound_and_says_what_declined():
    found = bound(from_networkx(nx.grid_2d_graph(28, 28)), 6 * 56, effort="fast")
    assert 8 < found.value <= 16  # Squares of 4 × 4 cost exactly the budget.
    assert found.details["argument"] == "flow"
    assert "nodes" in found.details["declined"]["partitioning"]


def test_a_large_forest_is_exact():
    assert bound(from_networkx(nx.star_graph(5000)), 100).value == 4901


def test_a_time_limit_reports_only_what_is_proved():
    found = bound(from_networkx(nx.grid_2d_graph(60, 60)), 600, time_limit=1e-6)
    assert found.details["stopped"]
    assert 6 <= found.value <= 100  # Squares of 10 × 10 cost exactly the budget.


def test_ctrl_c_keeps_the_answer_and_the_bound_so_far():
    def interrupt(status, _):
        if status.startswith("bound"):
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(Interrupted) as caught:
        dismantle(nx.grid_2d_graph(20, 20), 40, method="random", bound=True, progress=interrupt)
    assert caught.value.result.details["bound"]["stopped"]
    assert 10 <= caught.value.result.lower_bound <= 100


def test_labels_over_the_budget_are_refused():
    with pytest.raises(InputError, match="exceed the budget"):
        lower_bound(Graph.from_edges([(0, 1), (1, 2)]), 1, np.arange(3), Options())
