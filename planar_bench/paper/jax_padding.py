"""Skeletons padded to a few shapes, so that graphs of similar size share their compiled programs."""

from typing import Any, NamedTuple

import numpy as np

from planar_bench.graph import Ints
from planar_bench.paper.engine import Surroundings
from planar_bench.paper.skeleton import Skeleton

# Below the last of these, compiling costs more than padding does, so sizes go up fourfold. Then they double.
SMALL_SIZES = (2**10, 2**12, 2**14)


class Padded(NamedTuple):
    """A `Skeleton` in fixed shapes. The last node is always padding.

    `branch_of` and `chain_of` give each node's branch or chain, or −1, and `chain_place` its index in `chain`.
    """

    nodes: Any
    branches: Any
    rank: Any
    tails: Any
    heads: Any
    parent: Any
    branch_of: Any
    start: Any
    threshold: Any
    target: Any
    step: Any
    chain_of: Any
    chain_place: Any
    chain_start: Any
    chain: Any


def padded_size(count: int) -> int:
    """The smallest size above `count`."""
    return next((size for size in SMALL_SIZES if size > count), 1 << count.bit_length())


def pad(values: Any, size: int, fill: int = 0) -> Any:
    padded = np.full(size, fill, values.dtype)
    padded[: len(values)] = values
    return padded


def pad_skeleton(skeleton: Skeleton) -> Padded:
    nodes, branches = len(skeleton.rank), len(skeleton.branch)
    size = padded_size(nodes)
    edges = max(2 * size, 1 << len(skeleton.tails).bit_length())
    branch_of, chain_of, chain_place = np.full((3, size), -1, np.int32)
    branch_of[skeleton.branch] = np.arange(branches)
    chain, place = _chain_interiors(skeleton.chain_start)
    chain_of[skeleton.chain[place]], chain_place[skeleton.chain[place]] = chain, place
    return Padded(
        nodes=np.int32(nodes),
        branches=np.int32(branches),
        rank=pad(skeleton.rank, size),
        tails=pad(skeleton.tails, edges),
        heads=pad(skeleton.heads, edges),
        parent=pad(skeleton.parent, size),
        branch_of=branch_of,
        start=pad(skeleton.start, size + 1),
        threshold=pad(skeleton.threshold, 2 * edges),
        target=pad(skeleton.target, 4 * edges),
        step=pad(skeleton.step, 4 * edges),
        chain_of=chain_of,
        chain_place=chain_place,
        chain_start=pad(skeleton.chain_start, size + 1),
        chain=pad(skeleton.chain, 3 * size),
    )


def pad_surroundings(around: Surroundings, size: int) -> Surroundings:
    """Padding contacts have node −1, and padding pieces are empty."""
    contacts = max(size, padded_size(len(around.node)))
    return Surroundings(pad(around.node, contacts, -1), pad(around.piece, contacts), pad(around.sizes, contacts))


def _chain_interiors(chain_start: Ints) -> tuple[Ints, Ints]:
    """The chain and the place of each entry that is not a chain's end."""
    chain = np.repeat(np.arange(len(chain_start) - 1), np.diff(chain_start) - 2)
    return chain, np.arange(len(chain)) + 2 * chain + 1
