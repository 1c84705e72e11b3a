"""Independent answers to test against: networkx and brute force."""

import itertools

import networkx as nx
import numpy as np

from planar_bench import Graph


def from_networkx(network, **arrays):
    numbered = nx.convert_node_labels_to_integers(network)
    return Graph.from_edges(list(numbered.edges()), len(numbered), **arrays)


def recount(graph, removed):
    """The LCC in weight units, by networkx."""
    gone = set(map(int, removed))
    network = nx.empty_graph(graph.n)
    network.add_edges_from(edge for index, edge in enumerate(graph.edges.tolist()) if index not in gone)
    return max(int(graph.weights[list(part)].sum()) for part in nx.connected_components(network))


def cheapest_by_cap(graph):
    """For each LCC that some partition has, the least cost of such a partition. For up to about 9 nodes."""
    labels = np.zeros((1, 1), np.int8)
    for _ in range(graph.n - 1):
        choices = labels.max(axis=1) + 2
        last = np.fromiter(itertools.chain.from_iterable(map(range, choices)), np.int8)
        labels = np.column_stack([np.repeat(labels, choices, axis=0), last])
    cut = labels[:, graph.edges[:, 0]] != labels[:, graph.edges[:, 1]]
    allowed = ~(cut & graph.protected).any(axis=1)
    cost = (cut @ graph.costs)[allowed]
    largest = np.max([(labels == part) @ graph.weights for part in range(graph.n)], axis=0)[allowed]
    return {int(size): int(cost[largest == size].min()) for size in np.unique(largest)}


def brute_force(graph, budget):
    """The smallest LCC within the budget, both in integer units."""
    return min(size for size, cost in cheapest_by_cap(graph).items() if cost <= budget)


def small_graph(seed, plain=False, most_nodes=9):
    """A seeded multigraph, often disconnected or non-planar; unless `plain`, with costs, weights or protected links."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, most_nodes + 1))
    first = rng.integers(n, size=rng.integers(1, 3 * n))
    edges = np.column_stack([first, (first + rng.integers(1, n, size=len(first))) % n])
    extras = {
        "costs": rng.integers(0, 7, len(edges)),
        "weights": rng.integers(0, 6, n),
        "protected": rng.random(len(edges)) < 0.12,
    }
    return Graph.from_edges(edges, n, **{name: v for name, v in extras.items() if not plain and rng.random() < 0.5})
