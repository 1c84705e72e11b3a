"""Algorithm 1 and the scoring of its parts, in JAX. `numba_cuts` explains the steps."""

from typing import Any

import jax
import jax.numpy as jnp
from jax import Array, lax

from planar_bench.paper.engine import Surroundings
from planar_bench.paper.jax_loops import gather, in_place, read
from planar_bench.paper.jax_padding import Padded
from planar_bench.paper.jax_trees import Tree

i32 = jnp.int32


def _greedy_pass(up: Array, n: Array, k: Array) -> tuple[Array, Array, Array]:
    """Return what is left of each subtree, which places are the top of a part, and the number of cuts."""
    quota, larger = n // k, n % k

    def step(i: Array, arrays: Any, cuts: Array) -> Any:
        place = n - 1 - i
        size, above = read(arrays[0], place), read(up, place)
        cut = size >= quota + i32(cuts < larger)
        return [(above, read(arrays[0], above) + jnp.where(cut, 0, size)), (place, cut)], cuts + i32(cut)

    (left, is_top), cuts = in_place(step, [jnp.ones_like(up), jnp.zeros_like(up)], n - 1, i32(0))
    return left, (is_top > 0) | (jnp.arange(len(up)) == 0), cuts


def _part_sizes_at_turn(up: Array, left: Array, candidate: Array, n: Array, lockstep: bool) -> Array:
    """The size of each candidate's part once its heavier siblings are cut off, and 0 for other places.

    Candidates of one size are chained, and the chains followed from the heaviest down, which is a counting sort.
    Place 0 is no candidate, so it ends a chain. A size and the count of candidates add up to at most n.
    """

    def chain(i: Array, arrays: Any, heaviest: Array) -> Any:
        place = n - 1 - i
        size = jnp.where(read(candidate, place), read(left, place), 0)
        return [(size, place), (place, read(arrays[0], size))], jnp.maximum(heaviest, size)

    (first, following), heaviest = in_place(chain, [jnp.zeros_like(up)] * 2, n, i32(0))

    def follow(_: Array, arrays: Any, state: Any) -> Any:
        size, place = state
        above, at_end = read(up, place), place == 0
        part = read(arrays[0], above)
        writes = [(above, jnp.where(at_end, part, part - size)), (place, jnp.where(at_end, 0, part))]
        size -= i32(at_end)
        return writes, (size, jnp.where(at_end, jnp.where(size > 0, read(first, size), 0), read(following, place)))

    start, unfinished = (heaviest + 1, i32(0)), None if lockstep else lambda state: state[0] > 0
    return in_place(follow, [left, jnp.zeros_like(up)], n + 1, start, unfinished)[0][1]


def _adjustment(up: Array, part_size: Array, missing: Array, n: Array) -> Array:
    """The `missing` places with the largest `part_size`. Of equal parts, the one whose top comes first is cut."""

    def raise_bar(i: Array, bar: Array) -> Array:
        higher = bar | i32(1) << i32(bits - 1 - i)
        return jnp.where((part_size >= higher).sum() >= missing, higher, bar)

    bits = len(up).bit_length() - 1
    bar = lax.fori_loop(0, bits, raise_bar, i32(0))
    above_bar, at_bar = part_size > bar, part_size == bar

    def mark(place: Array, _: Any, __: Any) -> Any:
        return [(jnp.where(read(at_bar, place), read(up, place), len(up) - 1), 1)], ()

    def last_tied(place: Array, _: Any, state: Any) -> Any:
        wanted, last = state
        return [], (wanted - read(tied_tops, place), jnp.where(wanted > 0, place, last))

    (tied_tops,), _ = in_place(mark, [jnp.zeros_like(up)], n)
    _, (_, last) = in_place(last_tied, [], n, (missing - above_bar.sum(dtype=i32), i32(-1)))
    return above_bar | (at_bar & (up <= last))


def cut_tree(graph: Padded, tree: Tree, k: Array, lockstep: bool) -> tuple[Array, Array]:
    """Return each skeleton node's part, numbered in the order of the parts' tops, and the largest part's size."""
    up, n = tree.up, graph.nodes
    left, is_top, cuts = _greedy_pass(up, n, k)
    candidate = gather(is_top, up) & ~is_top & (jnp.arange(len(up)) < n)
    is_top |= _adjustment(up, _part_sizes_at_turn(up, left, candidate, n, lockstep), k - 1 - cuts, n)

    def label(place: Array, arrays: Any, parts: Array) -> Any:
        starts_part = read(is_top, place)
        part = jnp.where(starts_part, parts, read(arrays[0], read(up, place)))
        return [(place, part), (part, read(arrays[1], part) + 1)], parts + i32(starts_part)

    (part_at, sizes), _ = in_place(label, [jnp.zeros_like(up)] * 2, n, i32(0))
    return lax.optimization_barrier(gather(part_at, tree.place)), sizes.max()


def cut_size(graph: Padded, labels: Array) -> Array:
    return (gather(labels, graph.tails) != gather(labels, graph.heads)).sum(dtype=i32)


def score_halves(graph: Padded, labels: Array, around: Surroundings) -> Array:
    """The whole graph's LCC (row 0) and the edges removed (row 1) if half 0, or half 1, is detached."""
    sizes, piece = jnp.asarray(around.sizes), around.piece
    side = jnp.where(around.node >= 0, gather(labels, jnp.asarray(around.node)), -1)
    inner = cut_size(graph, labels)

    def detach(half: Array) -> Array:
        size = ((labels == half) & (jnp.arange(len(labels)) < graph.nodes)).sum()
        rejoins = jnp.zeros_like(sizes).at[piece].max(i32(side == 1 - half))
        rest, stranded = graph.nodes - size + (sizes * rejoins).sum(), (sizes * (1 - rejoins)).max()
        return i32(jnp.stack([jnp.maximum(jnp.maximum(size, rest), stranded), inner + (side == half).sum()]))

    return jax.vmap(detach, out_axes=1)(jnp.arange(2, dtype=i32))
