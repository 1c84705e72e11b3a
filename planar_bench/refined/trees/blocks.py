"""Any graph as a forest: the tree of its nodes and its blocks, where a block is what no single node disconnects.

Idea: a block becomes a node of no weight, linked to the nodes in it. A bridge is a block of one link, so that node
stands for the link and has its cost. Other blocks cannot be removed.
Invariant: what is apart in the forest is apart in the graph, so a cut that keeps to a cap there does so here. The
forest is exact for any one removal, and for any number of removals if the graph has no cycle.
Source: the depth-first search of Hopcroft and Tarjan (1973).
"""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place
from planar_bench.refined.network import NONE, Floats, Labels, Mask, grouped
from planar_bench.refined.trees.knapsack import Forest

Answer = TypeVar("Answer")


class Skeleton(NamedTuple, Generic[Answer]):
    """What an answer leaves of a graph, as a forest in which more can be removed."""

    forest: Forest
    cost: int  # of what is not in the forest, as it stays removed
    answer: Callable[[Mask], Answer]  # from the removed nodes of the forest


class Search(NamedTuple):
    """The depth-first search, with an entry for each node."""

    order: Labels
    number: Labels  # the place in `order`
    lowest: Labels  # the least number that the node's subtree reaches by another link than `link`
    parent: Labels
    link: Labels  # from the parent


def block_forest(
    edges: Labels, weight: NDArray[np.int64], node_cost: Floats, link_cost: Floats
) -> tuple[Forest, Labels, Labels]:
    """The forest of the simple graph with these (m, 2) `edges`, and the node in it of each node and of each link."""
    nodes, ends = len(weight), edges.ravel()
    first, sides = grouped(ends, nodes)
    search = Search(*np.full((len(Search._fields), nodes), NONE))
    _search(first, sides, ends, first[:-1].copy(), search)
    of_node, of_block, above = (
        np.zeros(nodes, np.uint32),
        np.zeros(nodes, np.uint32),
        np.zeros(2 * nodes + 1, np.uint32),
    )
    count = _number(search, of_node, of_block, above)
    # A link lies in the block of its deeper end.
    of_link = of_block[np.where(search.number[edges[:, 0]] > search.number[edges[:, 1]], *edges.T)]
    is_bridge = np.bincount(of_link, minlength=count)[of_link] == 1
    weights, costs = np.zeros(count, np.int64), np.full(count, np.inf)
    weights[of_node], costs[of_node], costs[of_link[is_bridge]], costs[0] = weight, node_cost, link_cost[is_bridge], 0
    first, children = grouped(above[1:count], count)
    return Forest(first, children + np.uint32(1), weights, costs), of_node, of_link


@in_place
def _search(first: NDArray[np.int64], sides: Labels, ends: Labels, cursor: NDArray[np.int64], search: Search) -> None:
    """Node u has the `sides[first[u]:first[u + 1]]`. Side s belongs to link s // 2, and leads to `ends[s ^ 1]`."""
    order, number, lowest, parent, link = search
    count = 0
    for root in range(len(order)):
        node = np.uint32(root) if number[root] == NONE else NONE
        while node != NONE:
            if number[node] == NONE:
                order[count], number[node], lowest[node] = node, count, count
                count += 1
            if cursor[node] == first[node + 1]:
                if parent[node] != NONE:
                    lowest[parent[node]] = min(lowest[parent[node]], lowest[node])
                node = parent[node]
                continue
            side = sides[cursor[node]]
            other = ends[side ^ 1]
            cursor[node] += 1
            if number[other] == NONE:
                parent[other], link[other] = node, side // 2
                node = other
            elif side // 2 != link[node]:
                lowest[node] = min(lowest[node], number[other])


@in_place
def _number(search: Search, of_node: Labels, of_block: Labels, above: Labels) -> int:
    """Number the nodes and the blocks from the top down, with what is `above` each. Returns their count."""
    count = 1
    for node in search.order:
        parent = search.parent[node]
        if parent != NONE and search.lowest[node] < search.number[parent]:
            of_block[node] = of_block[parent]
        elif parent != NONE:
            of_block[node], above[count] = count, of_node[parent]
            count += 1
        of_node[node], above[count] = count, of_block[node]
        count += 1
    return count
