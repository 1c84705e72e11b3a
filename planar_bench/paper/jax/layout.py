"""From the branches' choices to the depth-first layout of the tree, by pointer jumping on its Euler tour."""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array, lax

from planar_bench.paper.jax.arrays import doublings, gather, places, scatter
from planar_bench.paper.jax.padding import Chains
from planar_bench.paper.jax.sampling import below, stack_entry

i32 = jnp.int32


class Tree(NamedTuple):
    """Each skeleton node's `place`. For each place, that of its parent, `up`, and the `span` of its subtree.

    Descending places are the post-order, and the subtree at place p is `p:p + span[p]`. Padding has a span of 0.
    """

    place: Any
    up: Any
    span: Any


def _parents(graph: Chains, key: Array, choice: Array) -> Array:
    """Expand the branches' choices to a parent for every node."""
    chosen = gather(graph.step, graph.first_slot + gather(choice, graph.branch_of))
    parent = jnp.where(graph.branch_of >= 0, chosen, graph.parent)
    first, last = gather(graph.chain_start, graph.chain_of), gather(graph.chain_start, graph.chain_of + 1) - 1
    gap = first + below(stack_entry(key, graph.branches, graph.chain_of), last - first)
    gap = jnp.where(gather(parent, gather(graph.chain, first)) == gather(graph.chain, first + 1), first, gap)
    gap = jnp.where(gather(parent, gather(graph.chain, last)) == gather(graph.chain, last - 1), last - 1, gap)
    towards = graph.chain_place - 1 + 2 * i32(graph.chain_place > gap)
    return jnp.where(graph.chain_of >= 0, gather(graph.chain, towards), parent)


def _hang_from(root: Array, parent: Array) -> Array:
    """Reverse the path from `root` to node 0. Each round doubles the part of it that is marked."""
    node, nowhere = places(parent), len(parent)

    def double(_: Array, state: tuple[Array, Array]) -> tuple[Array, Array]:
        on_path, far = state
        return scatter(on_path, jnp.where(on_path, far, nowhere), True), gather(far, far)

    on_path, _ = lax.fori_loop(0, doublings(parent), double, (node == root, parent))
    return jnp.where(node == root, root, scatter(parent, jnp.where(on_path & (node > 0), parent, nowhere), node))


def _euler_tour(graph: Chains, parent: Array) -> Array:
    """The event after each event: u enters node u, and size + u leaves it. Children go by descending input number.

    The tour ends at leaving the root, which follows itself.
    """
    size, root, number = len(parent), graph.rank[0], places(parent)
    is_child = (number > 0) & (number < graph.nodes)
    above, child = lax.sort((jnp.where(is_child, gather(parent, graph.rank), size), graph.rank), is_stable=True)
    after_leaving = jnp.where(above == jnp.roll(above, 1), jnp.roll(child, 1), size + above)
    after_leaving = scatter(jnp.zeros_like(parent), child, jnp.where(above < size, after_leaving, size + root))
    after_entering = scatter(size + number, jnp.where(above == jnp.roll(above, -1), size, above), child)
    return jnp.concatenate([after_entering, after_leaving])


def lay_out(graph: Chains, key: Array, choice: Array) -> Tree:
    """Order a sampled tree. A pre-order with the children descending is the reversed post-order."""
    parent = _hang_from(graph.rank[0], _parents(graph, key, choice))
    tour = _euler_tour(graph, parent)

    def double(_: Array, state: tuple[Array, Array]) -> tuple[Array, Array]:
        entered, far = state
        return entered + gather(entered, far), gather(far, far)

    # The nodes that are entered from each event to the end of the tour.
    entered, _ = lax.fori_loop(0, doublings(tour), double, (i32(places(tour) < graph.nodes), tour))
    from_entering, from_leaving = jnp.split(entered, 2)
    place = jnp.where(places(parent) < graph.nodes, graph.nodes - from_entering, places(parent))
    zeros = jnp.zeros_like(parent)
    return Tree(
        place, scatter(zeros, place, gather(place, parent)), scatter(zeros, place, from_entering - from_leaving)
    )
