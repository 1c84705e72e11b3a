import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from planar_bench import Graph
from planar_bench.problem.rows import node_rows
from planar_bench.refined.nodes.combine import crossover, put_back
from planar_bench.refined.nodes.core import folded
from planar_bench.refined.nodes.rounds import remains
from planar_bench.refined.nodes.windows import tile
from tests.oracles import cheapest_by_cap, recount, small_graph

seeds = st.integers(0, 10**6)


def greedy(rows, cap, random):
    order = random.permutation(len(rows.cost)).astype(np.uint32)
    return put_back(rows, np.ones(len(order), np.bool_), order, cap, True)


def least_cost(graph, cap):
    return min(cost for size, cost in cheapest_by_cap(graph).items() if size <= cap)


@given(seeds, st.integers(0, 8))
def test_folding_keeps_the_optimum(seed, spare):
    graph = small_graph(seed, most_nodes=10, remove="nodes")
    cap = min(cheapest_by_cap(graph)) + spare
    rows = node_rows(graph)[0].unsigned()
    removed = np.zeros(len(rows.cost), np.bool_)
    core, undecided = folded(rows, removed, cap)
    cost = rows.cost[removed].sum()
    if len(undecided):
        edges = np.column_stack([np.repeat(np.arange(len(undecided)), np.diff(core.start)), core.head])
        protected = np.isinf(core.cost)
        arrays = {"costs": np.where(protected, 0, core.cost), "weights": core.weight, "protected": protected}
        cost += least_cost(Graph.from_edges(edges, len(undecided), remove="nodes", **arrays), cap)
    assert cost == least_cost(graph, cap)


@given(seeds, st.integers(1, 6))
def test_a_crossover_keeps_to_the_cap_and_is_no_dearer_than_either_parent(seed, cap):
    graph, random = small_graph(seed, plain=True, most_nodes=40, remove="nodes"), np.random.default_rng(seed)
    rows = node_rows(graph)[0].unsigned()
    old, new, heavy = greedy(rows, cap, random), greedy(rows, cap, random), greedy(rows, 2 * cap, random)
    child = crossover(rows, old, new, cap)
    assert child.sum() <= min(old.sum(), new.sum())
    assert recount(graph, np.flatnonzero(child)) <= cap
    assert recount(graph, np.flatnonzero(crossover(rows, heavy, new, cap))) <= cap


@given(seeds, st.integers(1, 6), st.integers(1, 5))
def test_no_edge_joins_two_windows_and_only_removed_nodes_lie_between(seed, cap, span):
    network, random = nx.gnm_random_graph(60, 90, seed=seed), np.random.default_rng(seed)
    rows = node_rows(Graph.from_edges(list(network.edges), 60, remove="nodes"))[0].unsigned()
    found = remains(rows, greedy(rows, cap, random))
    tiling = tile(rows, found.labels, found.size <= cap // 4, span, random)
    between = len(tiling.first) - 2
    assert found.removed[tiling.window == between].all()
    for ends in network.edges:
        assert len(set(tiling.window[list(ends)]) - {between}) <= 1
