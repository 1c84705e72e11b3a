"""Independent answers on attacks and defences: every removal of a tiny graph, and an integer programme."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from planar_bench import Graph


def subsets(count):
    """Row i flags the set bits of i."""
    return (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(bool)


def every_value(graph):
    """The objective's value after each removal of `subsets`, by transitive closure. For up to about 14 items."""
    gone, (u, v) = subsets(len(graph.costs)), graph.edges.T
    stays = ~gone if graph.remove == "nodes" else np.ones((len(gone), graph.n), bool)
    open_links = stays[:, u] & stays[:, v] if graph.remove == "nodes" else ~gone
    reached = stays[:, :, None] & np.eye(graph.n, dtype=bool)
    for link in range(graph.m):
        reached[:, u[link], v[link]] |= open_links[:, link]
        reached[:, v[link], u[link]] |= open_links[:, link]
    for via in range(graph.n):
        reached |= reached[:, :, via, None] & reached[:, None, via, :]
    demand = reached @ graph.weights
    if graph.objective.name == "lcc":
        return demand.max(axis=1)
    served = np.where(reached @ graph.objective.sources, demand, np.minimum(demand, reached @ graph.objective.supply))
    return graph.total_weight - (served * (reached.argmax(axis=2) == np.arange(graph.n))).sum(axis=1)


def worst_by_defence(graph, budget):
    """The value of the worst attack within `budget` on each defence of `subsets`."""
    gone, sign = subsets(len(graph.costs)), 1 if graph.objective.maximised else -1
    harm = sign * every_value(graph)
    harm[(gone @ graph.costs > budget) | (gone @ graph.protected)] = harm[0]
    for item in range(len(graph.costs)):  # Each set comes to hold the worst of its subsets.
        halves = harm.reshape(-1, 2, 2**item)
        halves[:, 1] = halves.max(axis=1)
    return sign * harm[::-1]


def most_unserved(graph, budget, seconds=60):
    """The worst attack's loss by HiGHS, or None if it is not proved. Variables: short nodes, then removed items."""
    n, (u, v), items = graph.n, graph.edges.T, len(graph.costs)
    nodes, net = sparse.eye_array(n, format="csr"), graph.weights - graph.objective.supply
    if graph.remove == "nodes":
        rows = [[nodes[u] - nodes[v], -nodes[v]], [nodes[v] - nodes[u], -nodes[u]], [nodes, nodes]]
        limits, gains = np.r_[np.zeros(2 * graph.m), np.ones(n)], np.r_[net, graph.weights]
    else:
        rows = [[nodes[u] - nodes[v], -sparse.eye_array(items)], [nodes[v] - nodes[u], -sparse.eye_array(items)]]
        limits, gains = np.zeros(2 * graph.m), np.r_[net, np.zeros(items)]
    constraints = [
        LinearConstraint(sparse.block_array(rows), ub=limits),
        LinearConstraint(np.r_[np.zeros(n), graph.costs], ub=budget),
    ]
    bounds = Bounds(0, 1.0 * ~np.r_[graph.objective.sources, graph.protected])
    options = {"mip_rel_gap": 0, "time_limit": seconds}
    found = milp(-gains, integrality=1, bounds=bounds, constraints=constraints, options=options)
    return round(-found.fun) if found.status == 0 else None


def town(n, links, sources, seed, limited=False, priced=False, remove="links"):
    """A connected planar network with demands. Its sources are protected where nodes are removed."""
    rng = np.random.default_rng(seed)
    points = rng.random((n, 2))
    corners = Delaunay(points).simplices.astype(np.int64)
    pairs = np.sort(np.r_[corners[:, :2], corners[:, 1:], corners[:, ::2]])
    u, v = np.divmod(np.unique(pairs @ [n, 1]), n)
    length = np.hypot(*(points[u] - points[v]).T)
    tree = minimum_spanning_tree(sparse.coo_array((length, (u, v)), shape=(n, n))).tocoo()
    in_tree = np.isin(u * n + v, tree.row.astype(np.int64) * n + tree.col)
    edges = np.column_stack([u, v])[np.argsort(np.where(in_tree, -1, length * rng.random(len(u))))[:links]]
    demand, supply = rng.integers(0, 40, n), np.zeros(n)
    capacities = np.ceil(rng.exponential(1.5 * demand.sum() / sources, sources))
    supply[rng.choice(n, sources, replace=False)] = capacities if limited else np.inf
    costs = rng.integers(1, 10, n if remove == "nodes" else len(edges)) if priced else None
    protected = supply > 0 if remove == "nodes" else None
    arrays = {"weights": demand, "supply": supply, "costs": costs, "protected": protected, "coords": points}
    return Graph.from_edges(edges, n, remove=remove, **arrays)
