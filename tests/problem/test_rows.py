import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from planar_bench import Graph
from planar_bench.problem.rows import link_rows, node_rows


def drawn(seed, remove):
    """A multigraph with costs, weights and protection."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 12))
    edges = rng.integers(n, size=(rng.integers(25), 2))
    edges = edges[edges[:, 0] != edges[:, 1]]
    size = n if remove == "nodes" else len(edges)
    features = {"costs": rng.integers(5, size=size), "protected": rng.random(size) < 0.3}
    return Graph.from_edges(edges, n, weights=rng.integers(5, size=n), remove=remove, **features)


def check_merging(graph, inseparable, rows, node_map):
    network = nx.empty_graph(graph.n)
    network.add_edges_from(graph.edges[inseparable].tolist())
    groups = sorted(map(sorted, nx.connected_components(network)))
    assert [np.flatnonzero(node_map == node).tolist() for node in range(rows.n)] == groups
    assert rows.weight.tolist() == [graph.weights[group].sum() for group in groups]
    pairs = {(u, v) for ends in node_map[graph.edges].tolist() for u, v in (ends, ends[::-1]) if u != v}
    assert list(zip(rows.tails().tolist(), rows.head.tolist(), strict=True)) == sorted(pairs)
    assert 2 * rows.m == len(pairs)


@given(st.integers(0, 10**6))
def test_protected_links_are_contracted_and_parallel_ones_summed(seed):
    graph = drawn(seed, "links")
    rows, node_map = link_rows(graph)
    check_merging(graph, graph.protected, rows.unsigned(), node_map)
    ends = np.sort(node_map[graph.edges])
    for u, v, cost in zip(rows.tails(), rows.head, rows.cost, strict=True):
        assert cost == graph.costs[(ends == sorted([u, v])).all(axis=1)].sum()


@given(st.integers(0, 10**6))
def test_protected_neighbours_become_one_node_of_infinite_cost(seed):
    graph = drawn(seed, "nodes")
    rows, node_map = node_rows(graph)
    check_merging(graph, graph.protected[graph.edges].all(axis=1), rows, node_map)
    assert rows.cost[node_map].tolist() == np.where(graph.protected, np.inf, graph.costs).tolist()
