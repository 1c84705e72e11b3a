import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from planar_bench.problem.rows import components_of, link_rows
from planar_bench.refined.clusters import clustered
from planar_bench.refined.links.layouts import Layouts
from planar_bench.refined.network import breadth_first, connected_parts, contracted
from tests.oracles import small_graph

seeds = st.integers(0, 10**6)


def arcs_of(network):
    return sorted(zip(network.tails().tolist(), network.head.tolist(), network.cost.tolist(), strict=True))


def summed_arcs(ends, costs):
    sums = {}
    for (u, v), cost in zip(ends, costs, strict=True):
        for pair in [(u, v), (v, u)] * (u != v):
            sums[pair] = sums.get(pair, 0) + cost
    return sorted((u, v, cost) for (u, v), cost in sums.items())


@given(seeds)
def test_simplifying_and_contracting_sum_the_costs_between_labels(seed):
    graph = small_graph(seed, most_nodes=30)
    network, node_map = link_rows(graph)
    network = network.unsigned()
    assert arcs_of(network) == summed_arcs(node_map[graph.edges].tolist(), graph.costs.tolist())
    labels = np.random.default_rng(seed).integers(6, size=len(network.weight), dtype=np.uint32)
    coarse = contracted(network, labels, 6)
    assert arcs_of(coarse) == summed_arcs(labels[node_map][graph.edges].tolist(), graph.costs.tolist())
    assert coarse.weight.tolist() == np.bincount(labels[node_map], graph.weights, 6).tolist()


@given(seeds, st.integers(0, 90))
def test_components_are_numbered_by_their_lowest_nodes(seed, count):
    graph = nx.gnm_random_graph(60, count, seed)
    labels = components_of(60, np.array(graph.edges, np.int32).reshape(-1, 2))
    expected = sorted(map(sorted, nx.connected_components(graph)))
    assert [np.flatnonzero(labels == label).tolist() for label in range(labels.max() + 1)] == expected


@given(seeds)
def test_distances_are_those_of_networkx(seed):
    network = link_rows(small_graph(seed, most_nodes=30))[0].unsigned()
    graph = nx.empty_graph(len(network.weight))
    graph.add_edges_from((u, v) for u, v, _ in arcs_of(network))
    lengths = nx.single_source_shortest_path_length(graph, root := seed % len(graph))
    order, _, depth = breadth_first(network, root)
    assert depth.tolist() == [lengths.get(node, -1) for node in graph]
    assert sorted(order.tolist()) == list(graph)


@given(seeds, st.integers(1, 12))
def test_clusters_and_grown_parts_are_connected_and_keep_to_their_limit(seed, limit):
    network = link_rows(small_graph(seed, most_nodes=30))[0].unsigned()
    clusters, count = clustered(network, limit, 0.2, np.array([seed], np.uint64))
    assert count == len(set(clusters.tolist()))
    _, (grown, _) = Layouts(network, 0).near(limit)
    for labels in (clusters, grown):
        assert connected_parts(network, labels)[1] == len(set(labels.tolist()))
        assert (np.bincount(labels, network.weight)[np.bincount(labels) > 1] <= limit).all()
