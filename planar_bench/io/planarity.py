"""Whether a graph is planar, in bounded work."""

import numpy as np

from planar_bench.io.columns import ranked
from planar_bench.problem.graph import Graph, Ints

# networkx's test is linear but in Python, so only this many linked pairs are handed to it.
MAX_TESTED = 100_000
# Each round removes all chains and leaves at once. Later rounds find little.
ROUNDS = 12


def is_planar(graph: Graph) -> bool | None:
    """True or False, or None for a graph too large to test in which a large piece is planar."""
    pairs = _simple(graph.edges)
    for _ in range(ROUNDS):
        if not len(pairs):
            return True
        if len(pairs) > max(3 * (int(pairs.max()) + 1) - 6, 3):
            return False
        pairs, before = _simple(_without_chains(pairs)), len(pairs)
        if len(pairs) == before:
            break
    import networkx as nx

    if not nx.is_planar(nx.Graph(_piece(pairs).tolist())):
        return False
    return True if len(pairs) <= MAX_TESTED else None


def _simple(edges: Ints) -> Ints:
    """The linked pairs, once each, on nodes numbered without gaps."""
    nodes, ends = ranked(edges[edges[:, 0] != edges[:, 1]].astype(np.int64))
    keys = np.sort(ends.min(axis=1) * len(nodes) + ends.max(axis=1))
    return np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(len(nodes), 1)))


def _without_chains(pairs: Ints) -> Ints:
    """Replace each run of nodes of degree 2 or less by one link, or by none if it is a dead end."""
    low = np.bincount(pairs.ravel()) <= 2
    inner = low[pairs].sum(axis=1)
    chain = Graph.from_edges(pairs[inner == 2], len(low)).components()
    exits = pairs[inner == 1]
    exits = np.where(low[exits[:, :1]], exits, exits[:, ::-1])
    exits = exits[np.argsort(chain[exits[:, 0]])]
    through = np.flatnonzero(np.diff(chain[exits[:, 0]]) == 0)
    return np.r_[pairs[inner == 0], np.column_stack([exits[through, 1], exits[through + 1, 1]])]


def _piece(pairs: Ints) -> Ints:
    """All of `pairs` or, of too many, those first in breadth-first order."""
    if len(pairs) <= MAX_TESTED:
        return pairs
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    matrix = coo_array((np.ones(len(pairs), bool), pairs.T), shape=(pairs.max() + 1,) * 2).tocsr()
    place = np.argsort(reverse_cuthill_mckee(matrix))
    return pairs[np.argsort(place[pairs].max(axis=1))[:MAX_TESTED]]
