"""Indexing and loops for kernels that are written for one tree, and then mapped over graphs, trees and k."""

from collections.abc import Callable
from typing import Any, TypeVar

import jax.numpy as jnp
from jax import Array, lax

State = TypeVar("State")

# The names of the mapped axes. A lane is one graph, tree and k.
GRAPHS, TREES, KS = "graphs", "trees", "ks"


def gather(array: Array, indices: Any) -> Array:
    """`array[indices]`, without the code for negative indices. Those out of range are clipped."""
    return array.at[indices].get(mode="clip", wrap_negative_indices=False)


def scatter(array: Array, indices: Array, values: Any) -> Array:
    """`array` with `values` at `indices`. Those past the end are dropped."""
    return array.at[indices].set(values, mode="drop", wrap_negative_indices=False)


def places(array: Array) -> Array:
    return jnp.arange(len(array), dtype=jnp.int32)


def doublings(array: Array) -> int:
    """How often a pointer into `array` must double its reach to pass any path."""
    return (len(array) - 1).bit_length()


def while_any(
    unfinished: Callable[[State], Array], step: Callable[[State], State], state: State, axes: tuple[str, ...]
) -> State:
    """Repeat `step` until all lanes of `axes` have finished. It must leave a finished lane's result as it is.

    With a condition of its own for each lane, `vmap` would copy the whole state in every turn.
    """
    return lax.while_loop(lambda state: lax.pmax(jnp.int32(unfinished(state)), axes) > 0, step, state)
