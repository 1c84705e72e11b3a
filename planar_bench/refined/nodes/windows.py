"""The windows for nodes: neighbouring components, and the removed nodes between them.

The removed nodes around a window stay removed whatever happens inside it. They make up the last window of a tiling,
which is not solved.
"""

from typing import NamedTuple

import numpy as np

from planar_bench.jit import allocation_free, kernel
from planar_bench.problem.rows import Rows
from planar_bench.refined.draws import Rng, below
from planar_bench.refined.network import NONE, Labels, Mask
from planar_bench.refined.nodes.anneal import anneal
from planar_bench.refined.nodes.core import folded, induced
from planar_bench.refined.recipe import NodeAnnealing
from planar_bench.refined.windows import Batch, Tiling, tiled


class Growth(NamedTuple):
    """Windows as they grow. Each array has an entry for each node, which is `NONE` at first."""

    window: Labels
    border: Labels  # a list of the removed nodes that the growing window has met
    met: Labels  # the window that first met each removed node
    stack: Labels


def tile(graph: Rows, labels: Labels, is_crumb: Mask, span: int, random: np.random.Generator) -> Tiling:
    """Grow windows from random components, each across `span` removed nodes.

    A window that is full still takes a light component, a crumb, which would otherwise pin its removed nodes.
    """
    growth = Growth(*(np.full(graph.n, NONE) for _ in Growth._fields))
    seeds, rng = random.permutation(graph.n).astype(np.uint32), random.integers(2**64, size=1, dtype=np.uint64)
    return tiled(growth.window, int(_grow(graph, labels, is_crumb, span, seeds, rng, growth)) + 1)


@kernel
def _grow(graph: Rows, labels: Labels, is_crumb: Mask, span: int, seeds: Labels, rng: Rng, growth: Growth) -> np.int64:
    """Returns the count of windows. Crossing a removed node takes in all free components next to it."""
    window, border, count = growth.window, growth.border, np.int64(0)
    for seed in seeds:
        if labels[seed] == NONE or window[seed] != NONE:
            continue
        crossed, length = 0, _take(graph, labels, np.uint32(seed), count, growth, np.int64(0))
        while crossed < length:
            if crossed < span:  # The lesser of two draws favours nodes met early, which keeps windows round.
                waiting = int(length - crossed)
                pick = crossed + min(below(rng, waiting), below(rng, waiting))
                border[crossed], border[pick] = border[pick], border[crossed]
            node = border[crossed]
            crossed += 1
            for arc in range(graph.start[node], graph.start[node + 1]):
                other = graph.head[arc]
                if labels[other] != NONE and window[other] == NONE and (crossed <= span or is_crumb[labels[other]]):
                    longer = _take(graph, labels, other, count, growth, length)
                    length = longer if crossed <= span else length
        count += 1
    for node in seeds:  # A removed node is in a window if all its neighbours are in that one, or in none.
        if labels[node] == NONE:
            own = NONE
            for arc in range(graph.start[node], graph.start[node + 1]):
                found = window[graph.head[arc]]
                if found != NONE and found != own and (labels[graph.head[arc]] != NONE or found != count):
                    own = found if own == NONE else np.uint32(count)
            window[node] = count if own == NONE else own
    return count


@allocation_free
def _take(graph: Rows, labels: Labels, root: np.uint32, own: np.int64, growth: Growth, length: np.int64) -> np.int64:
    """Put the component of `root` in window `own`, and list the new removed nodes around it. Returns the length."""
    window, border, met, stack = growth
    window[root], stack[0], height = own, root, 1
    while height:
        height -= 1
        node = stack[height]
        for arc in range(graph.start[node], graph.start[node + 1]):
            other = graph.head[arc]
            if labels[other] != NONE:
                if window[other] == NONE:
                    window[other], stack[height] = own, other
                    height += 1
            elif met[other] == NONE:  # One that an earlier window has met cannot be in this one.
                met[other], border[length] = own, other
                length += 1
    return length


@kernel
def anneal_windows(graph: Rows, batch: Batch, settings: NodeAnnealing) -> int:
    """Fold and anneal each window. Returns the steps done."""
    done, tiling, removed = 0, batch.tiling, batch.answer
    for window in batch.windows:
        if batch.stop[0]:
            break
        members = tiling.members[tiling.first[window] : tiling.first[window + 1]]
        local, state = induced(graph, members, tiling.place), np.empty(len(members), np.bool_)
        for index in range(len(members)):
            state[index] = removed[members[index]]
        core, undecided = folded(local, state, batch.cap)
        for index in range(len(members)):
            removed[members[index]] = state[index]
        done += 2 * (len(members) + len(local.head))
        if len(undecided):
            for index in range(len(undecided)):
                state[index] = state[undecided[index]]
            rng = np.full(1, batch.seeds[window], np.uint64)
            done += anneal(core, state[: len(undecided)], batch.cap, batch.work[window], batch, settings, rng)
            for index in range(len(undecided)):
                removed[members[undecided[index]]] = state[index]
    return done
