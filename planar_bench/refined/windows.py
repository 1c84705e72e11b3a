"""Windows: neighbouring parts that are solved again on their own. `links/` and `nodes/` each grow and solve them.

Idea: what is removed around a window stays removed, whatever happens inside it, so windows are independent problems.
Invariant: a window has its own seed and its own work, and writes only to its own nodes. So neither the number of
threads nor the order in which they finish can change an answer.
Source: large neighbourhood search, with all neighbourhoods of a round disjoint.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planar_bench.refined.network import Labels, grouped
from planar_bench.refined.recipe import Schedule


class Tiling(NamedTuple):
    """A division of the nodes into windows: window w has `members[first[w]:first[w + 1]]`, ascending."""

    window: Labels  # of each node
    first: NDArray[np.int64]
    members: Labels
    place: Labels  # of each node within its window


class Batch(NamedTuple):
    """The `windows` that one thread solves in one call. `work` and `seeds` have an entry for every window."""

    tiling: Tiling
    windows: NDArray[np.int64]
    cap: int
    schedule: Schedule
    work: NDArray[np.int64]
    seeds: NDArray[np.uint64]
    answer: NDArray[Any]  # each node's part, or whether it is removed: the start, which is changed in place
    stop: NDArray[np.uint8]  # once this is set, `answer` means nothing


def tiled(window: Labels, count: int) -> Tiling:
    """The tiling in which each node has its `window`, of `count`."""
    (first, members), place = grouped(window, count), np.empty_like(window)
    place[members] = np.arange(len(members)) - np.repeat(first[:-1], np.diff(first))
    return Tiling(window, first, members, place)
