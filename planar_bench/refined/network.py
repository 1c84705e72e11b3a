"""What the kernels ask of a graph in compressed rows, and of a partition of it. Costs are on the arcs."""

from typing import cast

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place
from planar_bench.problem.rows import Rows

# Indices are unsigned, which spares Numba a test for negative ones at every array access.
Labels = NDArray[np.uint32]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Depths = NDArray[np.int32]
NONE = np.uint32(2**32 - 1)
# Numba would compile a callee once more for a literal 0.
ZERO = cast(int, np.int64(0))


def connected_parts(graph: Rows, labels: Labels) -> tuple[Labels, int]:
    """Split every part into its connected pieces. Returns their labels, numbered from 0, and their count."""
    pieces = np.empty(len(labels), np.uint32)
    return pieces, label_pieces(graph, labels, pieces, np.empty(len(labels) + 1, np.uint32))


@in_place
def label_pieces(graph: Rows, labels: Labels, pieces: Labels, queue: Labels) -> int:
    """`connected_parts`, written to `pieces`. `queue` is scratch, with one place more than there are nodes."""
    for node in range(len(graph.weight)):
        pieces[node] = NONE
    count = 0
    for root in range(len(graph.weight)):
        if pieces[root] != NONE:
            continue
        pieces[root], queue[0], done, found = count, root, 0, 1
        while done < found:
            node = queue[np.uint32(done)]
            done += 1
            for arc in range(graph.start[node], graph.start[node + 1]):
                other = graph.head[arc]
                new = (pieces[other] == NONE) & (labels[other] == labels[node])
                pieces[other] -= (NONE - count) * new
                queue[np.uint32(found)] = other
                found += new
        count += 1
    return count


def breadth_first(graph: Rows, root: int = 0) -> tuple[Labels, Labels, Depths]:
    """Breadth-first order, in which siblings are adjacent, each node's parent, and its distance from `root`.

    Other components follow, at distance −1. A root is its own parent.
    """
    found = np.empty(graph.n, np.uint32), np.full(graph.n, NONE), np.full(graph.n, -1, np.int32)
    _breadth_first(graph.start, graph.head, root, *found)
    return found


@in_place
def _breadth_first(start: Labels, head: Labels, first: int, order: Labels, parent: Labels, depth: Depths) -> None:
    done = found = depth[first] = 0
    for index in range(-1, len(order)):
        root = first if index < 0 else index
        if parent[root] == NONE:
            order[found], parent[root] = root, root
            found += 1
        while done < found:
            node = order[done]
            done += 1
            for arc in range(start[node], start[node + 1]):
                other = head[arc]
                if parent[other] == NONE:
                    order[found], parent[other], depth[other] = other, node, depth[node] + (index < 0)
                    found += 1


def grouped(labels: Labels, count: int) -> tuple[NDArray[np.int64], Labels]:
    """Sort nodes by label: those of label c are `members[first[c]:first[c + 1]]`. Returns (first, members)."""
    first, members = np.r_[0, np.cumsum(np.bincount(labels, minlength=count))], np.empty(len(labels), np.uint32)
    _deal(labels, first.copy(), members)
    return first, members


@in_place
def _deal(labels: Labels, place: NDArray[np.int64], members: Labels) -> None:
    for node in range(len(labels)):
        members[place[labels[node]]] = node
        place[labels[node]] += 1


def empty_rows(nodes: int, arcs: int) -> Rows:
    start, head = np.empty(nodes + 1, np.uint32), np.empty(arcs, np.uint32)
    return Rows(start, head, cost=np.empty(arcs, np.int64), weight=np.empty(nodes, np.int64))


def contracted(graph: Rows, labels: Labels, count: int) -> Rows:
    """The graph with a node for each label, and weights and costs summed."""
    out = empty_rows(count, len(graph.head) + 1)
    arcs = contract(graph, labels, out, np.empty(len(labels), np.uint32), np.empty(count, np.uint32))
    return out._replace(head=out.head[:arcs], cost=out.cost[:arcs])


@in_place
def contract(graph: Rows, labels: Labels, out: Rows, following: Labels, slot: Labels) -> int:
    """`contracted`, written to `out`, which has room for one arc more than `graph`. Returns the count of its arcs.

    `following` and `slot` are scratch, for each node and each label.
    """
    for label in range(len(out.weight)):
        out.start[label + 1], slot[label] = NONE, NONE
    for index in range(len(graph.weight)):  # Until a row is written, the start of the next heads a list of members.
        member = np.uint32(len(graph.weight) - 1 - index)
        following[member], out.start[labels[member] + 1] = out.start[labels[member] + 1], member
    arcs = out.start[0] = 0
    for label in range(len(out.weight)):
        first, node, weight = arcs, out.start[label + 1], 0
        while node != NONE:
            weight += graph.weight[node]
            for arc in range(graph.start[node], graph.start[node + 1]):
                # Without a branch, which would be a toss-up: an arc within the label lands in the first free place.
                other = labels[graph.head[arc]]
                known = (slot[other] >= first) & (slot[other] < arcs) & (other != label)
                place = np.uint32(arcs + (slot[other] - arcs) * known)
                out.head[place], out.cost[place] = other, out.cost[place] * known + graph.cost[arc]
                slot[other] = place
                arcs += (not known) & (other != label)
            node = following[node]
        out.start[label + 1], out.weight[label], slot[label] = arcs, weight, NONE
    return arcs


def cut_of(graph: Rows, labels: Labels) -> int:
    """The cost of the edges between parts."""
    return int(graph.cost[labels[graph.tails()] != labels[graph.head]].sum()) // 2
