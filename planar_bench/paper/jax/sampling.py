"""Wilson's algorithm on two schedules, which read the same stacks and so give the same tree. Needs 64-bit integers.

Both end with each branch's choice: the slot by which it leaves, counted from its first slot.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array, lax

from planar_bench.paper.jax.arrays import GRAPHS, TREES, doublings, gather, places, scatter, while_any
from planar_bench.paper.jax.padding import Stacks
from planar_bench.paper.stacks import GOLDEN, MIX_FIRST, MIX_SECOND

i32, u32, u64 = jnp.int32, jnp.uint32, jnp.uint64

# Most cycles have two nodes, and finding those takes one gather. This many such rounds before each full one save
# half of the full rounds or more on planar graphs. Further ones save few.
SHORT_ROUNDS = 4


class Sampling(NamedTuple):
    """A tree in the making. All zeros is the start. `depth` counts the entries popped from each branch's stack.

    The branches before `origin` are known to be in the tree, so the tree is complete when that is all of them.
    Only walking uses `at` and `retracing`.
    """

    depth: Any
    origin: Any
    at: Any
    retracing: Any


def stack_entry(key: Array, stack: Array, depth: Array) -> Array:
    bits = key + (u64(stack) << 32 | u64(depth)) * u64(GOLDEN)
    bits = (bits ^ bits >> 30) * u64(MIX_FIRST)
    bits = (bits ^ bits >> 27) * u64(MIX_SECOND)
    return bits ^ bits >> 31


def below(bits: Array, limit: Array) -> Array:
    return i32((bits >> 32) * u64(limit) >> 32)


def _tops(stacks: Stacks, key: Array, depth: Array) -> tuple[Array, Array]:
    """The choice on top of each stack, and the branch that it points at. Roots and padding point at the roots."""
    bits = stack_entry(key, places(stacks.start), depth)
    arc = below(bits, stacks.degree)
    second = i32(u32(bits) >= gather(stacks.threshold, stacks.start + arc))
    slot = jnp.where(stacks.degree > 0, 2 * (stacks.start + arc) + second, len(stacks.target) - 1)
    return 2 * arc + second, gather(stacks.target, slot)


def pop(shared: tuple[Stacks, Array], key: Array, state: Sampling) -> tuple[Sampling, Array]:
    """Pop all cycles at once, for at most a given number of full rounds."""
    stacks, most_rounds = shared
    is_branch = stacks.degree > 0

    def full_round(carry: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        rounds, depth, _ = carry
        # This reads as far down each stack as the short rounds can pop it.
        ahead = lax.optimization_barrier(
            _tops(stacks, key, depth + jnp.arange(SHORT_ROUNDS + 1, dtype=i32)[:, None])[1]
        )
        popped, far = jnp.zeros_like(depth), ahead[0]
        for _ in range(SHORT_ROUNDS):
            popped += i32(is_branch & (gather(far, far) == places(far)))
            far = lax.optimization_barrier(lax.select_n(popped, *ahead))
        for _ in range(doublings(far)):
            far = lax.optimization_barrier(gather(far, far))
        # So many steps end on a cycle or at the roots, and every node of a cycle is the end of some.
        on_cycle = scatter(jnp.zeros_like(is_branch), far, True) & is_branch
        origin = jnp.where(far == stacks.branches, stacks.branches, places(far)).min()
        return rounds + 1, depth + popped + i32(on_cycle), origin

    def unfinished(carry: tuple[Array, Array, Array]) -> Array:
        return (carry[0] < most_rounds) & (carry[2] < stacks.branches)

    _, depth, origin = while_any(unfinished, full_round, (i32(0), state.depth, state.origin), (GRAPHS, TREES))
    return state._replace(depth=depth, origin=origin), _tops(stacks, key, depth)[0]


def walk(shared: tuple[Stacks, Array], key: Array, state: Sampling) -> tuple[Sampling, Array]:
    """Follow loop-erased walks, for at most a given number of steps. For CPUs, and not for `vmap`.

    A walk from `origin` has reached `at`, or is `retracing` its loop-erased path. A branch in the tree has ~depth.
    """
    stacks, most_steps = shared

    def read(array: Array, index: Array) -> Array:
        return lax.dynamic_index_in_dim(array, index, keepdims=False, allow_negative_indices=False)

    def write(array: Array, index: Array, value: Array) -> Array:
        return lax.dynamic_update_index_in_dim(array, value, index, 0, allow_negative_indices=False)

    def step(carry: Any) -> Any:
        # A write waits for the next turn, so that no turn reads the array from before it. XLA would copy the array.
        steps, (depths, origin, at, retracing), pending = carry
        depths = write(depths, *pending)
        depth = read(depths, at)
        in_tree = (depth < 0) | (at == stacks.branches)
        bits = stack_entry(key, at, depth - i32(retracing))
        arc = read(stacks.start, at) + below(bits, read(stacks.degree, at))
        target = read(stacks.target, 2 * arc + i32(u32(bits) >= read(stacks.threshold, arc)))
        depth = jnp.where(in_tree, depth, jnp.where(retracing, ~(depth - 1), depth + 1))
        joined = in_tree & (retracing | (at == origin))
        origin = jnp.minimum(origin + i32(joined), stacks.branches)
        state = Sampling(depths, origin, jnp.where(in_tree, origin, target), (in_tree | retracing) & ~joined)
        return steps + 1, state, (at, depth)

    def unfinished(carry: Any) -> Array:
        return (carry[0] < most_steps) & (carry[1].origin < stacks.branches)

    _, state, pending = lax.while_loop(unfinished, step, (i32(0), state, (i32(0), state.depth[0])))
    depth = write(state.depth, *pending)
    return state._replace(depth=depth), _tops(stacks, key, ~depth)[0]
