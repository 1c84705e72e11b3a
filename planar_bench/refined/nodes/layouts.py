"""A start with long-range order: remove the nodes on two families of evenly spaced diagonals.

Idea: the nodes at one distance from a corner separate those nearer from those farther. On a street grid such a line
is a diagonal, which takes fewer nodes for its length than a street does.
Invariant: the start is only proposed. Rounds put right the components that are too heavy.
"""

import math

import numpy as np

from planar_bench.problem.rows import Rows
from planar_bench.refined.coordinates import Chart
from planar_bench.refined.network import Mask
from planar_bench.refined.nodes.combine import components

# A layout is dropped if more than this share of the weight lies in components above its size.
MOST_STRAY = 0.25


def ruled(graph: Rows, chart: Chart, cap: int) -> tuple[Mask, int] | None:
    """The removed nodes, and a size up to `cap` that most components keep to. None if there is no such size."""
    mean = float(graph.weight.mean()) or 1.0
    # Between diagonals that are k + 1 and l + 1 apart lie up to k × l ÷ 2 nodes, rounded up.
    cells = 2 * int(cap / mean)
    if not 2 <= cells <= graph.n:
        return None
    narrow = math.isqrt(cells)
    across, down = narrow + 1, cells // narrow + 1
    first, second, removable = chart.one % across, chart.other % down, np.isfinite(graph.cost)
    cost = np.bincount(first * down + second, np.where(removable, graph.cost, 0), across * down).reshape(across, down)
    row, column = divmod(int(np.argmin(cost.sum(axis=1)[:, None] + cost.sum(axis=0) - cost)), down)
    removed = ((first == row) | (second == column)) & removable
    size = min(cap, math.ceil(mean * math.ceil(narrow * (down - 1) / 2)))
    sizes = components(graph._replace(start=chart.graph.start, head=chart.graph.head), removed)[1]
    return (removed, size) if sizes[sizes > size].sum() <= MOST_STRAY * sizes.sum() else None
