"""The table of graph families."""

from collections.abc import Callable
from numbers import Integral

import numpy as np

from generators import nonspatial, spatial
from generators.sizes import Sample
from planar_bench.errors import InputError
from planar_bench.problem.graph import Graph

FAMILIES: dict[str, Callable[[int, int | None, np.random.Generator], Sample]] = {
    "planar": spatial.planar,
    "flipped": spatial.flipped,
    "grid": spatial.grid,
    "gabriel": spatial.gabriel,
    "er": nonspatial.erdos_renyi,
    "ba": nonspatial.barabasi_albert,
}


def generate(family: str, nodes: int, edges: int | None = None, seed: int = 0) -> Graph:
    """Generate a simple graph with exactly `nodes` nodes and `edges` edges.

    Parameters
    ----------
    family : "planar" (the paper's datasets), "flipped" (a random triangulation), "grid" and "gabriel" (road-like) are
        connected and planar, and have coordinates. "ba" is connected. "er" is G(n, m), and usually
        disconnected when sparse.
    edges : None gives the whole triangulation, grid or Gabriel graph (the last two have just under 2 edges a node),
        and 2 edges a node for "er" and "ba".

    Raises
    ------
    InputError : for an edge count that the family cannot have; the message gives the possible range

    Examples
    --------
    >>> generate("planar", 200, 550, seed=1)
    Graph(200 nodes, 550 edges)
    """
    if family not in FAMILIES:
        raise InputError(f"unknown graph family {family!r}. Choose from {', '.join(FAMILIES)}.")
    for name, value, least in (("nodes", nodes, 1), ("edges", edges or 0, 0), ("seed", seed, 0)):
        if not isinstance(value, Integral) or int(value) < least:
            raise InputError(f"{name} is {value!r}. Give a whole number, {least} or more.")
    pairs, coords = FAMILIES[family](int(nodes), edges, np.random.default_rng(seed))
    keys = np.sort(pairs.min(axis=1).astype(np.int64) * nodes + pairs.max(axis=1))
    meta = {"name": f"{family}_{nodes}_{len(keys)}", "family": family, "seed": int(seed)}
    return Graph.from_edges(np.column_stack(np.divmod(keys, nodes)), nodes, coords=coords, meta=meta)
