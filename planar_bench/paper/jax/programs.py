"""The programs that run on a device. Each takes what the trees of one graph share, and then one tree's own arrays."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from planar_bench.paper.engine import Surroundings
from planar_bench.paper.jax import cuts, layout, sampling
from planar_bench.paper.jax.arrays import GRAPHS, KS, TREES, gather, places
from planar_bench.paper.jax.layout import Tree
from planar_bench.paper.jax.padding import Edges


class Program(NamedTuple):
    """A `kernel`, with the `sizes` that it is compiled for. Unless it is `sequential`, it is mapped by `vmap`."""

    kernel: Callable[..., Any]
    sizes: tuple[int, ...] = ()
    sequential: bool = False

    def mapped(self, shared: Any, *by_tree: Any) -> Any:
        """Run on arrays whose first axis is the graphs. In `by_tree`, the second is the trees."""

        def each(function: Callable[..., Any], axis: str, *batches: Any) -> Any:
            if self.sequential:
                return lax.map(lambda items: function(*items), batches)
            return jax.vmap(function, axis_name=axis)(*batches)

        def one_graph(shared: Any, *trees: Any) -> Any:
            return each(lambda *tree: self.kernel(*self.sizes, shared, *tree), TREES, *trees)

        return each(one_graph, GRAPHS, shared, *by_tree)


POP, WALK, LAY_OUT = Program(sampling.pop), Program(sampling.walk, sequential=True), Program(layout.lay_out)


def score_parts(room: int, shared: tuple[Edges, Array], tree: Tree) -> Array:
    """The LCC (row 0) and the cut (row 1) for each k."""
    graph, ks = shared
    tails, heads = gather(tree.place, graph.tails), gather(tree.place, graph.heads)

    def score(k: Array) -> Array:
        top, largest = cuts.cut_tree(tree, graph.nodes, k, room)
        return jnp.stack([largest, cuts.cut_size(tails, heads, top)])

    return jax.vmap(score, axis_name=KS, out_axes=1)(ks)


def label(room: int, shared: tuple[Array, Array], tree: Tree) -> Array:
    """Each skeleton node's part, numbered in the order of the parts' tops."""
    nodes, k = shared
    (top,) = jax.vmap(lambda k: cuts.cut_tree(tree, nodes, k, room)[0], axis_name=KS)(k[None])
    return gather(gather(jnp.cumsum(top == places(top), dtype=jnp.int32) - 1, top), tree.place)


def score_halves(room: int, shared: tuple[Edges, Surroundings], tree: Tree) -> Array:
    graph, around = shared
    labels = lax.optimization_barrier(label(room, (graph.nodes, jnp.int32(2)), tree))
    return cuts.score_halves(graph, labels, around)
