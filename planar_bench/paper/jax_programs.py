"""The programs that run on a device. Each takes what all seeds share, then arrays with a row for each seed."""

from functools import partial
from typing import Any

import jax.numpy as jnp
from jax import Array

from planar_bench.paper import jax_cuts, jax_trees
from planar_bench.paper.engine import Surroundings, first_best
from planar_bench.paper.jax_loops import each, unless_padding
from planar_bench.paper.jax_padding import Padded
from planar_bench.paper.jax_trees import Tree, Walk


def advance(shared: tuple[Padded, Array], keys: Array, walks: Walk, *, lockstep: bool) -> Walk:
    """Take a bounded number of steps of each seed's walk."""
    graph, steps = shared
    return each(partial(jax_trees.advance, graph, steps=steps, lockstep=lockstep), lockstep, keys, walks)


def lay_out(graph: Padded, keys: Array, depths: Array, *, lockstep: bool) -> Tree:
    return each(partial(jax_trees.lay_out, graph, lockstep=lockstep), lockstep, keys, depths)


def score_parts(shared: tuple[Padded, Array], trees: Tree, *, lockstep: bool) -> Array:
    """The LCC and the cut for each seed and k, in the shape (seeds, 2, ks)."""
    graph, ks = shared

    def score(tree: Tree, k: Array) -> Array:
        labels, largest = jax_cuts.cut_tree(graph, tree, k, lockstep)
        return jnp.stack([largest, jax_cuts.cut_size(graph, labels)])

    def score_tree(tree: Tree) -> Array:
        return each(lambda k: unless_padding(partial(score, tree), k, lockstep), lockstep, ks).T

    return each(score_tree, lockstep, trees)


def label(graph: Padded, trees: Tree, ks: Array, *, lockstep: bool) -> Array:
    """Each node's part, for each seed with a k of its own."""

    def label_tree(tree: Tree, k: Array) -> Array:
        return unless_padding(lambda k: jax_cuts.cut_tree(graph, tree, k, lockstep)[0], k, lockstep)

    return each(label_tree, lockstep, trees, ks)


def score_halves(shared: tuple[Padded, Surroundings], labels: Array, *, lockstep: bool) -> Array:
    graph, around = shared
    return each(partial(jax_cuts.score_halves, graph, around=around), lockstep, labels)


def select(shared: Any, *, lockstep: bool) -> Array:
    """The winning trial. Every device reports the same one."""
    return first_best(*shared)[None]
