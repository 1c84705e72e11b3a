"""Erdős–Rényi and Barabási–Albert graphs with exact edge counts."""

import random

import numpy as np

from generators.sizes import Sample, check_edge_count

# The density of the middle of the paper's large dataset.
DEFAULT_EDGES_PER_NODE = 2


def erdos_renyi(nodes: int, edges: int | None, rng: np.random.Generator) -> Sample:
    """G(n, m): every simple graph with that many edges is equally likely."""
    pairs = nodes * (nodes - 1) // 2
    edges = min(DEFAULT_EDGES_PER_NODE * nodes, pairs) if edges is None else edges
    check_edge_count("a simple graph", nodes, edges, 0, pairs)
    # Pair number i joins a node to the one 1 + i // n places further round a circle.
    distance, first = np.divmod(rng.choice(pairs, edges, replace=False), nodes)
    return np.column_stack([first, (first + distance + 1) % nodes]), None


def barabasi_albert(nodes: int, edges: int | None, rng: np.random.Generator) -> Sample:
    """Preferential attachment. The edges are spread evenly over the arriving nodes, so any count is possible."""
    pairs = nodes * (nodes - 1) // 2
    edges = min(DEFAULT_EDGES_PER_NODE * nodes, pairs) if edges is None else edges
    check_edge_count("a connected simple graph", nodes, edges, nodes - 1, pairs)
    uniform = random.Random(int(rng.integers(2**63))).random
    ends: list[int] = []
    for node in range(1, nodes):
        links = min(node, -(-(edges - len(ends) // 2) // (nodes - node)))
        targets = set(range(node)) if links == node else set()
        while len(targets) < links:
            targets.add(ends[int(uniform() * len(ends))])
        for target in sorted(targets):
            ends += (target, node)
    return np.array(ends, np.int64).reshape(-1, 2), None
