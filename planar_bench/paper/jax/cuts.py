"""Algorithm 1 and the scoring of its parts, in whole-array steps. `numba.cuts` has the same cuts, node by node."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from planar_bench.paper.engine import Surroundings
from planar_bench.paper.jax.arrays import GRAPHS, KS, TREES, doublings, gather, places, scatter, while_any
from planar_bench.paper.jax.layout import Tree
from planar_bench.paper.jax.padding import Edges

i32, i64 = jnp.int32, jnp.int64
LANES = (GRAPHS, TREES, KS)


class _Pass(NamedTuple):
    """The greedy pass has decided the places above `cursor`, with `cuts` cuts that took `taken` nodes in all.

    `taken_from[width + p]` counts the nodes that cuts at places ≥ p took. `pending` is its next update: a turn that
    read the array from before its own write would make XLA copy it.
    """

    cursor: Array
    cuts: Array
    taken: Array
    taken_from: Array
    pending: tuple[Array, Array]


def _greedy_pass(span: Array, n: Array, k: Array) -> tuple[Array, Array, Array]:
    """Return what is left of each subtree, which places are the top of a part, and the number of cuts.

    A subtree is an interval, so what is left of it is its span less a difference of two running totals. Each turn
    finds that for a whole window of places, and moves past the first cut in it, or past the window. With a width of
    about √|V|, that is at most k + √|V| turns on a tree of any shape.
    """
    width, quota, larger = 1 << doublings(span) // 2, n // k, n % k
    spans = jnp.concatenate([jnp.zeros(width, i32), span])

    def written(state: _Pass) -> Array:
        start, values = state.pending
        return lax.dynamic_update_slice(state.taken_from, values, [start], allow_negative_indices=False)

    def turn(state: _Pass) -> _Pass:
        cursor, cuts, taken, taken_from = state.cursor, state.cuts, state.taken, written(state)
        place = cursor + 1 - width + jnp.arange(width, dtype=i32)
        whole = lax.dynamic_slice(spans, [cursor + 1], [width], allow_negative_indices=False)
        left = whole - jnp.where(place + whole > cursor, taken - gather(taken_from, width + place + whole), 0)
        # One maximum finds the first cut in post-order and its size. It is 0 if there is none.
        first = jnp.where((place > 0) & (left >= quota + i32(cuts < larger)), i64(place) << 32 | i64(left), 0).max()
        cut, size = i32(first >> 32), i32(first)
        pending = (cursor + 1, jnp.where(place > cut, taken, taken + size))
        cursor = jnp.where(cut > 0, cut - 1, jnp.maximum(cursor - width, 0))
        return _Pass(cursor, cuts + i32(cut > 0), taken + size, taken_from, pending)

    start = _Pass(n - 1, i32(0), i32(0), jnp.zeros(len(spans) + 1, i32), (i32(0), jnp.zeros(width, i32)))
    end = while_any(lambda state: state.cursor > 0, turn, start, LANES)
    taken_from, place = written(end)[width:], places(span)
    left = span - jnp.where(span > 0, taken_from[1:] - gather(taken_from, place + span), 0)
    return left, (taken_from[:-1] > taken_from[1:]) | (place == 0), end.cuts


def _adjust(tree: Tree, left: Array, is_top: Array, missing: Array, room: int) -> tuple[Array, Array]:
    """Cut `missing` more children of tops, and return the new `left` and `is_top`. Tops have at most `room` children.

    A child's turn comes at the size that its part has once its heavier siblings are gone. The largest go first.
    """
    nowhere = len(left)
    is_child = gather(is_top, tree.up) & ~is_top & (tree.span > 0)
    index = jnp.where(is_child, jnp.cumsum(is_child, dtype=i32) - 1, room)
    child = scatter(jnp.full(room, nowhere - 1, i32), index, places(left))
    top = jnp.where(child < nowhere - 1, gather(tree.up, child), nowhere)
    top, lack, child = lax.sort((top, -gather(left, child), child), num_keys=2, is_stable=True)
    before = lack - jnp.cumsum(lack, dtype=i32)
    heavier = before - lax.cummax(jnp.where(top == jnp.roll(top, 1), 0, before))
    part_size = jnp.where(top < nowhere, gather(left, top) - heavier, 0)
    _, top, lack, child = lax.sort((-part_size, top, lack, child), is_stable=True)
    is_cut = (places(child) < missing) & (top < nowhere)
    left = left.at[jnp.where(is_cut, top, nowhere)].add(lack, mode="drop", wrap_negative_indices=False)
    return left, scatter(is_top, jnp.where(is_cut, child, nowhere), True)


def _tops(up: Array, is_top: Array) -> Array:
    """The top of each place's part, by pointer jumping."""

    def double(state: tuple[Array, Any]) -> tuple[Array, Array]:
        further = gather(state[0], state[0])
        return further, (further != state[0]).any()

    return while_any(lambda state: state[1], double, (jnp.where(is_top, places(up), up), jnp.bool_(True)), LANES)[0]


def cut_tree(tree: Tree, n: Array, k: Array, room: int) -> tuple[Array, Array]:
    """Return the top of each place's part, and the largest part's size. It must be mapped over `LANES`."""
    left, is_top, cuts = _greedy_pass(tree.span, n, k)
    left, is_top = _adjust(tree, left, is_top, k - 1 - cuts, room)
    return _tops(tree.up, is_top), jnp.where(is_top, left, 0).max()


def cut_size(tails: Array, heads: Array, labels: Array) -> Array:
    return (gather(labels, tails) != gather(labels, heads)).sum(dtype=i32)


def score_halves(graph: Edges, labels: Array, around: Surroundings) -> Array:
    """The whole graph's LCC (row 0) and the edges removed (row 1) if half 0, or half 1, is detached."""
    sizes, piece = jnp.asarray(around.sizes), around.piece
    side = jnp.where(around.node >= 0, gather(labels, around.node), -1)
    inner = cut_size(graph.tails, graph.heads, labels)

    def detach(half: Array) -> Array:
        size = ((labels == half) & (places(labels) < graph.nodes)).sum()
        rejoins = jnp.zeros_like(sizes).at[piece].max(i32(side == 1 - half))
        rest, stranded = graph.nodes - size + (sizes * rejoins).sum(), (sizes * (1 - rejoins)).max()
        return i32(jnp.stack([jnp.maximum(jnp.maximum(size, rest), stranded), inner + (side == half).sum()]))

    return jax.vmap(detach, out_axes=1)(jnp.arange(2, dtype=i32))
