"""Skeletons padded to a few shapes, so that graphs of similar size share their compiled programs and their calls."""

from typing import Any, NamedTuple

import numpy as np

from planar_bench.paper.engine import Surroundings
from planar_bench.paper.skeleton import Skeleton
from planar_bench.problem.graph import Ints

# Up to the last of these, compiling costs more than padding does. Above it, there are two sizes for each doubling.
SMALL_SIZES = (2**8, 2**10, 2**11, 2**12, 2**13)
# Room for this many edges a node gives all planar graphs of one size the same shape.
EDGES_PER_NODE = 3


class Stacks(NamedTuple):
    """What sampling needs, with an entry for each branch. Entry `branches` is the roots, and the rest is padding.

    `threshold` has an entry for each arc, and `target` for each slot. Its last entry is always the roots.
    """

    branches: Any
    start: Any
    degree: Any
    threshold: Any
    target: Any


class Chains(NamedTuple):
    """What turns the branches' choices into a tree, with an entry for each node. The last node is always padding.

    `branch_of` and `chain_of` give a node's branch or chain, or −1, and `chain_place` its index in `chain`.
    """

    nodes: Any
    branches: Any
    rank: Any
    parent: Any
    branch_of: Any
    first_slot: Any
    step: Any
    chain_of: Any
    chain_place: Any
    chain_start: Any
    chain: Any


class Edges(NamedTuple):
    """What cutting and scoring need. Padding edges are loops at node 0."""

    nodes: Any
    tails: Any
    heads: Any


def padded_size(count: int) -> int:
    """The smallest size above `count`."""
    power = 1 << count.bit_length()
    return next(size for size in (*SMALL_SIZES, 3 * power // 4, power) if size > count)


def pad(values: Any, size: int, fill: int = 0) -> Any:
    padded = np.full((size, *values.shape[1:]), fill, values.dtype)
    padded[: len(values)] = values
    return padded


def pad_stacks(skeleton: Skeleton) -> Stacks:
    size = padded_size(len(skeleton.branch))
    arcs = _room(len(skeleton.threshold) + 1, 2 * EDGES_PER_NODE * size)
    return Stacks(
        branches=np.int32(len(skeleton.branch)),
        start=pad(skeleton.start[:-1], size),
        degree=pad(np.diff(skeleton.start), size),
        threshold=pad(skeleton.threshold, arcs),
        target=pad(skeleton.target, 2 * arcs, len(skeleton.branch)),
    )


def pad_chains(skeleton: Skeleton) -> Chains:
    nodes, branches = len(skeleton.rank), len(skeleton.branch)
    size = padded_size(nodes)
    branch_of, chain_of, chain_place = np.full((3, size), -1, np.int32)
    branch_of[skeleton.branch] = np.arange(branches)
    chain, place = _chain_interiors(skeleton.chain_start)
    chain_of[skeleton.chain[place]], chain_place[skeleton.chain[place]] = chain, place
    return Chains(
        nodes=np.int32(nodes),
        branches=np.int32(branches),
        rank=np.concatenate([skeleton.rank, np.arange(nodes, size, dtype=np.int32)]),
        parent=pad(skeleton.parent, size),
        branch_of=branch_of,
        first_slot=2 * skeleton.start[branch_of],
        step=pad(skeleton.step, _room(len(skeleton.step), 4 * EDGES_PER_NODE * size)),
        chain_of=chain_of,
        chain_place=chain_place,
        chain_start=pad(skeleton.chain_start, size + 1),
        chain=pad(skeleton.chain, 3 * size),
    )


def pad_edges(skeleton: Skeleton) -> Edges:
    room = _room(len(skeleton.tails), EDGES_PER_NODE * padded_size(len(skeleton.rank)))
    return Edges(np.int32(len(skeleton.rank)), pad(skeleton.tails, room), pad(skeleton.heads, room))


def pad_surroundings(around: Surroundings, size: int) -> Surroundings:
    """Padding contacts have node −1, and padding pieces are empty."""
    contacts = _room(len(around.node), EDGES_PER_NODE * size)
    return Surroundings(pad(around.node, contacts, -1), pad(around.piece, contacts), pad(around.sizes, contacts))


def _room(count: int, usual: int) -> int:
    return usual if count <= usual else padded_size(count)


def _chain_interiors(chain_start: Ints) -> tuple[Ints, Ints]:
    """The chain and the place of each entry that is not a chain's end."""
    chain = np.repeat(np.arange(len(chain_start) - 1), np.diff(chain_start) - 2)
    return chain, np.arange(len(chain)) + 2 * chain + 1
