"""A connected graph reduced to the nodes at which a uniform spanning tree has a choice to make.

Bridges are in every tree, so they are fixed, and each remaining block is rooted where it is entered. A chain of L
edges through nodes of degree 2 becomes one edge of weight 1/L: a tree that does not use the whole chain lacks one
of its L edges, each equally likely. Both steps keep the tree exactly uniform. Nodes are renumbered in breadth-first
order, which keeps neighbours close in memory.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import inlined, kernel
from planar_bench.problem.rows import Rows
from planar_bench.problem.union_find import find

Int32s = NDArray[np.int32]


class Skeleton(NamedTuple):
    """What both back ends sample from. Nodes have their new numbers; node 0 is its own parent.

    Attributes
    ----------
    rank : each input node's new number
    tails, heads : the graph's edges
    parent : a breadth-first tree, final for the nodes that hang by a bridge
    branch : the nodes that the walk visits. It numbers them by their place here, and all roots `len(branch)`.
    start : branch b's arcs are `start[b]:start[b + 1]`
    threshold : an alias table. Arc a yields slot 2a if 32 random bits are below `threshold[a]`, else slot 2a + 1.
    target, step : for each slot, the branch that it leads to, and the first node on the way
    chain_start, chain : chain c's nodes, with both ends, are `chain[chain_start[c]:chain_start[c + 1]]`
    """

    rank: Int32s
    tails: Int32s
    heads: Int32s
    parent: Int32s
    branch: Int32s
    start: Int32s
    threshold: NDArray[np.uint32]
    target: Int32s
    step: Int32s
    chain_start: Int32s
    chain: Int32s

    @property
    def choice_type(self) -> np.dtype[Any]:
        """The smallest type that holds any branch's slot, counted from its first."""
        return np.min_scalar_type(2 * int(np.diff(self.start).max(initial=0)))


def build_skeleton(n: int, edges: NDArray[np.integer]) -> Skeleton | None:
    """Reduce a multigraph, or return None if it is disconnected."""
    rank, parent, rows = _breadth_first(adjacency(n, np.array(edges, np.int32, order="C")))
    if rank.min() < 0:
        return None
    tails, heads, bridge = _edges_and_bridges(rows, parent)
    branch, start, ends, lengths, chain_start, chain = _contract_chains(_without_bridges(rows, parent, bridge), bridge)
    threshold, slots = _alias_tables(start, lengths)
    target, step = ends[0].take(slots), ends[1].take(slots)
    return Skeleton(rank, tails, heads, parent, branch, start, threshold, target, step, chain_start, chain)


@inlined
def _bare(start: Int32s, head: Int32s) -> Rows:
    """The method knows no costs and no weights, so those are empty."""
    return Rows(start, head, np.empty(0, np.int64), np.empty(0, np.int64))


@kernel
def adjacency(n: int, edges: Int32s) -> Rows:
    """The rows of a multigraph, each in the order of its edges."""
    start = np.zeros(n + 2, np.int32)
    for edge in range(len(edges)):
        start[edges[edge, 0] + 2] += 1
        start[edges[edge, 1] + 2] += 1
    for node in range(n):
        start[node + 2] += start[node + 1]
    head = np.empty(2 * len(edges), np.int32)
    for edge in range(len(edges)):
        for side in range(2):
            node = edges[edge, side]
            head[start[node + 1]] = edges[edge, 1 - side]
            start[node + 1] += 1
    return _bare(start[:-1], head)


@kernel
def _breadth_first(rows: Rows) -> tuple[Int32s, Int32s, Rows]:
    """Renumber from a node of highest degree, which random walks find soonest. Unreached nodes get rank −1."""
    start, head = rows.start, rows.head
    n, root = len(start) - 1, 0
    rank = np.empty(n, np.int32)
    for node in range(n):
        rank[node] = -1
        if start[node + 1] - start[node] > start[root + 1] - start[root]:
            root = node
    queue, parent = np.zeros(n, np.int32), np.zeros(n, np.int32)
    new_start, new_head = np.zeros(n + 1, np.int32), np.empty(len(head), np.int32)
    queue[0], rank[root] = root, 0
    place, reached, arcs = 0, 1, 0
    while place < reached:
        for arc in range(start[queue[place]], start[queue[place] + 1]):
            other = head[arc]
            if rank[other] < 0:
                rank[other], queue[reached], parent[reached] = reached, other, place
                reached += 1
            new_head[arcs] = rank[other]
            arcs += 1
        place += 1
        new_start[place] = arcs
    return rank, parent, _bare(new_start, new_head)


@kernel
def _edges_and_bridges(rows: Rows, parent: Int32s) -> tuple[Int32s, Int32s, NDArray[np.bool_]]:
    """List the edges, and mark the nodes whose edge to the parent lies on no cycle. Node 0 is marked too."""
    n, count = len(parent), 0
    tails, heads = np.empty(len(rows.head) // 2, np.int32), np.empty(len(rows.head) // 2, np.int32)
    top, bridge = np.empty(n, np.int32), np.empty(n, np.bool_)
    for node in range(n):
        top[node], bridge[node] = node, True
        tree_edge_seen = False
        for other in rows.head[rows.start[node] : rows.start[node + 1]]:
            if other > node:
                continue
            tails[count], heads[count] = node, other
            count += 1
            if other == parent[node] and not tree_edge_seen:
                tree_edge_seen = True
                continue
            u, v = find(top, node), find(top, other)
            while u != v:
                u, v = max(u, v), min(u, v)
                top[u], bridge[u] = parent[u], False
                u = find(top, u)
    return tails, heads, bridge


@kernel
def _without_bridges(rows: Rows, parent: Int32s, bridge: NDArray[np.bool_]) -> Rows:
    start, head = np.zeros(len(rows.start), np.int32), np.empty(len(rows.head), np.int32)
    arcs = 0
    for node in range(len(parent)):
        for other in rows.head[rows.start[node] : rows.start[node + 1]]:
            lower = max(node, other)
            if not (bridge[lower] and parent[lower] == min(node, other)):
                head[arcs] = other
                arcs += 1
        start[node + 1] = arcs
    return _bare(start, head)


@kernel
def _contract_chains(rows: Rows, is_root: NDArray[np.bool_]) -> tuple[Int32s, Int32s, Int32s, Int32s, Int32s, Int32s]:
    """Return the branches, their rows of arcs, each arc's (target, step) and length, and the chains."""
    n, branches = len(is_root), 0
    branch, number = np.empty(n, np.int32), np.empty(n, np.int32)
    for node in range(n):
        number[node] = n if is_root[node] else -1
        if not is_root[node] and rows.start[node + 1] - rows.start[node] > 2:
            branch[branches], number[node] = node, branches
            branches += 1
    start, chain_start = np.zeros(branches + 1, np.int32), np.zeros(n + 1, np.int32)
    ends, lengths = np.empty((2, len(rows.head)), np.int32), np.empty(len(rows.head), np.int32)
    chain, listed = np.empty(3 * n + 2, np.int32), np.zeros(n, np.bool_)
    arcs = chains = 0
    for node in range(n):
        if number[node] < 0:
            continue
        for first in rows.head[rows.start[node] : rows.start[node + 1]]:
            is_new = number[first] < 0 and not listed[first]
            previous, last, length, offset = node, first, 1, chain_start[chains]
            while number[last] < 0:
                if is_new:
                    chain[offset + length], listed[last] = last, True
                previous, last = last, rows.head[rows.start[last]] + rows.head[rows.start[last] + 1] - previous
                length += 1
            if is_new:
                chain[offset], chain[offset + length] = node, last
                chains += 1
                chain_start[chains] = offset + length + 1
            if not is_root[node] and last != node:
                ends[0, arcs], ends[1, arcs], lengths[arcs] = np.minimum(number[last], branches), first, length
                arcs += 1
                start[number[node] + 1] = arcs
    return branch[:branches], start, ends, lengths[:arcs], chain_start[: chains + 1], chain[: chain_start[chains]]


@kernel
def _alias_tables(start: Int32s, lengths: Int32s) -> tuple[NDArray[np.uint32], Int32s]:
    """Vose's alias method for the weights 1/length. Returns each arc's threshold, and each slot's arc."""
    threshold, slots = np.zeros(len(lengths), np.uint32), np.empty(2 * len(lengths), np.int32)
    share = np.empty(len(lengths), np.float64)
    light, heavy = np.empty(len(lengths), np.int32), np.empty(len(lengths), np.int32)
    for branch in range(len(start) - 1):
        arcs = range(start[branch], start[branch + 1])
        total, lights, heavies = 0.0, 0, 0
        for arc in arcs:
            share[arc] = 1 / lengths[arc]
            total += share[arc]
        for arc in arcs:
            slots[2 * arc] = slots[2 * arc + 1] = arc
            share[arc] *= len(arcs) / total
            light[lights] = heavy[heavies] = arc
            lights += share[arc] < 1
            heavies += share[arc] >= 1
        while lights and heavies:
            arc, donor = light[lights - 1], heavy[heavies - 1]
            threshold[arc], slots[2 * arc + 1] = int(share[arc] * 2.0**32), donor
            share[donor] = share[donor] + share[arc] - 1
            if share[donor] < 1:
                light[lights - 1] = donor
                heavies -= 1
            else:
                lights -= 1
    return threshold, slots
