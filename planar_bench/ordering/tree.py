"""A binary tree over the leaves, which is the form in which a sequence is annealed.

A net's home is the lowest fork above all of its pins. It is removed when the piece below that fork is split. For links
the sum of cost × size over the nets is Dasgupta's cost ("A cost function for similarity-based hierarchical
clustering", 2016). For nodes the tree is a branch decomposition.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import in_place, inlined
from planar_bench.ordering.nets import Floats, Index, Indices, Nets
from planar_bench.refined.network import NONE, grouped


class Tree(NamedTuple):
    """The leaves come first, then the forks, and last a sentinel whose left child is the root.

    Attributes
    ----------
    parent, children : of each leaf and fork
    size : the weight of the leaves and nets at or below it
    cost, weight : the totals of the nets whose home it is
    home, on_left : each net's home, and the number of its pins below the left child of that
    leaf_start, leaf_nets : the nets of each leaf, in compressed rows
    """

    parent: Indices
    children: Indices
    size: Floats
    cost: Floats
    weight: Floats
    home: Indices
    on_left: Indices
    leaf_start: NDArray[np.int64]
    leaf_nets: Indices


class History(NamedTuple):
    """A union-find forest on the leaves that keeps its past: `leaf` was hung under `link[leaf]` by `fork[leaf]`.

    For a root, `top` is the fork that covers its set, and `leaves` the size of that set.
    """

    link: Indices
    fork: Indices
    top: Indices
    leaves: Indices


def tree_of(nets: Nets, sequence: Indices) -> Tree:
    """A tree in which no net's home lies above the piece that it makes in `sequence`."""
    leaves = len(nets.leaf_weight)
    leaf_start, pins = grouped(nets.pins, leaves)
    tree = Tree(
        parent=np.full(2 * leaves, NONE),
        children=np.full((2 * leaves, 2), NONE),
        size=np.r_[nets.leaf_weight, np.zeros(leaves)],
        cost=np.zeros(2 * leaves),
        weight=np.zeros(2 * leaves),
        home=np.empty(nets.n, np.uint32),
        on_left=np.zeros(nets.n, np.uint32),
        leaf_start=leaf_start,
        leaf_nets=nets.owners()[pins],
    )
    own = np.arange(leaves, dtype=np.uint32)
    history = History(own, np.full(leaves, NONE), own.copy(), np.ones(leaves, np.uint32))
    _grow(nets, sequence, tree, history)
    _settle(nets, tree, history)
    return tree


def sequence_of(nets: Nets, tree: Tree) -> Indices:
    """Lower homes first. Of the nets that share a home, the one with the most weight for its cost is removed first."""
    rank = np.empty(len(tree.parent), np.uint32)
    _rank(tree, rank, np.empty_like(rank))
    return np.lexsort((np.arctan2(nets.weight, nets.cost), rank[tree.home])).astype(np.uint32)


@inlined
def _root(history: History, leaf: Index, before: Index) -> Index:
    """The root of `leaf`'s set as it was before that fork was made."""
    while history.fork[leaf] < before:
        leaf = history.link[leaf]
    return leaf


@inlined
def _join(tree: Tree, history: History, first: Index, second: Index, fork: int) -> Index:
    """Make `fork` the parent of two sets, with the one of fewer leaves on the left. Returns the root of both."""
    small, large = (first, second) if history.leaves[first] < history.leaves[second] else (second, first)
    tree.children[fork, 0], tree.children[fork, 1] = history.top[small], history.top[large]
    tree.parent[history.top[small]] = tree.parent[history.top[large]] = fork
    history.link[small], history.fork[small], history.top[large] = large, fork, fork
    history.leaves[large] += history.leaves[small]
    return large


@in_place
def _grow(nets: Nets, sequence: Indices, tree: Tree, history: History) -> None:
    """Each net joins its smaller pieces first, so that they form one subtree, and then the largest."""
    fork = leaves = len(nets.leaf_weight)
    for net in sequence:
        largest = _root(history, nets.pins[nets.start[net]], NONE)
        for pin in range(nets.start[net], nets.start[net + 1]):
            root = _root(history, nets.pins[pin], NONE)
            largest = root if history.leaves[root] > history.leaves[largest] else largest
        rest = NONE
        for pin in range(nets.start[net], nets.start[net + 1] + 1):
            last = pin == nets.start[net + 1]
            root = largest if last else _root(history, nets.pins[pin], NONE)
            if rest == NONE and root != largest:
                rest = root
            elif rest != NONE and root != rest and (last or root != largest):
                rest = _join(tree, history, rest, root, fork)
                fork += 1
    whole = _root(history, np.uint32(0), NONE)
    for leaf in range(leaves):
        if history.fork[leaf] == NONE and leaf != whole:
            whole = _join(tree, history, whole, np.uint32(leaf), fork)
            fork += 1
    tree.parent[history.top[whole]], tree.children[fork, 0] = fork, history.top[whole]


@in_place
def _settle(nets: Nets, tree: Tree, history: History) -> None:
    """Find each net's home, which is the last fork that joins two of its pins, and add up the sizes."""
    for net in range(len(nets.cost)):
        first = home = nets.pins[nets.start[net]]
        for pin in range(nets.start[net] + 1, nets.start[net + 1]):
            one, other = first, nets.pins[pin]
            while one != other:
                one, other = (one, other) if history.fork[one] < history.fork[other] else (other, one)
                home, one = max(home, history.fork[one]), history.link[one]
        for pin in range(nets.start[net], nets.start[net + 1]):
            tree.on_left[net] += history.fork[_root(history, nets.pins[pin], home)] == home
        tree.home[net] = home
        tree.cost[home] += nets.cost[net]
        tree.weight[home] += nets.weight[net]
    for node in range(len(tree.parent) - 1):
        tree.size[node] += tree.weight[node]
        tree.size[tree.parent[node]] += tree.size[node]


@in_place
def _rank(tree: Tree, rank: Indices, stack: Indices) -> None:
    """Number the tree depth first, children before their parent."""
    stack[0], height = tree.children[-1, 0], 1
    for number in range(len(rank) - 1, 0, -1):
        height -= 1
        node = stack[height]
        rank[node] = number
        if tree.children[node, 0] != NONE:
            stack[height], stack[height + 1] = tree.children[node, 0], tree.children[node, 1]
            height += 2
