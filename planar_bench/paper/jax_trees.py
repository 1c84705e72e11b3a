"""Wilson's algorithm and the depth-first layout of its tree, in JAX. It needs 64-bit integers enabled."""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array

from planar_bench.paper.jax_loops import gather, in_place, read
from planar_bench.paper.jax_padding import Padded
from planar_bench.paper.stacks import GOLDEN, MIX_FIRST, MIX_SECOND

i32, u64 = jnp.int32, jnp.uint64


class Walk(NamedTuple):
    """A walk from `origin` that has reached `at`, or is `retracing` its loop-erased path. All zeros is the start.

    `depth` counts the entries drawn from each branch's stack. Once a branch is in the tree, it holds ~slot.
    """

    depth: Any
    origin: Any
    at: Any
    retracing: Any


class Tree(NamedTuple):
    """Each skeleton node's `place`, and the place `up` from each place. Descending places are the post-order."""

    place: Array
    up: Array


def _stack_entry(key: Array, stack: Array, depth: Array) -> Array:
    bits = key + (u64(stack) << 32 | u64(depth)) * u64(GOLDEN)
    bits = (bits ^ bits >> 30) * u64(MIX_FIRST)
    bits = (bits ^ bits >> 27) * u64(MIX_SECOND)
    return bits ^ bits >> 31


def _below(bits: Array, limit: Array) -> Array:
    return i32((bits >> 32) * u64(limit) >> 32)


def advance(graph: Padded, key: Array, walk: Walk, steps: Array, lockstep: bool) -> Walk:
    """Take up to `steps` steps. The tree is complete when `origin` reaches `graph.branches`."""

    def step(_: Array, arrays: Any, state: Any) -> Any:
        origin, at, retracing = state
        depth, start = read(arrays[0], at), read(graph.start, at)
        in_tree = (depth < 0) | (at == graph.branches)
        bits = _stack_entry(key, at, depth - i32(retracing))
        arc = start + _below(bits, read(graph.start, at + 1) - start)
        slot = 2 * arc + i32(jnp.uint32(bits) >= read(graph.threshold, arc))
        depth = jnp.where(in_tree, depth, jnp.where(retracing, ~slot, depth + 1))
        joined = in_tree & (retracing | (at == origin))
        origin = jnp.minimum(origin + i32(joined), graph.branches)
        return [(at, depth)], (
            origin,
            jnp.where(in_tree, origin, read(graph.target, slot)),
            (in_tree | retracing) & ~joined,
        )

    def unfinished(state: Any) -> Array:
        return state[0] < graph.branches

    (depth,), state = in_place(step, [walk.depth], steps, tuple(walk[1:]), None if lockstep else unfinished)
    return Walk(depth, *state)


def _parents(graph: Padded, key: Array, depth: Array) -> Array:
    """Expand the branches' slots to a parent for every node."""
    parent = jnp.where(graph.branch_of >= 0, gather(graph.step, ~gather(depth, graph.branch_of)), graph.parent)
    first, last = gather(graph.chain_start, graph.chain_of), gather(graph.chain_start, graph.chain_of + 1) - 1
    gap = first + _below(_stack_entry(key, graph.branches, graph.chain_of), last - first)
    gap = jnp.where(gather(parent, gather(graph.chain, first)) == gather(graph.chain, first + 1), first, gap)
    gap = jnp.where(gather(parent, gather(graph.chain, last)) == gather(graph.chain, last - 1), last - 1, gap)
    towards = graph.chain_place - 1 + 2 * i32(graph.chain_place > gap)
    return jnp.where(graph.chain_of >= 0, gather(graph.chain, towards), parent)


def _hang_from(root: Array, parent: Array, nodes: Array, lockstep: bool) -> Array:
    """Reverse the path from `root` to node 0. Past node 0, the loop rests on the padding node."""
    rest = len(parent) - 1

    def step(_: Array, arrays: Any, state: Any) -> Any:
        node, below = state
        return [(node, below)], (jnp.where((node == 0) | (node == rest), rest, read(arrays[0], node)), node)

    return in_place(step, [parent], nodes, (root, root), None if lockstep else lambda state: state[0] != rest)[0][0]


def lay_out(graph: Padded, key: Array, depth: Array, lockstep: bool) -> Tree:
    """Order a finished walk's tree. A pre-order with the children descending is the reversed post-order."""
    root = graph.rank[0]  # The root is nobody's child, so it stands for "none".
    parent = _hang_from(root, _parents(graph, key, depth), graph.nodes, lockstep)

    def link(i: Array, arrays: Any, _: Any) -> Any:
        node = read(graph.rank, i + 1)
        above = read(parent, node)
        return [(above, node), (node, read(arrays[0], above))], ()

    (child, sibling), _ = in_place(link, [jnp.full_like(parent, root)] * 2, graph.nodes - 1)

    def visit(i: Array, arrays: Any, node: Array) -> Any:
        after_subtree, place, _ = arrays
        above, next_sibling, first_child = read(parent, node), read(after_subtree, node), read(child, node)
        after = jnp.where(next_sibling != root, next_sibling, read(after_subtree, above))
        return [(node, after), (node, i), (i, read(place, above))], jnp.where(first_child != root, first_child, after)

    (_, place, up), _ = in_place(visit, [sibling, jnp.zeros_like(parent), jnp.zeros_like(parent)], graph.nodes, root)
    return Tree(place, up)
