"""Each argument alone, against brute force and against graphs whose optimum is known."""

import itertools

import networkx as nx
import numpy as np
import pytest

from planar_bench import Graph
from planar_bench.bounds import counting
from planar_bench.bounds.flow import FlowLimits, by_flow
from planar_bench.bounds.knapsack import purchase
from planar_bench.bounds.links.boundary import by_boundary
from planar_bench.bounds.links.branching import Search
from planar_bench.bounds.links.elimination import make_plan
from planar_bench.bounds.links.partition import Relaxation
from planar_bench.bounds.problem import Declined, Problem
from planar_bench.monitor import Monitor
from tests.oracles import cheapest_by_cap, from_networkx, small_graph


def flow(problem, budget, low, high):
    return by_flow(
        problem.network, budget, low, high, FlowLimits(20 if problem.n < 10 else 200, 10**7, 1), 1, Monitor()
    )


ARGUMENTS = [counting.by_components, counting.by_connectivity, counting.by_density, counting.by_planarity, flow]


def test_no_argument_exceeds_the_optimum():
    tight = dict.fromkeys(ARGUMENTS, 0)
    for seed in range(200):
        graph = small_graph(seed, most_nodes=8)
        costs = cheapest_by_cap(graph)
        for budget in {graph.total_cost // 5, graph.total_cost // 2}:
            problem, _ = Problem.of(graph, budget)
            best, floor = min(size for size, cost in costs.items() if cost <= budget), int(problem.weight.max())
            for argument in ARGUMENTS if problem.m else ():
                try:
                    value = argument(problem, budget, floor, graph.total_weight + 1)
                except Declined:
                    continue
                assert value <= best, (seed, budget, argument)
                tight[argument] += floor < value == best
    assert min(tight.values()) > 10


def test_the_boundary_never_exceeds_the_optimum_and_meets_it_from_half_the_graph_up():
    raised = 0
    for seed in range(60):
        graph = small_graph(seed, most_nodes=8)
        budget = graph.total_cost // 4
        best = min(size for size, cost in cheapest_by_cap(graph).items() if cost <= budget)
        problem, _ = Problem.of(graph, budget)
        for low in {1, (best + 1) // 2, (graph.total_weight + 1) // 2, best} - {0}:
            if low <= best:
                value, labels = by_boundary(Search(problem, Monitor()), budget, low)
                assert low <= value <= best and problem.cut_cost(labels) <= budget, (seed, low)
                assert value == best or 2 * low < graph.total_weight, (seed, low)
                raised += value > low
    assert raised > 20


@pytest.mark.parametrize(
    ("argument", "network", "budget", "expected"),
    [
        (counting.by_components, nx.path_graph(30), 4, 6),
        (counting.by_connectivity, nx.cycle_graph(30), 5, 6),
        (counting.by_density, nx.complete_graph(8), 16, 4),
        (counting.by_planarity, nx.icosahedral_graph(), 6, 6),
        (flow, nx.cycle_graph(100), 10, 10),
    ],
)
def test_known_values(argument, network, budget, expected):
    problem, _ = Problem.of(from_networkx(network), budget)
    assert argument(problem, budget, 1, problem.n) == expected


def test_planarity_is_checked_before_it_is_used():
    problem, _ = Problem.of(from_networkx(nx.barbell_graph(8, 0)), 1)
    with pytest.raises(Declined, match="not planar"):
        counting.by_planarity(problem, 1, 1, 16)


def test_a_tie_in_the_flow_certificate_rounds_down():
    demand = 0.1 + 0.1 + 0.1
    assert demand / 0.1 > 3
    assert 2.99 < purchase(np.full(5, 0.1), np.ones(5), 3).cost_of(demand) <= 3


@pytest.mark.parametrize("seed", range(40))
def test_the_table_search_finds_the_cheapest_set_of_each_weight(seed):
    graph = small_graph(seed, most_nodes=8)
    problem, _ = Problem.of(graph, graph.total_cost)
    cap = max(int(problem.weight.max()), graph.total_weight // 2)
    if cap == graph.total_weight:
        problem, _ = Problem.of(Graph.from_edges(graph.edges, graph.n), graph.m)
        graph, cap = Graph.from_edges(graph.edges, graph.n), graph.n // 2
    relaxation = Relaxation(problem, make_plan(problem, Monitor()), cap, Monitor(), np.zeros((0, problem.n), bool))
    price = np.random.default_rng(seed).integers(-4, 12, problem.n) / 4
    proved, sets = relaxation.certify(problem.cost, price)

    def least_terms(candidates):
        terms = {}
        for inside in candidates:
            if 0 < (weight := int(problem.weight[inside].sum())) <= cap:
                terms[weight] = min(terms.get(weight, np.inf), problem.cut_cost(inside) / 2 - price[inside].sum())
        return terms

    assert least_terms(sets) == least_terms(np.array(list(itertools.product([False, True], repeat=problem.n))))
    assert proved <= min(cost for size, cost in cheapest_by_cap(graph).items() if size <= cap)
