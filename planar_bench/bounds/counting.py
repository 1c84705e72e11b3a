"""Bounds that count components and edges.

Idea: a cap forces some number of parts, and limits the edges that each can keep. Each function turns one such count
into a least cost, and returns the least cap from `low` to `high` at which that is within the budget.
Invariant: refuting a cap refutes all those below it, so bisection finds that cap.
Source: the handshake lemma, and Euler's formula for planar graphs.
"""

from bisect import bisect_left
from collections.abc import Callable

import networkx as nx
import numpy as np

from planar_bench.bounds.knapsack import purchase
from planar_bench.bounds.problem import Declined, NodeProblem, Problem

# These two checks run in Python and cannot be stopped, so they are kept to small graphs.
MAX_PLANARITY_EDGES = 30_000
MAX_CONNECTIVITY_SIZE = 200_000  # nodes × edges


def first_possible(refuted: Callable[[int], bool], low: int, high: int) -> int:
    """The least cap from `low` to `high` that is not refuted. Refuting a cap refutes all those below it."""
    return low + bisect_left(range(low, high), True, key=lambda cap: not refuted(cap))


def by_components(problem: Problem, budget: int, low: int, high: int) -> int:
    """Removing a link adds at most one component."""
    sizes = problem.part_weights(problem.components())
    sizes, removals = sizes[sizes > 0], _most_removals(problem, budget)
    return first_possible(lambda cap: int(((sizes - 1) // max(cap, 1)).sum()) > removals, low, high)


def by_node_components(problem: NodeProblem, budget: int, low: int, high: int) -> int:
    """A component's weight above the cap must be removed, or find room in the further parts that removals make.

    Removing a node makes at most one part less than its degree.
    """
    sizes, nodes = problem.part_weights(problem.components()), problem.items
    further, cost = np.maximum(np.diff(problem.rows.start)[nodes] - 1, 0), problem.cost[nodes].astype(np.float64)

    def refuted(cap: int) -> bool:
        room, excess = problem.weight[nodes] + further * float(cap), np.maximum(sizes - cap, 0).sum()
        return purchase(room, cost, budget).cost_of(excess) > budget

    return first_possible(refuted, low, high) if len(nodes) else low


def by_connectivity(problem: Problem, budget: int, low: int, high: int) -> int:
    """Each part of a split component has a boundary of at least that component's minimum cut."""
    if problem.n * problem.m > MAX_CONNECTIVITY_SIZE:
        raise Declined("the graph is too large for a minimum cut to be instant")
    network = nx.Graph()
    network.add_weighted_edges_from(zip(problem.u.tolist(), problem.v.tolist(), problem.cost.tolist(), strict=True))
    pieces = [
        (int(problem.weight[list(nodes)].sum()), nx.stoer_wagner(network.subgraph(nodes))[0])
        for nodes in nx.connected_components(network)
    ]

    def refuted(cap: int) -> bool:
        return cap > 0 and sum((-(-size // cap) * cut + 1) // 2 for size, cut in pieces if size > cap) > budget

    return first_possible(refuted, low, high)


def by_density(problem: Problem, budget: int, low: int, high: int) -> int:
    """A part of s nodes keeps at most s(s − 1)/2 linked pairs."""
    return _by_kept_pairs(problem, budget, low, high, lambda size: size * (size - 1) // 2)


def by_planarity(problem: Problem, budget: int, low: int, high: int) -> int:
    """A planar part of s ≥ 3 nodes keeps at most 3s − 6 linked pairs."""
    value = _by_kept_pairs(problem, budget, low, high, lambda size: 3 * size - 6 if size >= 3 else size - 1)
    if value > low:
        if problem.m > MAX_PLANARITY_EDGES:
            raise Declined(f"planarity is checked only up to {MAX_PLANARITY_EDGES:,} linked pairs")
        if not nx.is_planar(nx.Graph(zip(problem.u.tolist(), problem.v.tolist(), strict=True))):
            raise Declined("the graph is not planar")
    return value


def _by_kept_pairs(problem: Problem, budget: int, low: int, high: int, pairs: Callable[[int], int]) -> int:
    """`pairs` is convex, so most pairs are kept when all parts but one are as large as the cap allows."""
    lightest, kept = np.cumsum(np.sort(problem.weight)), problem.m - _most_removals(problem, budget)

    def refuted(cap: int) -> bool:
        size = max(1, int(np.searchsorted(lightest, cap, side="right")))
        full, rest = divmod(problem.n, size)
        return full * pairs(size) + (pairs(rest) if rest else 0) < kept

    return first_possible(refuted, low, high)


def _most_removals(problem: Problem, budget: int) -> int:
    return int(np.searchsorted(np.cumsum(np.sort(problem.cost)), budget, side="right"))
