"""Two coordinates for each node, found from the edges alone. The starts with long-range order are ruled along them.

Idea: the distances from four far corners are two diagonal coordinates. A network that wraps around has no corners, so
it is first cut open, along the border between the nodes nearer to one end of an edge and those nearer to the other.
Invariant: any graph gets coordinates. On an irregular one they mean little, and the starts made from them are dropped.
"""

from typing import NamedTuple

import numpy as np

from planar_bench.problem.rows import Rows
from planar_bench.refined.network import Depths, Labels, breadth_first, connected_parts

# A surface wraps around in at most two directions, and one of any three edges at a node leads in each.
WRAPS, TRIED_EDGES = 2, 3
# The border around a wrap has two halves, whose lengths differ by at most this share.
UNEVEN = 0.25
# After a true wrap is cut, the way between the edge's ends is longer than this, which is the way round a hexagon.
SHORTEST_WRAP = 5


class Chart(NamedTuple):
    """A graph, the two diagonal coordinates of its nodes, and its nodes in breadth-first order from a corner."""

    graph: Rows
    one: Depths
    other: Depths
    order: Labels


def charts(graph: Rows, inside: int) -> list[Chart]:
    """The chart of the component of node `inside`, and if that wraps around, also its chart when cut open."""
    flat = graph
    for _ in range(WRAPS):
        if (opened := _opened(flat, inside)) is None:
            break
        flat = opened
    return [_chart(graph, inside), *([] if flat is graph else [_chart(flat, inside)])]


def _chart(graph: Rows, inside: int) -> Chart:
    def from_farthest(distances: Depths) -> Depths:
        return _distances(graph, np.argmax(distances))

    order, _, first = breadth_first(graph, int(np.argmax(_distances(graph, inside))))
    opposite = from_farthest(first)
    # Nodes halfway between two opposite corners lie towards the other two. Those farthest apart tell best.
    halfway = np.flatnonzero((np.abs(first - opposite) <= 1) & (first >= 0))
    second = from_farthest(_distances(graph, halfway[np.argmax(_distances(graph, halfway[0])[halfway])]))
    third = from_farthest(second)
    return Chart(graph, _diagonal(first, opposite, second, third), _diagonal(second, third, first, opposite), order)


def _distances(graph: Rows, root: int | np.integer) -> Depths:
    return breadth_first(graph, int(root))[2]


def _diagonal(near: Depths, far: Depths, *others: Depths) -> Depths:
    """A coordinate from one corner to its opposite, given the distances from both and from the other two.

    A missing edge lengthens the paths that run along a side, so each node asks the corner whose sides are farther off.
    """
    reached = near >= 0
    to_near, to_far = (
        np.minimum(*(corner + other - (corner + other)[reached].min() for other in others)) for corner in (near, far)
    )
    return np.where(to_near >= to_far, near, int(np.median((near + far)[reached])) - far)


def _opened(graph: Rows, node: int) -> Rows | None:
    """`graph` without the half of a border that passes `node`, if the other half lies on the far side of a wrap."""
    own, tails = _distances(graph, node), graph.tails()
    for neighbour in graph.head[graph.start[node] : graph.start[node + 1]][:TRIED_EDGES]:
        nearer = own < _distances(graph, neighbour)
        border, beside = np.flatnonzero(nearer[tails] != nearer[graph.head]), np.zeros(graph.n, np.uint32)
        beside[tails[border]] = 1
        stretch = connected_parts(graph, beside)[0]
        seam = border[stretch[tails[border]] == stretch[node]]
        if abs(2 * len(seam) - len(border)) <= UNEVEN * len(seam):
            start = (graph.start - seam.searchsorted(graph.start)).astype(np.uint32)
            opened = Rows(start, np.delete(graph.head, seam), np.delete(graph.cost, seam), graph.weight)
            if _distances(opened, node)[neighbour] > SHORTEST_WRAP:
                return opened
    return None
