"""Loops for the JAX kernels, which are written for one tree and then mapped over seeds and k.

In `lockstep`, the schedule for accelerators, the map is `vmap`. Otherwise it is `lax.map`, under which XLA compiles
each sequential loop to one native CPU kernel. The results are the same.
"""

from collections.abc import Callable, Sequence
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array, lax

Write = tuple[Any, Any]
Step = Callable[[Array, Any, Any], tuple[Sequence[Write], Any]]


def read(array: Array, index: Any) -> Array:
    """One element. Unlike `array[index]`, it has no code for negative indices."""
    return lax.dynamic_index_in_dim(array, index, keepdims=False, allow_negative_indices=False)


def gather(array: Array, indices: Array) -> Array:
    return array.at[indices].get(mode="clip", wrap_negative_indices=False)


def in_place(
    step: Step, arrays: Sequence[Array], count: Any, state: Any = (), while_: Callable[[Any], Array] | None = None
) -> tuple[list[Array], Any]:
    """Run `step(i, arrays, state)` `count` times. It returns an (index, value) to write to each array, and a state.

    Writes are carried to the start of the next iteration, so no iteration reads an array from before its update.
    Otherwise XLA copies the whole array in every iteration. `count` must be the same in all lanes of a `vmap`, and
    `while_`, which ends the loop early, must be None there: each would cost a copy too.
    """

    def apply(arrays: Sequence[Array], writes: Sequence[Write]) -> list[Array]:
        return [
            lax.dynamic_update_index_in_dim(array, value, index, 0, allow_negative_indices=False)
            for array, (index, value) in zip(arrays, writes, strict=True)
        ]

    def body(carry: Any) -> Any:
        i, arrays, writes, state = carry
        arrays = apply(arrays, writes)
        writes, state = step(i, arrays, state)
        return i + 1, arrays, [(jnp.int32(index), jnp.int32(value)) for index, value in writes], state

    def running(carry: Any) -> Array:
        return carry[0] < count if while_ is None else (carry[0] < count) & while_(carry[3])

    no_change = [(jnp.int32(0), array[0]) for array in arrays]
    _, arrays, writes, state = lax.while_loop(running, body, (jnp.int32(0), list(arrays), no_change, state))
    return apply(arrays, writes), state


def each(function: Callable[..., Any], lockstep: bool, *batches: Any) -> Any:
    """Map over the first axis of `batches`."""
    return jax.vmap(function)(*batches) if lockstep else lax.map(lambda items: function(*items), batches)


def unless_padding(function: Callable[[Array], Array], k: Array, lockstep: bool) -> Array:
    """`function(k)`. A k of 0 is padding: its result has no meaning, and is skipped where that saves work."""
    if lockstep:
        return function(jnp.maximum(k, 1))
    result = jax.eval_shape(function, k)
    return lax.cond(k > 0, function, lambda _: jnp.zeros(result.shape, result.dtype), k)
