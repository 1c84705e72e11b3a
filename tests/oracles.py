"""Independent answers to test against: networkx and brute force."""

import itertools

import networkx as nx
import numpy as np

from planar_bench import Graph


def from_networkx(network, **arrays):
    numbered = nx.convert_node_labels_to_integers(network)
    return Graph.from_edges(list(numbered.edges()), len(numbered), **arrays)


def pieces(graph, removed):
    """The nodes of each component, by networkx, without the links or nodes at the indices `removed`."""
    gone = set(map(int, removed))
    network = nx.empty_graph(graph.n)
    if graph.remove == "nodes":
        network.add_edges_from(graph.edges.tolist())
        network.remove_nodes_from(gone)
    else:
        network.add_edges_from(edge for index, edge in enumerate(graph.edges.tolist()) if index not in gone)
    return [list(part) for part in nx.connected_components(network)]


def recount(graph, removed):
    """The LCC in weight units."""
    return max((int(graph.weights[part].sum()) for part in pieces(graph, removed)), default=0)


def recount_unserved(graph, removed):
    """All demand, less what each piece can serve, in weight units."""
    supply = np.where(graph.objective.sources, np.inf, graph.objective.supply)
    served = sum(min(graph.weights[part].sum(), supply[part].sum()) for part in pieces(graph, removed))
    return graph.total_weight - int(served)


def cheapest_by_cap(graph):
    """For each LCC that some partition has, the least cost of such a partition. For up to about 9 nodes."""
    if graph.remove == "nodes":
        return _cheapest_nodes_by_cap(graph)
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


def _cheapest_nodes_by_cap(graph):
    """The same over every set of nodes, by the transitive closure of what it leaves. For up to about 14 nodes."""
    gone = (np.arange(2**graph.n)[:, None] >> np.arange(graph.n) & 1).astype(bool)
    gone = gone[~(gone & graph.protected).any(axis=1)]
    linked = np.eye(graph.n, dtype=bool)
    linked[tuple(graph.edges.T)] = True
    reached = (linked | linked.T) & ~gone[:, :, None] & ~gone[:, None, :]
    for _ in range(graph.n.bit_length()):
        reached = reached @ reached
    cost, largest = gone @ graph.costs, (reached @ graph.weights).max(axis=1)
    return {int(size): int(cost[largest == size].min()) for size in np.unique(largest)}


def brute_force(graph, budget):
    """The smallest LCC within the budget, both in integer units."""
    return min(size for size, cost in cheapest_by_cap(graph).items() if cost <= budget)


def small_graph(seed, plain=False, most_nodes=9, remove="links"):
    """A seeded multigraph, often disconnected or non-planar; unless `plain`, with costs, weights or protection."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, most_nodes + 1))
    first = rng.integers(n, size=rng.integers(1, 3 * n))
    edges = np.column_stack([first, (first + rng.integers(1, n, size=len(first))) % n])
    size = n if remove == "nodes" else len(first)
    extras = {
        "costs": rng.integers(0, 7, size),
        "weights": rng.integers(0, 6, n),
        "protected": rng.random(size) < 0.12,
    }
    chosen = {name: values for name, values in extras.items() if not plain and rng.random() < 0.5}
    return Graph.from_edges(edges, n, remove=remove, **chosen)


def small_supplied_graph(seed, most_nodes=9, remove="links"):
    """As `small_graph`, with sources of limited and unlimited supply."""
    graph = small_graph(seed, most_nodes=most_nodes, remove=remove)
    supply = np.random.default_rng([seed, 1]).choice([0, 0, 0, 0, 2, 5, 9, np.inf], graph.n)
    arrays = {name: getattr(graph, name) for name in ("costs", "weights", "protected", "remove")}
    return Graph.from_edges(graph.edges, graph.n, supply=supply, **arrays)
