"""Wilson's algorithm and the depth-first layout of its tree, in Numba.

Idea: from each node that is not yet in the tree, walk at random until the tree is met, and add that path less its
loops. Every spanning tree is then equally likely.
Invariant: each step reads the stacks of `stacks.py`, so a key gives the same tree on every back end.
Source: D. B. Wilson, "Generating random spanning trees more quickly than the cover time", STOC (1996).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.jit import inlined, kernel
from planar_bench.paper.skeleton import Int32s, Skeleton
from planar_bench.paper.stacks import GOLDEN, LOW_32, MIX_FIRST, MIX_SECOND

u32, u64 = np.uint32, np.uint64
# The columns of the walk's state. One row holds all that a step reads about a branch.
AHEAD, DEPTH, START, DEGREE = range(4)
IN_TREE = -1


class Tree(NamedTuple):
    """A tree rooted at input node 0, laid out so that descending places are Algorithm 1's post-order.

    `node` is the skeleton node at each place, `up` the place of its parent, and `span` the size of its subtree.
    """

    node: NDArray[np.uint32]
    up: NDArray[np.uint32]
    span: NDArray[np.uint32]


@inlined
def _stack_entry(key: Any, stack: Any, depth: Any) -> Any:
    bits = key + (u64(stack) << u64(32) | u64(depth)) * u64(GOLDEN)
    bits = (bits ^ bits >> u64(30)) * u64(MIX_FIRST)
    bits = (bits ^ bits >> u64(27)) * u64(MIX_SECOND)
    return bits ^ bits >> u64(31)


@inlined
def _below(bits: Any, limit: Any) -> Any:
    return (bits >> u64(32)) * u64(limit) >> u64(32)


@inlined
def _slot(threshold: NDArray[np.uint32], bits: Any, start: Any, degree: Any) -> Any:
    arc = u64(start) + _below(bits, degree)
    return arc + arc + u64(bits & u64(LOW_32) >= threshold[arc])


@kernel
def walk(skeleton: Skeleton, key: np.uint64, stop: NDArray[np.uint8]) -> Int32s:
    """Run the loop-erased walks, and return the slot by which each branch leaves, counted from its first slot.

    Each branch holds its next move ready, so that a step waits for one load and not for the hash.
    Indices are unsigned, which spares Numba's check for negative ones.
    """
    threshold, target, branches = skeleton.threshold, skeleton.target, len(skeleton.branch)
    state, choice = np.zeros((branches + 1, 4), np.int32), np.zeros(branches, np.int32)
    for branch in range(branches):
        start, degree = skeleton.start[branch], skeleton.start[branch + 1] - skeleton.start[branch]
        state[branch, START], state[branch, DEGREE] = start, degree
        state[branch, AHEAD] = target[_slot(threshold, _stack_entry(key, branch, 0), start, degree)]
    state[branches, AHEAD] = IN_TREE
    for origin in range(branches):
        u = u32(origin)
        while state[u, AHEAD] != IN_TREE:
            if stop[0]:
                return choice
            ahead = state[u, AHEAD]
            state[u, DEPTH] = depth = state[u, DEPTH] + 1
            bits = _stack_entry(key, u, depth)
            state[u, AHEAD] = target[_slot(threshold, bits, state[u, START], state[u, DEGREE])]
            u = u32(ahead)
        u = u32(origin)
        while state[u, AHEAD] != IN_TREE:
            slot = _slot(threshold, _stack_entry(key, u, state[u, DEPTH] - 1), state[u, START], state[u, DEGREE])
            state[u, AHEAD], choice[u] = IN_TREE, np.int64(slot) - 2 * state[u, START]
            u = u32(target[slot])
    return choice


@kernel
def _parents(skeleton: Skeleton, key: np.uint64, choice: Int32s) -> Int32s:
    """Expand the branches' choices to a parent for every node, and turn the tree to hang from input node 0."""
    parent, chain, branches = skeleton.parent.copy(), skeleton.chain, len(choice)
    for branch in range(branches):
        parent[u32(skeleton.branch[branch])] = skeleton.step[u32(2 * skeleton.start[branch] + choice[branch])]
    for index in range(len(skeleton.chain_start) - 1):
        first, last = skeleton.chain_start[index], skeleton.chain_start[index + 1] - 1
        gap = first + np.int64(_below(_stack_entry(key, branches, index), last - first))
        gap = first if parent[u32(chain[first])] == chain[first + 1] else gap
        gap = last - 1 if parent[u32(chain[last])] == chain[last - 1] else gap
        for place in range(first + 1, last):
            parent[u32(chain[place])] = chain[u32(place - 1 + 2 * (place > gap))]
    node = below = skeleton.rank[0]
    while node != 0:
        above = parent[node]
        parent[node], below, node = below, node, above
    parent[0] = below
    return parent


@kernel
def lay_out(skeleton: Skeleton, key: np.uint64, choice: Int32s) -> Tree:
    """Order the tree. A pre-order with the children descending is the post-order with them ascending, reversed."""
    parent, n = _parents(skeleton, key, choice), len(skeleton.rank)
    child, sibling = np.zeros(n, u32), np.zeros(n, u32)
    root = u32(skeleton.rank[0])
    child[:] = root  # The root is nobody's child, so it stands for "none".
    # Fetched in a loop of their own, the parents' cache misses overlap. That is four times as fast at 10⁶ nodes.
    parent_of_original = np.empty(n, u32)
    for original in range(n):
        parent_of_original[original] = parent[u32(skeleton.rank[original])]
    for original in range(1, n):
        u, above = u32(skeleton.rank[original]), parent_of_original[original]
        sibling[u], child[above] = child[above], u
    node, up, span, place_of = np.zeros(n, u32), np.zeros(n, u32), np.zeros(n, u32), np.zeros(n, u32)
    u, sibling[root] = root, root
    for place in range(n):
        above = u32(parent[u])
        node[place], place_of[u], up[place], span[place] = u, place, place_of[above], 1
        next_sibling, next_uncle, first_child = sibling[u], sibling[above], child[u]
        sibling[u] = after = next_sibling if next_sibling != root else next_uncle
        u = first_child if first_child != root else after
    for place in range(n - 1, 0, -1):
        span[up[u32(place)]] += span[u32(place)]
    return Tree(node, up, span)
